//! The first plans: the timetable's orders timed again, and trains inserted one by one.

use fastrand::Rng;

use super::{construct::construct, timetable::timetabled_paths};
use crate::{best::Best, earliest::earliest_plan_like, limit::Limit, plan::Plan, task::Task};

/// How many orders of insertion are tried before the exact loop gets its turn.
const ATTEMPTS: usize = 30;

pub fn offer_first_plans(task: Task<'_>, best: &Best, rng: &mut Rng, limit: &Limit) {
    let problem = task.problem;
    let offer = |plan: Option<Plan>| _ = plan.inspect(|plan| best.offer(plan.cost(problem), plan));
    let timetable = timetabled_paths(task.instance).map(|paths| Plan::from_schedule(problem, &paths));
    offer(timetable.and_then(|plan| earliest_plan_like(problem, &plan, limit)));
    let plan = construct(problem, ATTEMPTS, rng, limit);
    offer(if problem.has_rules() { plan.and_then(|plan| earliest_plan_like(problem, &plan, limit)) } else { plan });
}
