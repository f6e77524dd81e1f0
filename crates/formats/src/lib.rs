//! Readers and writers of railsat's instances and schedules, with errors that point into the file.

mod allow;
mod calendar;
mod convert;
mod displib;
mod error;
mod faults;
mod files;
pub mod generate;
mod gtfs;
mod infrastructure;
mod json;
mod json_reading;
mod json_writing;
mod lines;
mod schedule;
mod size_limit;
mod text;
mod time;
mod timetable;
mod workbook;
mod xml;

use std::{fmt, path::Path};

use railsat_model::Instance;

pub use allow::{allowed_in_words, parse_allowed};
pub use convert::{Written, write};
pub use displib::schedule_to_displib;
pub use error::Error;
pub use files::{load, load_from, write_atomically};
pub use gtfs::{FeedOptions, News, Realtime, Sighting, schedule_to_realtime};
pub use infrastructure::{Inferred, Infrastructure, infer, infer_file};
pub use json::{read_train, to_json};
use json_reading::{Node, Object};
pub use railsat_model::format_time;
pub use schedule::{ScheduleError, StatedSchedule, csv_cell, read_schedule, schedule_to_csv};
pub use text::{Encoding, MAX_FILE_BYTES, decode};
pub use time::{parse_duration, parse_time};
use timetable::Book;
pub use timetable::{
    Columns, Dialect, Disturbance, Effects, ResultSheet, StatedDelay, disturb, read_disturbances, write_csv,
};

/// A format of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// railsat's own JSON.
    Json,
    /// The line format: `TrainId=…` and a row for each track.
    Lines,
    /// A DISPLIB problem.
    Displib,
    /// An XML snapshot.
    Xml,
    /// A timetable from a spreadsheet.
    Timetable,
}

/// What a reader needs to know beyond the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// For XML snapshots and timetables.
    pub infrastructure: Infrastructure,
    /// The headings of a timetable's columns, where they are not the known ones.
    pub columns: Columns,
    /// The sheets of a workbook that are read. With none, it must hold one timetable.
    pub sheets: Vec<String>,
    /// That of text which is not Unicode.
    pub encoding: Option<Encoding>,
    /// Whether trains that cannot be read are left out, and named among the assumptions.
    pub skip_bad_trains: bool,
    /// The day and the trains to take from a GTFS feed.
    pub feed: FeedOptions,
    /// A POSIX time, such as that of realtime updates. A feed is read for its day if no date is chosen.
    pub moment: Option<i64>,
    /// The share of its running time that a late train of a feed or a timetable can save, from 0 to 0.5.
    pub recovery: f64,
}

impl Format {
    /// The format of a [decoded](decode) text, by its content. What looks like nothing else is a timetable.
    pub fn detect(text: &str) -> Self {
        Self::by_first_words(text).unwrap_or_else(|| {
            Node::parse(text).and_then(Node::open_object).map_or(Self::Json, |root| Self::by_keys(&root))
        })
    }

    /// `None` for JSON of either kind.
    fn by_first_words(text: &str) -> Option<Self> {
        let mut lines = text.lines().map(str::trim_start).filter(|line| !line.is_empty());
        match lines.clone().next().unwrap_or("").as_bytes() {
            [b'{', ..] => None,
            [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']', ..]) => None,
            [b'/', b'/' | b'*', ..] if text.trim_end().ends_with('}') => None,
            [b'<', ..] if text.trim_end().ends_with('>') || text.contains("</") || text.contains("<?xml") => {
                Some(Self::Xml)
            }
            _ if lines.by_ref().take(50).any(|line| line.starts_with("TrainId=") || line.contains(" RunTime=")) => {
                Some(Self::Lines)
            }
            _ => Some(Self::Timetable),
        }
    }

    fn by_keys(root: &Object) -> Self {
        let first_train = root.get("trains").and_then(|trains| trains.raw().strip_prefix('[')).map(str::trim_start);
        match first_train {
            _ if root.get("railsat").is_some() => Self::Json,
            Some(train) if train.starts_with('[') => Self::Displib,
            Some(train) if train.starts_with('{') => Self::Json,
            _ if root.get("objective").is_some_and(Node::is_list) => Self::Displib,
            _ => Self::Json,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Json => "railsat JSON",
            Self::Lines => "the line format",
            Self::Displib => "DISPLIB",
            Self::Xml => "an XML snapshot",
            Self::Timetable => "a timetable CSV",
        })
    }
}

