//! The constraint filters alone, for a planner with a draft timetable.

use std::time::{Duration, Instant};

use crate::{Cancel, Filters, Findings, Instance, Result};

/// Tightens the windows of a draft timetable, or finds trains and rules that cannot go together, without solving.
///
/// After `time_limit` it gives what is known by then.
///
/// # Errors
/// If the filters cannot take the instance.
pub fn run_filters(instance: &Instance, filters: Filters, time_limit: Duration) -> Result<Findings> {
    run_filters_with(instance, filters, time_limit, &Cancel::new())
}

/// [`run_filters`], with a way to end it early.
///
/// # Errors
/// As [`run_filters`].
pub fn run_filters_with(
    instance: &Instance,
    filters: Filters,
    time_limit: Duration,
    cancel: &Cancel,
) -> Result<Findings> {
    let started = Instant::now();
    let stop = || cancel.is_cancelled() || started.elapsed() >= time_limit;
    Ok(railsat_tighten::review(&instance.with_measures().0, filters, &stop)?)
}
