//! The counted supports of AC4 and 2-C4, and their second phase, which propagates removed values.
//!
//! A difference needs no table: a count is above zero exactly where the other domain, moved by the allowed
//! differences, reaches.

use rustc_hash::FxHashMap;

use super::run::{Queue, Run};
use crate::{Domain, outcome::Halt};

/// The papers' `S` and `Counter` for one arc, over the values that its variables had when it was made.
pub(super) struct Table {
    targets: Vec<i64>,
    sources: Vec<i64>,
    /// One bit for each source and target, by source.
    supports: Vec<u64>,
    counts: Vec<u32>,
}

impl Table {
    pub fn bytes(targets: u64, sources: u64) -> u64 {
        targets * sources / 8 + 12 * targets + 8 * sources
    }

    fn blank(targets: Vec<i64>, sources: Vec<i64>) -> Self {
        let supports = vec![0; (targets.len() * sources.len()).div_ceil(64)];
        Self { supports, counts: vec![0; targets.len()], targets, sources }
    }

    /// Checks every pair of values of an arc.
    pub fn checked(run: &mut Run<'_, '_>, arc: usize) -> Result<Self, Halt> {
        let arc = run.arc(arc);
        let [targets, sources] = [arc.target, arc.source].map(|variable| run.domain(variable).values().collect());
        let mut table = Self::blank(targets, sources);
        for source in 0..table.sources.len() {
            for target in 0..table.targets.len() {
                if run.check(arc, table.targets[target], table.sources[source])? {
                    table.add(source, target);
                }
            }
        }
        Ok(table)
    }

    /// The table of the inverse arc, without a check: support is symmetric.
    pub fn inverse(&self) -> Self {
        let mut inverse = Self::blank(self.sources.clone(), self.targets.clone());
        for source in 0..self.sources.len() {
            let supported = (0..self.targets.len()).filter(|&target| self.has(source, target));
            supported.for_each(|target| inverse.add(target, source));
        }
        inverse
    }

    fn add(&mut self, source: usize, target: usize) {
        let bit = source * self.targets.len() + target;
        self.supports[bit / 64] |= 1 << (bit % 64);
        self.counts[target] += 1;
    }

    fn has(&self, source: usize, target: usize) -> bool {
        let bit = source * self.targets.len() + target;
        self.supports[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// Takes the supports of removed source values from the counts. Returns the steps that it took.
    fn withdraw(&mut self, removed: &Domain) -> usize {
        let mut rows = 1;
        for &(min, max) in removed.spans() {
            for source in self.sources.partition_point(|&b| b < min)..self.sources.partition_point(|&b| b <= max) {
                rows += 1;
                for target in 0..self.targets.len() {
                    self.counts[target] -= u32::from(self.has(source, target));
                }
            }
        }
        rows * self.targets.len()
    }

    fn supported(&self) -> Domain {
        self.targets.iter().zip(&self.counts).filter(|(_, count)| **count > 0).map(|(&a, _)| a).collect()
    }
}

/// The tables, and the removed values that still count in them.
pub(super) struct Supports {
    /// Departure: the paper keeps a counter for each pair of variables, which is right for blocks only. AC4 needs one
    /// for each constraint, so tables go by arc.
    pub tables: FxHashMap<usize, Table>,
    removed: Vec<Domain>,
    queue: Queue,
}

impl Supports {
    pub fn new(run: &Run<'_, '_>) -> Self {
        let variables = run.arcs.leaving.len();
        let removed = vec![Domain::default(); variables];
        Self { tables: FxHashMap::default(), removed, queue: Queue::empty(variables) }
    }

    /// Removes and queues the values of an arc's target whose count is zero.
    pub fn prune(&mut self, run: &mut Run<'_, '_>, arc: usize) -> Result<(), Halt> {
        let target = run.arc(arc).target;
        let old = match self.tables.get(&arc) {
            Some(table) => run.narrow(arc, table.supported().intersection(run.domain(target)))?,
            None => run.revise(arc)?,
        };
        if let Some(old) = old {
            self.removed[target] = self.removed[target].union(&old.without(run.domain(target)));
            self.queue.push(target);
        }
        Ok(())
    }

    /// Departure: Procedure 2C4 returns (line 15) after the first removed value. It must empty the queue.
    pub fn propagate(mut self, run: &mut Run<'_, '_>) -> Result<(), Halt> {
        while let Some(variable) = self.queue.pop() {
            let removed = std::mem::take(&mut self.removed[variable]);
            for &arc in &run.arcs.leaving[variable] {
                if let Some(table) = self.tables.get_mut(&arc) {
                    run.budget.spend(table.withdraw(&removed))?;
                }
                self.prune(run, arc)?;
            }
        }
        Ok(())
    }
}
