//! A solution in words.

use std::{
    fmt, panic,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use railsat_model::Schedule;
use railsat_report::{Account, Report, TimetableTest};

use crate::{Charge, Conflict, DelayReason, Error, Hold, Result, Solution, Status};

impl Solution {
    /// Who waits where, for how long and for whom, in time order.
    pub fn holds(&self) -> Vec<Hold> {
        self.account().holds().cloned().collect()
    }

    /// The cost item by item, each with its train and its place. On-line, the settled cost comes on top.
    pub fn costs(&self) -> Vec<Charge> {
        self.account().charges.clone()
    }

    /// The conflicts that the timetable has with no disturbance at all. They often mean that the infrastructure is
    /// incomplete.
    pub fn timetable_conflicts(&self) -> Vec<Conflict> {
        self.account().timetable_conflicts.clone()
    }

    /// What a reader must know so as not to be misled: that the timetable conflicts in itself, or that the objective
    /// has sacrificed a train.
    pub fn warnings(&self) -> Vec<String> {
        self.account().warnings()
    }

    /// The chain of trains and resources behind a train's delay, back to the disturbance.
    ///
    /// # Errors
    /// If there is no such train, or no schedule.
    pub fn delay_reason(&self, train: &str) -> Result<DelayReason> {
        let instance = self.instance().model();
        let train = instance.find_train(train)?;
        Ok(self.account().delay_reason(instance, self.needed_schedule()?, train))
    }

    /// What its summary, its result object and its pictures are made from.
    pub(crate) fn report(&self) -> Report<'_> {
        let mut report = self.instance().report(self.schedule());
        report.objective = Some((self.goal().objective, self.goal().measure));
        report.without_conflicts = self.online.as_ref().and_then(|online| online.without_conflicts());
        report
    }

    pub(crate) fn account(&self) -> &Account {
        self.account.get_or_init(|| Account::new(&self.report()))
    }

    /// Works out the holds and costs now, and waits no longer than `patience` for the test of the timetable. A test that
    /// is given up runs on in the background, so this is for a process that is about to end.
    #[doc(hidden)]
    pub fn explain_within(&self, patience: Duration) {
        let (report, solution) = (self.report(), self.clone());
        let run = |test: TimetableTest| {
            let (sender, findings) = mpsc::channel();
            let tester = thread::Builder::new().spawn(move || _ = sender.send(test.run(&solution.report()))).ok()?;
            match findings.recv_timeout(patience) {
                // A fault must not pass for a lack of time.
                Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(tester.join().err()?),
                found => found.ok(),
            }
        };
        self.account.get_or_init(|| Account::with_test(&report, run));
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
        let (Some(_), Some(cost)) = (self.schedule(), self.objective()) else {
            return match self.status() {
                Status::Infeasible => f.write_str("Infeasible: no schedule keeps all the rules."),
                _ => match &self.setback {
                    Some(setback) => write!(f, "{} A schedule may still exist.", plain(setback)),
                    None => write!(f, "No schedule found in time; none costs less than {}.", self.lower_bound()),
                },
            };
        };
        match self.status() {
            Status::Optimal => writeln!(f, "Optimal: cost {cost}.")?,
            _ => writeln!(f, "Feasible: cost {cost}; no schedule costs less than {}.", self.lower_bound())?,
        }
        self.waiting().iter().try_for_each(|waiting| writeln!(f, "{waiting}"))?;
        f.write_str(self.account().summary(&self.report()).trim_end())?;
        match self.assumptions() {
            [] => Ok(()),
            assumptions => write!(f, "\n\n{}", assumptions.join("\n")),
        }
    }
}

/// `text` without the characters by which a name from a file could steer a terminal or turn a line round.
pub(crate) fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "\u{fffd}")
}
