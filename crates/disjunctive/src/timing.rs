//! The earliest times under a growing set of arcs.

use std::collections::VecDeque;

use railsat_model::{Schedule, Step, Time};

use crate::{
    arcs::{Arc, ORIGIN, Rank},
    network::Network,
};

/// A second, and a rank within it.
type Moment = (Time, u32);

/// The least time and rank of each node.
pub struct Timing {
    moments: Vec<Moment>,
    /// The rank of a node that nothing precedes in its second. Nodes that only leave resources go before those that
    /// take some, which settles most ties without an arc.
    first_ranks: Vec<u32>,
    out: Vec<Vec<Arc>>,
    trail: Vec<Change>,
}

enum Change {
    ArcFrom(usize),
    Moved(usize, Moment),
}

impl Timing {
    /// The times on these routes before any conflict is resolved; `None` if even they break a rule.
    pub fn new(network: &Network, on: &[bool]) -> Option<Self> {
        let first_ranks: Vec<u32> = network.nodes.iter().map(|node| u32::from(node.takes)).collect();
        let moments = network.nodes.iter().zip(&first_ranks).map(|(node, &rank)| (node.earliest, rank)).collect();
        let mut timing = Self { moments, first_ranks, out: vec![Vec::new(); network.nodes.len()], trail: Vec::new() };
        let mut fixed = network.fixed.iter().filter(|choice| choice.applies(on));
        fixed.all(|choice| timing.add(&choice.options[0])).then_some(timing)
    }

    pub(crate) fn moment(&self, node: usize) -> Moment {
        self.moments[node]
    }

    /// When a node happens.
    pub fn time(&self, node: usize) -> Time {
        self.moments[node].0
    }

    /// The earliest moment that an arc allows its head.
    fn demand(&self, arc: &Arc) -> Moment {
        let (time, rank) = self.moments[arc.from];
        let rank = match arc.rank {
            Rank::Any => 0,
            Rank::NotBefore => rank,
            Rank::After => rank + 1,
        };
        (time + arc.gap, rank.max(self.first_ranks[arc.to]))
    }

    /// Whether an arc holds without delaying anything.
    pub fn satisfies(&self, arc: &Arc) -> bool {
        self.moments[arc.to] >= self.demand(arc)
    }

    /// Adds arcs and delays what they delay. If that cannot end, returns false; then only [`Timing::undo`] is of use.
    pub fn add(&mut self, arcs: &[Arc]) -> bool {
        arcs.iter().all(|&added| {
            self.out[added.from].push(added);
            self.trail.push(Change::ArcFrom(added.from));
            let mut due = VecDeque::from([added]);
            while let Some(arc) = due.pop_front() {
                let (moment, old) = (self.demand(&arc), self.moments[arc.to]);
                if moment <= old {
                    continue;
                }
                // Any new cycle runs through the new arc: it comes back later, or keeps raising ranks.
                let circular = arc.to == added.from && moment.0 > old.0 || moment.1 as usize > self.moments.len();
                if circular || arc.to == ORIGIN {
                    return false;
                }
                self.trail.push(Change::Moved(arc.to, old));
                self.moments[arc.to] = moment;
                due.extend(&self.out[arc.to]);
            }
            true
        })
    }

    /// The present state, to come back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back all that was added since a mark.
    pub fn undo(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::ArcFrom(node) => drop(self.out[node].pop()),
                Change::Moved(node, moment) => self.moments[node] = moment,
            }
        }
    }

    /// These times on the routes whose switches are `on`.
    pub fn schedule(&self, network: &Network, on: &[bool]) -> Schedule {
        let mut trains = vec![Vec::new(); network.instance.trains.len()];
        for place in network.places.iter().filter(|place| place.made.is_none_or(|switch| on[switch])) {
            let (enter, rank) = self.moments[place.enter];
            trains[place.train].push(Step { visit: place.visit, enter, rank });
        }
        Schedule { trains }
    }
}
