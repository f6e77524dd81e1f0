//! `railsat check`.

use std::path::PathBuf;

use clap::Args;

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

impl Check {
    pub fn run(self) -> Result<Exit> {
        if is_dash(&self.input.file) && is_dash(&self.schedule) {
            return Err(bad("the instance and the schedule cannot both come from standard input"));
        }
        output::try_paths(&[self.picture.path()], &[self.input.files(), vec![&self.schedule]].concat())?;
        let instance = self.input.load()?.instance;
        let easel = self.picture.prepare(&instance)?;
        let (schedule, name) = (input::bytes_of(&self.schedule)?, input::name_of(&self.schedule));
        let verdict = railsat::check(&instance, &schedule, &name, &self.goal.options(&instance))?;
        if verdict.valid {
            easel.draw(|format, options| verdict.report(format, options))?;
        } else if self.picture.path().is_some() {
            terminal::note("a rejected schedule gets no report");
        }
        output::print(&if self.json { output::json(&verdict) } else { format!("{verdict}\n") })?;
        Ok(if verdict.valid { Exit::Success } else { Exit::Fault })
    }
}
