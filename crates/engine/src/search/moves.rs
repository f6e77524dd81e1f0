//! One move of the annealing: lift a few trains that hinder each other, and put them back in another order.

use std::ops::Range;

use fastrand::Rng;
use railsat_model::{Cost, Time};

use super::{
    board::Board,
    route::{Manner, Router, outlook},
};
use crate::{
    problem::{EventId, FOREVER, NONE},
    timing::seconds,
};

/// The most trains in a move, and how far from its focus, in seconds, they may be picked.
const MOST_TRAINS: usize = 4;
const NEAR: Time = 3600;

/// A time between `least` and `most`, with each order of magnitude equally likely.
fn log_uniform(least: f64, most: f64, rng: &mut Rng) -> Time {
    (least * (most / least).powf(rng.f64())) as Time
}

/// Makes a move, and keeps it if the total is then `threshold` or less.
pub fn reinsert(board: &mut Board, router: &mut Router, threshold: Cost, rng: &mut Rng) {
    let focus = pick_event(board, rng);
    let time = board.plan.time(focus);
    // Mostly a window: a long run has too many meetings to get them all right again.
    let mut reach = |bounded: f64| if rng.f64() < bounded { log_uniform(900.0, 9000.0, rng) } else { FOREVER };
    let window = time - reach(0.9)..time + reach(0.8);
    let mut trains = pick_trains(board, focus, rng.usize(1..=MOST_TRAINS), rng);
    if rng.bool() {
        rng.shuffle(&mut trains);
    }
    let spans: Vec<Range<EventId>> =
        trains.iter().map(|&train| span(board, train, &window)).filter(|span| !span.is_empty()).collect();
    if attempt(board, router, &spans, threshold, rng) { board.commit() } else { board.roll_back() }
}

fn attempt(board: &mut Board, router: &mut Router, spans: &[Range<EventId>], threshold: Cost, rng: &mut Rng) -> bool {
    let problem = board.problem;
    for span in spans {
        let standing = board.standing_until(problem.events[span.start].train);
        board.lift(span.start.max(standing)..span.end);
        if board.plan.taken[span.end] != NONE {
            board.pin(span.end);
        }
    }
    board.retime(Cost::MAX);
    // What pinned events may still gain once they are let go.
    let gain = |span: &Range<EventId>| {
        let cost = |time: Time| outlook(problem, span.end, time, |event| problem.events[event].earliest);
        cost(board.plan.time(span.end)) - cost(seconds(board.ready(span.end)))
    };
    let ceiling = threshold.saturating_add((1.5 * spans.iter().map(gain).sum::<f64>()) as Cost);
    for span in spans {
        let manner = Manner {
            patience: log_uniform(450.0, 6000.0, rng),
            respect: 0.5 + rng.f64(),
            knock_on: 1.2 * rng.f64(),
            width: 10,
            allowance: 1.5 * (ceiling - board.total) as f64 + router.unit,
            keep_route: false,
        };
        board.lift(span.clone());
        board.retime(Cost::MAX);
        if !router.find(board, span.clone(), &manner, rng) {
            return false;
        }
        board.place(span.clone(), &router.path);
        if !board.retime(ceiling) {
            return false;
        }
    }
    board.unpin();
    board.retime(threshold)
}

/// An event where a train waits for another, the longer the likelier; failing that, any event.
fn pick_event(board: &mut Board, rng: &mut Rng) -> EventId {
    let problem = board.problem;
    let excess = |train: usize| {
        let span = board.whole(train);
        board.plan.time(span.end) - problem.events[span.end].earliest
    };
    let train = (0..rng.usize(1..=3))
        .map(|_| rng.usize(..problem.trains.len()))
        .max_by_key(|&train| excess(train))
        .unwrap_or(0);
    let (mut chosen, mut total) = (NONE, 0);
    for leg in board.plan.path(problem, train) {
        let event = problem.legs[leg].from;
        let weight = 5 + board.plan.time(event) - seconds(board.ready(event));
        total += weight;
        if rng.i64(0..total) < weight {
            chosen = event;
        }
    }
    board.work += 2 * problem.trains[train].events.len() as u64;
    chosen
}

/// The focus's train, then trains that are queued next to those chosen, near the focus's time.
fn pick_trains(board: &Board, focus: EventId, count: usize, rng: &mut Rng) -> Vec<usize> {
    let problem = board.problem;
    let mut trains = vec![problem.events[focus].train];
    let mut events = vec![focus];
    let blocker = board.blockers(focus).max_by_key(|&claim| board.free_at(claim));
    let mut next = blocker.unwrap_or(NONE);
    for _ in 0..6 * count {
        if trains.len() == count {
            break;
        }
        if let Some(claim) = problem.claims.get(next)
            && (board.plan.time(claim.start) - board.plan.time(focus)).abs() < NEAR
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
                problem.legs[board.plan.taken[event]].to
            } else {
                problem.legs.get(board.entry[event]).map_or(event, |leg| leg.from)
            };
            event = if board.plan.taken[step] == NONE { event } else { step };
        }
        let claims = problem.legs[board.plan.taken[event]].claims.clone();
        next = if claims.is_empty() {
            NONE
        } else if rng.bool() {
            board.ahead[rng.usize(claims)]
        } else {
            board.behind[rng.usize(claims)]
        };
    }
    trains
}

/// The part of a train's route that touches a time window.
fn span(board: &Board, train: usize, window: &Range<Time>) -> Range<EventId> {
    let (problem, whole) = (board.problem, board.whole(train));
    let legs = || board.plan.path(problem, train).map(|leg| &problem.legs[leg]);
    let start = legs().find(|leg| board.plan.time(leg.to) >= window.start).map_or(whole.end, |leg| leg.from);
    let end = legs()
        .find(|leg| board.plan.time(leg.from) > window.end && problem.events[leg.from].mandatory)
        .map_or(whole.end, |leg| leg.from);
    start..end
}
