//! Stations, sections, their tracks and the other resources. Every name is declared, so that a slip is caught.

use railsat_model::{Builder, MAX_TRACKS, Names, Period, Position, Section, Station, track_name};

use super::{
    measures::setting,
    values::{Clock, duration, either, label, look_up, object},
};
use crate::{
    Error,
    error::quoted,
    json_reading::{Node, Object},
};

const MAX_RESOURCES: usize = 1_000_000;
/// Tracks that are listed by their resources may be as many as the Rust builder gives a station.
const MAX_LISTED_TRACKS: usize = u8::MAX as usize;

#[rustfmt::skip]
const STATION_KEYS: &[&str] = &[
    "id", "km", "latitude", "longitude", "tracks", "track_resources", "halt", "headway", "reception", "expedition",
    "turn", "crossover",
];

/// Adds the network with its closures and conflicts. Tells for each station whether it says nothing of its tracks.
pub(super) fn read(root: &Object, clock: &mut Clock, builder: &mut Builder) -> Result<Vec<bool>, Error> {
    for node in root.list("resources")? {
        let (name, count) = (node.name()?, builder.instance.resources.len());
        if builder.resource(&name) < count {
            return Err(node.error(format!("the resource id {} is used twice", quoted(&name))));
        }
    }
    let stations = root.list("stations")?.into_iter().map(|node| add_station(node, builder));
    let is_undeclared = stations.collect::<Result<_, _>>()?;
    root.list("sections")?.into_iter().try_for_each(|node| add_section(node, builder))?;
    root.list("closures")?.into_iter().try_for_each(|node| add_closure(node, clock, builder))?;
    for node in root.list("conflicts")? {
        let [a, b] = node.list()?[..] else { return Err(node.error("a conflict is a list of two resources")) };
        let pair = (resource(builder, a)?, resource(builder, b)?);
        builder.instance.conflicts.push(pair);
    }
    Ok(is_undeclared)
}

pub(super) fn resource(builder: &Builder, node: Node) -> Result<usize, Error> {
    look_up(builder.resources(), node, "resource")
}

pub(super) fn station(builder: &Builder, node: Node) -> Result<usize, Error> {
    look_up(builder.stations(), node, "station")
}

pub(super) fn two_stations(builder: &Builder, node: Node) -> Result<[usize; 2], Error> {
    let [a, b] = node.list()?[..] else { return Err(node.error("a section is named by a list of its two stations")) };
    Ok([station(builder, a)?, station(builder, b)?])
}

/// A station's track, by its label or by its resource.
pub(super) fn track(builder: &Builder, station: usize, node: Node) -> Result<usize, Error> {
    let (Station { name, tracks, .. }, label) = (&builder.instance.stations[station], node.name()?);
    let spellings = [track_name(name, &label), format!("{name} track {label}"), label.to_string()];
    let found = spellings.iter().filter_map(|full| builder.resources().find(full)).find(|it| tracks.contains(it));
    found.ok_or_else(|| node.error(format!("the station {} has no track {}", quoted(name), quoted(&label))))
}

fn add_station(node: Node, builder: &mut Builder) -> Result<bool, Error> {
    if !node.is_object() {
        return builder.add_station(Station::new(node.name()?)).map(|_| true).map_err(|cause| node.error(cause));
    }
    let station = object(node, STATION_KEYS)?;
    let name = label(station.need("id")?)?;
    let stated = either(&station, "tracks", "track_resources")?;
    let tracks = match (stated, station.read("halt", Node::boolean)?) {
        (Some(tracks), Some(true)) => return Err(tracks.error("a halt has one track; give `halt` or `tracks`")),
        (Some(tracks), _) if station.get("tracks").is_none() => listed(tracks)?,
        (Some(tracks), _) => track_labels(tracks)?.iter().map(|track| track_name(&name, track)).collect(),
        (None, Some(true)) => vec![track_name(&name, 1)],
        (None, _) => Vec::new(),
    };
    let position = match (station.read("latitude", Node::real)?, station.read("longitude", Node::real)?) {
        (Some(latitude), Some(longitude)) => Some(Position { latitude, longitude }),
        (None, None) => None,
        _ => return Err(node.error("give both `latitude` and `longitude`")),
    };
    let built = Station {
        km: station.read("km", Node::real)?,
        position,
        tracks: declare(builder, &tracks, node)?,
        headway: station.read("headway", duration)?.unwrap_or(0),
        reception: station.read("reception", duration)?.unwrap_or(0),
        expedition: station.read("expedition", duration)?.unwrap_or(0),
        turn: setting(&station, "turn", Station::USUAL_TURN)?,
        crossover: setting(&station, "crossover", 0)?,
        ..Station::new(name)
    };
    let id = station.need("id")?;
    builder.add_station(built).map(|_| stated.is_none() && tracks.is_empty()).map_err(|cause| id.error(cause))
}

