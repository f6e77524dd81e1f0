//! CaDiCaL and MiniSat behind one interface, with the traps of their bindings contained.
//!
//! The bindings fail only when memory runs out or on misuse that this file rules out, so failures panic.

use std::sync::Arc;

use rustsat::{
    solvers::{
        ControlSignal, GetInternalStats, LimitConflicts, PhaseLit, Solve, SolveIncremental, SolverResult, Terminate,
    },
    types::{Cl, Lit, TernaryVal, Var},
};
use rustsat_cadical::CaDiCaL;
use rustsat_minisat::{Limit, core::Minisat};

/// Which SAT solver finds the cores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// CaDiCaL.
    #[default]
    Cadical,
    /// MiniSat, without its preprocessor.
    Minisat,
}

/// Asked now and then during a solve; `true` stops it.
pub type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// MiniSat never forgets an interrupt, so it runs in slices of this many propagations and is polled between them.
const MINISAT_SLICE: i64 = 200_000;

/// Many calls on a growing formula: whatever is done once a call costs more than it gives.
const CADICAL_OPTIONS: &[(&str, i32)] = &[
    ("phase", 0),
    ("lucky", 0),
    ("factor", 0),
    ("walk", 0),
    ("rephase", 0),
    ("preprocesslight", 0),
    ("profile", 0),
    ("chrono", 0),
    ("shrink", 0),
    ("target", 0),
    ("vivify", 0),
];
const CADICAL_SHORT_CALLS: &[(&str, i32)] = &[("inprocessing", 0), ("ilb", 0)];
/// Restarts are rare, since each one propagates long chains of literals again.
const CADICAL_LONG_CALLS: &[(&str, i32)] = &[("stabilizeonly", 1), ("ilb", 2)];

const FAILED: &str = "the SAT solver ran out of memory";

enum Solver {
    Cadical(CaDiCaL<'static, 'static>),
    Minisat(Minisat),
}

macro_rules! either {
    ($solver:expr, $name:ident => $call:expr) => {
        match $solver {
            Solver::Cadical($name) => $call,
            Solver::Minisat($name) => $call,
        }
    };
}

pub(crate) struct Sat {
    solver: Solver,
    interrupt: Option<Interrupt>,
    reserved: u32,
}

impl Sat {
    pub fn new(backend: Backend, long_calls: bool) -> Self {
        let solver = match backend {
            Backend::Minisat => Solver::Minisat(Minisat::default()),
            Backend::Cadical => {
                let mut cadical = CaDiCaL::default();
                let for_calls = if long_calls { CADICAL_LONG_CALLS } else { CADICAL_SHORT_CALLS };
                for &(name, value) in CADICAL_OPTIONS.iter().chain(for_calls) {
                    cadical.set_option(name, value).expect("CaDiCaL knows its own options");
                }
                Solver::Cadical(cadical)
            }
        };
        Self { solver, interrupt: None, reserved: 0 }
    }

    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        if let Solver::Cadical(cadical) = &mut self.solver {
            let asked = Arc::clone(&interrupt);
            cadical.attach_terminator(move || if asked() { ControlSignal::Terminate } else { ControlSignal::Continue });
        }
        self.interrupt = Some(interrupt);
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|asked| asked())
    }

    /// Makes the first `count` variables known: MiniSat reads out of bounds for one that it has not seen.
    pub fn reserve(&mut self, count: u32) {
        if count > self.reserved {
            self.reserved = count;
            either!(&mut self.solver, solver => solver.reserve(Var::new(count - 1))).expect(FAILED);
        }
    }

    pub fn add(&mut self, clause: &[Lit]) {
        either!(&mut self.solver, solver => solver.add_clause_ref(Cl::new(clause))).expect(FAILED);
    }

    pub fn prefer(&mut self, literal: Lit) {
        either!(&mut self.solver, solver => solver.phase_lit(literal)).expect(FAILED);
    }

    pub fn propagations(&self) -> u64 {
        either!(&self.solver, solver => solver.propagations()) as u64
    }

    /// Whether the formula is satisfiable, or `None` when interrupted or past about `conflicts` conflicts.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u32>) -> Option<bool> {
        if self.interrupted() {
            return None;
        }
        let result = match &mut self.solver {
            Solver::Cadical(cadical) => {
                cadical.limit_conflicts(conflicts).expect(FAILED);
                cadical.solve_assumps(assumptions).expect(FAILED)
            }
            Solver::Minisat(minisat) => {
                let end = conflicts.map(|budget| minisat.conflicts() + budget as usize);
                loop {
                    // Only this lifts a limit; `limit_conflicts(None)` does not.
                    minisat.set_limit(Limit::None);
                    minisat.set_limit(Limit::Propagations(MINISAT_SLICE + 4 * i64::from(self.reserved)));
                    if let Some(end) = end {
                        minisat.set_limit(Limit::Conflicts((end - minisat.conflicts()) as i64));
                    }
                    let result = minisat.solve_assumps(assumptions).expect(FAILED);
                    if result != SolverResult::Interrupted
                        || end.is_some_and(|end| minisat.conflicts() >= end)
                        || self.interrupt.as_ref().is_some_and(|asked| asked())
                    {
                        break result;
                    }
                }
            }
        };
        (result != SolverResult::Interrupted).then_some(result == SolverResult::Sat)
    }

    /// Copies the model out, since the next clause ends it. MiniSat ignores a literal's sign, so only variables are read.
    pub fn read_model(&self, model: &mut Vec<bool>) {
        model.clear();
        either!(&self.solver, solver => model.extend(
            (0..self.reserved).map(|var| solver.lit_val(Lit::positive(var)).expect(FAILED) == TernaryVal::True)
        ));
    }

    /// The assumptions that failed together. The bindings return them negated.
    pub fn core(&mut self) -> Vec<Lit> {
        let mut core = either!(&mut self.solver, solver => solver.core()).expect(FAILED);
        core.iter_mut().for_each(|literal| *literal = !*literal);
        core
    }
}
