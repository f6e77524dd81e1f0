//! A first plan: trains are inserted one by one, in the order in which they start.

use fastrand::Rng;

use super::{
    board::Board,
    route::{Manner, Router},
};
use crate::{limit::Limit, plan::Plan, problem::Problem, timing::Key};

/// Tries up to `attempts` orders. Insertion is not complete, so `None` proves nothing.
pub fn construct(problem: &Problem, attempts: usize, rng: &mut Rng, limit: &Limit) -> Option<Plan> {
    let mut empty = Board::lifted(problem, Plan::fastest(problem));
    empty.retime_all();
    let first_claim =
        |train: usize| empty.plan.path(problem, train).map(|leg| &problem.legs[leg]).find(|leg| !leg.claims.is_empty());
    let mut order: Vec<usize> = (0..problem.trains.len()).collect();
    order.sort_by_cached_key(|&train| {
        first_claim(train).map(|leg| (leg.from >= empty.standing_until(train), empty.plan.keys[leg.from]))
    });
    let mut router = Router::new(problem);
    for attempt in 0..attempts {
        let mut board = Board::lifted(problem, empty.plan.clone());
        order.iter().for_each(|&train| reserve_start(&mut board, train));
        let failed = order.iter().position(|&train| limit.is_reached() || !insert(&mut board, &mut router, train, rng));
        match failed {
            None => return Some(board.plan),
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
fn reserve_start(board: &mut Board, train: usize) {
    let span = board.whole(train).start..board.standing_until(train);
    let problem = board.problem;
    let legs = board.plan.path(problem, train).take_while(|&leg| problem.legs[leg].from < span.end);
    let path: Vec<(usize, Key)> = legs.map(|leg| (leg, board.plan.keys[problem.legs[leg].from])).collect();
    if !path.is_empty() {
        board.place(span, &path);
        if board.retime(i64::MAX) { board.commit() } else { board.roll_back() }
    }
}

fn insert(board: &mut Board, router: &mut Router, train: usize, rng: &mut Rng) -> bool {
    let considerate = Manner { patience: 900, respect: 1.5, knock_on: 0.3, ..Manner::POLITE };
    let thorough = Manner { width: 200, ..Manner::POLITE };
    let forceful = Manner { patience: 1 << 32, width: 200, ..considerate };
    [considerate, thorough, forceful].iter().any(|manner| {
        let span = board.whole(train);
        board.lift(span.clone());
        let done = board.retime(i64::MAX) && router.find(board, span.clone(), manner, rng) && {
            board.place(span, &router.path);
            board.retime(i64::MAX)
        };
        if done {
            board.commit()
        } else {
            board.roll_back()
        }
        done
    })
}
