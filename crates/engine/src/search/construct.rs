//! A first plan: trains are inserted one by one, in the order in which they start.
//!
//! Insertion is not complete, so `None` proves nothing.

use fastrand::Rng;

use super::{
    queues::QueuedPlan,
    route::{InsertionPolicy, Route, Router},
    rule_index::RuleIndex,
    verify::verified,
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
    empty.retime_all().then_some(())?;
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

/// Which trains get their places first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    /// All that can keep their timetable.
    Punctual,
    Earliest,
}

/// Leaves a train where it is if it can keep its timetable, and else inserts it. Also returns how many it inserted.
pub fn along_timetable(
    problem: &Problem,
    rules: &RuleIndex<'_>,
    timetable: &Plan,
    first: First,
    rng: &mut Rng,
    limit: &Limit,
) -> (Option<Plan>, usize) {
    let mut queued = QueuedPlan::lifted(problem, rules, timetable.clone());
    if !queued.retime_all() {
        return (None, 0);
    }
    let (mut order, mut router, mut inserted) = (starting_order(&queued), Router::new(problem), 0);
    order.iter().for_each(|&train| reserve_start(&mut queued, train));
    let keeps_timetable = |queued: &mut QueuedPlan<'_>, train: TrainId| {
        let is_on_time =
            |leg: LegId| queued.plan.time(problem.legs[leg].from) <= timetable.time(problem.legs[leg].from);
        let is_punctual = queued.plan.path(problem, train).all(is_on_time);
        is_punctual && place_as_it_is(queued, train)
    };
    if first == First::Punctual {
        order.retain(|&train| !keeps_timetable(&mut queued, train));
    }
    let mut is_placed = |train: TrainId| {
        (first == First::Earliest && keeps_timetable(&mut queued, train)) || {
            inserted += 1;
            insert(&mut queued, &mut router, train, Route::Preferred, rng)
        }
    };
    let is_whole = order.into_iter().all(|train| !limit.is_reached() && is_placed(train));
    (is_whole.then_some(queued.plan), inserted)
}

/// Keeps the routes and orders of `plan` but for the `displaced` trains, and inserts those again.
pub fn with_reinserted(
    problem: &Problem,
    rules: &RuleIndex<'_>,
    plan: &Plan,
    displaced: &[TrainId],
    limit: &Limit,
) -> Option<Plan> {
    let mut queued = QueuedPlan::in_order_of(problem, rules, plan, |claim| !displaced.contains(&claim.train));
    displaced.iter().for_each(|&train| queued.lift(queued.whole(train)));
    queued.retime_all().then_some(())?;
    queued.conclude(true);
    let (mut order, mut router, rng) = (starting_order(&queued), Router::new(problem), &mut Rng::with_seed(0));
    order.retain(|train| displaced.contains(train));
    order.iter().for_each(|&train| reserve_start(&mut queued, train));
    let is_whole = order
        .iter()
        .all(|&train| !limit.is_reached() && insert(&mut queued, &mut router, train, Route::Preferred, rng));
    verified(problem, rules, is_whole.then_some(queued.plan)?, limit)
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
    let policies = [considerate, thorough, forceful];
    let careful = policies.map(|policy| InsertionPolicy { leads_links: true, ..policy });
    let has_links = !queued.problem.links.is_empty();
    policies.iter().chain(careful.iter().filter(|_| has_links)).any(|policy| {
        let span = queued.whole(train);
        queued.lift(span.clone());
        let done = queued.retime(Cost::MAX) && router.find(queued, span.clone(), policy, rng) && {
            queued.place(span, &router.path);
            queued.review_route(train) && queued.retime(Cost::MAX)
        };
        queued.conclude(done)
    })
}
