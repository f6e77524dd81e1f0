//! The methods that railsat is compared with.

use std::time::Instant;

use railsat_first_come::NoSchedule;
#[cfg(feature = "highs")]
use railsat_milp as milp;
use railsat_model::MAX_COST;

use crate::{Cancel, Error, Instance, Objective, Options, Result, Solution, Status};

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
/// exists; the status is then [`Status::Unknown`], and the solution prints why.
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
    /// As [`solve`](crate::solve); [`Error::Refused`] if it is not [available](Self::is_available).
    pub fn solve(self, instance: &Instance, options: &Options, cancel: &Cancel) -> Result<Solution> {
        // To come first and be served first is to wait.
        let instance =
            if self == Self::FirstComeFirstServed { instance.with_facts() } else { instance.with_measures() };
        let began = Instant::now();
        let options = options.resolve(&instance.0);
        options.then.map(Objective::validate).transpose()?;
        let priced = instance.0.priced(options.objective.validate()?, options.measure);
        let is_over = || cancel.is_cancelled() || began.elapsed() >= options.time_limit;
        #[cfg(feature = "highs")]
        let on_highs = |solve: fn(&_, _) -> std::result::Result<milp::Outcome, milp::Error>| {
            let found = solve(&priced, if is_over() { std::time::Duration::ZERO } else { options.time_limit })?;
            let status = if found.status == milp::Status::Infeasible { Status::Infeasible } else { Status::Unknown };
            Ok::<_, Error>((found.schedule.ok_or(status), found.lower_bound, None))
        };
        let (schedule, lower_bound, setback) = match self {
            Self::FirstComeFirstServed => {
                let found = railsat_first_come::first_come_first_served(&priced, &is_over);
                let setback = found.schedule.as_ref().err().filter(|why| **why != NoSchedule::Stopped).cloned();
                (found.schedule.map_err(|_| Status::Unknown), found.lower_bound, setback)
            }
            #[cfg(feature = "highs")]
            Self::BigM => on_highs(milp::big_m)?,
            #[cfg(feature = "highs")]
            Self::LazyBigM => on_highs(milp::lazy_big_m)?,
            #[cfg(not(feature = "highs"))]
            Self::BigM | Self::LazyBigM => {
                return Err(Error::Refused("the big-M baselines need a build with the feature `highs`".into()));
            }
        };
        let mut outcome = match schedule {
            Ok(schedule) => Solution::outcome_of(&instance.0, &options, schedule, lower_bound),
            Err(status) => Solution::bare_outcome(status, lower_bound),
        };
        if outcome.objective > Some(MAX_COST) {
            return Err(Error::Invalid(format!("the cost is beyond {MAX_COST}")));
        }
        outcome.stats.solve_seconds = began.elapsed().as_secs_f64();
        let mut solution = Solution::from_outcome(instance.clone(), options, outcome);
        solution.setback = setback.map(|why| why.to_string().into());
        Ok(solution)
    }
}
