//! How a command ends. Scripts rely on these codes.

use std::fmt::Display;

use railsat::{Error, FileError, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// A rejected schedule, a disagreement between solvers, or an internal fault.
    Fault = 1,
    BadInput = 2,
    Infeasible = 3,
    NoSchedule = 4,
    /// What a shell reports for a process that Ctrl-C has ended.
    Interrupted = 130,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::Feasible => Self::Success,
            Status::Infeasible => Self::Infeasible,
            _ => Self::NoSchedule,
        }
    }
}

/// Why a command gives no result.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
    /// Further faults of the same file, each for a line of its own.
    pub others: Vec<String>,
}

pub type Result<T> = std::result::Result<T, Failure>;

/// Bad input or usage.
pub fn bad(message: impl Display) -> Failure {
    Failure { exit: Exit::BadInput, message: message.to_string(), others: Vec::new() }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(fault) => fault.into(),
            Error::Internal(_) => Self { exit: Exit::Fault, ..bad(error) },
            Error::NoFormula { status: Status::Infeasible, .. } => Self { exit: Exit::Infeasible, ..bad(error) },
            Error::NoFormula { .. } => Self { exit: Exit::NoSchedule, ..bad(error) },
            _ => bad(error),
        }
    }
}

impl From<FileError> for Failure {
    fn from(mut fault: FileError) -> Self {
        let others = std::mem::take(&mut fault.others).iter().map(FileError::to_string).collect();
        Self { others, ..bad(fault) }
    }
}
