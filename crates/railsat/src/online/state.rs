//! What a dispatcher knows: the problem as if no train had moved, and how far each train has come.
//!
//! The two are kept apart so that a report can correct the past. [`State::problem`] joins them for the engine.

use std::sync::Arc;

use railsat_engine::Options;
use railsat_model::{Cost, Event, Instance, Measure, Occupation, Schedule, Side, Step, Time, Visit, retain_marked};

use super::reference;

#[derive(Clone)]
pub(super) struct State {
    /// The instance with all updates, its clock included, but with no window narrowed by the past.
    pub base: Arc<Instance>,
    /// One for each train of `base`.
    pub runs: Vec<Run>,
    /// What the trains in the settled cost of `base` cost more under the second objective than under the first.
    pub then_surplus: Cost,
}

#[derive(Clone, Default)]
pub(super) struct Run {
    /// The train's path in the last plan; empty if it has been in none.
    pub announced: Vec<Step>,
    /// The visits that it has started. It is in the last of them now.
    pub past: Vec<Step>,
    /// How many steps of `past` rest on a report. The others are assumed from the plan.
    pub reported: usize,
}

impl State {
    /// Starts from an instance, which may be a saved state.
    pub fn new(instance: &Instance, measure: Measure) -> Self {
        let mut base = instance.clone();
        let mut runs = vec![Run::default(); base.trains.len()];
        for (train, run) in base.trains.iter_mut().zip(&mut runs) {
            reference::fix(train, measure);
            if let Some(now) = instance.now {
                run.past = super::freeze::thaw(train, now);
            }
        }
        Self { base: Arc::new(base), runs, then_surplus: 0 }
    }

    /// A state in which it is `now` and the trains have followed `plan`. Rules that this breaks give way.
    pub fn with_past(
        instance: &Instance,
        measure: Measure,
        plan: Schedule,
        now: Time,
        notes: &mut Vec<String>,
    ) -> Self {
        let mut base = Instance { now: Some(now), ..instance.clone() };
        base.trains.iter_mut().for_each(|train| reference::fix(train, measure));
        let moved: Vec<bool> = vec![true; plan.trains.len()];
        let run = |announced: Vec<Step>| {
            let past = announced.iter().copied().take_while(|step| step.enter < now).collect();
            Run { announced, past, ..Run::default() }
        };
        let runs = plan.trains.into_iter().map(run).collect();
        let mut state = Self { base: Arc::new(base), runs, then_surplus: 0 };
        state.waive_lost_rules(&moved, now, notes);
        state
    }

    /// A copy that shares nothing, so that editing it copies nothing.
    pub fn separate_copy(&self) -> Self {
        Self { base: Arc::new(Instance::clone(&self.base)), ..self.clone() }
    }

    pub fn base_mut(&mut self) -> &mut Instance {
        Arc::make_mut(&mut self.base)
    }

    /// Takes a plan for `trains` as the announced one.
    pub fn announce(&mut self, trains: &[usize], plan: &Schedule) {
        for (&train, steps) in trains.iter().zip(&plan.trains) {
            let run = &mut self.runs[train];
            run.announced.clone_from(steps);
            // The times are the same, but ranks compare only within one plan.
            run.past.iter_mut().zip(steps).for_each(|(past, step)| *past = *step);
        }
    }

    pub fn announced(&self, trains: &[usize]) -> Schedule {
        Schedule { trains: trains.iter().map(|&train| self.runs[train].announced.clone()).collect() }
    }

    /// Sets the clock, and takes all that the plan does before it as done.
    pub fn follow_plan(&mut self, now: Time) {
        for run in &mut self.runs {
            let due = run.announced.iter().skip(run.past.len()).take_while(|step| step.enter < now);
            run.past.extend(due);
        }
        let base = self.base_mut();
        base.now = Some(now);
        base.resources.iter_mut().for_each(|resource| resource.closures.retain(|period| period.until > now));
    }

    /// Forgets the trains that `keep` does not mark. The cost of the finished ones stays.
    pub fn retain(&mut self, keep: &[bool], options: &Options) {
        let (cost, surplus) = self.cost_of_finished(keep, options);
        self.then_surplus = self.then_surplus.saturating_add(surplus);
        retain_marked(&mut self.runs, keep);
        let base = self.base_mut();
        base.settled_cost = base.settled_cost.saturating_add(cost);
        base.retain_trains(keep);
    }

    /// The cost of the finished trains that `keep` does not mark, and their surplus under the second objective.
    pub fn cost_of_finished(&self, keep: &[bool], options: &Options) -> (Cost, Cost) {
        let past = self.past();
        let total = |objective| {
            (0..keep.len())
                .filter(|&train| !keep[train] && self.finish(train).is_some())
                .map(|train| past.train_cost(&self.base, train, objective, options.measure))
                .fold(0, Cost::saturating_add)
        };
        let cost = total(options.objective);
        (cost, options.then.map_or(0, |then| total(then) - cost))
    }

    pub fn past(&self) -> Schedule {
        Schedule { trains: self.runs.iter().map(|run| run.past.clone()).collect() }
    }

    /// The visit that a train is in, once it has started.
    pub fn current(&self, train: usize) -> Option<&Visit> {
        self.runs[train].past.last().map(|step| &self.base.trains[train].visits[step.visit])
    }

    /// When a train entered its last visit, if it has.
    pub fn finish(&self, train: usize) -> Option<Time> {
        let last = self.runs[train].past.last()?;
        self.base.trains[train].visits[last.visit].next.is_empty().then_some(last.enter)
    }

    /// For each visit of a train, whether it can still be started.
    pub fn ahead(&self, train: usize) -> Vec<bool> {
        super::freeze::ahead(&self.base.trains[train], &self.runs[train].past)
    }

    /// When an event happened, if it has.
    pub fn time_of(&self, event: &Event) -> Option<Time> {
        let past = &self.runs[event.stay.train].past;
        let position = past.iter().position(|step| event.stay.visits.contains(&step.visit))?;
        past.get(position + usize::from(event.side == Side::Leave)).map(|step| step.enter)
    }

    /// All that a train has held so far.
    pub fn occupations(&self, train: usize) -> impl Iterator<Item = Occupation> {
        Occupation::along(train, &self.base.trains[train], &self.runs[train].past)
    }
}

/// For each resource, those that another train cannot hold with it: itself, and its partners in conflicts.
pub(super) fn rivals(instance: &Instance) -> Vec<Vec<usize>> {
    let mut rivals: Vec<Vec<usize>> = (0..instance.resources.len()).map(|resource| vec![resource]).collect();
    for &(a, b) in &instance.conflicts {
        rivals[a].push(b);
        rivals[b].push(a);
    }
    rivals
}
