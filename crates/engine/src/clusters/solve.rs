//! Solves a few trains by themselves, within a budget.

use std::sync::atomic::Ordering;

use railsat_model::{Instance, Parts};

use super::{agenda::Job, pool::Set};
use crate::{
    api::{Error, Options, Stats},
    best::Best,
    bottlenecks::{Alone, queue_bound},
    compile::compile,
    earliest::earliest_plan_like,
    limit::Limit,
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    proofs::{Proofs, Watch, discard},
    task::Task,
    units::Cost,
};

/// The work of cutting out, compiling and timing a part: a fixed amount, and this much for each leg and
/// claim. Finding the collisions of the result is counted in.
const WORK_A_PART: u64 = 10_000;
const WORK_A_LEG: u64 = 100;
const WORK_A_CLAIM: u64 = 80;

/// With this many trains, the bound of their queues is tried first, for one part in so many of the budget.
const SHORTEST_QUEUE: usize = 5;
const QUEUE_RARITY: u64 = 8;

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
        let (mut work, mut stats) = (
            WORK_A_PART + WORK_A_LEG * problem.legs.len() as u64 + WORK_A_CLAIM * problem.claims.len() as u64,
            Stats::default(),
        );
        if best.cost() > Cost(job.useless_at) && job.trains.len() >= SHORTEST_QUEUE {
            let queues = queue_bound(problem, &Alone::new(problem), job.budget / QUEUE_RARITY, limit);
            best.raise_bound(queues.total);
            work += queues.work;
        }
        if best.cost() > best.bound().max(Cost(job.useless_at)) {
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
