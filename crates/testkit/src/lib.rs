//! Small random instances, and an oracle that solves them by brute force and shares no code with any solver.
//!
//! ```
//! use railsat_model::{Measure, Objective};
//! use railsat_testkit::{Features, for_all, optimum, random_schedule};
//!
//! for_all(Features::every_preset(), 0..5, |instance, seed| {
//!     let least = optimum(instance, Objective::Linear, Measure::Final, None).map(|(cost, ..)| cost);
//!     let any = random_schedule(instance, seed).map(|it| it.cost(instance, Objective::Linear, Measure::Final));
//!     assert!(least <= any);
//! });
//! ```

mod chains;
mod demands;
mod dice;
mod features;
mod generate;
mod graphs;
mod measures;
mod oracle;
mod property;
mod railway;
mod rules;
mod schedules;
mod shrink;
mod sketch;
mod timing;

pub use chains::chains;
pub use features::Features;
pub use generate::random_instance;
pub use measures::Scenario;
pub use oracle::optimum;
pub use property::for_all;
pub use schedules::{allows, earliest_schedules, random_schedule};
pub use shrink::shrink;
pub use sketch::sketch;
