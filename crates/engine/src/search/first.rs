//! The first plans: the timetable's orders timed again, and trains inserted one by one.

use fastrand::Rng;

use super::{
    construct::{First, along_timetable, from_nothing},
    planned::in_planned_order,
    rule_index::RuleIndex,
    timetable::{Reading, timetabled_paths},
    verify::{retimed, verified},
};
use crate::{best::Best, limit::Limit, plan::Plan, task::Task, units::Cost};

/// With more trains, inserting each from nothing is left for when the timetable gives no plan.
const FEW_TRAINS: usize = 60;
/// If no more trains had to be inserted into the timetable, another way to do that is not worth its time.
const FEW_INSERTIONS: usize = 8;
/// How many orders of insertion are tried before the exact loop gets its turn.
const ATTEMPTS: usize = 30;

pub fn offer_first_plans(task: Task<'_>, best: &Best, rng: &mut Rng, limit: &Limit) {
    let (problem, rules) = (task.problem, &RuleIndex::new(task.problem));
    let offer = |how: &str, plan: Option<Plan>| {
        let plan = plan.and_then(|plan| verified(problem, rules, plan, limit));
        let cost = plan.as_ref().map_or(Cost::MAX, |plan| plan.cost(problem));
        log::trace!("a first plan {how} costs {cost}");
        plan.inspect(|plan| best.offer(cost, plan)).is_some()
    };
    let mut is_enough = false;
    let timetable =
        |reading| timetabled_paths(task.instance, reading).map(|paths| Plan::from_schedule(problem, &paths));
    let in_order = |timetable: &Plan| {
        let plan = in_planned_order(problem, rules, timetable)?;
        // The closures have been kept, but are not in the queues yet.
        if problem.trains.len() > task.instance.trains.len() {
            retimed(problem, rules, &plan, limit)
        } else {
            Some(plan)
        }
    };
    if let Some(early) = timetable(Reading::Early) {
        if !offer("in the planned order", in_order(&early)) && !limit.is_reached() {
            offer("in the published order", timetable(Reading::AsPublished).as_ref().and_then(in_order));
        }
        // A few late trains do best to fit in between the others. A queue of them does best to go first.
        for (how, first) in [("around the punctual", First::Punctual), ("by the clock", First::Earliest)] {
            if problem.trains.len() > FEW_TRAINS && best.bound() < best.cost() && !limit.is_reached() {
                let (plan, inserted) = along_timetable(problem, rules, &early, first, rng, limit);
                is_enough |= offer(how, plan);
                if is_enough && inserted <= FEW_INSERTIONS {
                    break;
                }
            }
        }
    }
    if !is_enough && best.bound() < best.cost() && (best.cost() == Cost::MAX || !limit.is_reached()) {
        // With a plan in hand, a second order of insertion is not worth its time in a large problem.
        let attempts = if problem.trains.len() > FEW_TRAINS && best.cost() < Cost::MAX { 1 } else { ATTEMPTS };
        offer("from nothing", from_nothing(problem, rules, attempts, rng, limit));
    }
}