fn add_section(node: Node, builder: &mut Builder) -> Result<(), Error> {
    let section = object(node, &["between", "tracks", "following", "headway"])?;
    let ends = two_stations(builder, section.need("between")?)?;
    let tracks = match section.get("tracks") {
        None => builder.section_track_names(ends, 1),
        Some(names) if names.is_list() => listed(names)?,
        Some(count) if (1..=MAX_TRACKS).contains(&count.index()?) => builder.section_track_names(ends, count.index()?),
        Some(count) => return Err(count.error(format!("a section has 1 to {MAX_TRACKS} tracks"))),
    };
    if tracks.is_empty() {
        return Err(node.error("a section needs a track"));
    }
    let built = Section {
        ends,
        tracks: declare(builder, &tracks, node)?,
        following: section.read("following", duration)?,
        headway: section.read("headway", duration)?.unwrap_or(0),
    };
    builder.add_section(built).map(drop).map_err(|cause| node.error(cause))
}

fn add_closure(node: Node, clock: &mut Clock, builder: &mut Builder) -> Result<(), Error> {
    let closure = object(node, &["resource", "resources", "section", "from", "until"])?;
    let period = Period { from: clock.time(closure.need("from")?)?, until: clock.time(closure.need("until")?)? };
    if period.until <= period.from {
        return Err(node.error("a closure must end after it starts (past midnight, hours go on: \"24:30\")"));
    }
    let mut closed = Vec::new();
    if let Some(ends) = closure.get("section") {
        let [a, b] = two_stations(builder, ends)?;
        let section = builder.section_between(a, b).ok_or_else(|| ends.error("no section joins these stations"))?;
        closed.extend(&builder.instance.sections[section].tracks);
    }
    match either(&closure, "resource", "resources")? {
        None if closed.is_empty() => _ = closure.need("resource")?,
        None => {}
        Some(names) => {
            names.one_or_more()?.into_iter().try_for_each(|it| resource(builder, it).map(|it| closed.push(it)))?
        }
    }
    closed.into_iter().for_each(|resource| builder.instance.resources[resource].closures.push(period));
    Ok(())
}

/// The resources of these names, which are added if they are new.
fn declare(builder: &mut Builder, names: &[String], owner: Node) -> Result<Vec<usize>, Error> {
    if builder.instance.resources.len() + names.len() > MAX_RESOURCES {
        return Err(owner.error(format!("there are more than {MAX_RESOURCES} resources")));
    }
    Ok(names.iter().map(|name| builder.resource(name)).collect())
}

/// The names in a list, which are all different.
fn listed(node: Node) -> Result<Vec<String>, Error> {
    let mut names = Names::default();
    for (count, item) in node.list()?.into_iter().enumerate() {
        if names.number(&item.name()?) < count {
            return Err(item.error(format!("the track id {} is used twice", quoted(&item.name()?))));
        }
        if count == MAX_LISTED_TRACKS {
            return Err(node.error(format!("a list has at most {MAX_LISTED_TRACKS} tracks")));
        }
    }
    Ok(names.iter().map(String::from).collect())
}

/// From a number of tracks, or a list of their labels.
fn track_labels(node: Node) -> Result<Vec<String>, Error> {
    let count = if node.is_list() { node.list()?.len() } else { node.index()? };
    if !(1..=MAX_TRACKS).contains(&count) {
        return Err(node.error(format!("a station has 1 to {MAX_TRACKS} tracks; leave `tracks` out for no limit")));
    }
    if node.is_list() { listed(node) } else { Ok((1..=count).map(|track| track.to_string()).collect()) }
}
