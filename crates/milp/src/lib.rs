//! MILP export, and the baselines that railsat is compared with.
//!
//! Every function minimises the instance's own costs. For another objective, pass
//! [`Instance::priced`](railsat_model::Instance::priced).
//!
//! ```
//! use railsat_milp::{Formulation, Syntax, export, first_come_first_served};
//! use railsat_model::{Measure, Objective};
//! # let instance = railsat_testkit::random_instance(1, railsat_testkit::Features::LINE);
//!
//! let priced = instance.priced(Objective::Linear, Measure::Final);
//! assert!(export(&priced, Formulation::BigM, Syntax::Lp)?.contains("Minimize"));
//! let outcome = first_come_first_served(&priced, std::time::Duration::from_secs(10))?;
//! assert!(outcome.objective >= Some(outcome.lower_bound));
//! # Ok::<(), railsat_milp::Error>(())
//! ```

mod budget;
mod export;
mod fcfs;
#[cfg(feature = "highs")]
mod highs;
mod models;
mod network;
mod outcome;
mod program;

pub use export::{Formulation, Syntax, export};
pub use fcfs::first_come_first_served;
#[cfg(feature = "highs")]
pub use highs::{big_m, lazy_big_m};
pub use outcome::{Error, Outcome, Status};
