//! The core-guided loop: assume the soft literals, and relax each core until a model remains.

use std::fmt::Write;

use rustsat::types::Lit;

use crate::{
    Backend, Interrupt, TRUE, Weight,
    adder::Cap,
    chains::draw_weight,
    formula::Formula,
    softs::{Softs, Sum},
};

/// How the search is tuned. None of it changes an optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Assume heavy soft literals before light ones.
    pub stratify: bool,
    /// How often a core is solved again to shrink it.
    pub trim_rounds: u32,
    /// The conflicts allowed for dropping one literal from a core; 0 turns minimising off.
    pub minimise_conflicts: u32,
    /// The conflicts allowed for raising a new totalizer's bound; 0 turns exhaustion off.
    pub exhaust_conflicts: u32,
    /// Hold back totalizers until the cores run out, so that disjoint cores come first.
    pub disjoint_first: bool,
    /// Set the SAT solver up for calls of seconds, not microseconds.
    pub long_calls: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stratify: true,
            trim_rounds: 1,
            minimise_conflicts: 100,
            exhaust_conflicts: 100,
            disjoint_first: true,
            long_calls: false,
        }
    }
}

/// How [`Solver::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The model has this cost, and none has less.
    Optimal(Weight),
    /// After [`Solver::cap`]: the model costs this much at most, which is below the cap.
    Satisfiable(Weight),
    /// The hard clauses have no model; after [`Solver::harden`] or [`Solver::cap`], none below the cost given there.
    Unsatisfiable,
    /// The interrupt was raised. The lower bound holds, and solving may go on.
    Interrupted,
}

/// What one [`Solver::step`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// A model of the current stratum. It is optimal if [`Solver::descend`] returns `false`.
    Model,
    /// Progress towards a model; the lower bound may have risen.
    Core,
    /// As [`Outcome::Unsatisfiable`].
    Unsatisfiable,
    /// Interrupted, or out of conflicts.
    Paused,
}

/// Counts of the work so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Steps whose SAT call gave a model.
    pub sat_calls: u64,
    /// Steps whose SAT call gave a core.
    pub unsat_calls: u64,
    /// Variables, those of totalizers included.
    pub variables: u64,
    /// Clauses, those of totalizers included.
    pub clauses: u64,
    /// The SAT solver's propagations: a measure of time that repeats exactly.
    pub propagations: u64,
}

/// An incremental weighted MaxSAT solver. Use only literals that it made.
pub struct Solver {
    pub(crate) settings: Settings,
    pub(crate) formula: Formula,
    pub(crate) softs: Softs,
    pub(crate) sums: Vec<Sum>,
    pub(crate) cap: Option<Cap>,
    pub(crate) lower_bound: Weight,
    /// Cores that are paid for but wait for their totalizers, so that disjoint cores are found first.
    pending: Vec<(Vec<Lit>, Weight)>,
    /// The least weight that is assumed.
    level: Weight,
    model: Vec<bool>,
    stats: Stats,
}

impl Solver {
    /// A solver with no clauses and the default settings.
    pub fn new(backend: Backend) -> Self {
        Self::with_settings(backend, Settings::default())
    }

    /// A solver with no clauses.
    pub fn with_settings(backend: Backend, settings: Settings) -> Self {
        Self {
            settings,
            formula: Formula::new(backend, settings.long_calls),
            softs: Softs::default(),
            sums: Vec::new(),
            cap: None,
            lower_bound: 0,
            pending: Vec::new(),
            level: Weight::MAX,
            model: vec![true],
            stats: Stats::default(),
        }
    }

    /// A literal of a new variable.
    pub fn new_literal(&mut self) -> Lit {
        self.formula.new_literal()
    }

    /// Requires one of these literals to be true.
    pub fn add_hard(&mut self, clause: &[Lit]) {
        self.formula.add_given(clause);
    }

    /// Charges `weight` unless one of these literals is true.
    ///
    /// # Panics
    /// If the weight is negative.
    pub fn add_soft(&mut self, clause: &[Lit], weight: Weight) {
        assert!(weight >= 0, "a weight must not be negative");
        let literal = match *clause {
            [] => !TRUE,
            [literal] => literal,
            _ => {
                let selector = self.new_literal();
                self.add_hard(&[clause, &[!selector]].concat());
                selector
            }
        };
        let soft = self.softs.entry(literal);
        soft.given += weight;
        if literal == !TRUE {
            self.lower_bound += weight;
        } else if literal != TRUE {
            soft.residual += weight;
        }
    }

    /// Charges `weight` when `strong` is false but `weak` is true. The hard clauses must make `strong` imply `weak`.
    ///
    /// As far as no core has claimed it, the weight simply moves from `weak` to `strong`, with no new variable.
    pub fn add_soft_between(&mut self, strong: Lit, weak: Lit, weight: Weight) {
        let from = self.softs.entry(weak);
        let moved = weight.min(from.given).min(if from.hardened { weight } else { from.residual });
        from.residual -= moved.min(from.residual);
        from.given -= moved;
        self.add_soft(&[strong], moved);
        if moved < weight {
            self.add_soft(&[strong, !weak], weight - moved);
        }
    }

    /// Says that the soft literal `next` is false whenever `literal` is. The hard clauses must see to that.
    ///
    /// One core can then pay for a whole chain of such literals. A later call for `literal` replaces this one.
    pub fn chain(&mut self, literal: Lit, next: Lit) {
        self.softs.link(literal, next);
    }

