//! The options that say how an instance is read, and what is added to it.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use railsat::{Allow, ReadOptions};

use crate::{
    exit::Result,
    feed::{Feed, share},
};

#[derive(Args, Debug)]
pub struct Reading {
    /// For a timetable or a feed, a file of tracks and headways, or `infer` (the default for a feed). For an XML
    /// snapshot, `simple` (the default: stations hold any number of trains) or `full` (they have their tracks)
    #[arg(short, long, value_name = "FILE|infer|simple|full", value_hint = ValueHint::FilePath, help_heading = "Instance")]
    infrastructure: Option<PathBuf>,
    /// 'R1 is 10 minutes late at Birkmoor' or 'Birkmoor-Cranmere is closed from 08:00 to 08:30'; may be repeated
    #[arg(short, long = "disturbance", value_name = "WORDS", help_heading = "Instance")]
    disturbances: Vec<String>,
    /// A text file with a disturbance on each line; may be repeated
    #[arg(long = "disturbances", value_name = "FILE", help_heading = "Instance")]
    disturbance_files: Vec<PathBuf>,
    /// What may be done besides waiting: cancel[=60m], short-turn[=60m], wrong-track, drop-connection[=30m] or all.
    /// A price is the delay that costs as much; may be repeated, or parted by commas
    #[arg(long, value_name = "MEASURE[=PRICE],…", help_heading = "Instance")]
    allow: Vec<Allow>,
    /// What time it is, as 08:15 or in seconds. What the plan and the stated delays put before then has happened
    #[arg(long, value_name = "TIME", value_parser = railsat::parse_time, help_heading = "Instance")]
    #[arg(allow_negative_numbers = true)]
    now: Option<railsat::Time>,
    /// The share of its running time that a late train of a timetable or a feed can make up, as 5% [default: none]
    #[arg(long, value_name = "SHARE", value_parser = share, help_heading = "Instance")]
    recovery: Option<f64>,
    /// Go on without the trains that cannot be read, and name them
    #[arg(long, help_heading = "Instance")]
    skip_bad_trains: bool,
    /// Name a sheet's columns, as in train=Working,station=Point; may be repeated
    #[arg(long, value_name = "COLUMN=HEADING,…", help_heading = "Sheets")]
    columns: Vec<String>,
    /// Read this sheet of a workbook; may be repeated
    #[arg(long = "sheet", value_name = "NAME", help_heading = "Sheets")]
    sheets: Vec<String>,
    /// The encoding of text that is not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = "Sheets")]
    encoding: Option<String>,
    #[command(flatten)]
    feed: Feed,
}

impl Reading {
    /// The library's options.
    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().skip_bad_trains(self.skip_bad_trains);
        for path in &self.disturbance_files {
            options = options.disturbance_file(path)?;
        }
        for words in &self.disturbances {
            options = options.disturbance(words)?;
        }
        options = self.allow.iter().copied().fold(options, ReadOptions::allow);
        options = self.now.into_iter().fold(options, ReadOptions::now);
        if !self.columns.is_empty() {
            options = options.columns(&self.columns.join(","))?;
        }
        for name in &self.sheets {
            options = options.sheet(name);
        }
        if let Some(name) = &self.encoding {
            options = options.encoding(name)?;
        }
        if let Some(which) = &self.infrastructure {
            options = options.infrastructure(which)?;
        }
        Ok(self.feed.add_to(options.recovery(self.recovery.unwrap_or(0.0)))?)
    }

    /// The files that are read beside the instance, which no output may replace.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.infrastructure.iter().chain(&self.disturbance_files).map(PathBuf::as_path).chain(self.feed.file())
    }

    /// Each choice in words, by which a study tells whether stored results are its own.
    pub fn settings(&self) -> Vec<String> {
        let infrastructure = self.infrastructure.as_deref().and_then(Path::file_name);
        let mut settings = Vec::from_iter(infrastructure.map(|name| format!("infrastructure {}", name.display())));
        settings.extend(self.disturbances.iter().map(|words| Vec::from_iter(words.split_whitespace()).join(" ")));
        let files = self.disturbance_files.iter().filter_map(|path| railsat::files::read_text(path).ok());
        settings.extend(files.map(|text| Vec::from_iter(text.split_whitespace()).join(" ")));
        settings.extend(self.allow.iter().map(|allow| format!("allow {allow}")));
        settings.extend(self.skip_bad_trains.then(|| "skip bad trains".into()));
        settings.extend(self.columns.iter().map(|columns| format!("columns {columns}")));
        settings.extend(self.sheets.iter().map(|name| format!("sheet {name}")));
        settings.extend(self.encoding.iter().map(|name| format!("encoding {name}")));
        settings.extend(self.now.map(|now| format!("now {now}")));
        settings.extend(self.recovery.map(|share| format!("recovery {share}")));
        [settings, self.feed.settings()].concat()
    }
}
