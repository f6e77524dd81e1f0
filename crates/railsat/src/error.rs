//! What can go wrong. An infeasible instance is an outcome, not an error.

use std::{io, path::PathBuf};

use crate::Status;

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
    #[error("there is no {kind} `{name}`{hint}")]
    #[non_exhaustive]
    Unknown {
        /// `train`, `resource` or `station`.
        kind: &'static str,
        /// The name as given.
        name: String,
        /// The nearest name, or else the first few, after a semicolon; it may be empty.
        hint: String,
    },
    /// An instance, an option or an update is not well formed.
    #[error("{0}")]
    Invalid(String),
    /// A well-formed request does not fit the state, such as an update that would change the past.
    #[error("{0}")]
    Refused(String),
    /// A formula was asked for, but the solve ended before it built one.
    #[error("the solve ended before any formula was built: {claim}")]
    #[non_exhaustive]
    NoFormula {
        /// How it ended.
        status: Status,
        /// That and its bound, in words.
        claim: String,
    },
    /// railsat contradicted itself. No unchecked schedule is ever returned in its place.
    #[error("internal fault: {0}")]
    Internal(String),
}

/// A result whose error is railsat's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// A reader's complaint about something that came from no file.
    pub(crate) fn invalid(fault: FileError) -> Self {
        Self::Invalid(fault.cause)
    }
}

impl From<railsat_model::UnknownName> for Error {
    fn from(railsat_model::UnknownName { kind, name, hint }: railsat_model::UnknownName) -> Self {
        Self::Unknown { kind, name, hint }
    }
}

impl From<railsat_milp::Error> for Error {
    fn from(error: railsat_milp::Error) -> Self {
        match error {
            railsat_milp::Error::Internal(cause) => Self::Internal(cause),
            _ => Self::Invalid(error.to_string()),
        }
    }
}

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
