//! Which two clusters to prove together next.
//!
//! Cheap merges of clusters that collide badly come first: they raise the bound most for their work. A merge that runs
//! out of its budget waits until nothing else is left, and the budget then grows.

use std::{cmp::Ordering, collections::BinaryHeap};

use railsat_model::{Cost, Time};
use rustc_hash::FxHashMap;

use super::partition::{ClusterId, Partition};

/// The factor by which the budget grows. The first is that much less than the work of a quick case.
const BUDGET_GROWTH: u64 = 3;
/// A merge is expected to take at least this many times the work of its parts.
const EXPECTED_GROWTH: f64 = 1.5;
/// Less work than this makes no difference to the order.
const TRIFLING_WORK: f64 = 1e5;

pub struct Merges {
    offers: BinaryHeap<Offer>,
    /// The budgets that were not enough.
    failed: FxHashMap<Vec<ClusterId>, Failure>,
    /// Whether some merge has been passed over for the budget since the last [`Merges::restart`].
    has_waiting: bool,
    budget: u64,
}

struct Failure {
    budget: u64,
    /// What the attempt did prove.
    bound: Cost,
}

struct Offer {
    score: f64,
    parts: Vec<ClusterId>,
}

impl Merges {
    pub fn new(quick_work: u64) -> Self {
        let budget = (quick_work / BUDGET_GROWTH).max(1);
        Self { offers: BinaryHeap::new(), failed: FxHashMap::default(), has_waiting: false, budget }
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }

    pub fn has_waiting(&self) -> bool {
        self.has_waiting
    }

    /// Forgets all offers.
    pub fn restart(&mut self) {
        self.offers.clear();
        self.has_waiting = false;
    }

    /// Raises the budget if that lets a waiting merge go ahead. The offers must then be made again.
    pub fn raise_budget(&mut self) -> bool {
        if self.has_waiting {
            self.budget = self.budget.saturating_mul(BUDGET_GROWTH);
        }
        self.has_waiting
    }

    /// Offers to merge two clusters that collide for `seconds`, and whose known cost is `excess` above their bounds.
    pub fn offer_pair(&mut self, partition: &Partition, mut pair: [ClusterId; 2], seconds: Time, excess: Cost) {
        pair.sort_unstable();
        let trains = pair.iter().map(|&id| partition[id].trains.len()).sum::<usize>() as f64;
        let work = pair.iter().map(|&id| partition[id].work).sum::<u64>() as f64;
        let gain = (seconds as f64 + 0.01) * (excess as f64 / trains).sqrt();
        self.offer(partition, pair.to_vec(), gain / (work + TRIFLING_WORK).sqrt() / trains);
    }

    /// Offers to prove these clusters, in increasing order, as one, before any pair.
    pub fn offer_first(&mut self, partition: &Partition, parts: Vec<ClusterId>) {
        self.offer(partition, parts, f64::MAX);
    }

    fn offer(&mut self, partition: &Partition, parts: Vec<ClusterId>, score: f64) {
        let work = parts.iter().map(|&id| partition[id].work).sum::<u64>() as f64;
        let has_failed = self.failed.get(&parts).is_some_and(|failure| failure.budget >= self.budget);
        if has_failed || work * EXPECTED_GROWTH > self.budget as f64 {
            self.has_waiting = true;
        } else {
            self.offers.push(Offer { score, parts });
        }
    }

    /// The best offer that has not been tried with this budget. Its clusters may have changed since it was made.
    pub fn take_best(&mut self) -> Option<Vec<ClusterId>> {
        let is_untried = |parts: &Vec<ClusterId>| self.failed.get(parts).is_none_or(|it| it.budget < self.budget);
        std::iter::from_fn(|| self.offers.pop()).map(|offer| offer.parts).find(is_untried)
    }

    pub fn note_failure(&mut self, parts: Vec<ClusterId>, budget: u64, bound: Cost) {
        self.failed.insert(parts, Failure { budget, bound });
    }

    /// What a failed attempt has proved of these clusters together.
    pub fn known_bound(&self, parts: &[ClusterId]) -> Cost {
        self.failed.get(parts).map_or(0, |failure| failure.bound)
    }
}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then_with(|| other.parts.cmp(&self.parts))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Offer {}
