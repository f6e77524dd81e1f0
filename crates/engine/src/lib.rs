//! The rescheduling engine: an exact loop and a search for schedules that share what they find.

mod announced;
mod api;
mod best;
mod bottlenecks;
mod clusters;
mod compile;
mod earliest;
mod exact;
mod filtering;
mod finish;
mod ids;
mod limit;
mod memory;
mod minimise;
mod overlaps;
mod plan;
mod portfolio;
mod problem;
mod proof_driver;
mod proofs;
mod reporter;
mod search;
mod session;
mod size;
mod task;
mod timing;
mod units;
mod wcnf;

pub use api::{Backend, Clustering, Control, Error, Observer, Options, Outcome, Progress, Stats, Status};
pub use railsat_tighten::{Filter, Filters};
pub use session::Session;
pub use wcnf::{Formula, Optimum, formula};
