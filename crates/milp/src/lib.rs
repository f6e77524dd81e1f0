//! MILP export, and the MILP baselines that railsat is compared with.
//!
//! Every function minimises the instance's own costs. For another objective, pass
//! [`Instance::priced`](railsat_model::Instance::priced).
//!
//! ```
//! use railsat_milp::{Formulation, Syntax, export};
//! use railsat_model::{Measure, Objective};
//! # let instance = railsat_testkit::random_instance(1, railsat_testkit::Features::LINE);
//!
//! let priced = instance.priced(Objective::Linear, Measure::Final);
//! assert!(export(&priced, Formulation::BigM, Syntax::Lp)?.contains("Minimize"));
//! # Ok::<(), railsat_milp::Error>(())
//! ```

mod error;
mod export;
#[cfg(feature = "highs")]
mod highs;
mod models;
#[cfg(feature = "highs")]
mod outcome;
mod program;
mod windows;

pub use error::Error;
pub use export::{Formulation, Syntax, export};
#[cfg(feature = "highs")]
pub use highs::{big_m, lazy_big_m};
#[cfg(feature = "highs")]
pub use outcome::{Outcome, Status};
