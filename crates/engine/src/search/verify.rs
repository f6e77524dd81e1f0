//! Stands between a queued plan and the best one.
//!
//! Queues bind each train to its neighbours only. With exclusive resources that is enough. With following times and
//! rules it nearly always is, so such a plan is looked over, and mended where it needs to be.

use crate::{earliest::earliest_plan_like, limit::Limit, overlaps::Overlaps, plan::Plan, problem::Problem};

/// A feasible plan with the routes and orders of `plan`, which comes from queues; if possible, `plan` itself.
pub fn verified(problem: &Problem, plan: Plan, limit: &Limit) -> Option<Plan> {
    if !problem.has_rules() || is_feasible(problem, &plan) {
        Some(plan)
    } else {
        earliest_plan_like(problem, &plan, limit)
    }
}

pub fn is_feasible(problem: &Problem, plan: &Plan) -> bool {
    plan.is_feasible(problem) && Overlaps::new(problem).find(problem, plan).is_empty()
}
