//! What a dispatcher knows: the problem as if no train had moved, and how far each train has come.
//!
//! The two are kept apart so that a report can correct the past. [`State::problem`] joins them for the engine. Reports
//! and the clock leave the problem alone, so copies of a state share it, and all the runs that they do not touch.

use std::sync::Arc;

use railsat_engine::Options;
use railsat_model::{Cost, Event, Instance, Measure, Occupation, Schedule, Side, Step, Time, Visit, retain_marked};

use super::{reference, run::Run};

#[derive(Clone)]
pub(super) struct State {
    /// The instance with all updates, but with no clock and no window narrowed by the past.
    pub base: Arc<Instance>,
    pub now: Option<Time>,
    /// One for each train of `base`.
    pub runs: Vec<Arc<Run>>,
    /// What the trains in the settled cost of `base` cost more under the second objective than under the first.
    pub then_surplus: Cost,
    /// The time of the newest GTFS-Realtime snapshot that was taken in.
    pub last_snapshot: Option<Time>,
}

impl State {
    /// A state in which no train has moved.
    pub fn at_rest(instance: &Instance, measure: Measure) -> Self {
        let mut base = Instance { now: None, dispatcher: None, ..instance.clone() };
        base.trains.iter_mut().for_each(|train| reference::fix(train, measure));
        let runs = vec![Arc::default(); base.trains.len()];
        Self { base: Arc::new(base), now: instance.now, runs, then_surplus: 0, last_snapshot: None }
    }

    pub fn base_mut(&mut self) -> &mut Instance {
        Arc::make_mut(&mut self.base)
    }

    pub fn run_mut(&mut self, train: usize) -> &mut Run {
        Arc::make_mut(&mut self.runs[train])
    }

    /// Takes a plan for `trains` as the announced one.
    pub fn announce(&mut self, trains: &[usize], plan: &Schedule) {
        trains.iter().zip(&plan.trains).for_each(|(&train, steps)| self.announce_path(train, steps));
    }

    pub fn announce_path(&mut self, train: usize, steps: &[Step]) {
        let run = &self.runs[train];
        if run.announced != steps || !steps.starts_with(&run.past) {
            let run = self.run_mut(train);
            run.announced = steps.to_vec();
            // The times are the same, but ranks compare only within one plan.
            run.past.iter_mut().zip(steps).for_each(|(past, step)| *past = *step);
        }
    }

    pub fn announced(&self, trains: &[usize]) -> Schedule {
        Schedule { trains: trains.iter().map(|&train| self.runs[train].announced.clone()).collect() }
    }

    /// Sets the clock, and takes all that the plan does before it as done.
    pub fn follow_plan(&mut self, now: Time) {
        self.now = Some(now);
        for train in 0..self.runs.len() {
            while let Some(step) = self.runs[train].due(now) {
                self.run_mut(train).past.push(step);
            }
        }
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

    /// What goes with the finished trains that `keep` does not mark: their cost and the prices of the rules that they
    /// broke. Then the surplus of that under the second objective.
    pub fn cost_of_finished(&self, keep: &[bool], options: &Options) -> (Cost, Cost) {
        let is_settled = |train: usize| !keep[train] && self.finish(train).is_some();
        if !(0..keep.len()).any(is_settled) {
            return (0, 0);
        }
        let (base, past) = (&*self.base, self.past());
        let broken = past.broken_rules(base).filter(|rule| rule.kind.trains().into_iter().any(is_settled));
        let prices: Vec<_> = broken.filter_map(|rule| rule.price.as_ref()).collect();
        let total = |objective| {
            (0..keep.len())
                .filter(|&train| is_settled(train))
                .map(|train| past.train_cost(base, train, objective, options.measure))
                .chain(prices.iter().map(|price| price.cost(base, objective, options.measure)))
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
        self.runs[train].current().map(|visit| &self.base.trains[train].visits[visit])
    }

    /// When a train entered a last visit, if it has.
    pub fn finish(&self, train: usize) -> Option<Time> {
        let last = self.runs[train].past.last()?;
        self.base.trains[train].visits[last.visit].next.is_empty().then_some(last.enter)
    }

    /// For each visit of a train, whether it can still be started.
    pub fn ahead(&self, train: usize) -> Vec<bool> {
        self.runs[train].ahead(&self.base.trains[train])
    }

    pub fn may_yet_take(&self, train: usize, resource: usize) -> bool {
        self.base.trains[train]
            .visits
            .iter()
            .zip(self.ahead(train))
            .any(|(visit, ahead)| ahead && visit.holds(resource))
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
