//! `railsat conflicts`.

use clap::Args;
use railsat_report::{Report, conflicts, conflicts_summary};
use serde_json::json;

use crate::{
    exit::{Exit, Result},
    input::Input,
    output,
    picture::Picture,
};

const EXAMPLES: &str = "\
Examples:
  railsat conflicts timetable.csv -d 'R1 is 10 minutes late at Birkmoor'
  railsat conflicts disturbed-line.json --report conflicts.svg --json";

/// Show where, when, how long and between whom the plan conflicts if nobody acts
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Conflicts {
    #[command(flatten)]
    input: Input,
    /// Print the conflicts as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    picture: Picture,
}

impl Conflicts {
    pub fn run(self) -> Result<Exit> {
        output::try_paths(&[self.picture.path()], &self.input.files())?;
        let instance = self.input.load()?.instance;
        self.picture.prepare(&instance)?.draw(Report::new(instance.model(), None))?;
        let found = conflicts(instance.model());
        output::print(&match self.json {
            true => output::json(&json!({"version": 1, "conflicts": found})),
            false => conflicts_summary(instance.model(), &found),
        })?;
        Ok(Exit::Success)
    }
}
