//! A solution in words.

use std::fmt;

use railsat_model::Schedule;
use railsat_report as report;

use crate::{DelayReason, Error, Hold, Result, Solution, Status};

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
        let train = instance.find_train(train)?;
        Ok(report::delay_reason(instance, self.needed_schedule()?, train))
    }

    pub(crate) fn needed_schedule(&self) -> Result<&Schedule> {
        self.schedule().ok_or_else(|| {
            Error::Refused(format!("there is no schedule: the status is {}", status_name(self.status())))
        })
    }
}

/// As in the result object.
pub(crate) fn status_name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        _ => "unknown",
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

/// `text` without the characters by which a name from a file could steer a terminal or turn a line round.
pub(crate) fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "\u{fffd}")
}
