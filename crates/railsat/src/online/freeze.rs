//! Writes the past into the instance, so that the engine plans only the future.
//!
//! While trains follow the plan this only narrows windows: visits keep their indices, and the engine what it has
//! learned. A reported past may break rules; those give way, since they can no longer be kept.

use std::sync::Arc;

use railsat_engine::Options;
use railsat_model::{Cost, Instance, Measure, Order, RuleKind, Schedule, Step, Time, Train, Visit};

use super::{closures::spare_the_past, excuse::excuse, run::Run, state::State};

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
        let Some(now) = self.now else {
            return Problem { instance: Arc::clone(&self.base), trains: all.collect(), then_surplus: 0 };
        };
        let matters = self.still_matter(now);
        let trains: Vec<usize> = all.filter(|&train| matters[train]).collect();
        let mut instance = self.frozen(&matters, now);
        instance.resources.iter_mut().for_each(|resource| resource.closures.retain(|period| period.until > now));
        let (cost, surplus) = self.cost_of_finished(&matters, options);
        instance.settled_cost = instance.settled_cost.saturating_add(cost);
        Problem { instance: Arc::new(instance), trains, then_surplus: self.then_surplus.saturating_add(surplus) }
    }

    /// The trains that `keep` marks, with their past fixed.
    pub fn frozen(&self, keep: &[bool], now: Time) -> Instance {
        let trains: Vec<usize> = (0..keep.len()).filter(|&train| keep[train]).collect();
        let mut instance = Instance { now: Some(now), ..self.base.with_trains(keep) };
        for (train, &index) in instance.trains.iter_mut().zip(&trains) {
            freeze(train, &self.runs[index], now);
        }
        self.keep_out_of_disputed_places(&mut instance, &trains);
        let past = Schedule { trains: trains.iter().map(|&train| self.runs[train].past.clone()).collect() };
        let on = past.occupations(&instance);
        spare_the_past(&mut instance, &past, &on, now);
        excuse(&mut instance, &past, &on);
        instance
    }

    /// Where a train may already be, it goes before every train that has not been there yet.
    fn keep_out_of_disputed_places(&self, instance: &mut Instance, trains: &[usize]) {
        for (first, &train) in trains.iter().enumerate() {
            let disputed = self.runs[train].disputed.iter().flat_map(|&at| &self.base.trains[train].visits[at].uses);
            for resource in disputed.map(|hold| hold.resource) {
                let is_to_come = |&(second, &other): &(usize, &usize)| {
                    second != first
                        && self.may_yet_take(other, resource)
                        && self.occupations(other).all(|held| held.hold.resource != resource)
                };
                let orders = trains.iter().enumerate().filter(is_to_come);
                let order = |(second, _)| RuleKind::Order(Order { first, second, resource: Some(resource) }).into();
                instance.rules.extend(orders.map(order).collect::<Vec<_>>());
            }
        }
    }

    /// Starts from an instance whose windows may hold a past.
    pub fn thawed(instance: &Instance, measure: Measure) -> Self {
        let mut state = Self::at_rest(instance, measure);
        if let Some(now) = instance.now {
            for train in 0..state.runs.len() {
                state.run_mut(train).past = thaw(&mut state.base_mut().trains[train], now);
            }
        }
        state
    }
}

pub(super) fn not_before(visit: &mut Visit, time: Time) {
    visit.earliest = visit.earliest.max(Some(time));
}

/// Fixes the past visits, bars the routes not taken by empty windows, and starts nothing else before `now`.
pub(super) fn freeze(train: &mut Train, run: &Run, now: Time) {
    let past = &run.past;
    run.forecasts.iter().for_each(|&(visit, time)| not_before(&mut train.visits[visit], time));
    let Some(current) = past.last() else { return not_before(&mut train.visits[0], now) };
    let mut usable = run.ahead(train);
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
fn thaw(train: &mut Train, now: Time) -> Vec<Step> {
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
