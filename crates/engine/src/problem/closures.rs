//! Narrows the windows of the legs that cannot be done before a closure begins.
//!
//! The earliest times then count the closures, and so does every bound that starts from them.

use super::{Claim, Leg, Problem};
use crate::{
    ids::{IdRange, IndexVec, ResourceId, TrainId, filled},
    units::Time,
};

/// For each resource, when each closure begins and ends, in time order.
type Closures = IndexVec<ResourceId, Vec<(Time, Time)>>;

/// A train that meets closure after closure is left to the solver after this many. Each costs a pass over the train.
const MOST_PASSES: usize = 64;

impl Problem {
    /// The problem must have been analysed, and is so again afterwards.
    pub fn wait_for_closures(&mut self) {
        let mut closed: Closures = filled(Vec::new(), self.resources);
        for claim in self.claims.iter().filter(|claim| self.legs[claim.leg].visit.is_none()) {
            let from = self.legs[claim.leg].earliest;
            closed[claim.resource].push((from, from + claim.length));
        }
        if closed.iter().all(Vec::is_empty) {
            return;
        }
        for train in self.trains.indices() {
            for _ in 0..MOST_PASSES {
                if !self.postpone_legs(train, &closed) {
                    break;
                }
                self.analyse_train(train);
            }
        }
        self.has_choice = self.trains.iter().any(|train| train.has_choice);
    }

    /// Returns whether any leg of the train had to wait.
    fn postpone_legs(&mut self, train: TrainId, closed: &Closures) -> bool {
        let mut has_postponed = false;
        for id in self.trains[train].events.ids().flat_map(|event| self.events[event].legs.ids()).collect::<Vec<_>>() {
            let leg = &self.legs[id];
            let reopenings = self.claims_of(id).iter().filter_map(|claim| self.reopening(leg, claim, closed));
            if let Some(time) = reopenings.max().filter(|_| leg.open && leg.visit.is_some()) {
                (self.legs[id].earliest, has_postponed) = (time, true);
            }
        }
        has_postponed
    }

    /// The end of the last closure that the claim reaches into at the earliest times.
    fn reopening(&self, leg: &Leg, claim: &Claim, closed: &Closures) -> Option<Time> {
        let start = self.events[leg.from].earliest.max(leg.earliest);
        let end = if leg.blocking { self.events[leg.to].earliest.max(start + leg.duration) } else { start };
        let periods = &closed[claim.resource];
        let begun = &periods[..periods.partition_point(|&(from, _)| from < end + claim.length)];
        begun.last().map(|&(_, until)| until).filter(|&until| until > start)
    }
}
