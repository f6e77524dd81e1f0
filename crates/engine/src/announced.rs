//! Changes from the announced plan are taken back wherever that costs nothing.

use std::collections::BTreeSet;

use crate::{
    earliest::earliest_plan,
    ids::{IdRange, LegId, TrainId},
    limit::Limit,
    plan::Plan,
    problem::Problem,
};

/// Tries to undo each changed route, and the changed orders of each two trains, until none can be undone alone.
pub fn keep_announced(problem: &Problem, mut plan: Plan, announced: &Plan, limit: &Limit) -> Plan {
    let cost = plan.cost(problem);
    let mut left = changes(problem, &plan, announced);
    loop {
        let before = left.len();
        for change in left.clone() {
            let undone = left.contains(&change).then(|| undo(problem, &plan, announced, change, limit)).flatten();
            if let Some(undone) = undone.filter(|undone| undone.cost(problem) <= cost) {
                let fewer = changes(problem, &undone, announced);
                if fewer.len() < left.len() {
                    (plan, left) = (undone, fewer);
                }
            }
            if limit.is_reached() {
                return plan;
            }
        }
        if left.len() == before {
            return plan;
        }
    }
}

/// Two trains whose order changed somewhere, or one train twice if its route did.
fn changes(problem: &Problem, plan: &Plan, announced: &Plan) -> BTreeSet<(TrainId, TrainId)> {
    let rerouted = problem.events.indices().filter(|&event| plan.taken[event] != announced.taken[event]);
    let mut changes: BTreeSet<_> =
        rerouted.map(|event| problem.events[event].train).map(|train| (train, train)).collect();
    let kept =
        problem.claims.iter().filter(|claim| plan.takes(problem, claim.leg) && announced.takes(problem, claim.leg));
    let mut queue: Vec<_> =
        kept.map(|claim| (claim.resource, announced.keys[claim.start], plan.keys[claim.start], claim.train)).collect();
    queue.sort_unstable();
    // Sorting by the new keys swaps exactly the pairs that changed.
    for end in 1..queue.len() {
        for at in (1..=end).rev() {
            let (ahead, behind) = (queue[at - 1], queue[at]);
            if ahead.0 != behind.0 || ahead.2 <= behind.2 {
                break;
            }
            changes.insert((ahead.3.min(behind.3), ahead.3.max(behind.3)));
            queue.swap(at - 1, at);
        }
    }
    changes
}

fn undo(problem: &Problem, plan: &Plan, announced: &Plan, (a, b): (TrainId, TrainId), limit: &Limit) -> Option<Plan> {
    let mut guide = plan.clone();
    if a == b {
        for event in problem.trains[a].events.ids() {
            if plan.taken[event].is_none() {
                guide.keys[event] = announced.keys[event];
            }
            guide.taken[event] = announced.taken[event];
        }
    }
    let goes_first = |one: LegId, other: LegId| {
        let trains = [one, other].map(|leg| problem.train_of(leg));
        let as_before = a != b && trains.contains(&a) && trains.contains(&b);
        let known = as_before && announced.takes(problem, one) && announced.takes(problem, other);
        (if known { announced } else { &guide }).starts_first(problem, one, other)
    };
    earliest_plan(problem, &guide, goes_first, limit)
}
