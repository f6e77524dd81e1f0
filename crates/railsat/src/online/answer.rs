//! What an answer to an update has beyond a result.

use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, OnceLock},
    time::Instant,
};

use railsat_engine::Outcome;
use railsat_model::{self as model, Schedule};
use serde::{Deserialize, Serialize};

use super::{Change, changes::changes, settings::Terms, state::State};
use crate::{Cost, Error, Instance, Result, Solution, Status, TrainPlan};

#[derive(Clone)]
pub(crate) struct Online {
    /// The plan announced before, with this instance's indices.
    before: Schedule,
    /// Whether no further solve could improve the plan.
    pub(super) is_final: bool,
    pub(super) change_cost: Option<Cost>,
    /// The trains whose plan is not that of the last answer with one.
    changed: Vec<usize>,
    left: Vec<String>,
    timetable: Option<Arc<Timetable>>,
}

/// The problem of a dispatcher's first plan. All its answers share it, so that its conflicts are looked for only once.
struct Timetable {
    instance: Arc<model::Instance>,
    without_conflicts: OnceLock<HashSet<String>>,
}

impl Online {
    pub(super) fn new(before: Schedule, outcome: &Outcome) -> Self {
        let (change_cost, changed, left, timetable) = Default::default();
        Self { before, is_final: is_proved(outcome), change_cost, changed, left, timetable }
    }

    pub(crate) fn without_conflicts(&self) -> Option<&HashSet<String>> {
        let Timetable { instance, without_conflicts } = self.timetable.as_deref()?;
        Some(without_conflicts.get_or_init(|| railsat_report::without_conflicts(instance)))
    }

    pub(super) fn attach_to(self, mut solution: Solution) -> Solution {
        solution.online = Some(Arc::new(self));
        solution
    }
}

pub(super) fn is_proved(outcome: &Outcome) -> bool {
    outcome.status == Status::Optimal && outcome.then.is_none_or(|(cost, bound)| cost <= bound)
}

/// For the answers of a [`Dispatcher`](crate::Dispatcher).
impl Solution {
    /// The routes and orders that differ from the plan that was announced before.
    pub fn changes(&self) -> Vec<Change> {
        let plans = self.online.as_ref().zip(self.schedule());
        plans.map_or_else(Vec::new, |(online, after)| changes(&self.instance().0, &online.before, after))
    }

    /// What those changes cost at [their price](crate::Options::change_price), if they have one. It is no part of
    /// [`Solution::objective`].
    pub fn change_cost(&self) -> Option<Cost> {
        self.online.as_ref()?.change_cost
    }

    /// The trains that are new, or whose route, times or cost are not those of the last plan.
    pub fn changed_trains(&self) -> impl Iterator<Item = TrainPlan<'_>> {
        self.online.iter().flat_map(|online| &online.changed).filter_map(|&train| self.plan_of(train))
    }

    /// The trains of the last plan that this one no longer has, since they have finished or were removed.
    pub fn left_trains(&self) -> &[String] {
        self.online.as_ref().map_or(&[], |online| &online.left)
    }

    /// Works out which trains differ from the last answer that had a plan.
    pub(super) fn compare_with(&mut self, shown: Option<&Solution>) {
        let Some(plan) = self.schedule() else { return };
        let instance = &*self.instance().0;
        let mut earlier = HashMap::new();
        if let Some((old, old_plan)) = shown.and_then(|shown| Some((&shown.instance().0, shown.schedule()?))) {
            earlier.extend(old.trains.iter().zip(&old_plan.trains).map(|(it, steps)| (&it.name, (it, steps))));
        }
        let is_changed = |&index: &usize| {
            let (train, steps) = (&instance.trains[index], &plan.trains[index]);
            earlier.remove(&train.name).is_none_or(|(old, old_steps)| {
                let looks_the_same = |step: &model::Step| {
                    let (new, old) = (&train.visits[step.visit], &old.visits[step.visit]);
                    (&new.uses, new.aimed, &new.costs) == (&old.uses, old.aimed, &old.costs)
                };
                old_steps != steps || old.weight != train.weight || !steps.iter().all(looks_the_same)
            })
        };
        let changed = (0..instance.trains.len()).filter(is_changed).collect();
        let mut left: Vec<String> = earlier.into_keys().cloned().collect();
        left.sort_unstable();
        let first = || Timetable { instance: Arc::clone(&self.instance().0), without_conflicts: OnceLock::new() };
        let timetable =
            shown.and_then(|shown| shown.online.as_ref()?.timetable.clone()).unwrap_or_else(|| first().into());
        if let Some(online) = self.online.as_mut().map(Arc::make_mut) {
            (online.changed, online.left, online.timetable) = (changed, left, Some(timetable));
        }
    }
}

/// How a solve ended, without the plan, which the state has. Journals store it: never change what is there.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Verdict {
    pub objective: Option<Cost>,
    lower_bound: Cost,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    then: Option<(Cost, Cost)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    infeasible: bool,
}

impl Verdict {
    pub fn of(solution: &Solution) -> Self {
        let &Outcome { status, objective, lower_bound, then, .. } = solution.outcome();
        Self { objective, lower_bound, then, infeasible: status == Status::Infeasible }
    }

    /// The outcome with this verdict, if `plan` is a schedule of `instance` at its cost.
    pub fn outcome(self, instance: &model::Instance, plan: &Schedule, terms: &Terms) -> Option<Outcome> {
        let Self { objective, lower_bound, then, infeasible } = self;
        let Some(cost) = objective else {
            return Some(Solution::bare_outcome(
                if infeasible { Status::Infeasible } else { Status::Unknown },
                lower_bound,
            ));
        };
        let is_true = model::check(instance, plan).is_ok()
            && plan.cost(instance, terms.engine.objective, terms.engine.measure) == cost;
        let bare =
            Solution::bare_outcome(if cost <= lower_bound { Status::Optimal } else { Status::Feasible }, lower_bound);
        is_true.then(|| Outcome { schedule: Some(plan.clone()), objective, then, ..bare })
    }

    /// The answer that `state` once got. Its changes count from the plan of `since`.
    pub fn restore(self, state: &State, terms: &Terms, since: &State, started: Instant) -> Result<Solution> {
        let problem = state.problem(&terms.engine);
        let outcome = self.outcome(&problem.instance, &state.announced(&problem.trains), terms);
        let mut outcome =
            outcome.ok_or_else(|| Error::Internal("a plan that was kept does not fit its state".into()))?;
        outcome.stats.solve_seconds = started.elapsed().as_secs_f64();
        let known: HashMap<&str, usize> = since.base.train_names().zip(0..).collect();
        let path = |train: &model::Train| {
            let is_alike = |&&at: &&usize| since.base.trains[at].visits.len() == train.visits.len();
            let at = known.get(train.name.as_str()).filter(is_alike);
            at.map_or_else(Vec::new, |&at| since.runs[at].announced.clone())
        };
        let online = Online::new(Schedule { trains: problem.instance.trains.iter().map(path).collect() }, &outcome);
        Ok(online.attach_to(Solution::from_outcome(Instance::of(problem.instance), terms.engine.clone(), outcome)))
    }
}
