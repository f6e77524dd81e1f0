//! Trains, their visits and the resources they share. Everything refers to its neighbours by index.

use crate::{Cost, Curve, Group, Link, Order, Separation, Time};

/// A rescheduling problem. Call [`Instance::validate`] before relying on its indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instance {
    /// A title for people.
    pub name: Option<String>,
    /// Whether times are seconds since a midnight, to be shown as clock times.
    pub clock: bool,
    /// The dispatcher's clock. It restricts nothing: the windows of the visits already reflect it.
    pub now: Option<Time>,
    /// The cost of trains and visits that have left the problem; part of every schedule's cost.
    pub settled_cost: Cost,
    /// Named stations, in their order along the line where there is one.
    pub stations: Vec<Station>,
    /// What trains hold exclusively.
    pub resources: Vec<Resource>,
    /// Pairs of different resources that two trains cannot hold together. The relation is not transitive.
    pub conflicts: Vec<(usize, usize)>,
    /// The trains.
    pub trains: Vec<Train>,
    /// Least and greatest times between events.
    pub links: Vec<Link>,
    /// Events that keep apart, in either order.
    pub separations: Vec<Separation>,
    /// Stays that cover the same time.
    pub groups: Vec<Group>,
    /// Imposed orders between trains.
    pub orders: Vec<Order>,
}

/// A place where trains stop or pass. Its tracks, if they are limited, are resources.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    /// Unique among stations.
    pub name: String,
    /// Position along the line, for diagrams.
    pub km: Option<f64>,
    /// The least time between the arrivals of two opposing trains.
    pub reception: Time,
    /// The least time between a train's arrival and an opposing train's departure, in either order.
    pub expedition: Time,
}

/// Something that one train holds at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Resource {
    /// Unique among resources.
    pub name: String,
    /// Periods that no occupation, its release time included, may reach into. They may overlap.
    pub closures: Vec<Period>,
}

/// The half-open period `from..until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Period {
    /// The first second.
    pub from: Time,
    /// The first second after it.
    pub until: Time,
}

/// An acyclic graph of visits. The train takes one path from the first visit to the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Train {
    /// Unique among trains.
    pub name: String,
    /// Multiplies all its costs, under every objective.
    pub weight: Cost,
    /// In topological order. Only the first has no predecessor, and only the last no successor.
    pub visits: Vec<Visit>,
}

/// One stop or run. It ends when the train's next visit starts; the last visit never ends.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Visit {
    /// A name by which files refer to it; unique within its train.
    pub name: Option<String>,
    /// The station where it takes place; `None` on the open line.
    pub station: Option<usize>,
    /// It starts at this time or later. Required on a train's first visit.
    pub earliest: Option<Time>,
    /// It starts at this time or sooner.
    pub latest: Option<Time>,
    /// The least time until the next visit starts.
    pub min_duration: Time,
    /// The greatest time until the next visit starts.
    pub max_duration: Option<Time>,
    /// What it holds from start to end.
    pub uses: Vec<Use>,
    /// The alternatives for the next visit, all later in the list.
    pub next: Vec<usize>,
    /// The timetabled start, against which delay is measured.
    pub aimed: Option<Time>,
    /// Costs of its start time, due only if the visit is on the train's path.
    pub costs: Vec<Curve>,
}

/// A visit's hold on a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    /// Index into [`Instance::resources`].
    pub resource: usize,
    /// How long other trains stay out after the visit ends.
    pub release_time: Time,
}

impl Resource {
    /// A resource that is always open.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), closures: Vec::new() }
    }

    /// Its closures in time order, with those that overlap or touch joined.
    pub fn merged_closures(&self) -> Vec<Period> {
        let mut sorted = self.closures.clone();
        sorted.sort_unstable();
        sorted.dedup_by(|later, kept| {
            let joins = later.from <= kept.until;
            if joins {
                kept.until = kept.until.max(later.until);
            }
            joins
        });
        sorted
    }
}

impl Train {
    /// A train of weight 1 that makes these visits one after another.
    pub fn chain(name: impl Into<String>, mut visits: Vec<Visit>) -> Self {
        let count = visits.len();
        for (index, visit) in visits.iter_mut().enumerate() {
            visit.next = (index + 1..count).take(1).collect();
        }
        Self { name: name.into(), weight: 1, visits }
    }

    /// The earliest start of each visit if the train were alone and had no deadlines.
    pub fn earliest_starts(&self) -> Vec<Time> {
        let mut starts = vec![Time::MAX; self.visits.len()];
        for (index, visit) in self.visits.iter().enumerate() {
            let reached = if index == 0 { Time::MIN } else { starts[index] };
            starts[index] = reached.max(visit.earliest.unwrap_or(Time::MIN));
            for &next in &visit.next {
                starts[next] = starts[next].min(starts[index].saturating_add(visit.min_duration));
            }
        }
        starts
    }

    /// The cost of starting `visit` at `time`, weight included.
    pub fn cost_at(&self, visit: usize, time: Time) -> Cost {
        let plain = self.visits[visit].costs.iter().fold(0, |sum: Cost, curve| sum.saturating_add(curve.at(time)));
        plain.saturating_mul(self.weight)
    }
}

impl Instance {
    /// The index of the train with this name.
    pub fn train_named(&self, name: &str) -> Option<usize> {
        self.trains.iter().position(|train| train.name == name)
    }

    /// The index of the resource with this name.
    pub fn resource_named(&self, name: &str) -> Option<usize> {
        self.resources.iter().position(|resource| resource.name == name)
    }

    /// The index of the station with this name.
    pub fn station_named(&self, name: &str) -> Option<usize> {
        self.stations.iter().position(|station| station.name == name)
    }

    /// Whether the instance brings an objective of its own.
    pub fn has_costs(&self) -> bool {
        self.trains.iter().flat_map(|train| &train.visits).any(|visit| !visit.costs.is_empty())
    }
}
