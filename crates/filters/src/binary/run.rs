//! What the five filters share: finding supports, removing values, counting, and their queue.

use std::collections::VecDeque;

use super::{
    arcs::{Arc, Arcs},
    creep::Creep,
    network::Var,
};
use crate::{Budget, Domain, Network, Status, outcome::Halt};

/// One filter's run over a network.
pub(super) struct Run<'r, 'b> {
    pub arcs: &'r Arcs,
    network: &'r mut Network,
    pub budget: &'r mut Budget<'b>,
    creep: Creep,
    /// The arcs already listed among their target's pruners.
    listed: Vec<bool>,
}

impl<'r, 'b> Run<'r, 'b> {
    pub fn of(
        network: &'r mut Network,
        arcs: &'r Arcs,
        budget: &'r mut Budget<'b>,
        filter: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Status {
        if network.domains.iter().any(Domain::is_empty) {
            return Status::Inconsistent;
        }
        let (creep, listed) = (Creep::new(network.domains.len()), vec![false; arcs.all.len()]);
        let mut run = Self { arcs, network, budget, creep, listed };
        let status = Status::of(filter(&mut run));
        for pruners in &mut run.network.pruners {
            pruners.sort_unstable();
            pruners.dedup();
        }
        status
    }

    pub fn arc(&self, arc: usize) -> &'r Arc {
        &self.arcs.all[arc]
    }

    pub fn domain(&self, variable: usize) -> &Domain {
        &self.network.domains[variable]
    }

    /// One counted constraint check.
    pub fn check(&mut self, arc: &Arc, a: i64, b: i64) -> Result<bool, Halt> {
        self.network.counters.checks += 1;
        self.budget.spend(1)?;
        Ok(arc.allows(a, b))
    }

    /// The least value of `sources` that supports `a`.
    pub fn first_support(&mut self, arc: &Arc, a: i64, sources: &Domain) -> Result<Option<i64>, Halt> {
        for b in sources.values() {
            if self.check(arc, a, b)? {
                return Ok(Some(b));
            }
        }
        Ok(None)
    }

    /// The values of an arc's target that have a support.
    pub fn supported(&mut self, arc: &Arc) -> Result<Domain, Halt> {
        if arc.is_arithmetic() {
            let checks = self.domain(arc.source).spans().len() * arc.differences.spans().len();
            self.network.counters.checks += checks as u64;
            self.budget.spend(checks + self.domain(arc.target).spans().len())?;
            return Ok(self.domain(arc.source).plus(&arc.differences).intersection(self.domain(arc.target)));
        }
        let (targets, sources) = (self.domain(arc.target).clone(), self.domain(arc.source).clone());
        let mut kept = Domain::default();
        for a in targets.values() {
            if self.first_support(arc, a, &sources)?.is_some() {
                kept.push(a, a);
            }
        }
        Ok(kept)
    }

    /// Narrows an arc's target to `kept`, a subset of its domain. Returns the old domain if it had more.
    pub fn narrow(&mut self, index: usize, kept: Domain) -> Result<Option<Domain>, Halt> {
        let arc = self.arc(index);
        if kept == *self.domain(arc.target) {
            return Ok(None);
        }
        if !std::mem::replace(&mut self.listed[index], true) {
            self.network.pruners[arc.target].extend(arc.members.iter().map(|&member| (member, Var(arc.source))));
        }
        let old = self.replace(arc.target, kept);
        let (Some(before), Some(after)) = (old.bounds(), self.domain(arc.target).bounds()) else {
            return Err(Halt::Inconsistent);
        };
        self.creep.record(index, arc.target, before, after);
        if let Some(doomed) = self.creep.endless(&self.arcs.all, &self.network.domains) {
            self.replace(doomed, Domain::default());
            return Err(Halt::Inconsistent);
        }
        Ok(Some(old))
    }

    /// Removes the values of an arc's target that have no support. Returns the old domain if there were any.
    pub fn revise(&mut self, arc: usize) -> Result<Option<Domain>, Halt> {
        let kept = self.supported(self.arc(arc))?;
        self.narrow(arc, kept)
    }

    fn replace(&mut self, variable: usize, kept: Domain) -> Domain {
        let Network { domains, counters, .. } = &mut *self.network;
        counters.prunes = counters.prunes.saturating_add(domains[variable].len() - kept.len());
        std::mem::replace(&mut domains[variable], kept)
    }
}

/// A first-in, first-out queue of indices, each at most once.
pub(super) struct Queue {
    order: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Queue {
    pub fn empty(size: usize) -> Self {
        Self { order: VecDeque::new(), queued: vec![false; size] }
    }

    pub fn full(size: usize) -> Self {
        Self { order: (0..size).collect(), queued: vec![true; size] }
    }

    pub fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.queued[index], true) {
            self.order.push_back(index);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.order.pop_front().inspect(|&index| self.queued[index] = false)
    }
}
