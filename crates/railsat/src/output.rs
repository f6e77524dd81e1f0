//! A solution in words, tables and pictures.

use std::fmt;

use railsat_model::Schedule;
use railsat_report::{self as report, Report};

use crate::{DelayReason, Error, Hold, Result, Solution, Status, lookup};

impl Solution {
    /// Who waits where, for how long and for whom, in time order.
    pub fn holds(&self) -> Vec<Hold> {
        self.schedule().map_or_else(Vec::new, |schedule| report::holds(self.instance().model(), schedule))
    }

    /// The chain of trains and resources behind a train's delay, back to the disturbance.
    ///
    /// # Errors
    /// If there is no such train, or no schedule.
    pub fn delay_reason(&self, train: &str) -> Result<DelayReason> {
        let instance = self.instance().model();
        let train = lookup::train(instance, train)?;
        Ok(report::delay_reason(instance, self.needed_schedule()?, train))
    }

    /// The new timetable as CSV, with planned times, new times and delays.
    ///
    /// # Errors
    /// If there is no schedule.
    pub fn to_csv(&self) -> Result<String> {
        Ok(railsat_formats::write_csv(self.instance().model(), self.needed_schedule()?))
    }

    /// The time–distance diagram as SVG. Without a schedule it shows the conflicts if nobody acts.
    pub fn to_svg(&self) -> String {
        self.draw(report::svg)
    }

    /// The interactive report as one HTML file that works offline.
    pub fn to_html(&self) -> String {
        self.draw(report::html)
    }

    pub(crate) fn status_name(&self) -> &'static str {
        match self.status() {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            _ => "unknown",
        }
    }

    fn needed_schedule(&self) -> Result<&Schedule> {
        self.schedule()
            .ok_or_else(|| Error::Refused(format!("there is no schedule: the status is {}", self.status_name())))
    }

    fn draw(&self, picture: fn(&Report) -> String) -> String {
        let history: Vec<_> =
            self.outcome().history.iter().map(|at| (at.seconds, at.lower_bound, at.objective)).collect();
        let mut report = Report::new(self.instance().model(), self.schedule());
        report.status = Some(self.status_name());
        report.cost = self.objective();
        report.lower_bound = self.objective().map(|_| self.lower_bound());
        report.history = &history;
        picture(&report)
    }
}

/// A summary for a dispatcher: the cost, the holds and the delays.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(schedule), Some(cost)) = (self.schedule(), self.objective()) else {
            return match self.status() {
                Status::Infeasible => f.write_str("Infeasible: no schedule keeps all the rules."),
                _ => write!(f, "No schedule found in time; none costs less than {}.", self.lower_bound()),
            };
        };
        match self.status() {
            Status::Optimal => writeln!(f, "Optimal: cost {cost}.")?,
            _ => writeln!(f, "Feasible: cost {cost}; no schedule costs less than {}.", self.lower_bound())?,
        }
        f.write_str(report::summary(self.instance().model(), schedule).trim_end())
    }
}
