//! One move of the annealing: lift a few trains that hinder each other, and put them back in another order.

use std::ops::Range;

use fastrand::Rng;

use super::{
    outlook::outlook,
    queues::QueuedPlan,
    route::{InsertionPolicy, Route, Router},
};
use crate::{
    ids::{EventId, IdRange, TrainId},
    units::{Cost, FOREVER, Time},
};

/// The most trains in a move, and how far from its focus, in seconds, they may be picked.
const MOST_TRAINS: usize = 4;
const NEAR: Time = Time(3600);
/// The chance that a move takes in a linked train.
const CHANCE_OF_A_LINKED_TRAIN: f64 = 0.3;
/// The estimated cost of keeping a rule with a price is multiplied or divided by up to this much.
const MOST_IMPATIENCE: f64 = 8.0;

/// A time between `least` and `most`, with each order of magnitude equally likely.
fn log_uniform(least: f64, most: f64, rng: &mut Rng) -> Time {
    Time((least * (most / least).powf(rng.f64())) as i64)
}

/// Makes a move around one of `candidates`, and keeps it if the total is then `threshold` or less.
pub fn reinsert(queued: &mut QueuedPlan, router: &mut Router, candidates: &[TrainId], threshold: Cost, rng: &mut Rng) {
    let focus = pick_event(queued, candidates, rng);
    let time = queued.plan.time(focus);
    // Mostly a window: a long run has too many meetings to get them all right again.
    let mut reach = |bounded: f64| if rng.f64() < bounded { log_uniform(900.0, 9000.0, rng) } else { FOREVER };
    let window = time - reach(0.88)..time + reach(0.87);
    let mut trains = pick_trains(queued, focus, rng.usize(1..=MOST_TRAINS), rng);
    if rng.bool() {
        rng.shuffle(&mut trains);
    }
    let spans: Vec<Range<EventId>> =
        trains.iter().map(|&train| span(queued, train, &window)).filter(|span| !span.is_empty()).collect();
    let is_kept = attempt(queued, router, &spans, threshold, rng);
    queued.conclude(is_kept);
}

fn attempt(
    queued: &mut QueuedPlan,
    router: &mut Router,
    spans: &[Range<EventId>],
    threshold: Cost,
    rng: &mut Rng,
) -> bool {
    let problem = queued.problem;
    for span in spans {
        let standing = queued.standing_until(problem.events[span.start].train);
        queued.lift(span.start.max(standing)..span.end);
        if queued.plan.taken[span.end].is_some() {
            queued.pin(span.end, queued.plan.keys[span.end]);
        }
    }
    if !queued.retime(Cost::MAX) {
        return false;
    }
    if !problem.choices.is_empty() {
        queued.impatience = (MOST_IMPATIENCE * MOST_IMPATIENCE).powf(rng.f64()) / MOST_IMPATIENCE;
    }
    // What pinned events may still gain once they are let go.
    let gain = |span: &Range<EventId>| {
        let cost = |time: Time| outlook(problem, span.end, time, |event| problem.events[event].earliest);
        cost(queued.plan.time(span.end)) - cost(queued.ready(span.end).time())
    };
    let ceiling = threshold.saturating_add(Cost(spans.iter().map(gain).sum::<f64>() as i64));
    for span in spans {
        let policy = InsertionPolicy {
            patience: log_uniform(500.0, 10_000.0, rng),
            respect: 0.5 + rng.f64(),
            knock_on: 2.2 * rng.f64(),
            width: 16,
            allowance: 1.4 * (ceiling - queued.total).as_f64() + router.unit,
            route: Route::Free,
            leads_links: !problem.links.is_empty() && rng.bool(),
        };
        queued.lift(span.clone());
        if !(queued.retime(Cost::MAX) && router.find(queued, span.clone(), &policy, rng)) {
            return false;
        }
        queued.place(span.clone(), &router.path);
        if !queued.retime(ceiling) {
            return false;
        }
    }
    queued.unpin();
    spans.iter().all(|span| queued.review_route(problem.events[span.start].train)) && queued.retime(threshold)
}

