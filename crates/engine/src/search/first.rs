//! The first plans: the timetable's orders timed again, and trains inserted one by one.

use fastrand::Rng;

use super::{
    construct::{around_the_punctual, from_nothing},
    planned::in_planned_order,
    rule_index::RuleIndex,
    timetable::timetabled_paths,
    verify::{is_feasible, verified},
};
use crate::{best::Best, earliest::earliest_plan_like, limit::Limit, plan::Plan, task::Task, units::Cost};

/// With more trains, inserting each from nothing is left for when the timetable gives no plan.
const FEW_TRAINS: usize = 60;
/// How many orders of insertion are tried before the exact loop gets its turn.
const ATTEMPTS: usize = 30;

pub fn offer_first_plans(task: Task<'_>, best: &Best, rng: &mut Rng, limit: &Limit) {
    let (problem, rules) = (task.problem, &RuleIndex::new(task.problem));
    let offer = |how: &str, plan: Option<Plan>| {
        let plan = plan.and_then(|plan| verified(problem, plan, limit));
        let cost = plan.as_ref().map_or(Cost::MAX, |plan| plan.cost(problem));
        log::trace!("a first plan {how} costs {cost}");
        plan.inspect(|plan| best.offer(cost, plan)).is_some()
    };
    let mut is_enough = false;
    if let Some(timetable) = timetabled_paths(task.instance).map(|paths| Plan::from_schedule(problem, &paths)) {
        // A closure may start in the very second in which a train leaves, and that order is not settled yet.
        let settle = |plan: Plan| {
            if is_feasible(problem, &plan) { Some(plan) } else { earliest_plan_like(problem, &plan, limit) }
        };
        offer("in the planned order", in_planned_order(problem, rules, &timetable).and_then(settle));
        if problem.trains.len() > FEW_TRAINS && best.bound() < best.cost() {
            is_enough = offer("around the punctual", around_the_punctual(problem, rules, &timetable, rng, limit));
        }
    }
    if !is_enough && best.bound() < best.cost() {
        // With a plan in hand, a second order of insertion is not worth its time in a large problem.
        let attempts = if problem.trains.len() > FEW_TRAINS && best.cost() < Cost::MAX { 1 } else { ATTEMPTS };
        offer("from nothing", from_nothing(problem, rules, attempts, rng, limit));
    }
}
