//! Deadlock avoidance, after the banker's algorithm.
//!
//! A state is safe if we know a sequence of moves, times aside, that brings every train off the resources. We look
//! for one greedily: send off any train that has a free way out, and when none has, draw one up to a passing place.
//! Some safe states are taken for unsafe, which costs time but no schedule: the known sequence can always go on.

use std::collections::VecDeque;

use railsat_model::Visit;

use crate::network::Network;

/// A train and the visit that it enters.
pub(super) type Move = (usize, usize);

/// Where the trains stand.
#[derive(Clone)]
pub(super) struct Board<'a> {
    network: &'a Network<'a>,
    /// For each resource, itself and those in conflict with it.
    pub rivals: &'a [Vec<usize>],
    holders: Vec<Option<usize>>,
    pub positions: Vec<Option<usize>>,
}

impl<'a> Board<'a> {
    pub fn new(network: &'a Network, rivals: &'a [Vec<usize>]) -> Self {
        Self {
            network,
            rivals,
            holders: vec![None; rivals.len()],
            positions: vec![None; network.instance.trains.len()],
        }
    }

    pub fn visit(&self, (train, visit): Move) -> &'a Visit {
        &self.network.instance.trains[train].visits[visit]
    }

    /// The resources that other trains must be clear of.
    pub fn needs(&self, step: Move) -> impl Iterator<Item = usize> {
        self.visit(step).uses.iter().flat_map(|hold| &self.rivals[hold.resource]).copied()
    }

    pub fn is_free(&self, step: Move) -> bool {
        self.needs(step).all(|resource| self.holders[resource].is_none_or(|holder| holder == step.0))
    }

    /// Puts a train on a visit, or off the board.
    pub fn put(&mut self, train: usize, visit: Option<usize>) {
        let left = std::mem::replace(&mut self.positions[train], visit);
        for (visit, holder) in [(left, None), (visit, Some(train))] {
            for hold in visit.map_or(&[][..], |visit| &self.visit((train, visit)).uses) {
                self.holders[hold.resource] = holder;
            }
        }
    }

    /// Whether a train on this visit is in nobody's way, or has arrived.
    fn is_out(&self, step: Move) -> bool {
        self.visit(step).uses.is_empty() || self.visit(step).next.is_empty()
    }

    fn is_passing_place(&self, (train, visit): Move) -> bool {
        self.network.place(train, visit).made.is_some()
    }
}

pub(super) struct Safety {
    /// The moves that clear the board, but for the stuck trains.
    plan: VecDeque<Move>,
    /// The number of trains for which no way out is known.
    stuck: usize,
    /// For each visit of a train, the last search that reached it.
    seen: Vec<usize>,
    searches: usize,
    /// Visits looked at since this was last reset.
    pub work: usize,
}

impl Safety {
    pub fn new(network: &Network) -> Self {
        let longest = network.instance.trains.iter().map(|train| train.visits.len()).max().unwrap_or(0);
        Self { plan: VecDeque::new(), stuck: 0, seen: vec![0; longest], searches: 0, work: 0 }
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
    pub fn admits(&mut self, board: &mut Board, step: Move, forced: bool) -> Result<(), Vec<usize>> {
        if let Some(way) = self.way(board, step, Board::is_out).filter(|_| self.stuck == 0) {
            self.work += self.plan.len();
            self.plan.retain(|other| other.0 != step.0);
            way.into_iter().rev().for_each(|step| self.plan.push_front(step));
            return Ok(());
        }
        let before = board.positions.clone();
        board.put(step.0, Some(step.1));
        let (plan, stuck) = self.clear(board);
        (0..before.len()).for_each(|train| board.put(train, None));
        before.iter().enumerate().for_each(|(train, &visit)| board.put(train, visit));
        if !forced && (stuck.len() > self.stuck || stuck.contains(&step.0)) {
            return Err(stuck);
        }
        (self.plan, self.stuck) = (plan, stuck.len());
        Ok(())
    }

    /// Moves as many trains out as it can. Returns the moves, and the trains that are left.
    fn clear(&mut self, board: &mut Board) -> (VecDeque<Move>, Vec<usize>) {
        let standing = board.positions.iter().enumerate().filter_map(|(train, &visit)| Some((train, visit?)));
        let mut left: Vec<Move> = standing.filter(|&step| !board.is_out(step)).collect();
        let mut plan = VecDeque::new();
        loop {
            let before = plan.len();
            left.retain(|&from| self.advance(board, from, Board::is_out, &mut plan).is_none());
            if plan.len() == before {
                for from in &mut left {
                    if !board.is_passing_place(*from) {
                        *from = self.advance(board, *from, Board::is_passing_place, &mut plan).unwrap_or(*from);
                    }
                }
            }
            if plan.len() == before {
                return (plan, left.into_iter().map(|(train, _)| train).collect());
            }
        }
    }

    fn advance<'a>(
        &mut self,
        board: &mut Board<'a>,
        from: Move,
        goal: Goal<'a>,
        plan: &mut VecDeque<Move>,
    ) -> Option<Move> {
        let way = self.way(board, from, goal)?;
        let end = way.last().copied().unwrap_or(from);
        board.put(end.0, Some(end.1));
        plan.extend(way);
        Some(end)
    }

    /// The moves over free resources from a visit to a goal.
    fn way<'a>(&mut self, board: &Board<'a>, from: Move, goal: Goal<'a>) -> Option<Vec<Move>> {
        self.searches += 1;
        let mut path = vec![from];
        while let Some(&(train, visit)) = path.last() {
            if goal(board, (train, visit)) {
                return Some(path.split_off(1));
            }
            self.work += 1;
            let open = |&&next: &&usize| self.seen[next] != self.searches && board.is_free((train, next));
            match board.visit((train, visit)).next.iter().find(open) {
                Some(&next) => {
                    self.seen[next] = self.searches;
                    path.push((train, next));
                }
                None => drop(path.pop()),
            }
        }
        None
    }
}

type Goal<'a> = fn(&Board<'a>, Move) -> bool;