/// An event where a train waits for another, the longer the likelier; failing that, any event.
fn pick_event(queued: &mut QueuedPlan, candidates: &[TrainId], rng: &mut Rng) -> EventId {
    let problem = queued.problem;
    let excess = |train: TrainId| {
        let span = queued.whole(train);
        queued.plan.time(span.end) - problem.events[span.end].earliest
    };
    let train = (0..rng.usize(1..=3))
        .map(|_| candidates[rng.usize(..candidates.len())])
        .max_by_key(|&train| excess(train))
        .unwrap_or_default();
    let (mut chosen, mut total) = (problem.trains[train].events.start, 0);
    for leg in queued.plan.path(problem, train) {
        let event = problem.legs[leg].from;
        let weight = 5 + (queued.plan.time(event) - queued.ready(event).time()).get();
        total += weight;
        if rng.i64(0..total) < weight {
            chosen = event;
        }
    }
    queued.work += 2 * problem.trains[train].events.ids().len() as u64;
    chosen
}

/// The focus's train, then trains that are queued next to those chosen, near the focus's time.
fn pick_trains(queued: &QueuedPlan, focus: EventId, count: usize, rng: &mut Rng) -> Vec<TrainId> {
    let problem = queued.problem;
    let mut trains = vec![problem.events[focus].train];
    let mut events = vec![focus];
    let mut next =
        queued.blockers(focus).chain(queued.followed(focus)).max_by_key(|&(_, key)| key).map(|(claim, _)| claim);
    if count > 1 && !(problem.links.is_empty() && problem.choices.is_empty()) && rng.f64() < CHANCE_OF_A_LINKED_TRAIN {
        trains.extend(linked_train(queued, focus, rng));
    }
    for _ in 0..6 * count {
        if trains.len() >= count {
            break;
        }
        if let Some(claim) = next.map(|claim| &problem.claims[claim])
            && queued.plan.time(claim.start).distance(queued.plan.time(focus)) < NEAR
        {
            events.push(claim.start);
            if !trains.contains(&claim.train) {
                trains.push(claim.train);
            }
        }
        let mut event = events[rng.usize(..events.len())];
        let forwards = rng.bool();
        for _ in 0..rng.usize(..6) {
            let step = if forwards {
                queued.leg_from(event).to
            } else {
                queued.entry[event].map_or(event, |leg| problem.legs[leg].from)
            };
            event = if queued.plan.taken[step].is_none() { event } else { step };
        }
        let claims = &queued.leg_from(event).claims;
        next = if claims.is_empty() {
            None
        } else {
            let side = if rng.bool() { &queued.ahead } else { &queued.behind };
            side[claims.start + rng.usize(..claims.ids().len())]
        };
    }
    trains
}

/// Another train that a rule ties to the focus's train near the focus's time.
fn linked_train(queued: &QueuedPlan, focus: EventId, rng: &mut Rng) -> Option<TrainId> {
    let (problem, plan) = (queued.problem, &queued.plan);
    let train = problem.events[focus].train;
    let events = plan.path(problem, train).map(|leg| problem.legs[leg].from);
    let near = events.filter(|&event| plan.time(event).distance(plan.time(focus)) < NEAR);
    let ends =
        near.flat_map(|event| queued.rules.touching(event)).flat_map(|tie| [tie.difference.from, tie.difference.to]);
    let others: Vec<TrainId> = ends.map(|event| problem.events[event].train).filter(|&other| other != train).collect();
    rng.choice(others)
}

/// The part of a train's route that touches a time window.
fn span(queued: &QueuedPlan, train: TrainId, window: &Range<Time>) -> Range<EventId> {
    let (problem, whole) = (queued.problem, queued.whole(train));
    let legs = || queued.plan.path(problem, train).map(|leg| &problem.legs[leg]);
    let start = legs().find(|leg| queued.plan.time(leg.to) >= window.start).map_or(whole.end, |leg| leg.from);
    let end = legs()
        .find(|leg| {
            queued.plan.time(leg.from) > window.end
                && (problem.events[leg.from].mandatory || problem.events[leg.from].on_trunk)
        })
        .map_or(whole.end, |leg| leg.from);
    start..end
}
