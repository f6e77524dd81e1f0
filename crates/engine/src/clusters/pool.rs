//! Every set of trains that has been solved by itself, and the bound that these overlapping sets give together.

use railsat_model::{Cost, Schedule};
use rustc_hash::FxHashMap;

use super::packing::{Column, pack};

pub struct Pool {
    /// For each train, what it costs at least when it runs alone.
    alone: Vec<Cost>,
    sets: Vec<Set>,
    index: FxHashMap<Vec<usize>, usize>,
    /// For each train, its part of the last packing: how much more than alone the sets already make it pay.
    charged: Vec<f64>,
    bound: Cost,
    /// Whether a set has gained since the last packing.
    is_stale: bool,
}

/// Trains that have been solved with no other about.
pub struct Set {
    /// In increasing order.
    pub trains: Vec<usize>,
    /// They cost this much or more.
    pub bound: Cost,
    /// The cheapest paths found for them, with their cost.
    pub found: Option<(Cost, Schedule)>,
    /// The work that was allowed, and that was done.
    pub budget: u64,
    pub work: u64,
}

impl Set {
    pub fn is_proved(&self) -> bool {
        self.found.as_ref().is_some_and(|(cost, _)| *cost == self.bound)
    }
}

impl Pool {
    /// Starts from a bound for each train.
    pub fn new(alone: Vec<Cost>) -> Self {
        let (charged, bound) = (vec![0.0; alone.len()], alone.iter().sum());
        Self { alone, sets: Vec::new(), index: FxHashMap::default(), charged, bound, is_stale: false }
    }

    /// A bound on the cost of all trains, as of the last [`Pool::pack`].
    pub fn bound(&self) -> Cost {
        self.bound
    }

    pub fn sets(&self) -> &[Set] {
        &self.sets
    }

    pub fn find(&self, trains: &[usize]) -> Option<&Set> {
        self.index.get(trains).map(|&at| &self.sets[at])
    }

    pub fn total_alone(&self) -> Cost {
        self.alone.iter().sum()
    }

    pub fn cost_alone(&self, trains: &[usize]) -> Cost {
        trains.iter().map(|&train| self.alone[train]).sum()
    }

    /// How much more the set's trains cost together than each alone.
    pub fn gain(&self, set: &Set) -> Cost {
        set.bound - self.cost_alone(&set.trains)
    }

    /// What the packing charges these trains above their costs alone. A set of them helps only if it gains more.
    pub fn charge(&self, trains: &[usize]) -> f64 {
        trains.iter().map(|&train| self.charged[train]).sum()
    }

    /// The mean charge of the trains that have one; at least 1.
    pub fn typical_charge(&self) -> f64 {
        let charged = self.charged.iter().filter(|&&charge| charge > 0.0);
        1.0 + charged.clone().sum::<f64>() / charged.count().max(1) as f64
    }

    pub fn add(&mut self, set: Set) {
        self.is_stale |= self.gain(&set) as f64 > self.charge(&set.trains);
        if let [train] = set.trains[..] {
            self.alone[train] = self.alone[train].max(set.bound);
        }
        match self.index.get(&set.trains) {
            Some(&at) if set.bound >= self.sets[at].bound => self.sets[at] = set,
            Some(&at) => self.sets[at].budget = self.sets[at].budget.max(set.budget),
            None => {
                self.index.insert(set.trains.clone(), self.sets.len());
                self.sets.push(set);
            }
        }
    }

    /// Brings the bound and the charges up to date. Returns the work done.
    pub fn pack(&mut self) -> u64 {
        if !std::mem::take(&mut self.is_stale) {
            return 0;
        }
        let columns = self.sets.iter().map(|set| Column { members: set.trains.clone(), cost: self.gain(set) });
        let packing = pack(self.alone.len(), columns.filter(|column| column.cost > 0).collect());
        self.bound = self.bound.max(self.total_alone() + packing.bound);
        self.charged = packing.parts;
        packing.work
    }
}
