//! The visits that mark a decision. A train that may do everything looks like this:
//!
//! ```text
//! Entrance ─┬─ first stop ── run ─┬─ stop ─┬─ run ─┬─ … last stop
//!           ├─ Start (other unit) ┘        │       │
//!           ├─ GiveUnit ─┬─ Start ─────────│───────┘
//!           └────────────┴─ Cancel         └─ End ─┬─ GiveUnit
//!                                                  └─ Exit
//! ```
//!
//! There is a `Start` for each unit that the train could take, and a `GiveUnit` for each train that could take its
//! own. A path has at most one of each, so no unit is used twice.

use std::ops::Range;

use super::{Branch, BranchKind, draft::Draft};
use crate::{Time, Use, Visit};

/// Why a train may leave out part of its timetable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    /// It is allowed to, at this price.
    Choice(Time),
    /// It must.
    Fact,
}

/// A marker that costs nothing, and lies before the stage at `position`.
pub(super) fn plain(kind: BranchKind, position: usize) -> Branch {
    Branch { kind, skips: position..position, price: None, is_fact: false }
}

impl Ground {
    pub fn branch(self, kind: BranchKind, skips: Range<usize>) -> Branch {
        match self {
            Self::Choice(price) => Branch { kind, skips, price: Some(price), is_fact: false },
            Self::Fact => Branch { kind, skips, price: None, is_fact: true },
        }
    }
}

impl Draft<'_> {
    /// The visit with this branch, station and holds, and whether it had to be added.
    pub fn marker(&mut self, train: usize, branch: Branch, station: Option<usize>, uses: Vec<Use>) -> (usize, bool) {
        let is_same = |visit: &Visit| {
            let is_same_branch = |old: &Branch| old.kind == branch.kind && old.skips.start == branch.skips.start;
            let is_same_end = |old: &Branch| !matches!(old.kind, BranchKind::Start { .. }) || old.skips == branch.skips;
            visit.branch.as_deref().is_some_and(|old| is_same_branch(old) && is_same_end(old)) && visit.uses == uses
        };
        if let Some(at) = self.train(train).visits.iter().position(is_same) {
            let visit = &mut self.editor.visits(train)[at];
            if branch.is_fact && !self.routes[train].is_past.get(at).is_some_and(|&past| past) {
                visit.costs.clear();
                visit.branch = Some(Box::new(branch));
            }
            return (at, false);
        }
        let stages = &self.routes[train].stages;
        let behind = if matches!(branch.kind, BranchKind::End { .. }) { branch.skips.start } else { branch.skips.end };
        let near = stages[behind.saturating_sub(1)].last().copied().unwrap_or(0);
        let name = station.is_none().then(|| self.unused_name(train, &branch.kind));
        let (earliest, branch) = (self.instance().now, Some(Box::new(branch)));
        (self.editor.add(train, near, Visit { name, station, earliest, uses, branch, ..Visit::default() }), true)
    }

    /// Messages name a visit that is in no station.
    fn unused_name(&self, train: usize, kind: &BranchKind) -> String {
        let mut name = match kind {
            BranchKind::Cancel => "cancelled".to_owned(),
            BranchKind::NotNeeded { .. } => "not needed".to_owned(),
            BranchKind::GiveUnit { to } => format!("unit left for {to}"),
            _ => "not started".to_owned(),
        };
        while self.train(train).visits.iter().any(|visit| visit.name.as_ref() == Some(&name)) {
            name.push('\'');
        }
        name
    }

    /// Where a train that has not started chooses how to: where it stands already, or else before its first visit.
    pub fn fork(&mut self, train: usize) -> usize {
        if let Some(fork) = self.forks[train] {
            return fork;
        }
        let standing = self.routes[train].is_past.iter().rposition(|&past| past);
        let fork = standing.unwrap_or_else(|| {
            let earliest = self.train(train).visits[0].earliest;
            let (entrance, is_new) = self.marker(train, plain(BranchKind::Entrance, 0), None, Vec::new());
            if is_new {
                self.editor.visits(train)[entrance].earliest = earliest;
                self.editor.connect(train, entrance, 0);
            }
            entrance
        });
        *self.forks[train].insert(fork)
    }

    /// Lets a train that has not started stay away.
    pub fn add_cancel(&mut self, train: usize, ground: Ground) -> usize {
        let (fork, branch) = (self.fork(train), ground.branch(BranchKind::Cancel, 0..self.routes[train].stages.len()));
        let (cancel, _) = self.marker(train, branch, None, Vec::new());
        self.editor.connect(train, fork, cancel);
        cancel
    }

    /// Lets a train end at a call. With `resumed_at`, a second part serves the stages from there on.
    pub fn add_end(&mut self, train: usize, call: usize, resumed_at: Option<usize>, ground: Ground) -> usize {
        let route = &self.routes[train];
        let (station, position) = (Some(route.calls[call].station), route.calls[call].stages.end);
        let (stops, skips) = (route.stop(call).to_vec(), position..resumed_at.unwrap_or(route.stages.len()));
        let branch = ground.branch(BranchKind::End { is_resumed: resumed_at.is_some() }, skips);
        let (end, _) = self.marker(train, branch, station, Vec::new());
        let (exit, _) = self.marker(train, plain(BranchKind::Exit, position), station, Vec::new());
        stops.into_iter().for_each(|stop| self.editor.connect(train, stop, end));
        self.editor.connect(train, end, exit);
        end
    }

    /// The markers by which a train ends at a call.
    pub fn ends_at(&self, train: usize, call: usize) -> Vec<usize> {
        let position = self.routes[train].calls[call].stages.end;
        let mut ends = self.markers(train, |kind| matches!(kind, BranchKind::End { .. }));
        ends.retain(|&at| self.train(train).visits[at].branch.as_ref().is_some_and(|it| it.skips.start == position));
        ends
    }

    /// The markers by which a train starts with another unit: part-way, or else at its first stop.
    pub fn starts(&self, train: usize, is_part_way: bool) -> Vec<usize> {
        let mut starts = self.markers(train, |kind| matches!(kind, BranchKind::Start { .. }));
        starts.retain(|&at| {
            self.train(train).visits[at].branch.as_ref().is_some_and(|it| it.skips.is_empty() != is_part_way)
        });
        starts
    }

    pub fn cancels(&self, train: usize) -> Vec<usize> {
        self.markers(train, |kind| *kind == BranchKind::Cancel)
    }
}
