//! Where the trains stand, and which moves that allows, times aside.

use railsat_disjunctive::Network;
use railsat_model::{Spacing, Train, Use, Visit};

use crate::waits::Waits;

/// A train and the visit that it enters.
pub(crate) type Move = (usize, usize);

#[derive(Clone)]
pub(crate) struct Board<'a> {
    network: &'a Network<'a>,
    /// The instance's trains, perhaps with fewer routes.
    trains: &'a [Train],
    waits: &'a Waits,
    /// For each resource, the trains on it in the order in which they entered.
    holders: Vec<Vec<(usize, Use)>>,
    /// `None` before a train starts.
    pub positions: Vec<Option<usize>>,
}

impl<'a> Board<'a> {
    pub fn new(network: &'a Network, trains: &'a [Train], waits: &'a Waits) -> Self {
        let holders = vec![Vec::new(); network.holds.len()];
        Self { network, trains, waits, holders, positions: vec![None; trains.len()] }
    }

    pub fn visit(&self, (train, visit): Move) -> &'a Visit {
        &self.trains[train].visits[visit]
    }

    /// The visits that may come after one, or first.
    pub fn after(&self, train: usize, visit: Option<usize>) -> &'a [usize] {
        visit.map_or(&[0], |visit| &self.visit((train, visit)).next)
    }

    /// What a train holds now.
    pub fn held_by(&self, train: usize) -> &'a [Use] {
        self.positions[train].map_or(&[], |visit| &self.visit((train, visit)).uses)
    }

    /// The resources on which other trains may be in the way.
    pub fn needs(&self, step: Move) -> impl Iterator<Item = usize> {
        self.visit(step).uses.iter().flat_map(|hold| self.network.sharing.rivals(hold.resource)).copied()
    }

    /// How a move would have to keep behind each train that is in its way.
    fn spacings(&self, step: Move) -> impl Iterator<Item = Spacing> {
        let sharing = &self.network.sharing;
        self.visit(step).uses.iter().flat_map(move |&wanted| {
            let holders = sharing.rivals(wanted.resource).iter().flat_map(|&rival| &self.holders[rival]);
            holders.filter(move |(holder, _)| *holder != step.0).map(move |&(_, held)| sharing.spacing(held, wanted))
        })
    }

    /// Whether no other train is on what a visit needs, not even one that it could follow.
    pub fn is_empty(&self, step: Move) -> bool {
        self.spacings(step).next().is_none()
    }

    /// Whether another train on its track has to leave before this one.
    pub fn is_behind(&self, train: usize) -> bool {
        self.held_by(train).iter().any(|hold| self.holders[hold.resource][0].0 != train)
    }

    /// A train that has to reach some visit before this move can be made from `from`.
    pub fn awaited(&self, from: Option<usize>, (train, to): Move) -> Option<Move> {
        let goals =
            self.waits.before(train, from, to).filter_map(|wait| Some((wait.event.stay.train, wait.settled_at?)));
        goals.into_iter().find(|&(other, goal)| {
            self.positions[other].is_none_or(|at| at < goal && !self.visit((other, at)).next.is_empty())
        })
    }

    /// Whether a train can make this move from where it stands.
    pub fn allows(&self, step: Move) -> bool {
        self.spacings(step).all(|spacing| matches!(spacing, Spacing::Following(_)))
            && !self.is_behind(step.0)
            && self.awaited(self.positions[step.0], step).is_none()
    }

    pub fn make(&mut self, step @ (train, visit): Move) {
        self.held_by(train).iter().for_each(|hold| self.holders[hold.resource].retain(|held| held.0 != train));
        self.positions[train] = Some(visit);
        self.visit(step).uses.iter().for_each(|&hold| self.holders[hold.resource].push((train, hold)));
    }

    /// Whether a train on this visit would have to wait for another before it goes on.
    pub fn has_to_wait_at(&self, (train, visit): Move) -> bool {
        self.after(train, Some(visit)).iter().any(|&next| self.awaited(Some(visit), (train, next)).is_some())
    }

    pub fn is_passing_place(&self, (train, visit): Move) -> bool {
        self.network.place(train, visit).made.is_some()
    }
}
