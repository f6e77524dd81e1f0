//! Applies the constraint filters to an instance: tighter windows, fixed orders, or proof that no schedule exists.
//!
//! [`tighten`] serves the engine, and [`review`] a planner with a draft timetable. Whatever they state holds in every
//! schedule. Only visits that every route makes constrain other trains.

mod deductions;
mod demands;
mod differences;
mod findings;
mod groups;
mod machines;
mod names;
mod pairs;
mod review;
mod rounds;
mod routes;
mod scope;
mod shrink;
mod state;
mod text;

pub use deductions::{Counter, Deductions, FixedOrder, Inconsistency, Rule, Tightened, Verdict, Window};
pub use findings::{Findings, OrderFinding, RuleFinding, TrainFinding, VisitFinding};
pub use names::{Filter, Filters, UnknownFilter};
pub use review::review;
pub use rounds::tighten;
