//! What can go wrong. An infeasible instance is an outcome, not an error.

use std::{io, path::PathBuf};

/// A fault in a file, with its `file`, `line`, `column` and `cause`.
pub use railsat_formats::Error as FileError;

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or a text cannot be read.
    #[error(transparent)]
    Read(#[from] FileError),
    /// A file cannot be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// A name that the instance does not have.
    #[error("there is no {kind} `{name}`")]
    #[non_exhaustive]
    Unknown {
        /// `train`, `resource` or `station`.
        kind: &'static str,
        /// The name as given.
        name: String,
    },
    /// An instance, an option or an update is not well formed.
    #[error("{0}")]
    Invalid(String),
    /// A well-formed request does not fit the state, such as an update that would change the past.
    #[error("{0}")]
    Refused(String),
    /// railsat contradicted itself. No unchecked schedule is ever returned in its place.
    #[error("internal fault: {0}")]
    Internal(String),
}

/// A result whose error is railsat's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl From<railsat_engine::Error> for Error {
    fn from(error: railsat_engine::Error) -> Self {
        match error {
            railsat_engine::Error::Invalid(cause) => Self::Invalid(cause),
            railsat_engine::Error::Internal(cause) => Self::Internal(cause),
        }
    }
}

impl From<railsat_model::Invalid> for Error {
    fn from(error: railsat_model::Invalid) -> Self {
        Self::Invalid(error.message)
    }
}

impl From<railsat_model::ParseError> for Error {
    fn from(error: railsat_model::ParseError) -> Self {
        Self::Invalid(error.to_string())
    }
}
