//! A first plan: trains are inserted one by one, in the order in which they start.

use fastrand::Rng;

use super::{
    queues::QueuedPlan,
    route::{InsertionPolicy, Router},
};
use crate::{
    ids::{LegId, TrainId},
    limit::Limit,
    plan::Plan,
    problem::Problem,
    units::{Cost, Key, Time},
};

/// Tries up to `attempts` orders. Insertion is not complete, so `None` proves nothing.
pub fn construct(problem: &Problem, attempts: usize, rng: &mut Rng, limit: &Limit) -> Option<Plan> {
    let mut empty = QueuedPlan::lifted(problem, Plan::fastest(problem));
    empty.retime_all();
    let first_claim = |train: TrainId| {
        empty.plan.path(problem, train).map(|leg| &problem.legs[leg]).find(|leg| !leg.claims.is_empty())
    };
    let mut order: Vec<TrainId> = problem.trains.indices().collect();
    order.sort_by_cached_key(|&train| {
        first_claim(train).map(|leg| (leg.from >= empty.standing_until(train), empty.plan.keys[leg.from]))
    });
    let mut router = Router::new(problem);
    for attempt in 0..attempts {
        let mut queued = QueuedPlan::lifted(problem, empty.plan.clone());
        order.iter().for_each(|&train| reserve_start(&mut queued, train));
        let failed =
            order.iter().position(|&train| limit.is_reached() || !insert(&mut queued, &mut router, train, rng));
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

/// Places the legs where a train already stands, so that no train before it runs it over.
fn reserve_start(queued: &mut QueuedPlan, train: TrainId) {
    let span = queued.whole(train).start..queued.standing_until(train);
    let problem = queued.problem;
    let legs = queued.plan.path(problem, train).take_while(|&leg| problem.legs[leg].from < span.end);
    let path: Vec<(LegId, Key)> = legs.map(|leg| (leg, queued.plan.keys[problem.legs[leg].from])).collect();
    if !path.is_empty() {
        queued.place(span, &path);
        if queued.retime(Cost::MAX) { queued.commit() } else { queued.roll_back() }
    }
}

fn insert(queued: &mut QueuedPlan, router: &mut Router, train: TrainId, rng: &mut Rng) -> bool {
    let considerate = InsertionPolicy { patience: Time(900), respect: 1.5, knock_on: 0.3, ..InsertionPolicy::POLITE };
    let thorough = InsertionPolicy { width: 200, ..InsertionPolicy::POLITE };
    let forceful = InsertionPolicy { patience: Time(1 << 32), width: 200, ..considerate };
    [considerate, thorough, forceful].iter().any(|policy| {
        let span = queued.whole(train);
        queued.lift(span.clone());
        let done = queued.retime(Cost::MAX) && router.find(queued, span.clone(), policy, rng) && {
            queued.place(span, &router.path);
            queued.retime(Cost::MAX)
        };
        if done {
            queued.commit()
        } else {
            queued.roll_back()
        }
        done
    })
}
