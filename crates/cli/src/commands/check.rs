//! `railsat check`.

use std::path::PathBuf;

use clap::Args;
use railsat::Cost;
use railsat_formats::{self as formats, ScheduleError};
use railsat_report::Report;
use serde::Serialize;

use super::solve::unit;
use crate::{
    exit::{Exit, Result, bad},
    input::{self, Input, is_dash},
    options::Goal,
    output,
    picture::Picture,
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat solve two-trains.json --json | railsat check two-trains.json -
  railsat solve rerouting.json --objective linear -o result.json
  railsat check rerouting.json result.json --objective linear --report plan.html

Give the same infrastructure, disturbances, objective and measure as for the solve.";

/// Verify a schedule and print its cost, or each broken rule
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// A result object, a DISPLIB solution or a CSV of visits; - is standard input
    schedule: PathBuf,
    #[command(flatten)]
    goal: Goal,
    /// Print the verdict as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    picture: Picture,
}

#[derive(Serialize)]
struct Verdict {
    version: u32,
    valid: bool,
    objective: Option<Cost>,
    violations: Vec<String>,
}

impl Check {
    pub fn run(self) -> Result<Exit> {
        if is_dash(&self.input.file) && is_dash(&self.schedule) {
            return Err(bad("the instance and the schedule cannot both come from standard input"));
        }
        output::try_paths(&[self.picture.path()], &[self.input.files(), vec![&self.schedule]].concat())?;
        let instance = self.input.load()?.instance;
        let easel = self.picture.prepare(&instance)?;
        let (model, bytes) = (instance.model(), input::bytes_of(&self.schedule)?);
        let chosen = self.goal.options(&instance).resolve(model);
        let verified = match formats::read_schedule(&bytes, &input::name_of(&self.schedule), model) {
            Ok(stated) => stated.verify(model, chosen.objective, chosen.measure).map(|cost| (cost, stated.schedule)),
            Err(ScheduleError::Rejected(faults)) => Err(faults.iter().map(ToString::to_string).collect()),
            Err(ScheduleError::Unreadable(error)) if is_sheet(&bytes) => {
                let cause = "a sheet of planned and new times lacks the tracks between stations";
                return Err(bad(format!("{}: {cause}; solve with --output-format visits or json", error.file)));
            }
            Err(ScheduleError::Unreadable(error)) => return Err(error.into()),
        };
        let verdict = match verified {
            Ok((cost, schedule)) => {
                let mut report = Report::new(model, Some(&schedule));
                report.cost = Some(cost);
                easel.draw(report)?;
                Verdict { version: 1, valid: true, objective: Some(cost), violations: Vec::new() }
            }
            Err(violations) => {
                self.picture.path().into_iter().for_each(|_| terminal::note("a rejected schedule gets no report"));
                Verdict { version: 1, valid: false, objective: None, violations }
            }
        };
        output::print(&match verdict.objective {
            _ if self.json => output::json(&verdict),
            Some(cost) => format!("Valid: cost {cost} ({}).\n", unit(chosen.objective, chosen.measure)),
            None => verdict.violations.iter().fold("Rejected:\n".into(), |text: String, violation| {
                text + "  - " + &terminal::plain(violation) + "\n"
            }),
        })?;
        Ok(if verdict.valid { Exit::Success } else { Exit::Fault })
    }
}

/// Whether this is what `solve --output-format csv` writes.
fn is_sheet(bytes: &[u8]) -> bool {
    formats::decode(bytes).is_ok_and(|text| text.lines().next().is_some_and(|header| header.contains("new arrival")))
}
