//! The marks of what is done beyond waiting.

use railsat_model::{BranchKind, Decision, DecisionKind, Instance, Schedule, Step, Time};
use serde::Serialize;

use super::{Point, builder::Builder, layout::Version};
use crate::{
    analysis::{At, timetable},
    words::harmless,
};

/// Why a train has no run.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Absence {
    Cancelled,
    /// It is the second part of a train that runs through, and nobody is shown it.
    NotNeeded,
}

#[derive(Serialize)]
pub struct SceneDecision {
    pub train: usize,
    /// For a unit that is handed over, from its arrival until it leaves; else one moment.
    pub period: [Time; 2],
    /// `None` for the decisions that the train's lines show.
    pub y: Option<f64>,
    pub text: String,
}

/// `unchanged` with the whole planned path for each train that measures or facts bear on. Times are not kept.
pub fn timetabled(instance: &Instance, unchanged: &Schedule) -> Schedule {
    let mut timetabled = unchanged.clone();
    for (train, path) in instance.trains.iter().zip(&mut timetabled.trains) {
        if train.visits.iter().any(|visit| visit.branch.is_some()) {
            let starts = train.planned_starts();
            *path =
                train.planned_path().into_iter().map(|visit| Step { visit, enter: starts[visit], rank: 0 }).collect();
        }
    }
    timetabled
}

impl Builder<'_> {
    pub fn absence(&self, train: usize) -> Option<Absence> {
        let absence =
            if self.shown.is_not_needed(self.instance, train) { Absence::NotNeeded } else { Absence::Cancelled };
        self.instance.trains[train].running(&self.shown.trains[train]).is_empty().then_some(absence)
    }

    /// The parts of a train's timetable that it does not run.
    pub fn dropped(&self, index: usize) -> Vec<Vec<Point>> {
        let (train, planned) = (&self.instance.trains[index], &self.timetabled.trains[index]);
        let branches = self.shown.trains[index].iter().filter_map(|step| train.visits[step.visit].branch.as_deref());
        let piece = |skips: &std::ops::Range<usize>| {
            let times = timetable(train, planned).unwrap_or_else(|| planned.iter().map(|step| step.enter).collect());
            let points = times.into_iter().zip(self.layout.heights(index, Version::Timetabled));
            points.take(skips.end + 1).skip(skips.start).filter_map(|(time, &y)| Some((time, y?))).collect()
        };
        let left_out =
            branches.filter(|it| !matches!(it.kind, BranchKind::WrongTrack { .. } | BranchKind::NotNeeded { .. }));
        left_out.filter(|branch| !branch.skips.is_empty()).map(|branch| piece(&branch.skips)).collect()
    }

    /// The parts of a train's run on a track of the other direction.
    pub fn on_wrong_track(&self, train: usize) -> Vec<Vec<Point>> {
        let (path, heights) = (&self.shown.trains[train], self.layout.heights(train, Version::Shown));
        let is_wrong = |&position: &usize| {
            let visit = At { train, position }.visit(self.instance, self.shown);
            matches!(visit.branch_kind(), Some(BranchKind::WrongTrack { .. }))
        };
        let point = |position: usize| Some((path.get(position)?.enter, (*heights.get(position)?)?));
        (0..path.len())
            .filter(is_wrong)
            .filter_map(|position| Some(vec![point(position)?, point(position + 1)?]))
            .collect()
    }

    pub fn decision(&self, decision: &Decision) -> SceneDecision {
        let is_at_a_point = !matches!(decision.kind, DecisionKind::Cancel | DecisionKind::WrongTrack);
        let takes_unit = matches!(decision.kind, DecisionKind::StartPartWay | DecisionKind::ChangeUnit);
        let giver = decision.other_train.as_ref().and_then(|name| self.instance.train_named(name));
        let arrival = giver.filter(|_| takes_unit).and_then(|giver| self.last_call(giver, decision));
        let own = self.last_call(decision.train, decision).filter(|_| is_at_a_point);
        SceneDecision {
            train: decision.train,
            period: [arrival.map_or(decision.time, |at| at.step(self.shown).enter), decision.time],
            y: own.and_then(|at| self.layout.height(at, Version::Shown)),
            text: harmless(&decision.describe(self.instance)),
        }
    }

    /// The step by which a train last comes to the station of a decision before it takes effect.
    fn last_call(&self, train: usize, decision: &Decision) -> Option<At> {
        let steps = (0..self.shown.trains[train].len()).rev().map(|position| At { train, position });
        let is_there = |at: &At| at.visit(self.instance, self.shown).station == decision.station;
        let before = steps.filter(|at| at.step(self.shown).enter <= decision.time);
        before.skip_while(|at| !is_there(at)).take_while(is_there).last()
    }
}
