//! The growing formula. It takes each clause once, so its size tells whether a round made progress.

use std::hash::BuildHasher;

use railsat_maxsat::{Lit, Settings, Solver, TRUE};
use railsat_unary::Sink;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pace::Pace;
use crate::{
    api::{Backend, Stats},
    units::Cost,
};

/// The conflicts allowed for dropping one literal from a core.
const MINIMISE_CONFLICTS: u32 = 20;

pub struct Cnf {
    pub solver: Solver,
    travel_refinements: u64,
    resource_refinements: u64,
    /// By hash, where a clause starts in `literals`. A collision only lets a clause in twice.
    seen: FxHashMap<u64, usize>,
    /// The learnt clauses, each ended by [`TRUE`].
    literals: Vec<Lit>,
    size: u64,
}

impl Cnf {
    pub fn new(backend: Backend, pace: Pace, has_cost_chains: bool) -> Self {
        let thorough = pace == Pace::Thorough;
        let mut settings = Settings::default();
        // Trimming and exhaustion have not been seen to pay here.
        (settings.trim_rounds, settings.exhaust_conflicts) = (0, 0);
        settings.minimise_conflicts = if thorough || has_cost_chains { MINIMISE_CONFLICTS } else { 0 };
        (settings.disjoint_first, settings.long_calls) = (thorough, thorough);
        let backend = match backend {
            Backend::Cadical => railsat_maxsat::Backend::Cadical,
            Backend::Minisat => railsat_maxsat::Backend::Minisat,
        };
        let (solver, (seen, literals)) = (Solver::with_settings(backend, settings), Default::default());
        Self { solver, travel_refinements: 0, resource_refinements: 0, seen, literals, size: 0 }
    }

    /// Notes progress that adds neither a variable nor a clause.
    pub fn grew(&mut self) {
        self.size += 1;
    }

    /// Grows with every variable and clause.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn fresh(&mut self) -> Lit {
        self.size += 1;
        self.solver.new_literal()
    }

    /// Adds a clause that the caller knows to be new.
    pub fn add(&mut self, clause: &[Lit]) {
        self.size += 1;
        self.solver.add_hard(clause);
    }

    /// Adds a clause that a model may break at a price.
    pub fn add_soft(&mut self, clause: &[Lit], price: Cost) {
        self.size += 1;
        self.solver.add_soft(clause, price.get());
    }

    /// Adds a clause unless it is trivial or known; returns whether it did.
    pub fn learn(&mut self, clause: &[Lit]) -> bool {
        if clause.contains(&TRUE) {
            return false;
        }
        let hash = FxBuildHasher.hash_one(clause);
        if self
            .seen
            .get(&hash)
            .is_some_and(|&start| self.literals[start..].strip_prefix(clause).is_some_and(|rest| rest[0] == TRUE))
        {
            return false;
        }
        self.seen.insert(hash, self.literals.len());
        self.literals.extend(clause);
        self.literals.push(TRUE);
        self.add(clause);
        true
    }

    /// [`Cnf::add`] for a clause that carries a time along one train.
    pub fn add_travel(&mut self, clause: &[Lit]) {
        self.travel_refinements += 1;
        self.add(clause);
    }

    /// [`Cnf::learn`] for a clause that carries a time along one train.
    pub fn learn_travel(&mut self, clause: &[Lit]) {
        self.travel_refinements += u64::from(self.learn(clause));
    }

    /// [`Cnf::learn`] for a clause between trains.
    pub fn learn_resource(&mut self, clause: &[Lit]) {
        self.resource_refinements += u64::from(self.learn(clause));
    }

    /// A new literal that is true exactly if one of these is.
    pub fn any_of(&mut self, literals: &[Lit]) -> Lit {
        let any = self.fresh();
        literals.iter().for_each(|&literal| self.add(&[!literal, any]));
        self.add(&[literals, &[!any]].concat());
        any
    }

    /// `count` literals: exactly one is true if `condition` is, and none otherwise.
    pub fn choose_one(&mut self, condition: Lit, count: usize) -> Vec<Lit> {
        match count {
            0 | 1 => vec![condition; count],
            2 if condition == TRUE => {
                let first = self.fresh();
                vec![first, !first]
            }
            _ => {
                let options: Vec<Lit> = (0..count).map(|_| self.fresh()).collect();
                self.add(&[&options[..], &[!condition]].concat());
                for (index, &option) in options.iter().enumerate() {
                    self.add(&[!option, condition]);
                    options[..index].iter().for_each(|&other| self.add(&[!option, !other]));
                }
                options
            }
        }
    }

    pub fn stats(&self) -> Stats {
        let stats = self.solver.stats();
        Stats {
            sat_calls: stats.sat_calls,
            unsat_calls: stats.unsat_calls,
            travel_refinements: self.travel_refinements,
            resource_refinements: self.resource_refinements,
            variables: stats.variables,
            clauses: stats.clauses,
            ..Stats::default()
        }
    }
}

impl Sink<Lit> for Cnf {
    fn new_literal(&mut self) -> Lit {
        self.fresh()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.add(clause);
    }
}
