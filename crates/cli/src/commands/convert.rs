//! `railsat convert`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use railsat_formats as formats;
use railsat_model::Instance;

use crate::{
    exit::{Exit, Result},
    input::{Input, is_dash},
    options::Goal,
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
    output_format: Option<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// railsat's own JSON, which holds any instance
    Json,
    /// The line format
    Lines,
    /// A DISPLIB problem
    Displib,
}

impl Convert {
    pub fn run(self) -> Result<Exit> {
        let format = self.target.prepare(&self.input.files())?;
        let instance = self.input.load()?.instance;
        let is_priced = self.goal.objective.is_some() || self.goal.measuring.measure.is_some();
        let priced = is_priced.then(|| self.goal.priced(&instance));
        self.target.write(priced.as_ref().unwrap_or(instance.model()), format)
    }
}

impl Target {
    /// Tries the path, and gives the format.
    pub fn prepare(&self, inputs: &[&Path]) -> Result<formats::Format> {
        let endings = [("json", Format::Json), ("txt", Format::Lines)];
        let format = match self.output_format {
            Some(format) => format,
            None if is_dash(&self.output) => Format::Json,
            None => output::by_ending(&self.output, &endings, ", or give --output-format")?,
        };
        output::try_paths(&[Some(&self.output)], inputs)?;
        Ok(match format {
            Format::Json => formats::Format::Json,
            Format::Lines => formats::Format::Lines,
            Format::Displib => formats::Format::Displib,
        })
    }

    pub fn write(&self, instance: &Instance, format: formats::Format) -> Result<Exit> {
        let written = formats::write(instance, format)?;
        written.notes.iter().for_each(terminal::note);
        output::write(&self.output, &written.text).map(|()| Exit::Success)
    }
}
