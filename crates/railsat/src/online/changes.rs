//! The decisions in which two plans differ.

use std::{collections::BTreeMap, fmt};

use railsat_model::{Instance, Schedule, Step, Time};
use serde::{Deserialize, Serialize};

use super::state::rivals;

/// A decision that differs from the plan announced before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// Two trains change places.
    #[non_exhaustive]
    Order {
        /// The train that now goes first.
        first: String,
        /// The train that now follows.
        second: String,
        /// Where, in the running order of `first`.
        resources: Vec<String>,
    },
    /// A train takes another route.
    #[non_exhaustive]
    Route {
        /// The train.
        train: String,
        /// What it no longer uses.
        from: Vec<String>,
        /// What it uses instead.
        to: Vec<String>,
    },
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Order { first, second, resources } => {
                write!(f, "train {first} now goes before train {second} on {}", resources.join(", "))
            }
            Self::Route { train, from, to } => match (from.join(", "), to.join(", ")) {
                (from, to) if to.is_empty() => write!(f, "train {train} no longer takes {from}"),
                (from, to) if from.is_empty() => write!(f, "train {train} now also takes {to}"),
                (from, to) => write!(f, "train {train} now takes {to} instead of {from}"),
            },
        }
    }
}

/// `before` may have empty paths, for new trains; they change no decision.
pub(crate) fn changes(instance: &Instance, before: &Schedule, after: &Schedule) -> Vec<Change> {
    let mut changes = orders(instance, before, after);
    for (train, (old, new)) in before.trains.iter().zip(&after.trains).enumerate() {
        let (from, to) = (only_in(instance, train, old, new), only_in(instance, train, new, old));
        if !(old.is_empty() || from.is_empty() && to.is_empty()) {
            changes.push(Change::Route { train: instance.trains[train].name.clone(), from, to });
        }
    }
    changes
}

fn find(path: &[Step], visit: usize) -> Option<&Step> {
    path.binary_search_by_key(&visit, |step| step.visit).ok().map(|at| &path[at])
}

/// The resources, or else the places, of the visits that `path` makes and `other` does not.
fn only_in(instance: &Instance, train: usize, path: &[Step], other: &[Step]) -> Vec<String> {
    let mut names = Vec::new();
    for step in path.iter().filter(|step| find(other, step.visit).is_none()) {
        let uses = &instance.trains[train].visits[step.visit].uses;
        let resources = uses.iter().map(|hold| instance.resources[hold.resource].name.clone());
        for name in resources.chain(uses.is_empty().then(|| instance.place(train, step.visit))) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}

fn orders(instance: &Instance, before: &Schedule, after: &Schedule) -> Vec<Change> {
    type Moment = (Time, u32, usize);
    // For each resource, the entries that both plans have: when they were, and when they are.
    let mut entries: Vec<Vec<(Moment, Moment)>> = vec![Vec::new(); instance.resources.len()];
    for (train, (old, new)) in before.trains.iter().zip(&after.trains).enumerate() {
        for (was, is) in new.iter().filter_map(|step| Some((find(old, step.visit)?, step))) {
            for hold in &instance.trains[train].visits[is.visit].uses {
                entries[hold.resource].push(((was.enter, was.rank, train), (is.enter, is.rank, train)));
            }
        }
    }
    let mut swapped: BTreeMap<(usize, usize), BTreeMap<usize, Moment>> = BTreeMap::new();
    for (resource, rivals) in rivals(instance).iter().enumerate() {
        for &(was, is) in &entries[resource] {
            for &(other_was, other_is) in rivals.iter().flat_map(|&rival| &entries[rival]) {
                if is.2 != other_is.2 && is < other_is && other_was < was {
                    swapped.entry((is.2, other_is.2)).or_default().entry(resource).or_insert(is);
                }
            }
        }
    }
    let change = |((first, second), places): ((usize, usize), BTreeMap<usize, Moment>)| {
        let mut places: Vec<_> = places.into_iter().collect();
        places.sort_by_key(|&(_, moment)| moment);
        Change::Order {
            first: instance.trains[first].name.clone(),
            second: instance.trains[second].name.clone(),
            resources: places.iter().map(|&(resource, _)| instance.resources[resource].name.clone()).collect(),
        }
    };
    swapped.into_iter().map(change).collect()
}
