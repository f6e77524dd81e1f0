//! Ends needless waits: each train takes the earliest free path on its route, without moving any other later.

use fastrand::Rng;

use super::{
    board::Board,
    route::{Manner, Router},
};
use crate::{limit::Limit, plan::Plan, problem::Problem, settle::settle_as, timing::seconds};

/// A plan with no event later than in the feasible `plan`, so no dearer under any objective.
pub fn polish(problem: &Problem, plan: &Plan, limit: &Limit) -> Plan {
    if problem.has_rules() {
        return settle_as(problem, plan, limit).unwrap_or_else(|| plan.clone());
    }
    let mut board = Board::with_plan(problem, plan);
    let mut router = Router::new(problem);
    // A fixed route leaves nothing to chance.
    let mut rng = Rng::with_seed(0);
    let manner = Manner { keep_route: true, width: 64, ..Manner::POLITE };
    let mut unchanged = 0;
    for train in (0..problem.trains.len()).cycle() {
        if unchanged == problem.trains.len() || limit.is_reached() {
            break;
        }
        unchanged += 1;
        let events = || board.plan.path(problem, train).map(|leg| problem.legs[leg].from);
        if events().all(|event| board.plan.time(event) == seconds(board.ready(event))) {
            continue;
        }
        let before: Vec<_> = events().map(|event| (event, board.plan.time(event))).collect();
        let (span, total) = (board.whole(train), board.total);
        board.lift(span.clone());
        let sooner = router.find(&board, span.clone(), &manner, &mut rng) && router.is_sooner(&before) && {
            board.place(span, &router.path);
            board.retime(total)
        };
        if sooner {
            board.commit();
            unchanged = 0;
        } else {
            board.roll_back();
        }
    }
    board.plan
}
