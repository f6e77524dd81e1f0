//! `railsat infer`.

use std::path::PathBuf;

use clap::Args;

use crate::{
    exit::{Exit, Result},
    input::{bytes_of, is_dash, name_of},
    output,
    reading::Reading,
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  railsat infer feed -o tracks.csv
  railsat infer timetable.csv -i infrastructure.csv

With -i, what that file gives is kept, and the rest is filled in.";

/// Write the infrastructure on which a timetable runs as published, with the evidence for each row
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Infer {
    /// A GTFS feed (a zip or a folder) or a timetable (CSV or a workbook); - is standard input
    file: PathBuf,
    /// The CSV file to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", help_heading = "Output")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Infer {
    pub fn run(self) -> Result<Exit> {
        if self.output.extension().is_some() {
            output::by_ending(&self.output, &[("csv", ()), ("txt", ())])?;
        }
        let inputs: Vec<_> = self.reading.files().chain([self.file.as_path()]).collect();
        output::try_paths(&[Some(&self.output)], &inputs)?;
        let options = self.reading.options()?;
        let written = if is_dash(&self.file) {
            railsat::infer_from_bytes(&bytes_of(&self.file)?, &name_of(&self.file), &options)?
        } else {
            railsat::infer(&self.file, &options)?
        };
        written.notes.iter().for_each(terminal::note);
        output::write(&self.output, &written.text).map(|()| Exit::Success)
    }
}
