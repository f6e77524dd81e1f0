//! The one way from stations, sections, stops and runs to an instance, for every reader and both languages.

mod itinerary;
mod leaving;
mod tracks;
mod turnaround;

use std::{collections::HashMap, ops::Range};

pub use itinerary::{Itinerary, Stage, alternative_name};
pub use tracks::Way;

use crate::{Cost, Instance, Invalid, Names, Resource, Section, Station, Train, Use, Visit, quoted};

/// The most tracks of a station or a section, and the most alternatives of one stage.
pub const MAX_TRACKS: usize = 100;

/// An instance that is being put together. Errors are causes; the caller knows the place in its file.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    /// What there is so far. Stations, sections, resources and trains are added through the methods only.
    pub instance: Instance,
    stations: Names,
    resources: Names,
    trains: Names,
    /// By their two stations, in both orders.
    sections: HashMap<[usize; 2], usize>,
    /// By their tracks.
    station_of: HashMap<usize, usize>,
    section_of: HashMap<usize, usize>,
}

impl Builder {
    /// The stations, sections and resources of a valid instance, without its trains and rules.
    pub fn on_network_of(instance: &Instance) -> Self {
        let mut builder = Self { resources: instance.resource_names().collect(), ..Self::default() };
        builder.instance.resources.clone_from(&instance.resources);
        let stations = instance.stations.iter().try_for_each(|station| builder.add_station(station.clone()).map(drop));
        let sections = instance.sections.iter().try_for_each(|section| builder.add_section(section.clone()).map(drop));
        debug_assert_eq!(stations.and(sections), Ok(()), "the instance is valid");
        builder
    }

    /// The stations so far.
    pub fn stations(&self) -> &Names {
        &self.stations
    }

    /// The resources so far.
    pub fn resources(&self) -> &Names {
        &self.resources
    }

    /// The trains so far.
    pub fn trains(&self) -> &Names {
        &self.trains
    }

    /// The resource of this name, which is added if it is new.
    pub fn resource(&mut self, name: &str) -> usize {
        let number = self.resources.number(name);
        if number == self.instance.resources.len() {
            self.instance.resources.push(Resource::new(name));
        }
        number
    }

    /// A resource that is sure to be new. Its name is lengthened if it is taken, as `A-B-C` can be.
    pub fn new_resource(&mut self, mut name: String) -> usize {
        while self.resources.find(&name).is_some() {
            name.push('\'');
        }
        self.resource(&name)
    }

    /// Adds a station, whose tracks are resources already.
    ///
    /// # Errors
    /// If its name is taken.
    pub fn add_station(&mut self, station: Station) -> Result<usize, String> {
        let number = declare(&mut self.stations, &station.name, "station")?;
        self.station_of.extend(station.tracks.iter().map(|&track| (track, number)));
        self.instance.stations.push(station);
        Ok(number)
    }

    /// Adds a section, whose ends are stations and whose tracks are resources already.
    ///
    /// # Errors
    /// If there is one between the same stations.
    pub fn add_section(&mut self, section: Section) -> Result<usize, String> {
        let ([a, b], number) = (section.ends, self.instance.sections.len());
        if self.section_between(a, b).is_some() {
            let [a, b] = [a, b].map(|station| quoted(self.stations.name(station)));
            return Err(format!("there are two sections between {a} and {b}; give one with all their tracks"));
        }
        self.sections.extend([([a, b], number), ([b, a], number)]);
        self.section_of.extend(section.tracks.iter().map(|&track| (track, number)));
        self.instance.sections.push(section);
        Ok(number)
    }

    /// The section between two stations, in either order.
    pub fn section_between(&self, a: usize, b: usize) -> Option<usize> {
        self.sections.get(&[a, b]).copied()
    }

    /// `visit` as a stop or a pass at `station`, on any of its tracks.
    pub fn stop(&self, station: usize, visit: Visit) -> Stage {
        let Station { tracks, headway, .. } = &self.instance.stations[station];
        let choice = tracks.iter().map(|&track| Use::exclusive(track, *headway)).collect();
        Stage { visit: Visit { station: Some(station), ..visit }, choice, stays: false }
    }

    /// `visit` as a run between two neighbouring stations, on any track of its direction.
    ///
    /// # Errors
    /// If there is no section between them.
    pub fn run(&self, from: usize, to: usize, visit: Visit) -> Result<Stage, String> {
        let Some(section) = self.section_between(from, to).map(|at| &self.instance.sections[at]) else {
            let [from, to] = [from, to].map(|station| quoted(self.stations.name(station)));
            return Err(format!("there is no section between {from} and {to}"));
        };
        let direction = section.direction_from(from);
        let hold = |&resource: &usize| Use { resource, release_time: section.headway, direction: Some(direction) };
        Ok(Stage { visit, choice: section.tracks_for(direction).iter().map(hold).collect(), stays: false })
    }

    /// Adds a train, and returns the visits that each of its stages became.
    ///
    /// # Errors
    /// If its name is taken.
    pub fn add_train(&mut self, name: &str, weight: Cost, itinerary: &Itinerary) -> Result<Vec<Range<usize>>, String> {
        declare(&mut self.trains, name, "train")?;
        let (visits, spans) = itinerary.expand(|resource| self.resources.name(resource));
        self.instance.trains.push(Train { name: name.to_owned(), weight, visits });
        Ok(spans)
    }

    /// The instance.
    ///
    /// # Errors
    /// If it is not [well formed](Instance::validate).
    pub fn finish(self) -> Result<Instance, Invalid> {
        self.instance.validate().map(|()| self.instance)
    }
}

/// The resource that is a station's track in railsat's JSON and in the builders, such as `Birchby/loop`.
pub fn track_name(station: &str, track: impl std::fmt::Display) -> String {
    format!("{station}/{track}")
}

/// Adds a name that must be new.
fn declare(names: &mut Names, name: &str, kind: &str) -> Result<usize, String> {
    match names.find(name) {
        Some(_) => Err(format!("the {kind} id {} is used twice", quoted(name))),
        None => Ok(names.number(name)),
    }
}
