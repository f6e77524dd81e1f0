//! Ends needless waits: each train takes the earliest free path on its route, without moving any other later.

use fastrand::Rng;

use super::{
    queues::QueuedPlan,
    route::{InsertionPolicy, Route, Router},
    rule_index::RuleIndex,
    verify::is_feasible,
};
use crate::{
    earliest::earliest_plan_like,
    ids::{IndexVec, ResourceId, TrainId, filled},
    limit::Limit,
    plan::Plan,
    problem::{Claim, Problem},
    units::Time,
};

/// A plan with no event later than in the feasible `plan`, so no dearer under any objective.
///
/// `polished` is an earlier result for much the same problem. Then only the trains near a change are looked at.
pub fn polish(problem: &Problem, plan: &Plan, polished: Option<&Plan>, limit: &Limit) -> Plan {
    let rules = &RuleIndex::new(problem);
    let sooner =
        rules.is_monotone.then(|| take_free_paths(QueuedPlan::with_plan(problem, rules, plan), polished, limit));
    let checked = sooner.filter(|sooner| rules.are_queues_exact || is_feasible(problem, sooner));
    let polished = checked.or_else(|| earliest_plan_like(problem, plan, limit));
    polished.unwrap_or_else(|| plan.clone())
}

fn take_free_paths(mut queued: QueuedPlan<'_>, polished: Option<&Plan>, limit: &Limit) -> Plan {
    let (problem, mut router) = (queued.problem, Router::new(queued.problem));
    let mut trains =
        polished.map_or_else(|| problem.trains.indices().collect(), |old| affected(problem, old, &queued.plan));
    loop {
        let (old, mut has_changed) = (queued.plan.clone(), false);
        for train in trains.into_iter().take_while(|_| !limit.is_reached()) {
            has_changed |= take_free_path(&mut queued, &mut router, train);
        }
        if !has_changed {
            return queued.plan;
        }
        trains = affected(problem, &old, &queued.plan);
    }
}

/// Returns whether the train is sooner for it.
fn take_free_path(queued: &mut QueuedPlan<'_>, router: &mut Router, train: TrainId) -> bool {
    let problem = queued.problem;
    let events = || queued.plan.path(problem, train).map(|leg| problem.legs[leg].from);
    if events().all(|event| queued.plan.time(event) == queued.ready(event).time()) {
        return false;
    }
    let before: Vec<_> = events().map(|event| (event, queued.plan.time(event))).collect();
    let (span, total) = (queued.whole(train), queued.total);
    let policy = InsertionPolicy { route: Route::Kept, width: 64, ..InsertionPolicy::POLITE };
    queued.lift(span.clone());
    // A fixed route leaves nothing to chance.
    let sooner = router.find(queued, span.clone(), &policy, &mut Rng::with_seed(0)) && router.is_sooner(&before) && {
        queued.place(span, &router.path);
        queued.retime(total)
    };
    queued.conclude(sooner)
}

/// The trains that have moved from `old` to `new`, and those that could use a time that one of them has given up.
fn affected(problem: &Problem, old: &Plan, new: &Plan) -> Vec<TrainId> {
    let differs = |event| old.taken[event] != new.taken[event] || old.time(event) != new.time(event);
    let mut freed: IndexVec<ResourceId, (Time, Time)> = filled((Time::MAX, -Time::MAX), problem.resources);
    for claim in problem.claims.iter().filter(|it| old.takes(problem, it.leg) && (differs(it.start) || differs(it.end)))
    {
        let (from, until) = &mut freed[claim.resource];
        let spacing = claim.length.max(claim.convoy.map_or(Time::ZERO, |convoy| convoy.following));
        (*from, *until) = (old.time(claim.start).min(*from), (old.time(claim.end) + spacing).max(*until));
    }
    let could_use_it = |claim: &Claim| {
        let (from, until) = freed[claim.resource];
        problem.events[claim.start].earliest <= until && from <= new.time(claim.end) + claim.length
    };
    let is_affected = |&train: &TrainId| {
        new.path(problem, train)
            .any(|leg| differs(problem.legs[leg].from) || problem.claims_of(leg).iter().any(could_use_it))
    };
    problem.trains.indices().filter(is_affected).collect()
}