/// Reads and validates an instance in any format. `file_name` serves messages only.
///
/// # Errors
/// With the place and the cause of the first fault.
pub fn read(bytes: &[u8], file_name: &str, options: &ReadOptions) -> Result<Instance, Error> {
    read_with_assumptions(bytes, file_name, options).map(|(instance, _)| instance)
}

/// As [`read`], with a sentence for each thing that the file left open, to be shown to the user.
///
/// # Errors
/// As [`read`].
pub fn read_with_assumptions(
    bytes: &[u8],
    file_name: &str,
    options: &ReadOptions,
) -> Result<(Instance, Vec<String>), Error> {
    let read = if let Some(feed) = gtfs::Archive::in_bytes(bytes, file_name) {
        gtfs::read(feed, options)
    } else if workbook::is_workbook(bytes) {
        Book::of_workbook(bytes, options).and_then(|book| timetable::read(&book, options))
    } else {
        text::decode_as(bytes, options.encoding).and_then(|text| read_text(&text, options))
    };
    read.map_err(|error| error.in_file(file_name))
}

/// [`load`], then [`read`]. A GTFS feed is streamed instead, and may be a folder.
///
/// # Errors
/// As those two.
pub fn read_file(path: &Path, options: &ReadOptions) -> Result<Instance, Error> {
    read_file_with_assumptions(path, options).map(|(instance, _)| instance)
}

/// As [`read_file`], with the sentences of [`read_with_assumptions`].
///
/// # Errors
/// As [`read_file`].
pub fn read_file_with_assumptions(path: &Path, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    match gtfs::Archive::at(path) {
        Some(feed) => gtfs::read(feed, options),
        None => read_with_assumptions(&load(path)?, &path.display().to_string(), options),
    }
}

/// Whether `path` is a GTFS feed, which [`read_file`] streams.
pub fn is_feed(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| about.is_file() || about.is_dir()) && gtfs::Archive::at(path).is_some()
}

/// Each reader validates what it returns, since it alone can point at the cause.
fn read_text(text: &str, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    if text.trim().is_empty() {
        return Err(Error::on_line(1, "the file is empty"));
    }
    match (Format::by_first_words(text), &options.infrastructure) {
        _ if !options.sheets.is_empty() => Err(Error::new("only a workbook has sheets to choose from")),
        (Some(Format::Timetable), _) => timetable::read(&Book::of_text(text), options),
        _ if !options.columns.is_empty() => Err(Error::new("only a timetable has columns to name")),
        _ if options.feed != FeedOptions::default() => Err(gtfs::only_for_feeds()),
        _ if options.recovery != 0.0 => Err(Error::new("only a timetable or a GTFS feed takes a recovery share")),
        (_, Infrastructure::Inferred) => Err(Error::new("tracks are inferred from a timetable or a GTFS feed only")),
        (_, Infrastructure::Sheet { .. }) => Err(Error::new("an infrastructure file goes with a timetable CSV only")),
        (Some(Format::Xml), _) => xml::read(text, options),
        (Some(_), _) => Ok((lines::read(text)?, Vec::new())),
        (None, _) => Ok((read_json(text)?, Vec::new())),
    }
}

fn read_json(text: &str) -> Result<Instance, Error> {
    let root = Node::parse(text)?.open_object()?;
    match Format::by_keys(&root) {
        Format::Displib => displib::read(&root),
        _ => json::read(root),
    }
}
