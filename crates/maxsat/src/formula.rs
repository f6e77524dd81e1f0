//! The clauses in the SAT solver, and a record of those that the caller gave.

use rustsat::{
    OutOfMemory,
    encodings::{
        CollectClauses,
        card::{BoundUpper, BoundUpperIncremental, Totalizer},
    },
    instances::{BasicVarManager, ManageVars},
    types::{Clause, Lit, Var},
};

use crate::backend::{Backend, Sat};

/// A literal that every solver holds true. Clauses may contain it and its negation at no cost.
pub const TRUE: Lit = Lit::positive(0);

pub(crate) struct Formula {
    pub sat: Sat,
    pub variables: u32,
    pub clauses: usize,
    /// The caller's hard clauses, each ended by [`TRUE`].
    given: Vec<Lit>,
}

impl Formula {
    pub fn new(backend: Backend, long_calls: bool) -> Self {
        let mut formula = Self { sat: Sat::new(backend, long_calls), variables: 1, clauses: 0, given: Vec::new() };
        formula.add_derived(&[TRUE]);
        formula
    }

    pub fn new_literal(&mut self) -> Lit {
        self.variables += 1;
        Lit::positive(self.variables - 1)
    }

    pub fn add_given(&mut self, clause: &[Lit]) {
        if clause.contains(&TRUE) {
            return;
        }
        let start = self.given.len();
        self.given.extend(clause.iter().filter(|&&literal| literal != !TRUE));
        self.clauses += 1;
        self.sat.reserve(self.variables);
        self.sat.add(&self.given[start..]);
        self.given.push(TRUE);
    }

    /// Adds a clause that only the search needs.
    pub fn add_derived(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        self.sat.reserve(self.variables);
        self.sat.add(clause);
    }

    pub fn given(&self) -> impl Iterator<Item = &[Lit]> {
        self.given.split_inclusive(|&literal| literal == TRUE).map(|clause| &clause[..clause.len() - 1])
    }

    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u32>) -> Option<bool> {
        self.sat.reserve(self.variables);
        self.sat.solve(assumptions, conflicts)
    }

    /// The literal for "at most `bound` inputs are true", encoded on demand; `None` if that always holds.
    pub fn at_most(&mut self, totalizer: &mut Totalizer, bound: usize) -> Option<Lit> {
        let mut variables = BasicVarManager::from_next_free(Var::new(self.variables));
        let mut clauses = Collected(Vec::new());
        totalizer.encode_ub_change(bound..=bound, &mut clauses, &mut variables).expect("out of memory");
        self.variables = variables.n_used();
        for clause in &clauses.0 {
            self.add_derived(clause.as_ref());
        }
        totalizer.enforce_ub(bound).expect("the bound was just encoded").pop()
    }
}

struct Collected(Vec<Clause>);

impl CollectClauses for Collected {
    fn n_clauses(&self) -> usize {
        self.0.len()
    }

    fn extend_clauses<T: IntoIterator<Item = Clause>>(&mut self, clauses: T) -> Result<(), OutOfMemory> {
        self.0.extend(clauses);
        Ok(())
    }
}
