//! Deadlock avoidance, after the banker's algorithm.
//!
//! A state is safe if we know a sequence of moves, times aside, that brings every train off the resources. We look
//! for one greedily: send off any train that has a free way out, and when none has, draw one up to a passing place,
//! or else to where it has to wait for another.
//! Some safe states are taken for unsafe, which costs time but no schedule: the known sequence can always go on.
//!
//! A train that another waits for is called up and sent far enough. What it would wait for itself is not looked at,
//! or a unit's whole day would be; only there can a safe state turn out not to be.

use std::collections::VecDeque;

use railsat_model::Train;

use crate::board::{Board, Move};

/// A train that has to be sent off.
#[derive(Clone, Copy)]
struct Errand {
    train: usize,
    /// It has to come to this visit or beyond.
    at_least: usize,
    /// Whether it stood in nobody's way, and runs only because another waits for it.
    is_called_up: bool,
}

impl Errand {
    fn out(train: usize) -> Self {
        Self { train, at_least: 0, is_called_up: false }
    }

    /// Whether the train, on this visit, has arrived, or has come far enough and is in nobody's way.
    fn is_done(self, board: &Board, visit: usize) -> bool {
        let there = board.visit((self.train, visit));
        there.next.is_empty() || there.uses.is_empty() && visit >= self.at_least
    }
}

pub(crate) struct Safety {
    /// The moves that clear the board, but for the stuck trains.
    plan: VecDeque<Move>,
    /// The number of trains for which no way out is known.
    stuck: usize,
    /// For each visit of a train, the last search that reached it.
    seen: Vec<usize>,
    searches: usize,
    /// The trains that searches have had to wait for, each with the visit that it has to reach.
    awaited: Vec<Move>,
    /// Visits looked at since this was last reset.
    pub work: usize,
}

impl Safety {
    pub fn new(trains: &[Train]) -> Self {
        let longest = trains.iter().map(|train| train.visits.len()).max().unwrap_or(0);
        Self { plan: VecDeque::new(), stuck: 0, seen: vec![0; longest], searches: 0, awaited: Vec::new(), work: 0 }
    }

    /// Accepts a move that the plan has, if no earlier move of the plan needs its resources.
    pub fn follows_plan(&mut self, board: &Board, step: Move) -> bool {
        let needed: Vec<usize> = board.needs(step).collect();
        let in_the_way = |other: Move| board.visit(other).uses.iter().any(|hold| needed.contains(&hold.resource));
        let found = self.plan.iter().position(|&other| other.0 == step.0 || in_the_way(other));
        self.work += found.unwrap_or(self.plan.len());
        found.filter(|&at| self.plan[at] == step).and_then(|at| self.plan.remove(at)).is_some()
    }

    /// Accepts a move if a new plan can be found for the state after it, or if it is `forced`.
    ///
    /// # Errors
    /// With the trains that would be stuck.
    pub fn admits(&mut self, board: &Board, step: Move, forced: bool) -> Result<(), Vec<usize>> {
        let errand = Errand::out(step.0);
        let is_unhindered = self.stuck == 0 && board.is_empty(step);
        if is_unhindered && let Some(way) = self.way(board, errand, Some(step.1), |at| errand.is_done(board, at)) {
            self.work += self.plan.len();
            self.plan.retain(|other| other.0 != step.0);
            way.into_iter().rev().for_each(|visit| self.plan.push_front((step.0, visit)));
            return Ok(());
        }
        let mut after = board.clone();
        after.make(step);
        let (plan, stuck) = self.clear(after);
        if !forced && (stuck.len() > self.stuck || stuck.contains(&step.0)) {
            return Err(stuck);
        }
        (self.plan, self.stuck) = (plan, stuck.len());
        Ok(())
    }

    /// Moves as many trains out as it can. Returns the moves, and the trains that are left.
    fn clear(&mut self, mut board: Board) -> (VecDeque<Move>, Vec<usize>) {
        let is_standing = |errand: &Errand| board.positions[errand.train].is_some_and(|at| !errand.is_done(&board, at));
        let mut left: Vec<Errand> = (0..board.positions.len()).map(Errand::out).filter(is_standing).collect();
        let mut plan = VecDeque::new();
        self.awaited.clear();
        loop {
            let before = plan.len();
            left.retain(|&errand| !self.advance(&mut board, errand, |board, at| errand.is_done(board, at), &mut plan));
            if plan.len() > before {
                self.awaited.clear();
            } else if !(self.call_up(&mut left)
                || self.draw_up(&mut board, &left, Board::is_passing_place, &mut plan)
                || self.draw_up(&mut board, &left, Board::has_to_wait_at, &mut plan))
            {
                return (plan, left.into_iter().map(|errand| errand.train).collect());
            }
        }
    }

    /// Moves each train to the next place of a kind that it can reach, and tells whether any has moved.
    fn draw_up<'a>(
        &mut self,
        board: &mut Board<'a>,
        left: &[Errand],
        is_place: fn(&Board<'a>, Move) -> bool,
        plan: &mut VecDeque<Move>,
    ) -> bool {
        let before = plan.len();
        for &errand in left {
            self.advance(board, errand, |board, at| is_place(board, (errand.train, at)), plan);
        }
        plan.len() > before
    }

    /// Gives the awaited trains errands, and tells whether any is new.
    fn call_up(&mut self, left: &mut Vec<Errand>) -> bool {
        let mut is_new = false;
        for (train, at_least) in self.awaited.drain(..) {
            match left.iter_mut().find(|errand| errand.train == train) {
                Some(errand) if errand.at_least >= at_least => continue,
                Some(errand) => errand.at_least = at_least,
                None => left.push(Errand { train, at_least, is_called_up: true }),
            }
            is_new = true;
        }
        is_new
    }

    /// Moves a train to a goal if the way is free, and tells whether it is there.
    fn advance<'a>(
        &mut self,
        board: &mut Board<'a>,
        errand: Errand,
        is_goal: impl Fn(&Board<'a>, usize) -> bool,
        plan: &mut VecDeque<Move>,
    ) -> bool {
        let (train, from) = (errand.train, board.positions[errand.train]);
        let Some(way) = self.way(board, errand, from, |at| is_goal(board, at)) else { return false };
        if let Some(&end) = way.last() {
            if board.is_behind(train) {
                return false;
            }
            board.make((train, end));
        }
        plan.extend(way.into_iter().map(|visit| (train, visit)));
        true
    }

    /// The visits over empty resources from one to a goal.
    fn way(
        &mut self,
        board: &Board,
        errand: Errand,
        from: Option<usize>,
        is_goal: impl Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        self.searches += 1;
        let mut path = vec![from];
        while let Some(&here) = path.last() {
            if here.is_some_and(&is_goal) {
                return Some(path.into_iter().skip(1).flatten().collect());
            }
            self.work += 1;
            let is_open = |&&next: &&usize| {
                let step = (errand.train, next);
                if self.seen[next] == self.searches || !board.is_empty(step) {
                    return false;
                }
                let awaited = board.awaited(here, step).filter(|_| !errand.is_called_up);
                self.awaited.extend(awaited);
                awaited.is_none()
            };
            match board.after(errand.train, here).iter().find(is_open) {
                Some(&next) => {
                    self.seen[next] = self.searches;
                    path.push(Some(next));
                }
                None => drop(path.pop()),
            }
        }
        None
    }
}
