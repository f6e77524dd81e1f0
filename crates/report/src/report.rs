//! What a summary, a picture or a page is made from.

use std::collections::HashSet;

use railsat_model::{Cost, Instance, Measure, Objective, Schedule};

use crate::{Account, Corridor};

/// An instance, and what is known about its solution.
#[derive(Clone)]
#[non_exhaustive]
pub struct Report<'a> {
    /// The problem.
    pub instance: &'a Instance,
    /// Its schedule. Without one, the unchanged plan is shown with its conflicts.
    pub schedule: Option<&'a Schedule>,
    /// The problem before it was disturbed, as far as that is known; at first `instance` itself.
    pub undisturbed: &'a Instance,
    /// Trains that are [known](crate::without_conflicts) to have no conflict in the timetable, and are not tested again.
    pub without_conflicts: Option<&'a HashSet<String>>,
    /// The account of this report, if it has been worked out already.
    pub account: Option<&'a Account>,
    /// What the schedule's cost is counted by.
    pub objective: Option<(Objective, Measure)>,
    /// The heading; at first the instance's name.
    pub title: Option<&'a str>,
    /// How the solve ended, such as "optimal".
    pub status: Option<&'a str>,
    /// The cost of the schedule.
    pub cost: Option<Cost>,
    /// No schedule costs less.
    pub lower_bound: Option<Cost>,
    /// The cost of the best schedule that takes no measure, if measures are allowed and there is one.
    pub waiting_cost: Option<Cost>,
    /// What was assumed in offering measures, in sentences.
    pub assumptions: &'a [String],
    /// Each change of the bounds: seconds since the solve began, lower bound, and the best cost so far.
    pub history: &'a [(f64, Cost, Option<Cost>)],
    /// The index of a train: show the occupation along its route. With `None`, there is a time–distance diagram if
    /// the instance has stations or is a line, and else the route of the train that is held longest.
    pub route_of: Option<usize>,
    /// The stations of the time–distance diagram. With `None`, they are those of the line that is disturbed.
    pub corridor: Option<Corridor>,
}

impl<'a> Report<'a> {
    /// A report with no status, bounds or history.
    pub fn new(instance: &'a Instance, schedule: Option<&'a Schedule>) -> Self {
        let title = instance.name.as_deref();
        Self {
            instance,
            schedule,
            undisturbed: instance,
            without_conflicts: None,
            account: None,
            objective: None,
            title,
            status: None,
            cost: None,
            lower_bound: None,
            waiting_cost: None,
            assumptions: &[],
            history: &[],
            route_of: None,
            corridor: None,
        }
    }

    pub(crate) fn with_account<T>(&self, then: impl FnOnce(&Account) -> T) -> T {
        match self.account {
            Some(account) => then(account),
            None => then(&Account::new(self)),
        }
    }

    /// How much of an inferred infrastructure is assumed.
    pub(crate) fn certainty(&self) -> Option<&'a str> {
        self.instance.feed.as_deref().map(|feed| feed.certainty.as_str()).filter(|sentence| !sentence.is_empty())
    }

    pub(crate) fn heading(&self) -> &'a str {
        self.title.unwrap_or(if self.schedule.is_some() { "Rescheduled trains" } else { "The plan if nobody acts" })
    }
}
