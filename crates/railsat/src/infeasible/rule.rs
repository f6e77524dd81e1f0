//! The rules of an instance, one by one: each can be left out, and said in words.

use railsat_model::{Instance, RuleId};

#[derive(Clone, Copy)]
pub(super) enum Rule {
    Deadline {
        train: usize,
        visit: usize,
    },
    MaxDuration {
        train: usize,
        visit: usize,
    },
    /// A train keeps the resources of its last visit.
    Stays {
        train: usize,
        visit: usize,
    },
    Closure {
        resource: usize,
        closure: usize,
    },
    Conflict(usize),
    /// The following time of a section. Without it, trains still keep their order there.
    Following(usize),
    /// One of the model's rules between trains.
    Between(RuleId),
}

impl Rule {
    /// Those of one list come in increasing order, which [`Rule::only`] relies on.
    pub fn all(instance: &Instance) -> Vec<Self> {
        let mut rules = Vec::new();
        for (train, visits) in instance.trains.iter().map(|train| &train.visits).enumerate() {
            for (visit, at) in visits.iter().enumerate() {
                rules.extend(at.latest.map(|_| Self::Deadline { train, visit }));
                rules.extend(at.max_duration.map(|_| Self::MaxDuration { train, visit }));
                rules.extend((at.next.is_empty() && !at.uses.is_empty()).then_some(Self::Stays { train, visit }));
            }
        }
        for (resource, closed) in instance.resources.iter().enumerate() {
            rules.extend((0..closed.closures.len()).map(|closure| Self::Closure { resource, closure }));
        }
        let sections = instance.sections.iter().enumerate();
        rules.extend(sections.filter(|(_, section)| section.following > Some(0)).map(|(at, _)| Self::Following(at)));
        for (index, station) in instance.stations.iter().enumerate() {
            rules.extend((station.reception > 0).then_some(Self::Between(RuleId::Reception(index))));
            rules.extend((station.expedition > 0).then_some(Self::Between(RuleId::Expedition(index))));
        }
        rules.extend((0..instance.conflicts.len()).map(Self::Conflict));
        rules.extend((0..instance.rules.len()).map(|index| Self::Between(RuleId::Stated(index))));
        rules
    }

    /// The instance with only those of its `rules` that `keep` marks.
    pub fn only(instance: &Instance, rules: &[Self], keep: &[bool]) -> Instance {
        let mut part = instance.clone();
        // From the back, so that the indices still to come stay right.
        for (&rule, _) in rules.iter().zip(keep).rev().filter(|(_, kept)| !**kept) {
            match rule {
                Self::Deadline { train, visit } => part.trains[train].visits[visit].latest = None,
                Self::MaxDuration { train, visit } => part.trains[train].visits[visit].max_duration = None,
                Self::Stays { train, visit } => part.trains[train].visits[visit].uses.clear(),
                Self::Closure { resource, closure } => _ = part.resources[resource].closures.swap_remove(closure),
                Self::Conflict(index) => _ = part.conflicts.swap_remove(index),
                Self::Following(section) => part.sections[section].following = Some(0),
                Self::Between(RuleId::Reception(station)) => part.stations[station].reception = 0,
                Self::Between(RuleId::Expedition(station)) => part.stations[station].expedition = 0,
                Self::Between(RuleId::Stated(index)) => _ = part.rules.swap_remove(index),
            }
        }
        part
    }

    pub fn describe(self, instance: &Instance) -> String {
        let name = |train: usize| &instance.trains[train].name;
        let resource = |resource: usize| &instance.resources[resource].name;
        match self {
            Self::Deadline { train, visit } => deadline(instance, train, visit),
            Self::MaxDuration { train, visit } => {
                let most = instance.trains[train].visits[visit].max_duration.unwrap_or_default();
                format!("train {} may spend at most {most} s at {}", name(train), instance.place(train, visit))
            }
            Self::Stays { train, visit } => {
                format!("train {} ends on {} and stays there", name(train), tracks(instance, train, visit))
            }
            Self::Closure { resource: closed, closure } => {
                let period = instance.resources[closed].closures[closure];
                let [from, until] = [period.from, period.until].map(|time| instance.moment(time));
                format!("{} is closed from {from} until {until}", resource(closed))
            }
            Self::Conflict(index) => {
                let (a, b) = instance.conflicts[index];
                format!("two trains cannot hold {} and {} together", resource(a), resource(b))
            }
            Self::Following(section) => {
                let section = &instance.sections[section];
                let [a, b] = section.ends.map(|station| &instance.stations[station].name);
                let least = section.following.unwrap_or_default();
                format!("trains follow each other at least {least} s apart between {a} and {b}")
            }
            Self::Between(rule) => rule.describe(instance),
        }
    }
}

/// A dispatcher writes the past as deadlines, which should read as what they are.
fn deadline(instance: &Instance, train: usize, visit: usize) -> String {
    let (name, at) = (&instance.trains[train].name, &instance.trains[train].visits[visit]);
    let (place, latest) = (instance.place(train, visit), instance.moment(at.latest.unwrap_or_default()));
    let soonest = instance.trains[train].earliest_starts()[visit];
    match (at.earliest == at.latest, at.latest <= instance.now) {
        (true, true) => format!("train {name} entered {place} at {latest}"),
        (true, false) => format!("train {name} must enter {place} at exactly {latest}"),
        (false, true) if at.latest < at.earliest => {
            format!("train {name} can no longer take {}", tracks(instance, train, visit))
        }
        _ => format!("train {name} must enter {place} by {latest}, and cannot before {}", instance.moment(soonest)),
    }
}

/// What a visit holds, or else its place.
fn tracks(instance: &Instance, train: usize, visit: usize) -> String {
    let uses = &instance.trains[train].visits[visit].uses;
    let names: Vec<&str> = uses.iter().map(|hold| instance.resources[hold.resource].name.as_str()).collect();
    if names.is_empty() { instance.place(train, visit) } else { names.join("+") }
}
