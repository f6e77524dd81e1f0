//! Instances written in code. Everything is named; [`Builder::build`] resolves the names and checks the whole.

mod network;
mod rules;
mod train;
mod visit;

use std::ops::Range;

use railsat_model::{self as model, Names, RuleKind, Stay, UnknownName};

use crate::{Allow, Instance, Result, Time};
pub use network::{Section, Station};
pub use rules::{Event, Link};
pub use train::Train;
pub use visit::{Penalty, Visit};

/// A train and a place.
type NamedStay = [String; 2];

/// Collects the parts of an [`Instance`], in any order.
///
/// Resources and stations come to exist when a train names them. Rules may name only those that exist.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    name: Option<String>,
    clock: bool,
    allow: Allow,
    stations: Vec<Station>,
    sections: Vec<Section>,
    resources: Vec<String>,
    trains: Vec<Train>,
    closures: Vec<(String, Range<Time>)>,
    conflicts: Vec<[String; 2]>,
    orders: Vec<([String; 2], Option<String>)>,
    links: Vec<Link>,
    separations: Vec<([Event; 2], [Time; 2])>,
    groups: Vec<Vec<Vec<NamedStay>>>,
    requirements: Vec<(NamedStay, Vec<NamedStay>)>,
}

/// The number of a name that is spelled exactly so.
fn find(names: &Names, kind: &'static str, name: &str) -> Result<usize> {
    names.find(name).ok_or_else(|| UnknownName::among(kind, name, names.iter()).into())
}

fn named_stay(&(train, place): &(&str, &str)) -> NamedStay {
    [train.to_owned(), place.to_owned()]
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

    /// Lets every train take these measures, unless [`Train::allow`] says otherwise.
    pub fn allow(mut self, allow: Allow) -> Self {
        self.allow = Allow(allow.0.or(self.allow.0));
        self
    }

    /// Adds a station. Diagrams show stations in the order in which they are added.
    pub fn station(mut self, station: Station) -> Self {
        self.stations.push(station);
        self
    }

    /// Adds a section, whose tracks a train takes by [`Visit::between`].
    pub fn section(mut self, section: Section) -> Self {
        self.sections.push(section);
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
        self.groups.push(members.iter().map(|stays| stays.iter().map(named_stay).collect()).collect());
        self
    }

    /// If the stay `when` is made, one of `one_of` is made too. Each is given as `(train, place)`.
    pub fn requirement(mut self, when: (&str, &str), one_of: &[(&str, &str)]) -> Self {
        self.requirements.push((named_stay(&when), one_of.iter().map(named_stay).collect()));
        self
    }

    /// The instance.
    ///
    /// # Errors
    /// With the first name that is unknown or used twice, or number that is out of range.
    pub fn build(self) -> Result<Instance> {
        let mut builder = self.network()?;
        let first_stops: Vec<Stay> =
            self.trains.iter().map(|train| train.add_to(&mut builder)).collect::<Result<_>>()?;
        let mut instance = model::Instance { name: self.name.clone(), clock: self.clock, ..builder.instance };
        instance.measures.allowed = self.allow.0;
        for (resource, period) in &self.closures {
            let resource = instance.find_resource(resource)?;
            instance.resources[resource].closures.push(model::Period { from: period.start, until: period.end });
        }
        for [a, b] in &self.conflicts {
            instance.conflicts.push((instance.find_resource(a)?, instance.find_resource(b)?));
        }
        let links = self.links.iter().map(|link| link.resolve(&instance, &first_stops)).collect::<Result<Vec<_>>>()?;
        instance.rules =
            links.iter().cloned().chain(self.other_rules(&instance)?.into_iter().map(Into::into)).collect();
        // Last, since it changes what the trains hold, by which other rules may name them.
        self.links.iter().zip(&links).try_for_each(|(link, rule)| link.keep_platform_in(&mut instance, rule))?;
        Instance::from_model(instance)
    }

    /// The stations, sections and resources: those that were added, then those that are only named.
    fn network(&self) -> Result<model::Builder> {
        let mut builder = model::Builder::default();
        let visits = || self.trains.iter().flat_map(Train::visits);
        self.stations.iter().try_for_each(|station| station.add_to(&mut builder))?;
        let ends = self.sections.iter().flat_map(|section| &section.ends).map(String::as_str);
        for name in ends.chain(visits().filter_map(Visit::station)) {
            if builder.stations().find(name).is_none() {
                Station::new(name).add_to(&mut builder)?;
            }
        }
        self.sections.iter().try_for_each(|section| section.add_to(&mut builder))?;
        self.resources.iter().chain(visits().flat_map(Visit::resources)).for_each(|name| _ = builder.resource(name));
        Ok(builder)
    }

    fn other_rules(&self, instance: &model::Instance) -> Result<Vec<RuleKind>> {
        let stay = |[train, place]: &NamedStay| rules::stay(instance, train, place);
        let stays = |stays: &Vec<NamedStay>| stays.iter().map(stay).collect::<Result<Vec<_>>>();
        let mut rules = Vec::new();
        for &([ref a, ref b], [after_a, after_b]) in &self.separations {
            let (a, b) = (a.resolve(instance)?, b.resolve(instance)?);
            rules.push(RuleKind::Separation(model::Separation { a, b, after_a, after_b }));
        }
        for members in &self.groups {
            rules.push(RuleKind::Group(model::Group { members: members.iter().map(stays).collect::<Result<_>>()? }));
        }
        for ([first, second], resource) in &self.orders {
            let (first, second) = (instance.find_train(first)?, instance.find_train(second)?);
            let resource = resource.as_ref().map(|name| instance.find_resource(name)).transpose()?;
            rules.push(RuleKind::Order(model::Order { first, second, resource }));
        }
        for (when, one_of) in &self.requirements {
            rules.push(RuleKind::Requirement(model::Requirement { when: stay(when)?, one_of: stays(one_of)? }));
        }
        Ok(rules)
    }
}
