//! The decisions in which two plans differ.

use std::{collections::BTreeMap, fmt};

use railsat_model::{Instance, Schedule, Step, Time};
use serde::{Deserialize, Serialize};

use super::run::step_at;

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
pub(super) fn changes(instance: &Instance, before: &Schedule, after: &Schedule) -> Vec<Change> {
    let mut changes = orders(instance, before, after);
    for (train, (old, new)) in before.trains.iter().zip(&after.trains).enumerate().filter(|(_, (old, new))| old != new)
    {
        let (from, to) = (only_in(instance, train, old, new), only_in(instance, train, new, old));
        if !(old.is_empty() || from.is_empty() && to.is_empty()) {
            changes.push(Change::Route { train: instance.trains[train].name.clone(), from, to });
        }
    }
    changes
}

/// The resources, or else the places, of the visits that `path` makes and `other` does not.
fn only_in(instance: &Instance, train: usize, path: &[Step], other: &[Step]) -> Vec<String> {
    let mut names = Vec::new();
    for step in path.iter().filter(|step| step_at(other, step.visit).is_none()) {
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

type Moment = (Time, u32, usize);

/// Two visits, each as its train and its index, that take a resource in the other order than before.
pub(super) struct Swap {
    /// The one that now goes first.
    pub first: (usize, usize),
    pub second: (usize, usize),
    /// What `first` takes, and when.
    resource: usize,
    moment: Moment,
}

/// The start of a visit that both plans make.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    was: Moment,
    is: Moment,
    visit: usize,
    resource: usize,
}

pub(super) fn swaps(instance: &Instance, before: &Schedule, after: &Schedule) -> Vec<Swap> {
    let mut swaps = Vec::new();
    if before == after {
        return swaps;
    }
    let mut entries: Vec<Vec<Entry>> = vec![Vec::new(); instance.resources.len()];
    for (train, (old, new)) in before.trains.iter().zip(&after.trains).enumerate() {
        for (was, step) in new.iter().filter_map(|step| Some((step_at(old, step.visit)?, step))) {
            let (was, is, visit) = ((was.enter, was.rank, train), (step.enter, step.rank, train), step.visit);
            for resource in instance.trains[train].visits[visit].uses.iter().map(|hold| hold.resource) {
                entries[resource].push(Entry { was, is, visit, resource });
            }
        }
    }
    let rivals = instance.conflicts.iter().map(|&(a, b)| (true, [&entries[a][..], &entries[b]].concat()));
    for (are_two, mut queue) in entries.iter().map(|own| (false, own.clone())).chain(rivals) {
        queue.sort_unstable();
        // Sorting by the new times, one place at a time, swaps exactly the pairs that changed.
        for end in 1..queue.len() {
            let mut at = end;
            while at > 0 && queue[at].is < queue[at - 1].is {
                let (first, second) = (queue[at], queue[at - 1]);
                if first.is.2 != second.is.2 && are_two == (first.resource != second.resource) {
                    let Entry { resource, is: moment, .. } = first;
                    let [first, second] = [first, second].map(|entry| (entry.is.2, entry.visit));
                    swaps.push(Swap { first, second, resource, moment });
                }
                queue.swap(at - 1, at);
                at -= 1;
            }
        }
    }
    swaps
}

fn orders(instance: &Instance, before: &Schedule, after: &Schedule) -> Vec<Change> {
    let mut swapped: BTreeMap<(usize, usize), BTreeMap<usize, Moment>> = BTreeMap::new();
    for Swap { first, second, resource, moment } in swaps(instance, before, after) {
        let known = swapped.entry((first.0, second.0)).or_default().entry(resource).or_insert(moment);
        *known = moment.min(*known);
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
