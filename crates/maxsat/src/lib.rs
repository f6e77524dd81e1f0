//! Incremental weighted MaxSAT by the core-guided RC2 algorithm, on CaDiCaL or MiniSat.
//!
//! Hard and soft clauses may be added between solves; every core found so far stays valid.
//!
//! It rests on these papers:
//! - Ignatiev, Morgado and Marques-Silva, *RC2: an efficient MaxSAT solver* (2019): the loop, with cores trimmed,
//!   minimised and exhausted.
//! - Morgado, Dodaro and Marques-Silva, *Core-guided MaxSAT with soft cardinality constraints* (2014): how a core is
//!   relaxed.
//! - Martins, Joshi, Manquinho and Lynce, *Incremental cardinality constraints for MaxSAT* (2014): totalizers that
//!   grow with their bound.
//! - Ansótegui, Bonet, Gabàs and Levy, *Improving SAT-based weighted MaxSAT solvers* (2012): strata and hardening.
//! - Berg and Järvisalo, *Weight-aware core extraction in SAT-based MaxSAT solving* (2017): disjoint cores first.
//!
//! ```
//! use railsat_maxsat::{Backend, Outcome, Solver};
//!
//! let mut solver = Solver::new(Backend::Cadical);
//! let (a, b) = (solver.new_literal(), solver.new_literal());
//! solver.add_hard(&[a, b]);
//! solver.add_soft(&[!a], 3);
//! solver.add_soft(&[!b], 5);
//! assert_eq!(solver.solve(), Outcome::Optimal(3));
//! solver.add_hard(&[!a]);
//! assert_eq!(solver.solve(), Outcome::Optimal(5));
//! assert!(solver.value(b));
//! ```

mod adder;
mod backend;
mod cap;
mod chains;
mod cores;
mod formula;
mod rc2;
mod softs;

pub use backend::{Backend, Interrupt};
pub use formula::TRUE;
pub use rc2::{Outcome, Settings, Solver, Stats, Step};
pub use rustsat::types::Lit;

/// The weight of a soft clause, or a sum of them. The sum of all weights must fit.
pub type Weight = i64;
