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
//! - [`Instance::allowing`] lets it cancel and turn trains, and [`Solution::decisions`] tells what it did.
//! - A [`Dispatcher`] keeps a plan up to date as [`Update`]s arrive.
//! - [`Solution::delay_reason`] and [`explain_infeasibility`] say why.
//! - [`Solution::write`] saves sheets, reports and the result object; [`check`] verifies a schedule from elsewhere.
//! - [`Instance::conflicts`] and [`run_filters`] examine a timetable without solving it.
//! - [`Instance::convert`] and [`export`] hand a problem to other tools, and a [`Baseline`] solves it another way.
//!
//! Times are whole seconds. Every schedule has passed a checker that shares no code with the solver. The library
//! prints nothing.

mod baseline;
mod builder;
mod check;
mod conflicts;
mod control;
mod convert;
mod error;
mod export;
pub mod files;
mod filter;
mod format;
mod infeasible;
mod instance;
mod json;
mod measures;
mod online;
mod options;
mod output;
mod picture;
mod read;
mod solution;
mod solve;
mod write;

pub use baseline::{Baseline, first_come_first_served};
pub use builder::{Builder, Event, Link, Penalty, Section, Station, Train, Visit};
pub use check::{Verdict, check};
pub use conflicts::Conflicts;
pub use control::{Cancel, Control, Progress};
pub use convert::Written;
pub use error::{Error, FileError, Result};
pub use export::{ExportOptions, export};
pub use filter::{run_filters, run_filters_with};
pub use format::{ExportFormat, Format, InstanceFormat, ResultFormat};
pub use infeasible::{Infeasibility, explain_infeasibility, explain_infeasibility_with};
pub use instance::Instance;
pub use measures::{Allow, Decision, Waiting};
pub use online::{Change, Dispatcher, NewTrain, Snapshot, Update};
pub use options::{Goal, Options};
pub use railsat_engine::{Backend, Filter, Filters, Status};
pub use railsat_formats::generate::Options as GenerateOptions;
pub use railsat_model::{Cost, DecisionKind, Measure, Objective, Time};
pub use railsat_report::{Cause, Charge, Conflict, ConflictKind, DelayReason, Hold, Reason, ReasonKind, cactus_svg};
pub use railsat_tighten::{
    Counter as FilterWork, Findings, OrderFinding, RuleFinding, TrainFinding, VisitFinding, Window,
};
pub use read::{ReadOptions, infer, infer_from_bytes, parse_duration, parse_time};
pub use solution::{PlannedVisit, Solution, Stats, TrainPlan};
pub use solve::{solve, solve_with};
pub use write::WriteOptions;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../tests/project/docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../tests/project/docs/online.md")]
struct OnlinePage;
