//! The growing formula. It takes each clause once, so its size tells whether a round made progress.

use std::hash::BuildHasher;

use railsat_maxsat::{Lit, Solver, TRUE, tune};
use railsat_unary::Sink;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Backend;

pub struct Cnf {
    pub solver: Solver,
    pub travel_refinements: u64,
    pub resource_refinements: u64,
    /// By hash, where a clause starts in `literals`. A collision only lets a clause in twice.
    seen: FxHashMap<u64, usize>,
    literals: Vec<Lit>,
    size: u64,
}

impl Cnf {
    pub fn new(backend: Backend) -> Self {
        let mut solver = Solver::new(match backend {
            Backend::Cadical => railsat_maxsat::Backend::Cadical,
            Backend::Minisat => railsat_maxsat::Backend::Minisat,
        });
        solver.settings.trim_rounds = tune!("TRIM", 0) as u32;
        solver.settings.minimise_conflicts = tune!("MIN", 100) as u32;
        solver.settings.exhaust_conflicts = tune!("EXH", 0) as u32;
        let (seen, literals) = Default::default();
        Self { solver, travel_refinements: 0, resource_refinements: 0, seen, literals, size: 0 }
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

    /// Adds a clause unless it is trivial or known; returns whether it did.
    pub fn learn(&mut self, clause: &[Lit]) -> bool {
        if clause.contains(&TRUE) {
            return false;
        }
        let hash = FxBuildHasher.hash_one(clause);
        if self.seen.get(&hash).is_some_and(|&start| self.literals[start..].strip_prefix(clause).is_some_and(|rest| rest[0] == TRUE)) {
            return false;
        }
        self.seen.insert(hash, self.literals.len());
        self.literals.extend(clause);
        self.literals.push(TRUE);
        self.add(clause);
        true
    }

    pub fn learn_travel(&mut self, clause: &[Lit]) {
        self.travel_refinements += u64::from(self.learn(clause));
    }

    pub fn learn_resource(&mut self, clause: &[Lit]) {
        self.resource_refinements += u64::from(self.learn(clause));
    }
}

impl Sink<Lit> for Cnf {
    fn new_literal(&mut self) -> Lit {
        let literal = self.fresh();
        if tune!("TPHASE", 0) == 1 {
            self.solver.prefer(!literal);
        }
        literal
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.add(clause);
    }
}

impl Cnf {
    /// Notes progress that adds neither a variable nor a clause.
    pub fn grew(&mut self) {
        self.size += 1;
    }
}
