//! What a reader is to take the network to be.

use std::path::Path;

use crate::{Error, load};

/// The infrastructure of an XML snapshot or of a timetable. The other formats bring all of theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Infrastructure {
    /// Stations hold any number of trains. A snapshot's running train may enter its present place later than it did.
    #[default]
    Simple,
    /// For a snapshot: stations have their tracks, running trains stay where they are, and the rest waits for `Now`.
    Full,
    /// For a timetable: a CSV of single or double track, station tracks and headways.
    Sheet {
        /// Serves messages only.
        file_name: String,
        /// The file as it was saved.
        bytes: Vec<u8>,
    },
}

impl Infrastructure {
    /// From a command line: `simple`, `full`, or the path of a CSV, which is loaded.
    ///
    /// # Errors
    /// If the file cannot be loaded.
    pub fn from_argument(argument: impl AsRef<Path>) -> Result<Self, Error> {
        let path = argument.as_ref();
        match path.to_str() {
            Some("simple") => Ok(Self::Simple),
            Some("full") => Ok(Self::Full),
            _ => Ok(Self::Sheet { file_name: path.display().to_string(), bytes: load(path)? }),
        }
    }
}
