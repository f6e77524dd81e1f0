//! Writes the past into the instance, so that the engine plans only the future.
//!
//! While trains follow the plan this only narrows windows: visits keep their indices, and the engine what it has
//! learned. A reported past may break rules; those give way, since they can no longer be kept.

use std::sync::Arc;

use railsat_engine::Options;
use railsat_model::{Cost, Instance, Schedule, Step, Time, Train, Visit};

use super::{excuse::excuse, state::State};

/// What the engine is given.
pub(super) struct Problem {
    pub instance: Arc<Instance>,
    /// For each of its trains, the index in the state.
    pub trains: Vec<usize>,
    /// What the engine's cost under the second objective lacks, since there is only one settled cost.
    pub then_surplus: Cost,
}

impl State {
    pub fn problem(&self, options: &Options) -> Problem {
        let all = 0..self.runs.len();
        let Some(now) = self.base.now else {
            return Problem { instance: Arc::clone(&self.base), trains: all.collect(), then_surplus: 0 };
        };
        let matters = self.still_matter(now);
        let trains: Vec<usize> = all.filter(|&train| matters[train]).collect();
        let mut instance = self.frozen(&matters, now);
        let (cost, surplus) = self.cost_of_finished(&matters, options);
        instance.settled_cost = instance.settled_cost.saturating_add(cost);
        Problem { instance: Arc::new(instance), trains, then_surplus: self.then_surplus.saturating_add(surplus) }
    }

    /// The trains that `keep` marks, with their past fixed.
    pub fn frozen(&self, keep: &[bool], now: Time) -> Instance {
        let trains: Vec<usize> = (0..keep.len()).filter(|&train| keep[train]).collect();
        let mut instance = self.base.with_trains(keep);
        for (train, &index) in instance.trains.iter_mut().zip(&trains) {
            freeze(train, &self.runs[index].past, now);
        }
        excuse(
            &mut instance,
            &Schedule { trains: trains.iter().map(|&train| self.runs[train].past.clone()).collect() },
        );
        instance
    }
}

/// For each visit, whether a train with this past can still start it.
pub(super) fn ahead(train: &Train, past: &[Step]) -> Vec<bool> {
    let Some(current) = past.last() else { return vec![true; train.visits.len()] };
    let mut ahead = vec![false; train.visits.len()];
    for (at, visit) in train.visits.iter().enumerate().skip(current.visit) {
        if at == current.visit || ahead[at] {
            visit.next.iter().for_each(|&next| ahead[next] = true);
        }
    }
    ahead
}

pub(super) fn not_before(visit: &mut Visit, time: Time) {
    visit.earliest = visit.earliest.max(Some(time));
}

/// Fixes the past visits, bars the routes not taken by empty windows, and starts nothing else before `now`.
pub(super) fn freeze(train: &mut Train, past: &[Step], now: Time) {
    let Some(current) = past.last() else { return not_before(&mut train.visits[0], now) };
    let mut usable = ahead(train, past);
    let visits = &mut train.visits;
    for step in past {
        usable[step.visit] = true;
        (visits[step.visit].earliest, visits[step.visit].latest) = (Some(step.enter), Some(step.enter));
    }
    for (step, taken) in past.iter().zip(&past[1..]) {
        let (visit, spent) = (&mut visits[step.visit], taken.enter - step.enter);
        visit.min_duration = visit.min_duration.min(spent);
        visit.max_duration = visit.max_duration.filter(|&max| spent <= max);
        // A short cut to a visit that stays usable cannot be barred by a window.
        visit.next.retain(|&next| next == taken.visit || !usable[next]);
        for k in 0..visit.next.len() {
            let other = visits[step.visit].next[k];
            if other != taken.visit {
                not_before(&mut visits[other], now);
                visits[other].latest = Some(visits[other].latest.map_or(now - 1, |latest| latest.min(now - 1)));
            }
        }
    }
    let visit = &mut visits[current.visit];
    visit.max_duration = visit.max_duration.filter(|&max| now - current.enter <= max);
    for next in visit.next.clone() {
        not_before(&mut visits[next], now);
    }
}

/// Reads the past that [`freeze`] wrote into a train, and takes its deadlines out again.
pub(super) fn thaw(train: &mut Train, now: Time) -> Vec<Step> {
    let mut past: Vec<Step> = Vec::new();
    let mut choices = vec![0];
    loop {
        let is_barred = |&at: &usize| {
            let visit = &train.visits[at];
            visit.latest.is_some_and(|latest| latest < now) && visit.latest < visit.earliest
        };
        let mut open = choices.iter().filter(|at| !is_barred(at));
        let (Some(&at), None) = (open.next(), open.next()) else { return past };
        let visit = &train.visits[at];
        let soonest = past.last().map_or(Time::MIN, |step| step.enter + train.visits[step.visit].min_duration);
        let fixed = visit.latest.filter(|time| visit.earliest == visit.latest && (soonest..=now).contains(time));
        let Some(enter) = fixed else { return past };
        past.push(Step { visit: at, enter, rank: 0 });
        for choice in std::mem::replace(&mut choices, visit.next.clone()) {
            train.visits[choice].latest = None;
        }
    }
}
