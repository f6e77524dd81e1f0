//! What a schedule does beyond waiting, in terms that people can act on.

use super::BranchKind;
use crate::{Instance, Purpose, Schedule, Step, Time, Visit, check::breaks_link};

/// One departure from the timetable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    /// What is done.
    pub kind: DecisionKind,
    /// To which train.
    pub train: usize,
    /// When it takes effect: the planned start of a cancelled train, the arrival of one that ends, else a departure.
    pub time: Time,
    /// Where it takes effect.
    pub station: Option<usize>,
    /// Where a run on the other track ends.
    pub until_station: Option<usize>,
    /// The train that gets the unit, that gave it, or that is not waited for.
    pub other_train: Option<String>,
    /// Whether it was stated, or follows from what was, and so was no choice of the solver.
    pub is_fact: bool,
}

/// The kinds of [`Decision`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DecisionKind {
    /// The train does not run.
    Cancel,
    /// The train ends before its last stop. Its unit may go on as the other train.
    EndEarly,
    /// The train starts after its first stop, with the unit of the other train.
    StartPartWay,
    /// The train starts where it should, but with the unit of the other train.
    ChangeUnit,
    /// The train runs on a track of the other direction.
    WrongTrack,
    /// The train leaves without waiting for the other train.
    DropConnection,
}

impl DecisionKind {
    /// Its stable name in files.
    pub fn word(self) -> &'static str {
        match self {
            Self::Cancel => "cancel",
            Self::EndEarly => "end-early",
            Self::StartPartWay => "start-part-way",
            Self::ChangeUnit => "change-unit",
            Self::WrongTrack => "wrong-track",
            Self::DropConnection => "drop-connection",
        }
    }
}

impl Decision {
    /// It as a sentence.
    pub fn describe(&self, instance: &Instance) -> String {
        let (train, time) = (&instance.trains[self.train].name, instance.moment(self.time));
        let name = |station: Option<usize>| station.map_or("the open line", |at| &instance.stations[at].name);
        let (place, other) = (name(self.station), self.other_train.as_deref().unwrap_or_default());
        match self.kind {
            DecisionKind::Cancel if self.is_fact && !instance.measures.cancelled.contains(train) => {
                format!("Train {train} is cancelled, since its unit does not arrive.")
            }
            DecisionKind::Cancel => format!("Train {train} is cancelled."),
            DecisionKind::EndEarly if self.other_train.is_some() => {
                format!("Train {train} ends at {place} at {time}, and its unit goes on as {other}.")
            }
            DecisionKind::EndEarly => format!("Train {train} ends at {place} at {time}, and its unit is put aside."),
            DecisionKind::StartPartWay if self.other_train.is_none() => {
                format!("Train {train} starts at {place} at {time}.")
            }
            DecisionKind::StartPartWay => {
                format!("Train {train} starts at {place} at {time}, with the unit of {other}.")
            }
            DecisionKind::ChangeUnit => format!("Train {train} leaves {place} at {time} with the unit of {other}."),
            DecisionKind::WrongTrack => {
                format!("Train {train} takes the other track from {place} to {}, at {time}.", name(self.until_station))
            }
            DecisionKind::DropConnection => {
                format!("Train {train} leaves {place} at {time} without waiting for {other}.")
            }
        }
    }
}

impl Schedule {
    /// The decisions in a schedule that the checker accepts, in the order in which they take effect.
    pub fn decisions(&self, instance: &Instance) -> Vec<Decision> {
        let positions = |train: usize| (0..self.trains[train].len()).map(move |position| (train, position));
        let steps = (0..self.trains.len()).flat_map(positions);
        let mut all: Vec<Decision> = steps.filter_map(|(train, at)| self.decision_at(instance, train, at)).collect();
        all.extend(self.dropped_connections(instance));
        all.sort_by_key(|decision| (decision.time, decision.kind, decision.train));
        all
    }

    fn decision_at(&self, instance: &Instance, index: usize, position: usize) -> Option<Decision> {
        let (train, steps) = (&instance.trains[index], &self.trains[index]);
        let visit = |step: &Step| -> &Visit { &train.visits[step.visit] };
        let (step, before, after) = (&steps[position], &steps[..position], &steps[position + 1..]);
        let branch = visit(step).branch.as_ref()?;
        let decision = |kind: DecisionKind, time: Time, station: Option<usize>| Decision {
            kind,
            train: index,
            time,
            station,
            until_station: None,
            other_train: None,
            is_fact: branch.is_fact,
        };
        let station = visit(step).station;
        match &branch.kind {
            BranchKind::Cancel => {
                let first = &train.visits[train.first_planned()];
                Some(decision(DecisionKind::Cancel, steps[0].enter, first.station))
            }
            BranchKind::End { .. } => {
                let arrival = before.iter().rev().take_while(|step| visit(step).station == station).last()?;
                let other_train = self.taker_of_unit(instance, index, station);
                Some(Decision { other_train, ..decision(DecisionKind::EndEarly, arrival.enter, station) })
            }
            BranchKind::Start { unit_of } => {
                let kind = if branch.skips.is_empty() { DecisionKind::ChangeUnit } else { DecisionKind::StartPartWay };
                Some(Decision { other_train: unit_of.clone(), ..decision(kind, after.first()?.enter, station) })
            }
            BranchKind::WrongTrack { during: Some(_) } => {
                let from = before.iter().rev().find_map(|step| visit(step).station);
                let on_own_side = after.iter().filter(|step| visit(step).branch.is_none());
                let until_station = on_own_side.filter_map(|step| visit(step).station).next();
                Some(Decision { until_station, ..decision(DecisionKind::WrongTrack, step.enter, from) })
            }
            _ => None,
        }
    }

    /// The train that starts at `station` with the unit that `giver` has brought there.
    fn taker_of_unit(&self, instance: &Instance, giver: usize, station: Option<usize>) -> Option<String> {
        let made = |train: usize| self.trains[train].iter().map(move |step| &instance.trains[train].visits[step.visit]);
        let BranchKind::GiveUnit { to } = made(giver).next_back()?.branch_kind()? else { return None };
        let start = BranchKind::Start { unit_of: Some(instance.trains[giver].name.clone()) };
        let takes = |visit: &Visit| visit.station == station && visit.branch_kind() == Some(&start);
        instance.train_named(to).is_none_or(|taker| made(taker).any(takes)).then(|| to.clone())
    }

    fn dropped_connections<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = Decision> + 'a {
        instance.rules.iter().filter(|rule| rule.price.is_some()).filter_map(|rule| {
            let crate::RuleKind::Link(link) = &rule.kind else { return None };
            let (feeder, train) = (&instance.trains[link.from.stay.train], link.to.stay.train);
            (link.purpose == Purpose::Connection && breaks_link(self, link)).then_some(Decision {
                kind: DecisionKind::DropConnection,
                train,
                time: self.time_of(&link.to)?,
                station: instance.trains[train].visits[link.to.stay.visits[0]].station,
                until_station: None,
                other_train: Some(feeder.name.clone()),
                is_fact: false,
            })
        })
    }
}
