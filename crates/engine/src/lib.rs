//! The rescheduling engine: an exact loop and a search for schedules that share what they find.

mod announced;
mod api;
mod best;
#[allow(dead_code)]
mod bottlenecks;
mod compile;
mod earliest;
mod exact;
mod filtering;
mod ids;
mod limit;
mod overlaps;
mod plan;
mod portfolio;
mod problem;
mod proof_driver;
mod reporter;
mod search;
mod session;
mod size;
mod timing;
mod units;
mod wcnf;

pub use api::{Backend, Control, Error, Observer, Options, Outcome, Progress, Stats, Status};
pub use railsat_tighten::{Filter, Filters};
pub use session::Session;
pub use wcnf::{Formula, Optimum, formula};
