//! `railsat convert`.

use std::path::{Path, PathBuf};

use clap::Args;
use railsat::{Instance, InstanceFormat};

use crate::{
    exit::{Exit, Result},
    input::Input,
    options::{Goal, format_parser},
    output, terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat convert timetable.csv -i infrastructure.csv -o instance.json
  railsat convert three-trains.txt --objective linear --output-format displib -o problem.json

With --objective or --measure, those costs are written as the file's own.";

/// Write an instance in another format. What the format cannot express is refused by name
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    goal: Goal,
    #[command(flatten)]
    target: Target,
}

/// Where an instance is written.
#[derive(Args)]
pub struct Target {
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", help_heading = "Output")]
    output: PathBuf,
    /// Its format [default: json, or lines for a .txt file]
    #[arg(long, visible_alias = "to", value_name = "FORMAT", help_heading = "Output")]
    #[arg(value_parser = format_parser::<InstanceFormat>())]
    output_format: Option<InstanceFormat>,
}

impl Convert {
    pub fn run(self) -> Result<Exit> {
        let format = self.target.prepare(&self.input.files())?;
        let instance = self.input.load()?.instance;
        let is_priced = self.goal.objective.is_some() || self.goal.measuring.measure.is_some();
        let instance = if is_priced { instance.priced(&self.goal.options(&instance))? } else { instance };
        self.target.write(&instance, format)
    }
}

impl Target {
    /// Tries the path, and gives the format.
    pub fn prepare(&self, inputs: &[&Path]) -> Result<InstanceFormat> {
        let format = output::format_of(&self.output, self.output_format, Some(InstanceFormat::Json))?;
        output::try_paths(&[Some(&self.output)], inputs).map(|()| format)
    }

    pub fn write(&self, instance: &Instance, format: InstanceFormat) -> Result<Exit> {
        let written = instance.convert(format)?;
        written.notes.iter().for_each(terminal::note);
        output::write(&self.output, &written.text).map(|()| Exit::Success)
    }
}
