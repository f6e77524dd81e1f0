//! The timetable's routes and orders, timed again. This plan is nearly always valid, and always familiar.

use super::{queues::QueuedPlan, rule_index::RuleIndex};
use crate::{
    ids::ClaimId,
    plan::Plan,
    problem::{Claim, Problem},
    units::Cost,
};

/// `None` if the orders deadlock or miss a window. A train that meets a closure waits for its end.
pub fn in_planned_order(problem: &Problem, rules: &RuleIndex<'_>, timetable: &Plan) -> Option<Plan> {
    let is_closure = |claim: &Claim| problem.legs[claim.leg].visit.is_none();
    let mut queued = QueuedPlan::in_order_of(problem, rules, timetable, |claim| !is_closure(claim));
    queued.retime_all().then_some(())?;
    loop {
        let mut is_clear = true;
        for closure in problem.claims.iter().filter(|claim| is_closure(claim)) {
            let (closes, opens) = (queued.plan.time(closure.start), queued.plan.free_at(closure));
            let is_caught = |&&claim: &&ClaimId| {
                let claim = &problem.claims[claim];
                queued.plan.keys[claim.start] < opens && queued.plan.free_at(claim).time() > closes
            };
            // Those behind it in the queue follow by themselves.
            if let Some(&first) = queued.queues[closure.resource].iter().find(is_caught) {
                queued.pin(problem.claims[first].start, opens);
                is_clear = false;
            }
        }
        if is_clear {
            return Some(queued.plan);
        }
        queued.retime(Cost::MAX).then_some(())?;
    }
}
