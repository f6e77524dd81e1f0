//! Ends needless waits: each train takes the earliest free path on its route, without moving any other later.

use fastrand::Rng;

use super::{
    queues::QueuedPlan,
    route::{InsertionPolicy, Route, Router},
    rule_index::RuleIndex,
    verify::is_feasible,
};
use crate::{earliest::earliest_plan_like, limit::Limit, plan::Plan, problem::Problem};

/// A plan with no event later than in the feasible `plan`, so no dearer under any objective.
pub fn polish(problem: &Problem, plan: &Plan, limit: &Limit) -> Plan {
    let rules = &RuleIndex::new(problem);
    let sooner = rules.is_monotone.then(|| take_free_paths(QueuedPlan::with_plan(problem, rules, plan), limit));
    let checked = sooner.filter(|sooner| rules.are_queues_exact || is_feasible(problem, sooner));
    let polished = checked.or_else(|| earliest_plan_like(problem, plan, limit));
    polished.unwrap_or_else(|| plan.clone())
}

fn take_free_paths(mut queued: QueuedPlan<'_>, limit: &Limit) -> Plan {
    let problem = queued.problem;
    let mut router = Router::new(problem);
    // A fixed route leaves nothing to chance.
    let mut rng = Rng::with_seed(0);
    let policy = InsertionPolicy { route: Route::Kept, width: 64, ..InsertionPolicy::POLITE };
    let mut unchanged = 0;
    for train in problem.trains.indices().cycle() {
        if unchanged == problem.trains.len() || limit.is_reached() {
            break;
        }
        unchanged += 1;
        let events = || queued.plan.path(problem, train).map(|leg| problem.legs[leg].from);
        if events().all(|event| queued.plan.time(event) == queued.ready(event).time()) {
            continue;
        }
        let before: Vec<_> = events().map(|event| (event, queued.plan.time(event))).collect();
        let (span, total) = (queued.whole(train), queued.total);
        queued.lift(span.clone());
        let sooner = router.find(&queued, span.clone(), &policy, &mut rng) && router.is_sooner(&before) && {
            queued.place(span, &router.path);
            queued.retime(total)
        };
        if queued.conclude(sooner) {
            unchanged = 0;
        }
    }
    queued.plan
}
