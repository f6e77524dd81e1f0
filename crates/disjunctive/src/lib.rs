//! An instance as a disjunctive graph: time points, route switches, and choices between sets of arcs.
//!
//! Occupations, closures and rules all take this one form, so the MILP models and first come, first served need not
//! know them. The engine has a form of its own, which keeps the two independent.

mod arcs;
mod network;
mod occupations;
mod routes;
mod rules;
mod timing;

pub use arcs::{Arc, Choice, ORIGIN, Rank, Switch};
pub use network::{Network, Node, Place};
pub use occupations::{Conflict, MAX_PAIRS};
pub use timing::Timing;
