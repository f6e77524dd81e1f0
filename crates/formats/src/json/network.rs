//! Stations, their tracks and the other resources. Every name is declared, so that a slip is caught.

use std::collections::{BTreeSet, HashMap, HashSet};

use railsat_model::{Instance, Names, Period, Resource, Station};

use super::values::{Clock, duration, either};
use crate::{
    Error,
    error::{quoted, suggestion},
    node::{Node, Object},
};

/// The most alternatives that one entry may stand for.
pub(super) const MAX_CHOICE: usize = 100;
const MAX_RESOURCES: usize = 1_000_000;

/// The resource that is a station's track.
pub(crate) fn track_name(station: &str, track: impl std::fmt::Display) -> String {
    format!("{station}/{track}")
}

/// For each station, the resources that are named as its tracks.
///
/// `Oslo/Moss` may as well be a line, so a name without a number counts only if the visits bear it out.
pub(super) fn named_tracks(instance: &Instance) -> Vec<Vec<usize>> {
    let stations: HashMap<&str, usize> = instance.stations.iter().map(|s| s.name.as_str()).zip(0..).collect();
    let (mut is_held, mut stops) = (vec![false; instance.resources.len()], HashSet::new());
    for visit in instance.trains.iter().flat_map(|train| &train.visits) {
        visit.uses.iter().for_each(|hold| is_held[hold.resource] = true);
        if let (Some(station), [hold]) = (visit.station, &visit.uses[..]) {
            stops.insert((station, hold.resource));
        }
    }
    let mut tracks = vec![Vec::new(); instance.stations.len()];
    for (index, resource) in instance.resources.iter().enumerate() {
        let Some((place, label)) = resource.name.rsplit_once('/') else { continue };
        let Some(&station) = stations.get(place) else { continue };
        let is_plausible = !stations.contains_key(label) && (!is_held[index] || label.parse::<u8>().is_ok());
        if (is_plausible || stops.contains(&(station, index))) && tracks[station].len() < MAX_CHOICE {
            tracks[station].push(index);
        }
    }
    tracks
}

/// The names that trains and rules may use.
#[derive(Default)]
pub(super) struct Network {
    pub stations: Names,
    pub resources: Names,
    /// For each station, its tracks; none if it holds any number of trains.
    pub tracks: Vec<Vec<usize>>,
}

/// The number of the name in `node`.
pub(super) fn look_up(names: &Names, node: Node, kind: &str) -> Result<usize, Error> {
    let name = node.name()?;
    names.find(&name).ok_or_else(|| {
        node.error(format!("the {kind} {} is not in `{kind}s`{}", quoted(&name), suggestion(&name, names.iter())))
    })
}

/// Adds a name that must be new.
pub(super) fn declare(names: &mut Names, node: Node, kind: &str) -> Result<usize, Error> {
    let name = node.name()?;
    match names.find(&name) {
        Some(_) => Err(node.error(format!("the {kind} id {} is used twice", quoted(&name)))),
        None => Ok(names.number(&name)),
    }
}

impl Network {
    /// Reads the stations, resources, closures and conflicts into `instance`.
    pub fn read(root: &Object, clock: &mut Clock, instance: &mut Instance) -> Result<Self, Error> {
        let mut network = Self::default();
        for node in root.list("resources")? {
            declare(&mut network.resources, node, "resource")?;
        }
        for node in root.list("stations")? {
            instance.stations.push(network.read_station(node)?);
        }
        instance.resources = network.resources.iter().map(Resource::new).collect();
        for node in root.list("closures")? {
            network.read_closure(node, clock, &mut instance.resources)?;
        }
        for node in root.list("conflicts")? {
            let [a, b] = node.list()?[..] else { return Err(node.error("a conflict is a list of two resources")) };
            instance.conflicts.push((network.resource(a)?, network.resource(b)?));
        }
        Ok(network)
    }

