//! Exact train rescheduling: the cheapest way to get disturbed trains through a network, with a proof.
//!
//! ```
//! use railsat::{Instance, Objective, Options, Train};
//!
//! let instance = Instance::builder()
//!     .train(Train::new("local", 0).run("A-B", 300).stop("B", 30).run("B-C", 240))
//!     .train(Train::new("express", 200).weight(3).run("B-C", 180).stop("B", 0).run("A-B", 200))
//!     .build()?;
//! let solution = railsat::solve(&instance, &Options::new().objective(Objective::Linear))?;
//! assert_eq!(solution.objective(), Some(50)); // the local waits 50 s at B
//! println!("{solution}");
//! # Ok::<(), railsat::Error>(())
//! ```
//!
//! - [`Instance::read`] and [`Instance::builder`] make a problem.
//! - [`solve`] gives a [`Solution`]; [`solve_with`] also follows its progress and can be cancelled.
//! - A [`Dispatcher`] keeps a plan up to date as [`Update`]s arrive.
//! - [`Solution::delay_reason`] and [`explain_infeasibility`] say why.
//!
//! Times are whole seconds. Every schedule has passed a checker that shares no code with the solver. The library
//! prints nothing.

mod builder;
mod control;
mod error;
mod infeasible;
mod instance;
mod json;
mod lookup;
mod online;
mod options;
mod output;
mod solution;
mod solve;

pub use builder::{Builder, Event, Link, Penalty, Station, Train, Visit};
pub use control::{Cancel, Control, Progress};
pub use error::{Error, FileError, Result};
pub use infeasible::{Infeasibility, explain_infeasibility, explain_infeasibility_with};
pub use instance::{Instance, ReadOptions};
pub use online::{Change, Dispatcher, NewTrain, Update};
pub use options::Options;
pub use railsat_engine::{Backend, Filter, Filters, Status};
pub use railsat_model::{Cost, Measure, Objective, Time};
pub use railsat_report::{Cause, DelayReason, Hold, Reason, ReasonKind};
pub use solution::{PlannedVisit, Solution, Stats, TrainPlan};
pub use solve::{first_come_first_served, solve, solve_with};

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/online.md")]
struct OnlinePage;
