//! Stations, their tracks and the other resources. Every name is declared, so that a slip is caught.

use railsat_model::{Instance, Period, Resource, Station};

use super::values::{Clock, duration, either};
use crate::{
    Error,
    error::{quoted, suggestion},
    names::Names,
    node::{Node, Object},
};

/// The most alternatives that one entry may stand for.
pub(super) const MAX_CHOICE: usize = 100;
const MAX_RESOURCES: usize = 1_000_000;

/// The resource that is a station's track.
pub(crate) fn track_name(station: &str, track: impl std::fmt::Display) -> String {
    format!("{station}/{track}")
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
    ///
    /// A station's tracks are the resources named after it that no visit holds elsewhere. Failing those, if every
    /// visit there holds one resource, they are these.
    pub fn of(instance: &Instance) -> Self {
        let mut network = Self { tracks: vec![Vec::new(); instance.stations.len()], ..Self::default() };
        instance.stations.iter().for_each(|station| _ = network.stations.number(&station.name));
        instance.resources.iter().for_each(|resource| _ = network.resources.number(&resource.name));
        let mut held_at: Vec<Vec<Option<usize>>> = vec![Vec::new(); instance.resources.len()];
        let mut limited = vec![true; instance.stations.len()];
        for visit in instance.trains.iter().flat_map(|train| &train.visits) {
            if let Some(station) = visit.station.filter(|_| !visit.next.is_empty()) {
                limited[station] &= visit.uses.len() == 1;
            }
            for hold in &visit.uses {
                if !held_at[hold.resource].contains(&visit.station) {
                    held_at[hold.resource].push(visit.station);
                }
            }
        }
        let mut by_use = network.tracks.clone();
        for (index, (resource, places)) in instance.resources.iter().zip(&held_at).enumerate() {
            let parts = resource.name.rsplit_once('/');
            // Unless a visit says otherwise, "Oslo/Moss" is the line between the two.
            let parts = parts.filter(|(_, track)| !places.is_empty() || network.stations.find(track).is_none());
            match (parts.and_then(|(station, _)| network.stations.find(station)), places.as_slice()) {
                (Some(station), [] | [_]) if places.iter().all(|&place| place == Some(station)) => {
                    network.tracks[station].push(index);
                }
                (_, &[Some(station)]) if limited[station] => by_use[station].push(index),
                _ => {}
            }
        }
        for (tracks, used) in network.tracks.iter_mut().zip(by_use).filter(|(tracks, _)| tracks.is_empty()) {
            *tracks = used;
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
