//! Schedules in files: result objects, DISPLIB solutions and CSV.

mod paths;
mod precedences;
mod ranks;
mod result;
mod table;

use std::fmt;

use railsat_model::{Cost, Instance, Measure, Objective, Schedule, check};

use crate::{Error, decode, displib, json_reading::Node};
pub(crate) use result::time;
pub use table::{csv_cell, schedule_to_csv};

/// A schedule as a file states it. It has one path for each train; [`StatedSchedule::verify`] judges the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedSchedule {
    /// The routes and times.
    pub schedule: Schedule,
    /// The cost that the file claims.
    pub cost: Option<Cost>,
    /// Whether that may be by the instance's own costs whatever was minimised, as in a DISPLIB solution.
    pub(crate) states_own_costs: bool,
}

/// Why a file gives no schedule for an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScheduleError {
    /// The file is in no schedule format, or breaks its format.
    Unreadable(Error),
    /// The file can be read, but does not describe the instance's trains on their routes. One error for each fault.
    Rejected(Vec<Error>),
}

impl From<Error> for ScheduleError {
    fn from(error: Error) -> Self {
        Self::Unreadable(error)
    }
}

impl fmt::Display for ScheduleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) => error.fmt(f),
            Self::Rejected(faults) => f.write_str(&faults.iter().map(Error::to_string).collect::<Vec<_>>().join("\n")),
        }
    }
}

impl std::error::Error for ScheduleError {}

/// A file's faults are listed up to this number, since placing each takes a pass over the file.
pub(crate) const MAX_FAULTS: usize = 100;

impl StatedSchedule {
    /// Runs the checker, and gives the schedule's cost.
    ///
    /// # Errors
    /// With each broken rule in words; if there is none, with a claimed cost that is not the true one.
    pub fn verify(&self, instance: &Instance, objective: Objective, measure: Measure) -> Result<Cost, Vec<String>> {
        check(instance, &self.schedule).map_err(|all| all.into_iter().map(|one| one.message).collect::<Vec<_>>())?;
        let cost = self.schedule.cost(instance, objective, measure);
        let own = self.states_own_costs.then(|| self.schedule.cost(instance, Objective::File, Measure::Final));
        match self.cost.filter(|&stated| stated != cost && Some(stated) != own) {
            Some(stated) => Err(vec![format!(
                "the file states a cost of {stated}, but the schedule costs {cost} (objective {objective}, measure {measure})"
            )]),
            None => Ok(cost),
        }
    }
}

/// Reads a result object, a DISPLIB solution or a schedule CSV for a valid instance, telling them by their content.
///
/// In a DISPLIB solution the order of the events counts. In the others, visits without resources may be left out, and
/// where ranks are absent or do not fit, the steps of each second are put in a valid order if there is one.
///
/// # Errors
/// See [`ScheduleError`].
pub fn read_schedule(bytes: &[u8], file_name: &str, instance: &Instance) -> Result<StatedSchedule, ScheduleError> {
    read(bytes, instance).map_err(|error| match error {
        ScheduleError::Unreadable(error) => ScheduleError::Unreadable(error.in_file(file_name)),
        ScheduleError::Rejected(all) => {
            ScheduleError::Rejected(all.into_iter().map(|e| e.in_file(file_name)).collect())
        }
    })
}

fn read(bytes: &[u8], instance: &Instance) -> Result<StatedSchedule, ScheduleError> {
    let text = decode(bytes)?;
    let (listed, cost) = if text.trim_start().starts_with(['{', '[']) {
        let root = Node::parse(&text)?.open_object()?;
        if root.get("events").or(root.get("objective_value")).is_some() {
            return displib::read_solution(&root, instance);
        }
        result::read(&root)?
    } else {
        (table::read(&text, instance)?, None)
    };
    let mut schedule = paths::resolve(instance, &listed, &text).map_err(ScheduleError::Rejected)?;
    if check(instance, &schedule).is_err() {
        ranks::assign(instance, &mut schedule)?;
    }
    Ok(StatedSchedule { schedule, cost, states_own_costs: false })
}
