//! Reading an instance, with its infrastructure and the disturbances typed on the command line.

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
    time::Instant,
};

use clap::{Args, ValueHint};
use railsat::Instance;
use railsat_formats::{self as formats, Disturbance, Infrastructure, ReadOptions};

use crate::{exit::Result, terminal};

/// One instance file.
#[derive(Args)]
pub struct Input {
    /// The instance: railsat JSON, a timetable CSV, DISPLIB, the line format or an XML snapshot; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

/// What is added to an instance file.
#[derive(Args, Debug)]
pub struct Reading {
    /// For a timetable, a CSV of tracks and headways. For an XML snapshot, `note` (the default: stations without
    /// limits) or `full`
    #[arg(short, long, value_name = "CSV|note|full", value_hint = ValueHint::FilePath, help_heading = "Instance")]
    pub infrastructure: Option<PathBuf>,
    /// 'R1 is 10 minutes late at Birkmoor' or 'Birkmoor-Cranmere is closed from 08:00 to 08:30'; may be repeated
    #[arg(short, long = "disturbance", value_name = "WORDS", help_heading = "Instance")]
    pub disturbances: Vec<Disturbance>,
}

pub struct Loaded {
    pub instance: Instance,
    /// What had to be assumed, and what each disturbance came to.
    pub notes: Vec<String>,
    /// When the file had arrived. The time limit counts from here, so that a slow pipe does not use it up.
    pub arrived: Instant,
}

impl Input {
    /// Reads the instance, and tells the user what was assumed.
    pub fn load(&self) -> Result<Loaded> {
        self.load_from(&bytes_of(&self.file)?)
    }

    /// As [`Input::load`], for a caller that has read the file.
    pub fn load_from(&self, bytes: &[u8]) -> Result<Loaded> {
        let loaded = self.reading.parse(bytes, &name_of(&self.file))?;
        loaded.notes.iter().for_each(terminal::note);
        Ok(loaded)
    }

    /// The files that no output may replace.
    pub fn files(&self) -> Vec<&Path> {
        self.reading.infrastructure.as_deref().into_iter().chain([self.file.as_path()]).collect()
    }
}

impl Reading {
    pub fn parse(&self, bytes: &[u8], name: &str) -> Result<Loaded> {
        let mut options = ReadOptions::default();
        if let Some(which) = self.infrastructure.as_ref().filter(|&which| which != Path::new("note")) {
            options.infrastructure = Infrastructure::from_argument(which)?;
        }
        let arrived = Instant::now();
        let (mut instance, mut notes) = formats::read_with_assumptions(bytes, name, &options)?;
        for disturbance in &self.disturbances {
            notes.push(disturbance.apply(&mut instance)?);
        }
        let instance = Instance::from_model(instance)?;
        let (trains, resources) = (instance.trains().len(), instance.resources().len());
        log::info!("{name}: {trains} trains and {resources} resources, read in {:.1?}", arrived.elapsed());
        Ok(Loaded { instance, notes, arrived })
    }
}

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn name_of(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { path.display().to_string() }
}

/// The content of a file or of standard input.
pub fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    if !is_dash(path) {
        return Ok(formats::load(path)?);
    }
    if io::stdin().is_terminal() {
        terminal::note("reading standard input; Ctrl-D ends it");
    }
    Ok(formats::load_from(io::stdin().lock(), &name_of(path))?)
}
