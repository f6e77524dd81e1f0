//! The methods that railsat is compared with.

use railsat_milp as milp;

use crate::{Cancel, Instance, Objective, Options, Result, Solution, Status};

/// Another way to reschedule. Its schedules pass the same checker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// See [`first_come_first_served`].
    FirstComeFirstServed,
    /// HiGHS on the big-M model with all conflicts.
    BigM,
    /// HiGHS on the big-M model, with conflicts added as they occur.
    LazyBigM,
}

/// What happens without optimisation: each resource goes to the train that asks first, short of a deadlock.
///
/// `options` give the objective to price it by and the time limit. The method may fail to find a schedule that
/// exists; the status is then [`Status::Unknown`].
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn first_come_first_served(instance: &Instance, options: &Options) -> Result<Solution> {
    Baseline::FirstComeFirstServed.solve(instance, options, &Cancel::new())
}

impl Baseline {
    /// Whether this build has it. The big-M models need the feature `highs`.
    pub fn is_available(self) -> bool {
        self == Self::FirstComeFirstServed || cfg!(feature = "highs")
    }

    /// Solves with the goal and the time limit of `options`. HiGHS heeds `cancel` only before it starts.
    ///
    /// # Errors
    /// As [`solve`](crate::solve); [`Error::Refused`](crate::Error::Refused) if it is not [available](Self::is_available).
    pub fn solve(self, instance: &Instance, options: &Options, cancel: &Cancel) -> Result<Solution> {
        // To come first and be served first is to wait.
        let instance =
            if self == Self::FirstComeFirstServed { instance.with_facts() } else { instance.with_measures() };
        let options = options.resolve(&instance.0);
        options.then.map(Objective::validate).transpose()?;
        let priced = instance.0.priced(options.objective.validate()?, options.measure);
        let limit = if cancel.is_cancelled() { std::time::Duration::ZERO } else { options.time_limit };
        let found = match self {
            Self::FirstComeFirstServed => milp::first_come_first_served(&priced, limit)?,
            #[cfg(feature = "highs")]
            Self::BigM => milp::big_m(&priced, limit)?,
            #[cfg(feature = "highs")]
            Self::LazyBigM => milp::lazy_big_m(&priced, limit)?,
            #[cfg(not(feature = "highs"))]
            Self::BigM | Self::LazyBigM => {
                return Err(crate::Error::Refused("the big-M baselines need a build with the feature `highs`".into()));
            }
        };
        let mut outcome = match (found.schedule, found.status) {
            (Some(schedule), _) => Solution::outcome_of(&instance.0, &options, schedule, found.lower_bound),
            (None, milp::Status::Infeasible) => Solution::bare_outcome(Status::Infeasible, found.lower_bound),
            (None, _) => Solution::bare_outcome(Status::Unknown, found.lower_bound),
        };
        outcome.stats.solve_seconds = found.seconds;
        Ok(Solution::from_outcome(instance.clone(), options, outcome))
    }
}
