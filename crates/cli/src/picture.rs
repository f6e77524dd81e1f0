//! `--report`: the page or the diagram.

use std::path::{Path, PathBuf};

use clap::Args;
use railsat::{Instance, ResultFormat, WriteOptions};

use crate::{exit::Result, output};

#[derive(Args)]
pub struct Picture {
    /// Write an interactive page (.html) or the time–distance diagram alone (.svg)
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Draw the occupation along this train's route, in place of the diagram
    #[arg(long, value_name = "TRAIN", requires = "report", help_heading = "Output")]
    along: Option<String>,
    /// Draw the line between two stations of a network [default: the line that is disturbed]
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set, requires = "report")]
    #[arg(conflicts_with_all = ["along", "diagram_of"], help_heading = "Output")]
    between: Vec<String>,
    /// Draw the line of a feed's route, or of a train
    #[arg(long, value_name = "ROUTE", requires = "report", conflicts_with = "along")]
    #[arg(help_heading = "Output")]
    diagram_of: Option<String>,
}

/// A report that is known to be possible, waiting for its content.
pub struct Easel<'a>(Option<(&'a Path, ResultFormat, WriteOptions)>);

impl Picture {
    pub fn path(&self) -> Option<&Path> {
        self.report.as_deref()
    }

    pub fn prepare(&self, instance: &Instance) -> Result<Easel<'_>> {
        let Some(path) = self.path() else { return Ok(Easel(None)) };
        let format = output::by_ending(path, &[("html", ResultFormat::Html), ("svg", ResultFormat::Svg)])?;
        let mut options = WriteOptions::new();
        if let Some(train) = &self.along {
            options = options.along(train);
        }
        if let [from, to] = &self.between[..] {
            options = options.between(from, to);
        }
        if let Some(route) = &self.diagram_of {
            options = options.diagram_of(route);
        }
        options.validate(format, instance)?;
        Ok(Easel(Some((path, format, options))))
    }
}

impl Easel<'_> {
    pub fn format(&self) -> Option<ResultFormat> {
        self.0.as_ref().map(|&(_, format, _)| format)
    }

    /// Writes what `draw` gives, if a report was asked for.
    pub fn draw<C: AsRef<[u8]>>(
        &self,
        draw: impl FnOnce(ResultFormat, &WriteOptions) -> railsat::Result<C>,
    ) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |(path, format, options)| output::write(path, &draw(*format, options)?))
    }
}
