//! Stands between a queued plan and the best one.
//!
//! Queues bind each train to its neighbours only. With exclusive resources and links that point forward, that is
//! enough. Otherwise it nearly always is, so such a plan is looked over, and mended where it needs to be.

use super::{queues::QueuedPlan, rule_index::RuleIndex};
use crate::{earliest::earliest_plan_like, limit::Limit, overlaps::Overlaps, plan::Plan, problem::Problem};

/// A feasible plan with the routes and orders of `plan`, which comes from queues; if possible, `plan` itself.
pub fn verified(problem: &Problem, rules: &RuleIndex<'_>, plan: Plan, limit: &Limit) -> Option<Plan> {
    let is_right = if rules.are_queues_exact { !plan.misses_a_window(problem) } else { is_feasible(problem, &plan) };
    debug_assert!(!is_right || plan.is_feasible(problem));
    if is_right { Some(plan) } else { earliest_plan_like(problem, &plan, limit) }
}

pub fn is_feasible(problem: &Problem, plan: &Plan) -> bool {
    plan.is_feasible(problem) && Overlaps::new(problem).find(problem, plan).is_empty()
}

/// The earliest feasible plan that keeps all routes and orders of `plan`, if there is one.
pub fn retimed(problem: &Problem, rules: &RuleIndex<'_>, plan: &Plan, limit: &Limit) -> Option<Plan> {
    let mut queued = QueuedPlan::in_order_of(problem, rules, plan, |_| true);
    queued.retime_all().then(|| verified(problem, rules, queued.plan, limit))?
}
