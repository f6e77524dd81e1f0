//! `--report`: the page or the diagram.

use std::path::{Path, PathBuf};

use clap::Args;
use railsat::Instance;
use railsat_report::Report;

use crate::{
    exit::{Result, bad},
    output,
};

type Draw = fn(&Report) -> String;

#[derive(Args)]
pub struct Picture {
    /// Write an interactive page (.html) or the time–distance diagram alone (.svg)
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Draw the occupation along this train's route, in place of the diagram
    #[arg(long, value_name = "TRAIN", requires = "report", help_heading = "Output")]
    along: Option<String>,
}

/// A report that is known to be possible, waiting for its content.
pub struct Easel<'a> {
    target: Option<(&'a Path, Draw)>,
    route_of: Option<usize>,
}

impl Picture {
    pub fn path(&self) -> Option<&Path> {
        self.report.as_deref()
    }

    pub fn prepare(&self, instance: &Instance) -> Result<Easel<'_>> {
        let endings: [(&str, Draw); 2] = [("html", railsat_report::html), ("svg", railsat_report::svg)];
        let target = self.path().map(|path| output::by_ending(path, &endings, "").map(|draw| (path, draw)));
        let route_of = self.along.as_deref().map(|name| train_named(instance, name));
        Ok(Easel { target: target.transpose()?, route_of: route_of.transpose()? })
    }
}

impl Easel<'_> {
    pub fn draw(&self, mut report: Report) -> Result<()> {
        report.route_of = self.route_of;
        self.target.map_or(Ok(()), |(path, draw)| output::write(path, &draw(&report)))
    }
}

/// The index of a train that the user has named.
pub fn train_named(instance: &Instance, name: &str) -> Result<usize> {
    instance.model().train_named(name).ok_or_else(|| {
        let some: Vec<&str> = instance.trains().take(10).collect();
        let more = if instance.trains().len() > some.len() { ", …" } else { "" };
        bad(format!("there is no train `{name}`; the trains are {}{more}", some.join(", ")))
    })
}
