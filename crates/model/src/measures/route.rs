//! A train's timetable as a list of calls, and how far it has come.

use std::ops::Range;

use super::BranchKind;
use crate::{Instance, Step, Time, Train, Visit};

/// The part of a train's graph that no measure has added.
pub(crate) struct Route {
    /// For each position on the way, the visits that are its alternatives.
    pub stages: Vec<Vec<usize>>,
    /// None if its routes differ in more than their tracks. Such a train can be cancelled, but not turned.
    pub calls: Vec<Call>,
    /// For each visit, its earliest start if the train were alone and no measure taken.
    pub starts: Vec<Time>,
    /// For each visit, whether it has been made.
    pub is_past: Vec<bool>,
    /// Whether it has set out, or has been settled not to.
    pub has_started: bool,
    /// The number of stages that it has entered or left out.
    pub entered: usize,
    /// Whether it has ended, early or not, or has been cancelled.
    pub is_over: bool,
}

/// A train's stay in a station.
#[derive(Clone)]
pub(crate) struct Call {
    pub station: usize,
    pub stages: Range<usize>,
    /// Whether the train comes into being here.
    pub is_origin: bool,
    /// Whether it goes no further.
    pub is_destination: bool,
}

impl Route {
    /// Without `past`, it is read from the windows: a visit is past if it is fixed, and not after the clock.
    pub fn of(instance: &Instance, train: usize, past: Option<&[Step]>) -> Self {
        let train = &instance.trains[train];
        let is_fixed = |visit: &Visit| {
            visit.latest.is_some_and(|at| visit.earliest == Some(at) && instance.now.is_none_or(|now| at <= now))
        };
        let mut is_past: Vec<bool> = train.visits.iter().map(|visit| past.is_none() && is_fixed(visit)).collect();
        past.into_iter().flatten().for_each(|step| is_past[step.visit] = true);
        let layered = stages_of(train);
        let calls = layered.as_deref().map_or_else(Vec::new, |stages| calls_of(train, stages));
        let stages = layered.unwrap_or_else(|| train.planned_path().into_iter().map(|visit| vec![visit]).collect());
        let made = || train.visits.iter().zip(&is_past).enumerate().filter(|(_, (_, past))| **past);
        let beyond_origin = calls.first().filter(|call| call.is_origin).map(|call| call.stages.end);
        let has_started = made().any(|(at, (visit, _))| match (visit.branch_kind(), beyond_origin) {
            (Some(kind), _) => *kind != BranchKind::Entrance,
            (None, Some(end)) => !stages[..end].iter().flatten().any(|&at_origin| at_origin == at),
            (None, None) => at != train.first_planned() || !visit.uses.is_empty(),
        });
        let reached = |at: usize, visit: &Visit| match &visit.branch {
            Some(branch) if visit.is_marker() => branch.skips.end,
            Some(branch) => branch.skips.start + 1,
            None => stages.iter().position(|stage| stage.contains(&at)).map_or(0, |position| position + 1),
        };
        let entered = made().next_back().map_or(0, |(at, (visit, _))| reached(at, visit));
        let is_over = made().any(|(_, (visit, _))| visit.is_marker() && visit.next.is_empty());
        Self { starts: train.planned_starts(), stages, calls, is_past, has_started, entered, is_over }
    }

    /// The visits by which the train arrives at a call.
    pub fn arrival(&self, call: usize) -> &[usize] {
        &self.stages[self.calls[call].stages.start]
    }

    /// The visits from which it leaves a call.
    pub fn stop(&self, call: usize) -> &[usize] {
        &self.stages[self.calls[call].stages.end - 1]
    }

    /// The visits by which it leaves a call that is not its destination.
    pub fn onward(&self, call: usize) -> &[usize] {
        &self.stages[self.calls[call].stages.end]
    }

    /// When the train alone could start the first of these visits.
    pub fn soonest(&self, visits: &[usize]) -> Time {
        visits.iter().map(|&visit| self.starts[visit]).min().unwrap_or(0)
    }

    /// When a train that starts at a call may leave it, whatever has happened to it further back.
    pub fn departure(&self, train: &Train, call: usize) -> Time {
        let own = |&at: &usize| train.visits[at].earliest.or(train.visits[at].aimed).unwrap_or(self.starts[at]);
        self.onward(call).iter().map(own).min().unwrap_or(0)
    }

    /// Whether the train has yet to leave a call.
    pub fn is_before_leaving(&self, call: usize) -> bool {
        !self.is_over && self.entered <= self.calls[call].stages.end
    }

    /// The first call at `station` that is neither end of the route, and that the train has yet to leave.
    pub fn call_on_the_way(&self, station: usize) -> Option<usize> {
        let is_on_the_way = |call: &Call| call.station == station && !call.is_origin && !call.is_destination;
        (0..self.calls.len()).find(|&at| is_on_the_way(&self.calls[at]) && self.is_before_leaving(at))
    }
}

/// The visits by their distance from the first, if all paths are equally long and pass the same stations.
fn stages_of(train: &Train) -> Option<Vec<Vec<usize>>> {
    let mut seen = vec![false; train.visits.len()];
    let is_entered = train.visits[0].is_marker();
    let mut stages = vec![if is_entered { train.planned_next(0).collect() } else { vec![0] }];
    loop {
        let stage = &stages[stages.len() - 1];
        let ending = stage.iter().filter(|&&at| train.planned_next(at).next().is_none()).count();
        let is_one_place = stage.iter().all(|&at| train.visits[at].station == train.visits[stage[0]].station);
        if !is_one_place || stage.iter().any(|&at| std::mem::replace(&mut seen[at], true)) {
            return None;
        }
        if ending > 0 || stage.is_empty() {
            return (ending > 0 && ending == stage.len()).then_some(stages);
        }
        let mut next: Vec<usize> = stage.iter().flat_map(|&at| train.planned_next(at)).collect();
        next.sort_unstable();
        next.dedup();
        stages.push(next);
    }
}

fn calls_of(train: &Train, stages: &[Vec<usize>]) -> Vec<Call> {
    let first = |stage: &Vec<usize>| &train.visits[stage[0]];
    let is_void = |stages: &[Vec<usize>]| {
        stages.iter().map(first).all(|it| it.station.is_none() && it.uses.is_empty() && it.min_duration == 0)
    };
    let (mut calls, mut end) = (Vec::new(), 0);
    for stay in stages.chunk_by(|a, b| first(a).station == first(b).station) {
        let start = end;
        end += stay.len();
        let (is_origin, is_destination) =
            (is_void(&stages[..start]) && train.second_part_of().is_none(), is_void(&stages[end..]));
        calls.extend(first(&stay[0]).station.map(|station| Call {
            station,
            stages: start..end,
            is_origin,
            is_destination,
        }));
    }
    calls
}
