//! Small random instances, and an oracle that solves them by brute force and shares no code with any solver.
//!
//! ```
//! use railsat_model::{Measure, Objective, check};
//! use railsat_testkit::{Features, optimum, random_instance};
//!
//! let instance = random_instance(7, Features { closures: true, ..Features::LINE });
//! let (cost, _, schedule) = optimum(&instance, Objective::Linear, Measure::Final, None).unwrap();
//! assert_eq!(check(&instance, &schedule), Ok(()));
//! assert_eq!(schedule.cost(&instance, Objective::Linear, Measure::Final), cost);
//! ```

mod dice;
mod features;
mod generate;
mod oracle;
mod rules;
mod timing;

pub use features::Features;
pub use generate::random_instance;
pub use oracle::optimum;
