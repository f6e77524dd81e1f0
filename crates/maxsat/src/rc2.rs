//! The core-guided loop: assume the soft literals, and relax each core until a model remains.

use std::fmt::Write;

use rustsat::{encodings::card::Totalizer, types::Lit};

use crate::{Backend, Interrupt, TRUE, Weight, formula::Formula, softs::Softs};

/// How much work goes into each core. They may change between steps.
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
}

impl Default for Settings {
    fn default() -> Self {
        Self { stratify: true, trim_rounds: 1, minimise_conflicts: 100, exhaust_conflicts: 100 }
    }
}

/// How [`Solver::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The model has this cost, and none has less.
    Optimal(Weight),
    /// The hard clauses have no model; after [`Solver::harden`], none below the cost given there.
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
    /// See [`Settings`].
    pub settings: Settings,
    pub(crate) formula: Formula,
    pub(crate) softs: Softs,
    pub(crate) sums: Vec<Totalizer>,
    pub(crate) lower_bound: Weight,
    /// Cores that are paid for but wait for their totalizers, so that disjoint cores are found first.
    pending: Vec<(Vec<Lit>, Weight)>,
    /// The least weight that is assumed.
    level: Weight,
    model: Vec<bool>,
    stats: Stats,
}

impl Solver {
    /// A solver with no clauses.
    pub fn new(backend: Backend) -> Self {
        Self {
            settings: Settings::default(),
            formula: Formula::new(backend),
            softs: Softs::default(),
            sums: Vec::new(),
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
        self.restart_strata();
        loop {
            match self.step(None) {
                Step::Model if !self.descend() => return Outcome::Optimal(self.lower_bound),
                Step::Model | Step::Core => {}
                Step::Unsatisfiable => return Outcome::Unsatisfiable,
                Step::Paused => return Outcome::Interrupted,
            }
        }
    }

    /// One round of [`Solver::solve`], for callers that add clauses against each model or share their time.
    pub fn step(&mut self, conflicts: Option<u32>) -> Step {
        let assumptions = self.softs.stratum(self.level());
        match self.ask(&assumptions, conflicts) {
            None => Step::Paused,
            Some(true) => {
                self.stats.sat_calls += 1;
                self.formula.sat.read_model(&mut self.model);
                if crate::tune!("WCE", 1) == 1 && self.relax_pending() {
                    return Step::Core;
                }
                Step::Model
            }
            Some(false) => {
                self.stats.unsat_calls += 1;
                let mut core = self.formula.sat.core();
                self.trim(&mut core);
                self.minimise(&mut core);
                if core.is_empty() {
                    return Step::Unsatisfiable;
                }
                let weight = self.pay(&core);
                self.pending.push((core, weight));
                if crate::tune!("WCE", 1) == 0 {
                    self.relax_pending();
                }
                Step::Core
            }
        }
    }

    /// After [`Step::Model`], widens the assumptions. Returns `false` if the model already meets them all.
    pub fn descend(&mut self) -> bool {
        if self.relax_pending() {
            return true;
        }
        let heaviest = self.softs.open().filter(|soft| !self.value(soft.literal)).map(|soft| soft.residual).max();
        if let Some(weight) = heaviest {
            self.level = self.level.min(weight / crate::tune!("DIV", 2) + 1).min(weight);
        }
        heaviest.is_some()
    }

    /// Goes back to assuming nothing, so that the heaviest soft literals come first again.
    pub fn restart_strata(&mut self) {
        self.level = Weight::MAX;
    }

    /// The least weight of the soft literals that are assumed now.
    pub fn level(&self) -> Weight {
        if self.settings.stratify { self.level } else { 1 }
    }

    /// Sets that weight.
    pub fn set_level(&mut self, level: Weight) {
        self.level = level.max(1);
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

    pub(crate) fn ask(&mut self, assumptions: &[Lit], conflicts: Option<u32>) -> Option<bool> {
        self.formula.solve(assumptions, conflicts)
    }

    fn relax_pending(&mut self) -> bool {
        let pending = std::mem::take(&mut self.pending);
        pending.iter().for_each(|(core, weight)| self.relax(core, *weight));
        !pending.is_empty()
    }
}