    /// The names of an instance that has been read already, in any format.
    pub fn of(instance: &Instance) -> Self {
        let mut network = Self { tracks: named_tracks(instance), ..Self::default() };
        instance.stations.iter().for_each(|station| _ = network.stations.number(&station.name));
        instance.resources.iter().for_each(|resource| _ = network.resources.number(&resource.name));
        // Tracks may have other names too: if every stop at a station holds one resource, they are these.
        let mut held = vec![Some(BTreeSet::new()); instance.stations.len()];
        for visit in instance.trains.iter().flat_map(|train| &train.visits).filter(|visit| !visit.next.is_empty()) {
            match (visit.station, &visit.uses[..]) {
                (Some(station), [hold]) => held[station].iter_mut().for_each(|set| _ = set.insert(hold.resource)),
                (Some(station), _) => held[station] = None,
                (None, _) => {}
            }
        }
        for (tracks, held) in network.tracks.iter_mut().zip(held).filter(|(tracks, _)| tracks.is_empty()) {
            tracks.extend(held.into_iter().flatten());
        }
        network
    }

    pub fn resource(&self, node: Node) -> Result<usize, Error> {
        look_up(&self.resources, node, "resource")
    }

    pub fn station(&self, node: Node) -> Result<usize, Error> {
        look_up(&self.stations, node, "station")
    }

    pub fn track(&self, station: usize, node: Node) -> Result<usize, Error> {
        let (place, track) = (self.stations.name(station), node.name()?);
        let found =
            self.resources.find(&track_name(place, &track)).filter(|found| self.tracks[station].contains(found));
        found.ok_or_else(|| node.error(format!("the station {} has no track {}", quoted(place), quoted(&track))))
    }

    fn read_station(&mut self, node: Node) -> Result<Station, Error> {
        if !node.is_object() {
            declare(&mut self.stations, node, "station")?;
            self.tracks.push(Vec::new());
            return Ok(Station { name: node.name()?.into(), ..Station::default() });
        }
        let station = node.object(&["id", "km", "tracks", "halt", "reception", "expedition"])?;
        declare(&mut self.stations, station.need("id")?, "station")?;
        let name = station.need("id")?.name()?.into_owned();
        let labels = match (station.get("tracks"), station.read("halt", Node::boolean)?) {
            (Some(tracks), Some(true)) => return Err(tracks.error("a halt has one track; give `halt` or `tracks`")),
            (Some(tracks), _) => track_labels(tracks)?,
            (None, Some(true)) => vec!["1".into()],
            (None, _) => Vec::new(),
        };
        if self.resources.iter().len() + labels.len() > MAX_RESOURCES {
            return Err(node.error(format!("there are more than {MAX_RESOURCES} resources")));
        }
        self.tracks.push(labels.iter().map(|track| self.resources.number(&track_name(&name, track))).collect());
        Ok(Station {
            name,
            km: station.read("km", Node::real)?,
            reception: station.read("reception", duration)?.unwrap_or(0),
            expedition: station.read("expedition", duration)?.unwrap_or(0),
            ..Station::default()
        })
    }

    fn read_closure(&self, node: Node, clock: &mut Clock, resources: &mut [Resource]) -> Result<(), Error> {
        let closure = node.object(&["resource", "resources", "from", "until"])?;
        let period = Period { from: clock.time(closure.need("from")?)?, until: clock.time(closure.need("until")?)? };
        if period.until <= period.from {
            return Err(node.error("a closure must end after it starts (past midnight, hours go on: \"24:30\")"));
        }
        let closed = either(&closure, "resource", "resources")?.map_or_else(|| closure.need("resource"), Ok)?;
        for name in closed.one_or_more()? {
            resources[self.resource(name)?].closures.push(period);
        }
        Ok(())
    }
}

/// From a number of tracks, or a list of their names.
fn track_labels(node: Node) -> Result<Vec<String>, Error> {
    let count = if node.is_list() { node.list()?.len() } else { node.index()? };
    if !(1..=MAX_CHOICE).contains(&count) {
        return Err(node.error(format!("a station has 1 to {MAX_CHOICE} tracks; leave `tracks` out for no limit")));
    }
    if !node.is_list() {
        return Ok((1..=count).map(|track| track.to_string()).collect());
    }
    let mut labels = Names::default();
    node.list()?.into_iter().try_for_each(|label| declare(&mut labels, label, "track").map(drop))?;
    Ok(labels.iter().map(String::from).collect())
}
