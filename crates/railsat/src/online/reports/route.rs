//! One train's way through its reports, with the times that they leave open.

use railsat_model::{Step, Time, Train};

use crate::online::run::{Report, Run, step_at};

/// The time of a step that has not happened.
pub(super) const NOT_YET: Time = Time::MAX / 4;

/// A step whose time may still be moved.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub step: Step,
    /// The soonest time that running times and the times in the reports allow.
    pub possible: Time,
    /// The soonest time that is believed: it also counts when reports came, and the trains ahead.
    pub soonest: Time,
    /// [`NOT_YET`] unless the step must have happened, as a later report shows.
    pub latest: Time,
    pub is_reported: bool,
}

/// The whole path that meets the most reports, and is otherwise closest to what was expected.
fn path(train: &Train, run: &Run) -> Vec<usize> {
    let mut worth: Vec<i64> = vec![-1; train.visits.len()];
    run.announced.iter().for_each(|step| worth[step.visit] = 1);
    run.past.iter().for_each(|step| worth[step.visit] = 3);
    let above_all_else = 5 * train.visits.len() as i64;
    run.reports.iter().flat_map(|report| &report.visits).for_each(|&visit| worth[visit] += above_all_else);
    let best_next = |worth: &[i64], at: usize| train.visits[at].next.iter().copied().min_by_key(|&next| -worth[next]);
    for at in (0..train.visits.len()).rev() {
        worth[at] += best_next(&worth, at).map_or(0, |next| worth[next]);
    }
    std::iter::successors(Some(0), |&at| best_next(&worth, at)).collect()
}

/// The train's path with the bounds on each step. The times are as believed so far, and may lie outside the bounds.
pub(super) fn slots(train: &Train, run: &Run, strict: bool) -> Vec<Slot> {
    let path = path(train, run);
    let report_of = |visit: &usize| run.reports.iter().find(|report| report.visits.contains(visit));
    let reports: Vec<Option<&Report>> = path.iter().map(report_of).collect();
    let reported = reports.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let duration = |position: usize| train.visits[path[position]].min_duration;

    let mut latest = vec![NOT_YET; path.len()];
    for at in (0..reported).rev() {
        let at_full_speed = if at + 1 < reported { latest[at + 1] - duration(at) } else { NOT_YET };
        latest[at] = reports[at].map_or(at_full_speed, |it| it.since.unwrap_or(it.heard.min(at_full_speed)));
    }
    let mut slots: Vec<Slot> = Vec::with_capacity(path.len());
    // Where reports are closer together than the running times allow, the reports count.
    let mut certain = Time::MIN;
    for (at, &visit) in path.iter().enumerate() {
        let before = if at == 0 { run.reports.first().filter(|it| it.visits.is_empty()) } else { reports[at - 1] };
        certain = certain.max(before.and_then(Report::certain_until).unwrap_or(Time::MIN));
        let since = reports[at].and_then(|report| report.since);
        let latest = since.unwrap_or(latest[at].max(certain));
        let allowed = train.visits[visit].earliest.max(run.forecast(visit)).unwrap_or(Time::MIN).max(certain);
        let step = believed(train, run, at, visit);
        // Even in strict mode, the way out of the network may have been assumed.
        let awaits_report = strict && at >= reported && (at + 1 < path.len() || at > reported || step.enter == NOT_YET);
        let after = |bound: fn(&Slot) -> Time| {
            let reached = slots.last().map_or(Time::MIN, |slot| bound(slot) + duration(at - 1));
            if awaits_report { NOT_YET } else { since.unwrap_or(reached.max(allowed).min(latest)) }
        };
        let heard = before.filter(|_| at == reported).map_or(Time::MIN, |report| report.heard);
        let (possible, soonest) = (after(|slot| slot.possible), after(|slot| slot.soonest).max(heard));
        slots.push(Slot { step, possible, soonest, latest, is_reported: reports[at].is_some() });
    }
    slots
}

/// The assumed step at a visit, or at the other track that the train was assumed on.
fn believed(train: &Train, run: &Run, position: usize, visit: usize) -> Step {
    let is_twin = |step: &&Step| train.visits[step.visit].next == train.visits[visit].next;
    let step = step_at(&run.past, visit).or_else(|| run.past.get(position).filter(is_twin));
    let planned_rank = step_at(&run.announced, visit).map_or(0, |step| step.rank);
    step.map_or(Step { visit, enter: NOT_YET, rank: planned_rank }, |step| Step { visit, ..*step })
}

/// Moves each step as little as brings it within its bounds and keeps the running times.
pub(super) fn fit(slots: &mut [Slot], train: &Train, run: &Run, now: Time) {
    for at in 0..slots.len() {
        let before = at.checked_sub(1).map(|before| slots[before].step);
        let reached = before.map_or(Time::MIN, |step| step.enter + train.visits[step.visit].min_duration);
        let Slot { step, soonest, latest, .. } = &mut slots[at];
        let planned = run.expected(step.visit).map(|step| step.enter).filter(|_| *latest < NOT_YET);
        let time = step.enter.min(planned.unwrap_or(NOT_YET)).max(reached).max(*soonest).min(*latest);
        step.enter = if *latest == NOT_YET && time >= now { NOT_YET } else { time };
        if let Some(before) = before.filter(|before| before.enter >= step.enter) {
            (step.enter, step.rank) = (before.enter, step.rank.max(before.rank));
        }
    }
}
