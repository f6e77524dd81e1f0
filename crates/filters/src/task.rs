//! Tasks that run one at a time, and the loop that applies a rule to both ends of their windows.

use crate::{
    Budget, Refusal, Status,
    outcome::{Halt, check_durations, check_values},
};

/// The times at which something may start, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The earliest start.
    pub earliest: i64,
    /// The latest start.
    pub latest: i64,
}

impl Window {
    /// The starts from `earliest` to `latest`.
    pub fn new(earliest: i64, latest: i64) -> Self {
        Self { earliest, latest }
    }

    /// The starts of a job of this length when time runs backwards.
    pub(crate) fn mirrored(self, duration: i64) -> Self {
        Self::new(-self.latest - duration, -self.earliest - duration)
    }
}

/// A task on a machine. Of any two, one ends no later than the other starts; that holds for a duration of 0 too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task {
    /// When it may start.
    pub start: Window,
    /// How long it runs, without interruption.
    pub duration: i64,
}

impl Task {
    /// A task that starts from `earliest` to `latest`.
    pub fn new(earliest: i64, latest: i64, duration: i64) -> Self {
        Self { start: Window::new(earliest, latest), duration }
    }

    pub(crate) fn deadline(&self) -> i64 {
        self.start.latest + self.duration
    }
}

/// Narrows windows, given the tasks in order of earliest start. It writes to the second slice.
pub(crate) type Rule = fn(&[Task], &mut [Window], &mut Budget<'_>) -> Result<(), Halt>;

/// Applies a rule forwards and backwards in time until neither changes anything.
pub(crate) fn to_fixpoint(tasks: &mut [Task], budget: &mut Budget<'_>, rule: Rule) -> Result<Status, Refusal> {
    check_values(tasks.iter().flat_map(|task| [task.start.earliest, task.start.latest]))?;
    check_durations(tasks.iter().map(|task| task.duration))?;
    let mut rounds = || {
        while apply(tasks, budget, rule, false)? | apply(tasks, budget, rule, true)? {}
        Ok(())
    };
    Ok(Status::of(rounds()))
}

fn apply(tasks: &mut [Task], budget: &mut Budget<'_>, rule: Rule, backwards: bool) -> Result<bool, Halt> {
    if tasks.iter().any(|task| task.start.earliest > task.start.latest) {
        return Err(Halt::Inconsistent);
    }
    let view = |window: Window, duration| if backwards { window.mirrored(duration) } else { window };
    let seen = |task: &Task| Task { start: view(task.start, task.duration), ..*task };
    let mut order: Vec<usize> = (0..tasks.len()).collect();
    order.sort_by_key(|&at| seen(&tasks[at]).start.earliest);
    let sorted: Vec<Task> = order.iter().map(|&at| seen(&tasks[at])).collect();
    let mut windows: Vec<Window> = sorted.iter().map(|task| task.start).collect();
    rule(&sorted, &mut windows, budget)?;
    for (&at, &window) in order.iter().zip(&windows) {
        tasks[at].start = view(window, tasks[at].duration);
    }
    Ok(sorted.iter().zip(&windows).any(|(task, window)| task.start != *window))
}