    /// Says where a soft literal lies along any axis of the caller's. Totalizers add up neighbours first.
    pub fn place(&mut self, literal: Lit, place: i32) {
        self.softs.entry(literal).place = place.into();
    }

    /// Makes the SAT solver try this literal first whenever it decides its variable.
    pub fn prefer(&mut self, literal: Lit) {
        self.formula.sat.reserve(self.formula.variables);
        self.formula.sat.prefer(literal);
    }

    /// Sets what stops a solve early. It replaces the one before.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.formula.sat.set_interrupt(interrupt);
    }

    /// Finds a cheapest model of the clauses so far.
    pub fn solve(&mut self) -> Outcome {
        self.level = Weight::MAX;
        loop {
            match self.step(None) {
                Step::Model if self.descend() => {}
                Step::Model if self.cap.is_some() => return Outcome::Satisfiable(self.cost()),
                Step::Model => return Outcome::Optimal(self.lower_bound),
                Step::Core => {}
                Step::Unsatisfiable => return Outcome::Unsatisfiable,
                Step::Paused => return Outcome::Interrupted,
            }
        }
    }

    /// One round of [`Solver::solve`], for callers that add clauses against each model or share their time.
    pub fn step(&mut self, conflicts: Option<u32>) -> Step {
        let level = if self.settings.stratify { self.level } else { 1 };
        let assumptions = if self.cap.is_some() { Vec::new() } else { self.softs.stratum(level) };
        match self.formula.solve(&assumptions, conflicts) {
            None => Step::Paused,
            Some(true) => {
                self.stats.sat_calls += 1;
                self.formula.sat.read_model(&mut self.model);
                if self.relax_pending() { Step::Core } else { Step::Model }
            }
            Some(false) => {
                self.stats.unsat_calls += 1;
                let mut core = self.formula.sat.core();
                self.trim(&mut core);
                self.minimise(&mut core);
                if core.is_empty() {
                    return Step::Unsatisfiable;
                }
                draw_weight(&mut self.softs, &mut self.formula, &core);
                let weight = self.pay(&core);
                self.pending.push((core, weight));
                if !self.settings.disjoint_first {
                    self.relax_pending();
                }
                Step::Core
            }
        }
    }

    /// After [`Step::Model`], widens the assumptions. Returns `false` if the model already meets them all.
    pub fn descend(&mut self) -> bool {
        if self.cap.is_some() {
            return self.renew_cap();
        }
        let broken = self.softs.stakes().into_iter().filter(|&(literal, _)| !self.value(literal));
        let heaviest = broken.map(|(_, stake)| stake).max();
        if let Some(weight) = heaviest {
            self.level = self.level.min(weight / 2 + 1);
        }
        heaviest.is_some()
    }

    /// Gives up all models that cost `upper` or more, for good: soft literals too heavy for the gap become hard.
    ///
    /// From then on the lower bound and the outcomes speak only of the models below `upper`.
    pub fn harden(&mut self, upper: Weight) {
        let gap = upper.saturating_sub(self.lower_bound);
        let heavy: Vec<Lit> = self.softs.open().filter(|soft| soft.residual >= gap).map(|soft| soft.literal).collect();
        heavy.into_iter().for_each(|literal| self.harden_literal(literal));
    }

    /// Like [`Solver::harden`], for a literal that the caller knows to hold in every model below its upper bound.
    pub fn harden_literal(&mut self, literal: Lit) {
        if !std::mem::replace(&mut self.softs.entry(literal).hardened, true) {
            self.formula.add_derived(&[literal]);
        }
    }

    /// No model costs less.
    pub fn lower_bound(&self) -> Weight {
        self.lower_bound
    }

    /// Every model costs at least the lower bound plus the residual weights of its false literals.
    pub fn residual(&self, literal: Lit) -> Weight {
        self.softs.residual(literal)
    }

    /// A literal's value in the last model. Variables made since then are false.
    pub fn value(&self, literal: Lit) -> bool {
        self.model.get(literal.vidx()).copied().unwrap_or(false) == literal.is_pos()
    }

    /// The work so far.
    pub fn stats(&self) -> Stats {
        let (variables, clauses) = (self.formula.variables.into(), self.formula.clauses as u64);
        Stats { variables, clauses, propagations: self.formula.sat.propagations(), ..self.stats }
    }

    /// The caller's clauses in the WCNF format of the MaxSAT Evaluations since 2022, without anything derived.
    pub fn to_wcnf(&self) -> String {
        let mut text = String::new();
        let mut line = |head: &dyn std::fmt::Display, clause: &[Lit]| {
            let literals = clause.iter().map(|literal| literal.to_ipasir().to_string() + " ");
            // Writing to a string cannot fail.
            let _ = writeln!(text, "{head} {}0", literals.collect::<String>());
        };
        let falsity = [!TRUE];
        line(&"h", &[TRUE]);
        self.formula.given().for_each(|clause| line(&"h", if clause.is_empty() { &falsity } else { clause }));
        self.softs.all().iter().filter(|soft| soft.given > 0).for_each(|soft| line(&soft.given, &[soft.literal]));
        text
    }

    /// What the last model costs.
    pub(crate) fn cost(&self) -> Weight {
        self.softs.all().iter().filter(|soft| !self.value(soft.literal)).map(|soft| soft.given).sum()
    }

    pub(crate) fn relax_pending(&mut self) -> bool {
        let pending = std::mem::take(&mut self.pending);
        pending.iter().for_each(|(core, weight)| self.relax(core, *weight));
        !pending.is_empty()
    }
}
