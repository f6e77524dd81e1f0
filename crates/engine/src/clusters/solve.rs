//! Solves a few trains by themselves, within a budget.

use std::sync::atomic::Ordering;

use railsat_model::{Instance, Parts};

use super::{agenda::Job, pool::Set};
use crate::{
    api::{Error, Options, Stats},
    best::Best,
    compile::compile,
    earliest::earliest_plan_like,
    ids::{EventId, IdRange, LegId},
    limit::Limit,
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    proofs::{Proofs, Watch, discard},
    task::Task,
    units::Cost,
};

/// The work of cutting out, compiling and timing a part: a fixed amount, and this much for each leg.
const WORK_A_PART: u64 = 10_000;
const WORK_A_LEG: u64 = 150;

pub struct Part {
    pub instance: Instance,
    pub problem: Problem,
}

impl Part {
    pub fn new(whole: Task<'_>, parts: &Parts<'_>, trains: &[usize]) -> Result<Self, Error> {
        let instance = parts.of(trains);
        Ok(Self { problem: compile(&instance, whole.goal, whole.options.measure)?, instance })
    }

    /// The set's bound is [`Cost::MAX`] if the trains have no schedule.
    pub fn solve(&self, whole: Task<'_>, job: &Job, limit: &Limit, watch: Watch<'_>) -> Result<(Set, Stats), Error> {
        let Self { instance, problem } = self;
        let best = &Best::new();
        best.raise_bound(Cost(job.floor));
        for guide in &job.guides {
            let plan = (best.cost() > Cost(job.useless_at))
                .then(|| earliest_plan_like(problem, &Plan::from_schedule(problem, guide), limit));
            plan.flatten().inspect(|plan| best.offer(plan.cost(problem), plan));
        }
        let (mut work, mut stats) = (WORK_A_PART + WORK_A_LEG * problem.legs.len() as u64, Stats::default());
        if best.cost() > Cost(job.useless_at) {
            let task = Task { instance, problem, options: &Options { threads: 1, ..whole.options.clone() }, ..whole };
            let watch = &mut |best: &Best| {
                best.over.fetch_or(best.cost() <= Cost(job.useless_at), Ordering::Relaxed);
                watch(best)
            };
            let mut proofs = Proofs::new(task, best, limit, None, None);
            work += Portfolio { task, best, limit, budget: job.budget, watch }.run(&mut proofs)?;
            let exact;
            (exact, stats) = proofs.finish();
            discard(exact);
        }
        best.confirm(best.cost())?;
        let found = best.get().map(|(cost, plan)| (cost.get(), plan.to_schedule(problem, instance)));
        log::trace!(
            "{} trains: from {} to {}, cost {}, work {work}",
            job.trains.len(),
            job.floor,
            best.bound(),
            best.cost()
        );
        Ok((Set { trains: job.trains.clone(), bound: best.bound().get(), found, budget: job.budget, work }, stats))
    }
}

/// For each of the first `trains` trains, what it costs if all that it must do happens as early as it can.
pub fn least_costs(problem: &Problem, trains: usize) -> Vec<i64> {
    let least_at = |event: EventId| {
        let cost = |leg: LegId| problem.cost(leg, problem.events[event].earliest.max(problem.legs[leg].earliest));
        problem.exits(event).map(cost).min().unwrap_or_default()
    };
    let is_due = |&event: &EventId| problem.events[event].mandatory && !problem.events[event].terms.is_empty();
    problem
        .trains
        .iter()
        .take(trains)
        .map(|train| train.events.ids().filter(is_due).map(least_at).sum::<Cost>().get())
        .collect()
}
