//! The one place that calls the engine for a result.

use std::{sync::Arc, time::Instant};

use railsat_engine::{self as engine, Outcome, Session};
use railsat_model::{self as model, Schedule};

use crate::{Control, Instance, Options, Progress, Result, Solution, online::as_of::held_earlier};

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
    let mut solution = if instance.0.measures.is_idle() {
        let outcome = run(&mut Session::default(), &instance.0, &options, None, &mut control, started)?;
        Solution::from_outcome(instance.clone(), options, outcome)
    } else {
        crate::measures::solve(instance, &options, &mut control, started)?
    };
    let solved = solution.instance();
    solution.notes = solution.schedule().map(|it| held_earlier(&solved.0, it, &solved.1.delays)).unwrap_or_default();
    Ok(solution)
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
                Solution::from_outcome(Instance::of(Arc::clone(instance)), options.clone(), outcome)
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
