//! Edge-finding, as stated in section 2.1 of Artiouchine and Baptiste's paper on the inter-distance constraint.
//!
//! If a set of tasks and one more cannot all end by the set's deadline, that one runs after the whole set, and so
//! starts no sooner than the set can end. Only sets cut by a deadline and an earliest start need to be tried.

use crate::{Budget, Refusal, Status, Task, Window, outcome::Halt, task::to_fixpoint};

/// Narrows both ends of the tasks' windows by edge-finding, to a fixpoint. A round takes quadratic time.
///
/// # Errors
/// If a duration is negative, or a time or the sum of the durations is beyond [`MAX_VALUE`](crate::MAX_VALUE).
pub fn edge_finding(tasks: &mut [Task], budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    to_fixpoint(tasks, budget, raise_starts)
}

fn raise_starts(tasks: &[Task], windows: &mut [Window], budget: &mut Budget<'_>) -> Result<(), Halt> {
    let mut deadlines: Vec<i64> = tasks.iter().map(Task::deadline).collect();
    deadlines.sort_unstable();
    deadlines.dedup();
    // For each task, the earliest end of the due tasks from it on.
    let mut end_from = vec![i64::MIN; tasks.len()];
    for deadline in deadlines {
        budget.spend(tasks.len())?;
        let (mut work, mut end) = (0, i64::MIN);
        for (at, task) in tasks.iter().enumerate().rev() {
            if task.deadline() <= deadline {
                work += task.duration;
                end = end.max(task.start.earliest + work);
            }
            end_from[at] = end;
        }
        if end > deadline {
            return Err(Halt::Inconsistent);
        }
        // The earliest end of the due tasks, over the sets that begin before the present task.
        let mut end_with_earlier = i64::MIN;
        for (at, task) in tasks.iter().enumerate() {
            let earliest = &mut windows[at].earliest;
            if task.deadline() <= deadline {
                end_with_earlier = end_with_earlier.max(task.start.earliest + work);
                work -= task.duration;
            } else if end_with_earlier + task.duration > deadline {
                *earliest = end.max(*earliest);
            } else if task.start.earliest + work + task.duration > deadline {
                *earliest = end_from[at].max(*earliest);
            }
        }
    }
    Ok(())
}
