//! Not-first and not-last, as stated in section 2.2 of Artiouchine and Baptiste's paper on the inter-distance
//! constraint.
//!
//! If a set of tasks cannot end by another task's latest start, that task is not the last among them, and so ends
//! by the latest start in the set. Not-first is the same rule with time running backwards.
//!
//! Departure: the paper bounds a start by the other tasks' start variables; their earliest starts are meant.

use crate::{Budget, Refusal, Status, Task, Window, outcome::Halt, task::to_fixpoint};

/// Narrows both ends of the tasks' windows by the not-first and not-last rules, to a fixpoint. A round takes
/// quadratic time, and a logarithmic factor more for the tasks that it narrows.
///
/// # Errors
/// If a duration is negative, or a time or the sum of the durations is beyond [`MAX_VALUE`](crate::MAX_VALUE).
pub fn not_first_not_last(tasks: &mut [Task], budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    to_fixpoint(tasks, budget, not_last)
}

fn not_last(tasks: &[Task], windows: &mut [Window], budget: &mut Budget<'_>) -> Result<(), Halt> {
    let mut latest_starts: Vec<i64> = tasks.iter().map(|task| task.start.latest).collect();
    latest_starts.sort_unstable();
    for (at, task) in tasks.iter().enumerate() {
        budget.spend(tasks.len())?;
        let can_follow = |&cut: &i64| {
            let set = tasks.iter().enumerate().filter(|&(index, other)| index != at && other.start.latest <= cut);
            let end = set.fold(i64::MIN, |end, (_, other)| end.max(other.start.earliest) + other.duration);
            end <= task.start.latest
        };
        let cuts = &latest_starts[..latest_starts.partition_point(|&cut| cut < task.deadline())];
        if cuts.last().is_some_and(|cut| !can_follow(cut)) {
            // The smallest set gives the best bound at once. With the largest, two short tasks would lower each
            // other's bounds by their durations, round after round.
            windows[at].latest = cuts[cuts.partition_point(can_follow)] - task.duration;
        }
    }
    Ok(())
}
