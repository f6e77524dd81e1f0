//! What a reader is to take the network to be.

use std::path::Path;

use crate::{
    Error, Format, ReadOptions, gtfs, load,
    text::decode_as,
    timetable::{self, Book},
    workbook,
};

/// The infrastructure of an XML snapshot, a timetable or a GTFS feed. The other formats bring all of theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Infrastructure {
    /// Stations hold any number of trains. A snapshot's running train may enter its present place later than it did.
    #[default]
    Simple,
    /// For a snapshot: stations have their tracks, running trains stay where they are, and the rest waits for `Now`.
    Full,
    /// For a timetable: the tracks on which it runs as planned. A feed has those by default.
    Inferred,
    /// For a timetable: a CSV of single or double track, station tracks and headways. For a feed, inference fills in
    /// what it leaves out.
    Sheet {
        /// Serves messages only.
        file_name: String,
        /// The file as it was saved.
        bytes: Vec<u8>,
    },
}

impl Infrastructure {
    /// From a command line: `simple`, `full`, `infer`, or the path of a CSV, which is loaded.
    ///
    /// # Errors
    /// If the file cannot be loaded.
    pub fn from_argument(argument: impl AsRef<Path>) -> Result<Self, Error> {
        let path = argument.as_ref();
        match path.to_str() {
            Some("simple") => Ok(Self::Simple),
            Some("full") => Ok(Self::Full),
            Some("infer") => Ok(Self::Inferred),
            _ => Ok(Self::Sheet { file_name: path.display().to_string(), bytes: load(path)? }),
        }
    }
}

/// The infrastructure that a timetable shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inferred {
    /// An infrastructure file, with the evidence for each row.
    pub csv: String,
    /// Sentences for the user. The first says how much is assumed.
    pub notes: Vec<String>,
}

/// Infers the infrastructure of a timetable or a zipped GTFS feed. What the options' infrastructure gives is kept.
///
/// # Errors
/// With the place and the cause of the first fault.
pub fn infer(bytes: &[u8], file_name: &str, options: &ReadOptions) -> Result<Inferred, Error> {
    let of_text = |text: &str| match Format::detect(text) {
        Format::Timetable => timetable::infer(&Book::of_text(text), options),
        other => Err(Error::new(format!("this is {other}; tracks are inferred from a timetable or a GTFS feed only"))),
    };
    let inferred = if let Some(feed) = gtfs::Archive::in_bytes(bytes, file_name) {
        gtfs::infer(feed, options)
    } else if workbook::is_workbook(bytes) {
        Book::of_workbook(bytes, options).and_then(|book| timetable::infer(&book, options))
    } else {
        decode_as(bytes, options.encoding).and_then(|text| of_text(&text))
    };
    inferred.map_err(|error| error.in_file(file_name))
}

/// As [`infer`], for a file or a feed's folder.
///
/// # Errors
/// As [`infer`], or if the file cannot be loaded.
pub fn infer_file(path: &Path, options: &ReadOptions) -> Result<Inferred, Error> {
    match gtfs::Archive::at(path) {
        Some(feed) => gtfs::infer(feed, options),
        None => infer(&load(path)?, &path.display().to_string(), options),
    }
}
