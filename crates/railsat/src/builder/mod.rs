//! Instances written in code. Everything is named; [`Builder::build`] resolves the names and checks the whole.

mod rules;
mod train;

use std::{collections::HashSet, ops::Range};

use railsat_model as model;

use crate::{Instance, Result, Time, lookup};
pub use rules::{Event, Link};
pub use train::{Penalty, Train, Visit};

/// Collects the parts of an [`Instance`], in any order.
///
/// Resources and stations come to exist when a train names them. Rules may name only those that exist.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    name: Option<String>,
    clock: bool,
    stations: Vec<Station>,
    resources: Vec<String>,
    trains: Vec<Train>,
    closures: Vec<(String, Range<Time>)>,
    conflicts: Vec<[String; 2]>,
    orders: Vec<([String; 2], Option<String>)>,
    links: Vec<Link>,
    separations: Vec<([Event; 2], [Time; 2])>,
    groups: Vec<Vec<Vec<[String; 2]>>>,
}

/// A place where trains stop or pass. By default it holds any number of them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Station {
    inner: model::Station,
    tracks: u8,
}

impl Station {
    /// A station with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { inner: model::Station { name: name.into(), ..model::Station::default() }, tracks: 0 }
    }

    /// Limits it to `count` trains at a time, on the resources `NAME/1`, `NAME/2` and so on. 0 is no limit.
    pub fn tracks(mut self, count: u8) -> Self {
        self.tracks = count;
        self
    }

    /// Its position along the line, for diagrams.
    pub fn km(mut self, km: f64) -> Self {
        self.inner.km = Some(km);
        self
    }

    /// The least time between the arrivals of two opposing trains.
    pub fn reception(mut self, seconds: Time) -> Self {
        self.inner.reception = seconds;
        self
    }

    /// The least time between a train's arrival and an opposing train's departure.
    pub fn expedition(mut self, seconds: Time) -> Self {
        self.inner.expedition = seconds;
        self
    }
}

fn track_name(station: &str, number: usize) -> String {
    format!("{station}/{number}")
}

impl Builder {
    /// A title for people.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Times are seconds since midnight, and are shown as clock times.
    pub fn clock_times(mut self) -> Self {
        self.clock = true;
        self
    }

    /// Adds a station. Diagrams show stations in the order in which they are added.
    pub fn station(mut self, station: Station) -> Self {
        self.stations.push(station);
        self
    }

    /// Adds a resource that perhaps no train uses yet, for the trains that a dispatcher will be given.
    pub fn resource(mut self, name: impl Into<String>) -> Self {
        self.resources.push(name.into());
        self
    }

    /// Adds a train.
    pub fn train(mut self, train: Train) -> Self {
        self.trains.push(train);
        self
    }

    /// No train may be on `resource` during `period`.
    pub fn closure(mut self, resource: &str, period: Range<Time>) -> Self {
        self.closures.push((resource.into(), period));
        self
    }

    /// Two trains cannot hold these two resources together.
    pub fn conflict(mut self, a: &str, b: &str) -> Self {
        self.conflicts.push([a.into(), b.into()]);
        self
    }

    /// Train `first` goes before train `second`: on `resource`, or on all that they share.
    pub fn order(mut self, first: &str, second: &str, resource: Option<&str>) -> Self {
        self.orders.push(([first.into(), second.into()], resource.map(Into::into)));
        self
    }

    /// Adds a connection, a turnaround or a frequency window.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// `b` comes at least `after_a` seconds after `a`, or `a` at least `after_b` seconds after `b`.
    pub fn separation(mut self, a: Event, b: Event, after_a: Time, after_b: Time) -> Self {
        self.separations.push(([a, b], [after_a, after_b]));
        self
    }

    /// The members cover exactly the same seconds. Each is a list of stays, given as `(train, place)`.
    pub fn group(mut self, members: &[&[(&str, &str)]]) -> Self {
        let stay = |&(train, place): &(&str, &str)| [train.to_owned(), place.to_owned()];
        self.groups.push(members.iter().map(|stays| stays.iter().map(stay).collect()).collect());
        self
    }

    /// The instance.
    ///
    /// # Errors
    /// With the first name that is unknown or used twice, or number that is out of range.
    pub fn build(self) -> Result<Instance> {
        let mut instance = self.network();
        let mut names = train::Names::of(&instance);
        self.stations.iter().for_each(|station| names.number_tracks(&station.inner.name, station.tracks.into()));
        instance.trains = self.trains.iter().map(|train| train.resolve_by(&names)).collect::<Result<_>>()?;
        for (resource, period) in &self.closures {
            let resource = lookup::resource(&instance, resource)?;
            instance.resources[resource].closures.push(model::Period { from: period.start, until: period.end });
        }
        for [a, b] in &self.conflicts {
            instance.conflicts.push((lookup::resource(&instance, a)?, lookup::resource(&instance, b)?));
        }
        instance.rules = self.links.iter().map(|link| link.resolve(&instance)).collect::<Result<_>>()?;
        for ([first, second], resource) in &self.orders {
            instance.rules.push(
                model::RuleKind::Order(model::Order {
                    first: lookup::train(&instance, first)?,
                    second: lookup::train(&instance, second)?,
                    resource: resource.as_ref().map(|name| lookup::resource(&instance, name)).transpose()?,
                })
                .into(),
            );
        }
        for &([ref a, ref b], [after_a, after_b]) in &self.separations {
            let (a, b) = (a.resolve(&instance)?, b.resolve(&instance)?);
            instance.rules.push(model::Rule::new(
                None,
                model::RuleKind::Separation(model::Separation { a, b, after_a, after_b }),
            ));
        }
        for members in &self.groups {
            let stay = |[train, place]: &[String; 2]| rules::stay(&instance, train, place);
            let members = members.iter().map(|stays| stays.iter().map(stay).collect()).collect::<Result<_>>()?;
            instance.rules.push(model::Rule::new(None, model::RuleKind::Group(model::Group { members })));
        }
        Instance::from_model(instance)
    }

    /// The stations and resources: those that were added, then those that trains name.
    fn network(&self) -> model::Instance {
        let visits = || self.trains.iter().flat_map(Train::visits);
        let mut stations: Vec<model::Station> = self.stations.iter().map(|station| station.inner.clone()).collect();
        let mut known: HashSet<String> = stations.iter().map(|station| station.name.clone()).collect();
        let named = visits().filter_map(Visit::station).filter(|&name| known.insert(name.to_owned()));
        stations.extend(named.map(|name| Station::new(name).inner));

        known.clear();
        let tracks = self.stations.iter().flat_map(|station| {
            (1..=usize::from(station.tracks)).map(|number| track_name(&station.inner.name, number))
        });
        let resources = tracks.chain(self.resources.iter().chain(visits().flat_map(Visit::resources)).cloned());
        let resources = resources.filter(|name| known.insert(name.clone())).map(model::Resource::new).collect();
        model::Instance { name: self.name.clone(), clock: self.clock, stations, resources, ..Default::default() }
    }
}
