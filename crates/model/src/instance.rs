//! A whole rescheduling problem. Its parts refer to each other by index.

use std::sync::Arc;

use crate::{Cost, Feed, Measures, Resource, Rule, Section, Station, Time, Train};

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
    /// The lines between neighbouring stations. Trains may also hold resources that belong to no section.
    pub sections: Vec<Section>,
    /// The tracks of stations and sections, and whatever else trains hold.
    pub resources: Vec<Resource>,
    /// Pairs of different resources that two trains cannot hold together. The relation is not transitive.
    pub conflicts: Vec<(usize, usize)>,
    /// The trains.
    pub trains: Vec<Train>,
    /// The rules between trains, without those that stations imply; see [`Instance::all_rules`].
    pub rules: Vec<Rule>,
    /// What may be done beyond waiting, and the facts of that kind.
    pub measures: Measures,
    /// The published trips behind the trains, if they come from a GTFS feed. It is large, so copies share it.
    pub feed: Option<Arc<Feed>>,
    /// What a dispatcher has saved beside the problem: one JSON object, which only a dispatcher reads.
    pub dispatcher: Option<Arc<str>>,
}

impl Instance {
    /// Whether the instance brings an objective of its own.
    pub fn has_costs(&self) -> bool {
        self.trains.iter().flat_map(|train| &train.visits).any(|visit| !visit.costs.is_empty())
    }

    /// For each resource, the section that it is a track of.
    pub fn sections_by_resource(&self) -> Vec<Option<usize>> {
        let mut sections = vec![None; self.resources.len()];
        for (index, section) in self.sections.iter().enumerate() {
            section.tracks.iter().for_each(|&track| sections[track] = Some(index));
        }
        sections
    }
}
