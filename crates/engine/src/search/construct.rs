//! A first plan: trains are inserted one by one, in the order in which they start.
//!
//! Insertion is not complete, so `None` proves nothing.

use fastrand::Rng;

use super::{
    queues::QueuedPlan,
    route::{InsertionPolicy, Route, Router},
    rule_index::RuleIndex,
};
use crate::{
    ids::{ClaimId, IdRange, LegId, TrainId},
    limit::Limit,
    plan::Plan,
    problem::{Claim, Problem},
    units::{Cost, Key, Time},
};

/// Inserts every train, and tries up to `attempts` orders.
pub fn from_nothing(
    problem: &Problem,
    rules: &RuleIndex<'_>,
    attempts: usize,
    rng: &mut Rng,
    limit: &Limit,
) -> Option<Plan> {
    let mut empty = QueuedPlan::lifted(problem, rules, Plan::fastest(problem));
    empty.retime_all();
    let (mut order, mut router) = (starting_order(&empty), Router::new(problem));
    for attempt in 0..attempts {
        let mut queued = QueuedPlan::lifted(problem, rules, empty.plan.clone());
        queued.retime_all();
        order.iter().for_each(|&train| reserve_start(&mut queued, train));
        let failed = order
            .iter()
            .position(|&train| limit.is_reached() || !insert(&mut queued, &mut router, train, Route::Free, rng));
        match failed {
            None => return Some(queued.plan),
            Some(_) if limit.is_reached() => break,
            Some(position) => {
                log::debug!("construction {attempt} is stuck at train {position} of {}", order.len());
                order[rng.usize(..position.max(1))..=position].rotate_right(1);
            }
        }
    }
    None
}

/// Leaves the trains that can keep their timetable where they are, and inserts only the others.
pub fn around_the_punctual(
    problem: &Problem,
    rules: &RuleIndex<'_>,
    timetable: &Plan,
    rng: &mut Rng,
    limit: &Limit,
) -> Option<Plan> {
    let mut queued = QueuedPlan::lifted(problem, rules, timetable.clone());
    queued.retime_all().then_some(())?;
    let (mut order, mut router) = (starting_order(&queued), Router::new(problem));
    order.iter().for_each(|&train| reserve_start(&mut queued, train));
    order.retain(|&train| {
        let events = queued.plan.path(problem, train).map(|leg| problem.legs[leg].from);
        let is_punctual = events.into_iter().all(|event| queued.plan.time(event) <= timetable.time(event));
        !(is_punctual && place_as_it_is(&mut queued, train))
    });
    log::trace!("{} trains cannot keep their timetable", order.len());
    let mut is_inserted = |&train: &TrainId| insert(&mut queued, &mut router, train, Route::Preferred, rng);
    order.iter().all(|train| !limit.is_reached() && is_inserted(train)).then_some(queued.plan)
}

/// Trains that already stand somewhere come first.
fn starting_order(lifted: &QueuedPlan<'_>) -> Vec<TrainId> {
    let problem = lifted.problem;
    let mut order: Vec<TrainId> = problem.trains.indices().collect();
    order.sort_by_cached_key(|&train| {
        let first = lifted.plan.path(problem, train).map(|leg| &problem.legs[leg]).find(|leg| !leg.claims.is_empty());
        first.map(|leg| (leg.from >= lifted.standing_until(train), lifted.plan.keys[leg.from]))
    });
    order
}

/// Places a train on its present path, unless that makes anybody wait.
fn place_as_it_is(queued: &mut QueuedPlan<'_>, train: TrainId) -> bool {
    let (problem, span, total) = (queued.problem, queued.whole(train), queued.total);
    let path: Vec<(LegId, Key)> =
        queued.plan.path(problem, train).map(|leg| (leg, queued.plan.keys[problem.legs[leg].from])).collect();
    queued.lift(span.clone());
    let time = |event| queued.plan.time(event);
    let are_apart = |first: &Claim, second: &Claim| match first.following(second) {
        _ if first.train == second.train => true,
        Some(least) => (time(second.start) - time(first.start)).min(time(second.end) - time(first.end)) >= least,
        None => time(second.start) >= time(first.end) + first.length,
    };
    let has_room = |own: ClaimId| {
        let own = &problem.claims[own];
        let (ahead, behind) =
            queued.queues[own.resource].split_at(queued.position(own.resource, queued.plan.keys[own.start]));
        ahead.last().is_none_or(|&ahead| are_apart(&problem.claims[ahead], own))
            && behind.first().is_none_or(|&behind| are_apart(own, &problem.claims[behind]))
    };
    let is_placed = path.iter().flat_map(|&(leg, _)| problem.legs[leg].claims.ids()).all(has_room) && {
        queued.place(span, &path);
        queued.retime(total)
    };
    queued.conclude(is_placed)
}

/// Places the legs where a train already stands, so that no train before it runs it over.
fn reserve_start(queued: &mut QueuedPlan, train: TrainId) {
    let span = queued.whole(train).start..queued.standing_until(train);
    let problem = queued.problem;
    let legs = queued.plan.path(problem, train).take_while(|&leg| problem.legs[leg].from < span.end);
    let path: Vec<(LegId, Key)> = legs.map(|leg| (leg, queued.plan.keys[problem.legs[leg].from])).collect();
    if !path.is_empty() {
        queued.place(span, &path);
        let is_placed = queued.retime(Cost::MAX);
        queued.conclude(is_placed);
    }
}

fn insert(queued: &mut QueuedPlan, router: &mut Router, train: TrainId, route: Route, rng: &mut Rng) -> bool {
    let considerate =
        InsertionPolicy { patience: Time(900), respect: 1.5, knock_on: 0.3, route, ..InsertionPolicy::POLITE };
    let thorough = InsertionPolicy { width: 200, route, ..InsertionPolicy::POLITE };
    let forceful = InsertionPolicy { patience: Time(1 << 32), width: 200, ..considerate };
    [considerate, thorough, forceful].iter().any(|policy| {
        let span = queued.whole(train);
        queued.lift(span.clone());
        let done = queued.retime(Cost::MAX) && router.find(queued, span.clone(), policy, rng) && {
            queued.place(span, &router.path);
            queued.review_route(train) && queued.retime(Cost::MAX)
        };
        queued.conclude(done)
    })
}
