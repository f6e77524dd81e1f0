//! Without a clock, nothing has happened yet, and the solver may hold a train before the place where it is late.

use railsat_formats::StatedDelay;
use railsat_model::{Instance, Schedule};

/// A sentence for each stated delay that the schedule makes up for by holding the train earlier in its run.
pub(crate) fn held_earlier(instance: &Instance, schedule: &Schedule, delays: &[StatedDelay]) -> Vec<String> {
    let note = |delay: &StatedDelay| {
        let train = instance.train_named(&delay.train)?;
        let (steps, unhindered) = (&schedule.trains[train], instance.trains[train].earliest_starts());
        let late = steps.iter().position(|step| delay.visits.contains(&step.visit))?;
        let held = steps[..late].iter().position(|step| step.enter > unhindered[step.visit])?;
        let wait_at = steps[held.saturating_sub(1)].visit;
        let (is, was) = (instance.moment(steps[held].enter), instance.moment(unhindered[steps[held].visit]));
        Some(format!(
            "Train {} is held at {} from {was} until {is}, which is before its stated delay. If it has already left, \
             say what time it is with --now.",
            delay.train,
            instance.place(train, wait_at),
        ))
    };
    delays.iter().filter(|_| instance.now.is_none()).filter_map(note).collect()
}
