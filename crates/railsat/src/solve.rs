//! The one place that calls the engine for a result.

use std::{sync::Arc, time::Instant};

use railsat_engine::{self as engine, Outcome, Session};
use railsat_model::{self as model, Schedule};

use crate::{Control, Error, Instance, Objective, Options, Progress, Result, Solution, Status};

/// Finds a cheapest schedule, or the best one within the time limit.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) if the options are not well formed or the costs too large.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution> {
    solve_with(instance, options, Control::new())
}

/// [`solve`], with a callback or a way to cancel.
///
/// # Errors
/// As [`solve`].
pub fn solve_with(instance: &Instance, options: &Options, mut control: Control<'_>) -> Result<Solution> {
    let started = Instant::now();
    let options = options.resolve(&instance.0);
    let outcome = run(&mut Session::default(), &instance.0, &options, None, &mut control, started)?;
    Ok(Solution::from_outcome(instance.clone(), options, outcome))
}

/// What happens without optimisation: each resource goes to the train that asks first, short of a deadlock.
///
/// `options` give the objective to price it by and the time limit. The method may fail to find a schedule that
/// exists; the status is then [`Status::Unknown`].
///
/// # Errors
/// As [`solve`].
pub fn first_come_first_served(instance: &Instance, options: &Options) -> Result<Solution> {
    let options = options.resolve(&instance.0);
    options.then.map(Objective::validate).transpose()?;
    let priced = instance.0.priced(options.objective.validate()?, options.measure);
    let found = railsat_milp::first_come_first_served(&priced, options.time_limit).map_err(|error| match error {
        railsat_milp::Error::Internal(cause) => Error::Internal(cause),
        _ => Error::Invalid(error.to_string()),
    })?;
    let mut outcome = match found.schedule {
        Some(schedule) => Solution::outcome_of(&instance.0, &options, schedule, found.lower_bound),
        None => Solution::bare_outcome(Status::Unknown, found.lower_bound),
    };
    outcome.stats.solve_seconds = found.seconds;
    Ok(Solution::from_outcome(instance.clone(), options, outcome))
}

/// Solves, and counts the time from `started`.
pub(crate) fn run(
    session: &mut Session,
    instance: &Arc<model::Instance>,
    options: &engine::Options,
    announced: Option<&Schedule>,
    control: &mut Control<'_>,
    started: Instant,
) -> Result<Outcome> {
    let mut observer = control.callback.as_mut().map(|callback| {
        move |progress: &engine::Progress, schedule: Option<&Schedule>| {
            let &engine::Progress { seconds, lower_bound, objective, .. } = progress;
            let solution = schedule.map(|schedule| {
                let mut outcome = Solution::outcome_of(instance, options, schedule.clone(), lower_bound);
                outcome.stats.solve_seconds = seconds;
                Solution::from_outcome(Instance(Arc::clone(instance)), options.clone(), outcome)
            });
            callback(Progress { seconds, lower_bound, objective, solution });
        }
    });
    let control = engine::Control {
        cancel: control.cancel.clone().map(|cancel| cancel.0),
        observer: observer.as_mut().map(|observer| observer as engine::Observer<'_>),
    };
    let mut outcome = session.solve(instance, options, announced, control)?;
    outcome.stats.solve_seconds = started.elapsed().as_secs_f64();
    Ok(outcome)
}
