//! The conflicts that a timetable has with no disturbance at all, and the holds that come from them.

use std::collections::{HashMap, HashSet};

use railsat_model::{Instance, Schedule, Time, Train};

use super::{
    advice::advice,
    cause::Cause,
    clashes::{Clash, clashes},
    conflicts::{Conflict, ConflictKind},
    delays::due,
    holds::Wait,
    nearby::nearby,
    unchanged::Unchanged,
    usage::At,
};
use crate::Report;

/// The search for the timetable's own conflicts, among the trains that a schedule hinders.
pub struct TimetableTest {
    /// For each train of the undisturbed instance.
    pub(super) hindered: Vec<bool>,
}

/// What a [`TimetableTest`] has found.
#[derive(Default)]
pub struct TimetableFindings {
    pub(super) conflicts: Vec<Conflict>,
    pub(super) advice: Vec<String>,
}

impl TimetableTest {
    /// `report` is the one that the test was made for.
    pub fn run(self, report: &Report) -> TimetableFindings {
        let (undisturbed, Some(schedule)) = (report.undisturbed, report.schedule) else { return Default::default() };
        let wanted = nearby(undisturbed, &self.hindered, report.instance, schedule);
        let mut timetable = timetable_clashes(undisturbed, &wanted);
        timetable.clashes.retain(|clash| clash.steps.iter().any(|at| self.hindered[at.train]));
        if timetable.clashes.is_empty() {
            return Default::default();
        }
        let conflicts = timetable.clashes.iter().map(|clash| clash.describe(undisturbed, &timetable.plan)).collect();
        TimetableFindings { conflicts, advice: advice(undisturbed, &timetable) }
    }
}

/// The conflicts of `undisturbed` between `wanted` trains that keep to their timetable.
///
/// A file may bring delays and closures of its own, so a conflict counts only if its trains are on time there.
fn timetable_clashes(undisturbed: &Instance, wanted: &[bool]) -> Unchanged {
    let trains = undisturbed.trains.iter().zip(wanted);
    let timetabled: Vec<bool> = trains.map(|(train, &is_wanted)| is_wanted && has_timetable(train)).collect();
    let Unchanged { plan, clashes: mut found } = Unchanged::among(undisturbed, &timetabled);
    found.retain(|clash| clash.kind != ConflictKind::Closure);
    if !found.is_empty() {
        let due = all_due(undisturbed, &plan);
        let is_on_time = |at: &At| {
            let steps = plan.trains[at.train].iter().zip(&due[at.train]);
            steps.skip(at.position).take(2).all(|(step, &due)| step.enter <= due)
        };
        found.retain(|clash| clash.steps.iter().all(is_on_time));
    }
    // Trains that meet only because one of them could run early have no conflict in the timetable.
    if let Some(punctual) = Some(&plan).filter(|_| !found.is_empty()).and_then(|plan| never_early(undisturbed, plan)) {
        let lasting: HashSet<_> = clashes(undisturbed, &punctual).iter().map(Clash::parties).collect();
        found.retain(|clash| lasting.contains(&clash.parties()));
    }
    Unchanged { plan, clashes: found }
}

/// The names of the trains that have no conflict in the timetable. That holds for all plans of the day.
pub fn without_conflicts(undisturbed: &Instance) -> HashSet<String> {
    let mut is_clear = vec![true; undisturbed.trains.len()];
    let clashes = timetable_clashes(undisturbed, &is_clear).clashes;
    clashes.iter().flat_map(|clash| &clash.steps).for_each(|at| is_clear[at.train] = false);
    undisturbed.train_names().zip(is_clear).filter(|&(_, is_clear)| is_clear).map(|(name, _)| name.to_owned()).collect()
}

/// One aimed time alone is a deadline, and says nothing about where the train is when.
fn has_timetable(train: &Train) -> bool {
    let mut aimed = train.visits.iter().filter_map(|visit| visit.aimed);
    aimed.next().is_some_and(|first| aimed.any(|other| other != first))
}

fn all_due(instance: &Instance, schedule: &Schedule) -> Vec<Vec<Time>> {
    instance
        .trains
        .iter()
        .zip(&schedule.trains)
        .map(|(train, path)| if path.is_empty() { Vec::new() } else { due(train, path) })
        .collect()
}

/// `plan` with no step before its timetabled time; `None` if it has none anyway.
fn never_early(instance: &Instance, plan: &Schedule) -> Option<Schedule> {
    let mut punctual = plan.clone();
    for (train, path) in instance.trains.iter().zip(&mut punctual.trains) {
        let mut before = Time::MIN;
        for step in path {
            step.enter = step.enter.max(before).max(train.visits[step.visit].aimed.unwrap_or(Time::MIN));
            before = step.enter;
        }
    }
    (punctual != *plan).then_some(punctual)
}

/// Marks the waits that come mainly from `conflicts`, at first hand or from train to train.
///
/// It goes through the steps in time order, and keeps count of how much of each one's delay is the disturbance's.
pub fn mark_waits(instance: &Instance, schedule: &Schedule, conflicts: &[Conflict], waits: &mut [Wait]) {
    let numbers: HashMap<&str, usize> = instance.train_names().zip(0..).collect();
    let (mut pairs, mut involved) = (HashSet::new(), HashSet::new());
    for conflict in conflicts {
        let trains: Vec<usize> =
            conflict.trains.iter().filter_map(|name| numbers.get(name.as_str()).copied()).collect();
        pairs.extend(trains.iter().flat_map(|&a| trains.iter().map(move |&b| (a, b))));
        involved.extend(trains);
    }
    let due = all_due(instance, schedule);
    let late = |at: At| (at.step(schedule).enter - due[at.train][at.position]).max(0);
    // For each step, the seconds of its delay that come from the timetable. The rest is the disturbance's.
    let mut inherent: Vec<Vec<Time>> = schedule.trains.iter().map(|path| vec![0; path.len()]).collect();
    let first_waits: HashMap<At, usize> =
        waits.iter().enumerate().rev().map(|(index, wait)| (wait.at, index)).collect();
    for (train, position) in schedule.sequence() {
        let at = At { train, position };
        let mut carried = position.checked_sub(1).map_or(0, |before| inherent[train][before]);
        if let Some(Wait { after: Some(after), hold, .. }) = first_waits.get(&at).map(|&index| &mut waits[index]) {
            let own = (hold.from - due[train][position]).max(0);
            carried = carried.min(own);
            let theirs = inherent[after.train][after.position];
            let (disturbed, planned) = ((own - carried).max(late(*after) - theirs), carried.max(theirs));
            let is_direct = pairs.contains(&(train, after.train)) && 2 * disturbed <= hold.seconds;
            let is_precaution = disturbed == 0 && (involved.contains(&train) || involved.contains(&after.train));
            let is_imposed = matches!(hold.cause, Cause::Order { .. });
            hold.from_timetable = !is_imposed && (planned > disturbed || is_direct || is_precaution);
            carried += if hold.from_timetable { hold.seconds } else { 0 };
        }
        inherent[train][position] = carried.min(late(at));
    }
}
