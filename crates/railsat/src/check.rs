//! Verifying a schedule that comes from a file.

use std::fmt;

use railsat_formats::{self as formats, ScheduleError};
use serde::Serialize;

use crate::{Cost, Error, FileError, Instance, Options, Result, ResultFormat, Solution, WriteOptions, picture};

/// What the checker says of a schedule. It prints as a few lines, and serialises as `railsat check --json` does.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    version: u32,
    /// Whether the schedule keeps every rule, and costs what it claims.
    pub valid: bool,
    /// Its cost, if it is valid.
    pub objective: Option<Cost>,
    /// Each broken rule, in words.
    pub violations: Vec<String>,
    /// The schedule, if it is valid. Nothing is proved about it, so its lower bound is 0.
    #[serde(skip)]
    pub solution: Option<Solution>,
}

/// Verifies and prices a result object, a DISPLIB solution or a CSV of visits, given as the content of its file.
///
/// `name` is that of the file in messages. `options` give the objective and the measure.
///
/// # Errors
/// [`Error::Read`] if the content is in none of those formats. A rejected schedule is a verdict, not an error.
pub fn check(instance: &Instance, schedule: &[u8], name: &str, options: &Options) -> Result<Verdict> {
    let instance = instance.with_measures();
    let (model, options) = (&*instance.0, options.resolve(&instance.0));
    let verified = match formats::read_schedule(schedule, name, model) {
        Ok(stated) => stated.verify(model, options.objective.validate()?, options.measure).map(|_| stated.schedule),
        Err(ScheduleError::Rejected(faults)) => Err(faults.iter().map(ToString::to_string).collect()),
        Err(ScheduleError::Unreadable(_)) if is_sheet(schedule) => {
            let cause = "a sheet of planned and new times lacks the tracks between stations; \
                         solve with --output-format visits or json";
            return Err(FileError::new(cause).in_file(name).into());
        }
        Err(ScheduleError::Unreadable(fault)) => return Err(fault.into()),
    };
    Ok(match verified {
        Ok(schedule) => {
            let outcome = Solution::outcome_of(model, &options, schedule, 0);
            let objective = outcome.objective;
            let solution = Some(Solution::from_outcome(instance.clone(), options, outcome));
            Verdict { version: 1, valid: true, objective, violations: Vec::new(), solution }
        }
        Err(violations) => Verdict { version: 1, valid: false, objective: None, violations, solution: None },
    })
}

/// Whether this is what [`ResultFormat::Csv`] holds.
fn is_sheet(bytes: &[u8]) -> bool {
    formats::decode(bytes).is_ok_and(|text| text.lines().next().is_some_and(|header| header.contains("new arrival")))
}

impl Verdict {
    /// The schedule and its cost, as [`ResultFormat::Html`] or [`ResultFormat::Svg`].
    ///
    /// # Errors
    /// For a rejected schedule, another format, or an unknown name in `options`.
    pub fn report(&self, format: ResultFormat, options: &WriteOptions) -> Result<String> {
        let solution = self.solution.as_ref().ok_or(Error::Refused("a rejected schedule gets no report".into()))?;
        let mut report = picture::frame(solution.instance(), solution.schedule(), options)?;
        report.cost = self.objective;
        picture::draw(&report, format)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((cost, solution)) = self.objective.zip(self.solution.as_ref()) {
            return write!(f, "Valid: cost {cost} ({}).", solution.goal());
        }
        f.write_str("Rejected:")?;
        self.violations.iter().try_for_each(|violation| write!(f, "\n  - {}", crate::output::plain(violation)))
    }
}
