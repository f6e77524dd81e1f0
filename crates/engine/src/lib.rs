//! The rescheduling engine: an exact loop and a search for schedules that share what they find.

mod api;
mod best;
mod compile;
mod exact;
mod filtering;
mod judge;
mod limit;
mod overlaps;
mod plan;
mod problem;
mod prover;
mod race;
mod search;
mod session;
mod settle;
mod size;
mod steady;
mod timing;

pub use api::{Backend, Control, Error, Observer, Options, Outcome, Progress, Stats, Status};
pub use railsat_tighten::{Filter, Filters};
pub use session::Session;
