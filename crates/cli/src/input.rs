//! Reading an instance from a file, a pipe or standard input.

use std::{
    fs,
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::Instant,
};

use clap::Args;
use railsat::{Instance, ReadOptions, files};

use crate::{exit::Result, reading::Reading, terminal};

/// One instance file.
#[derive(Args)]
pub struct Input {
    /// The instance: a GTFS feed, a timetable (CSV or a workbook), railsat JSON, DISPLIB, the line format or an XML
    /// snapshot; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub struct Loaded {
    pub instance: Instance,
    /// When the file was there. The time limit counts from here, so that a slow pipe does not use it up.
    pub arrived: Instant,
}

impl Input {
    /// Reads the instance, and tells the user what was assumed.
    pub fn load(&self) -> Result<Loaded> {
        let options = self.reading.options()?;
        let is_stream = is_dash(&self.file) || fs::metadata(&self.file).is_ok_and(|it| !it.is_file() && !it.is_dir());
        if is_stream {
            return self.parse(&bytes_of(&self.file)?, &options);
        }
        self.announce(|| Instance::read_with(&self.file, &options))
    }

    /// As [`Input::load`], for a caller that has read the file.
    pub fn load_from(&self, bytes: &[u8]) -> Result<Loaded> {
        self.parse(bytes, &self.reading.options()?)
    }

    /// The files that no output may replace.
    pub fn files(&self) -> Vec<&Path> {
        self.reading.files().chain([self.file.as_path()]).collect()
    }

    fn parse(&self, bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
        self.announce(|| Instance::from_named_bytes(bytes, &name_of(&self.file), options))
    }

    fn announce(&self, read: impl FnOnce() -> railsat::Result<Instance>) -> Result<Loaded> {
        let arrived = Instant::now();
        let instance = read()?;
        let (name, trains, resources) = (name_of(&self.file), instance.trains().len(), instance.resources().len());
        log::info!("{name}: {trains} trains and {resources} resources, read in {:.1?}", arrived.elapsed());
        instance.notes().iter().for_each(terminal::note);
        instance.warnings().iter().for_each(|warning| log::warn!("{warning}"));
        Ok(Loaded { instance, arrived })
    }
}

/// Whether `path` stands for standard input.
pub fn is_dash(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].iter().any(|name| path.as_os_str() == *name)
}

/// What messages call an input.
pub fn name_of(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { path.display().to_string() }
}

/// The content of a file or of standard input.
pub fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    if !is_dash(path) {
        return Ok(files::read(path)?);
    }
    if io::stdin().is_terminal() {
        terminal::note("reading standard input; Ctrl-D ends it");
    }
    Ok(files::read_stream(io::stdin().lock(), &name_of(path))?)
}
