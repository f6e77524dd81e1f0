//! The general model behind every railsat format: instances, costs, schedules and their checker.
//!
//! Times are whole seconds and occupations are half-open.

mod check;
mod cost;
mod instance;
mod objective;
mod rules;
mod schedule;
mod validate;
mod words;

pub use check::{Violation, check};
pub use cost::{Curve, Piece};
pub use instance::{Instance, Period, Resource, Station, Train, Use, Visit};
pub use objective::{Measure, Objective, ParseError};
pub use rules::{Event, Group, Link, Order, Separation, Side, Stay};
pub use schedule::{Schedule, Step};
pub use validate::{Invalid, Location, MAX_COST, MAX_TIME};

/// A point in time or a duration, in seconds.
pub type Time = i64;
/// A cost, in the objective's own unit.
pub type Cost = i64;
