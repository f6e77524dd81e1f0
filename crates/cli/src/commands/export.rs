//! `railsat export`.

use std::path::PathBuf;

use clap::Args;
use railsat::{ExportFormat, ExportOptions, Time};

use crate::{
    exit::{Exit, Result, bad},
    input::Input,
    interrupt::Interrupt,
    options::{Effort, Goal, format_parser},
    output, terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat export two-trains.json --objective linear -o model.mps
  railsat export two-trains.json --step 60 -o time-indexed.lp
  railsat export two-trains.json -o formula.wcnf

The solver's options apply to WCNF only: that solves the instance, and writes the formula that proves the bound.";

/// Write the problem as a MILP with the same optimal value, or the final MaxSAT formula
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Export {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    goal: Goal,
    /// The file to write: .mps, .lp or .wcnf; - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: PathBuf,
    /// Its format [default: by the file's ending]
    #[arg(long, visible_alias = "to", value_name = "FORMAT", help_heading = "Output")]
    #[arg(value_parser = format_parser::<ExportFormat>())]
    output_format: Option<ExportFormat>,
    /// Write a time-indexed model with this step, which is an approximation, in place of the big-M model
    #[arg(long, value_name = "SECONDS", value_parser = railsat::parse_duration, help_heading = "Output")]
    step: Option<Time>,
    #[command(flatten)]
    effort: Effort,
}

impl Export {
    pub fn run(self) -> Result<Exit> {
        let format = output::format_of(&self.output, self.output_format, None)?;
        if format == ExportFormat::Wcnf && self.step.is_some() {
            return Err(bad("--step is for MPS and LP files"));
        }
        output::try_paths(&[Some(&self.output)], &self.input.files())?;
        let instance = self.input.load()?.instance;
        let mut what = self.step.into_iter().fold(ExportOptions::new(format), ExportOptions::step);
        if format == ExportFormat::Wcnf {
            what = what.cancel_by(&Interrupt::listen().cancel());
        }
        let written = railsat::export(&instance, &self.effort.apply(self.goal.options(&instance)), &what)?;
        written.notes.iter().for_each(terminal::note);
        output::write(&self.output, &written.text).map(|()| Exit::Success)
    }
}
