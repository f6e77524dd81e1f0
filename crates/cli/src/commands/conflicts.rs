//! `railsat conflicts`.

use clap::Args;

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
        let (easel, conflicts) = (self.picture.prepare(&instance)?, instance.conflicts());
        easel.draw(|format, options| conflicts.report(format, options))?;
        output::print(&if self.json { output::json(&conflicts) } else { format!("{conflicts}\n") })?;
        Ok(Exit::Success)
    }
}
