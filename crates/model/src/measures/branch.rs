//! The visits that measures add to a train, and what they cost.

use std::ops::Range;

use crate::{Cost, Curve, Period, Piece, Schedule, Step, Time, Train, Visit};

/// Why a visit is there that the timetable does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    /// What a train does that makes the visit.
    pub kind: BranchKind,
    /// The positions in [`Train::planned_path`] that it leaves out. If there are none, it lies before `skips.start`.
    pub skips: Range<usize>,
    /// Each measured event that it leaves out costs as much as this delay would; `None` if that is free.
    pub price: Option<Time>,
    /// Whether it was stated, or follows from what was, and so is no choice of the solver.
    pub is_fact: bool,
}

/// What a train does that makes a visit with a [`Branch`]. Other trains go by name, since they may leave the instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BranchKind {
    /// Comes before the choice of whether and where to start.
    Entrance,
    /// Does not run.
    Cancel,
    /// Is the second part of a train, and does not run because the first part needs none.
    NotNeeded {
        /// The first part.
        of: String,
    },
    /// Stands ready in a station with another train's unit.
    Start {
        /// The train that brought the unit, or left it unused; `None` if a fact says that there is one.
        unit_of: Option<String>,
    },
    /// Ends before its last stop.
    End {
        /// Whether its second part takes over beyond a closure.
        is_resumed: bool,
    },
    /// Leaves its unit to another train.
    GiveUnit {
        /// That train.
        to: String,
    },
    /// Is over, and gives its unit to no train out of plan.
    Exit,
    /// Runs or stops on a track of the other direction.
    WrongTrack {
        /// On the visit by which it crosses over: the closure that allows it.
        during: Option<Period>,
    },
}

impl Visit {
    /// What a measure has added it for, if one has.
    pub fn branch_kind(&self) -> Option<&BranchKind> {
        self.branch.as_ref().map(|branch| &branch.kind)
    }

    /// Whether it only marks a decision, and is no stop or run of the timetable on any track.
    pub fn is_marker(&self) -> bool {
        self.branch_kind().is_some_and(|kind| !matches!(kind, BranchKind::WrongTrack { .. }))
    }

    /// Whether its window is empty, so that no schedule makes it.
    pub(crate) fn is_barred(&self) -> bool {
        self.earliest.zip(self.latest).is_some_and(|(earliest, latest)| latest < earliest)
    }
}

impl Train {
    /// The visit with which it starts if no measure is taken.
    pub fn first_planned(&self) -> usize {
        if self.visits[0].is_marker() { self.planned_next(0).next().unwrap_or(0) } else { 0 }
    }

    /// The visits that it makes if no measure is taken, with the first choice of track everywhere.
    pub fn planned_path(&self) -> Vec<usize> {
        std::iter::successors(Some(self.first_planned()), |&at| self.planned_next(at).next()).collect()
    }

    /// The train whose second part it is: the one that ends before a closure, beyond which this one may take over.
    pub fn second_part_of(&self) -> Option<&str> {
        self.visits[0].next.iter().find_map(|&next| match self.visits[next].branch_kind()? {
            BranchKind::NotNeeded { of } => Some(of.as_str()),
            _ => None,
        })
    }

    /// The successors of a visit that no measure has added.
    pub(crate) fn planned_next(&self, visit: usize) -> impl Iterator<Item = usize> {
        self.visits[visit].next.iter().copied().filter(|&next| self.visits[next].branch.is_none())
    }

    /// Whether a fact makes it end with this visit.
    pub(crate) fn is_stated_end(&self, visit: usize) -> bool {
        let mut branches = self.visits[visit].next.iter().filter_map(|&next| self.visits[next].branch.as_deref());
        branches.any(|branch| branch.is_fact && matches!(branch.kind, BranchKind::End { .. }))
    }

    /// The flat costs of its priced branches, given those of its timetable.
    pub(crate) fn branch_costs(&self, curves: &[(usize, Curve)], on_time: &[Time]) -> Vec<(usize, Curve)> {
        let path = self.planned_path();
        let served = self.positions_left_by_facts(&path);
        let cost_of = |visit: usize, seconds: Time| {
            let own = curves[curves.partition_point(|(at, _)| *at < visit)..].iter().take_while(|(at, _)| *at == visit);
            own.fold(0, |sum: Cost, (_, curve)| sum.saturating_add(curve.at(on_time[visit] + seconds)))
        };
        let priced = |(at, visit): (usize, &Visit)| {
            let branch = visit.branch.as_ref()?;
            let (seconds, skipped) = (branch.price?, branch.skips.clone().filter(|position| served.contains(position)));
            let cost = skipped.fold(0, |sum: Cost, position| sum.saturating_add(cost_of(path[position], seconds)));
            let from = self.visits[0].earliest?;
            (cost > 0).then(|| (at, Curve { pieces: vec![Piece::line(from, cost, 0)] }))
        };
        self.visits.iter().enumerate().filter_map(priced).collect()
    }

    /// What a fact takes out of the timetable is not charged for again when a measure leaves it out.
    fn positions_left_by_facts(&self, path: &[usize]) -> Range<usize> {
        let open = self.visits.iter().filter(|visit| !visit.is_barred()).filter_map(|visit| visit.branch.as_deref());
        let start = open.filter(|it| it.is_fact && matches!(it.kind, BranchKind::Start { .. })).map(|it| it.skips.end);
        let end = path.iter().position(|&visit| self.is_stated_end(visit)).map_or(path.len(), |last| last + 1);
        start.max().unwrap_or(0)..end
    }

    /// The steps in which it is on the railway: without the markers before it starts and after it has ended.
    ///
    /// They begin with the stop where it starts part-way, end with the one where it ends early, and are none if it
    /// does not run. The result is a range of `steps`.
    pub fn running(&self, steps: &[Step]) -> Range<usize> {
        let kind = |step: &Step| self.visits[step.visit].branch_kind();
        if steps.last().and_then(kind) == Some(&BranchKind::Cancel) {
            return 0..0;
        }
        let runs = |step: &Step| !self.visits[step.visit].is_marker();
        let start = steps.iter().position(|step| matches!(kind(step), Some(BranchKind::Start { .. })));
        start
            .or(steps.iter().position(runs))
            .zip(steps.iter().rposition(runs))
            .map_or(0..0, |(first, last)| first..last + 1)
    }
}

impl Schedule {
    /// Whether `train` is a second part that is not needed. People are not shown such a train.
    pub fn is_not_needed(&self, instance: &crate::Instance, train: usize) -> bool {
        let last = self.trains[train].last().and_then(|step| instance.trains[train].visits[step.visit].branch_kind());
        matches!(last, Some(BranchKind::NotNeeded { .. }))
    }
}
