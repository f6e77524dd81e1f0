//! How a command ends. Scripts rely on these codes.

use std::fmt::Display;

use railsat::Status;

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
}

pub type Result<T> = std::result::Result<T, Failure>;

/// Bad input or usage.
pub fn bad(message: impl Display) -> Failure {
    Failure { exit: Exit::BadInput, message: message.to_string() }
}

fn failure(is_internal: bool, message: impl Display) -> Failure {
    Failure { exit: if is_internal { Exit::Fault } else { Exit::BadInput }, message: message.to_string() }
}

impl From<railsat::Error> for Failure {
    fn from(error: railsat::Error) -> Self {
        failure(matches!(error, railsat::Error::Internal(_)), error)
    }
}

impl From<railsat_milp::Error> for Failure {
    fn from(error: railsat_milp::Error) -> Self {
        failure(matches!(error, railsat_milp::Error::Internal(_)), error)
    }
}

impl From<railsat_formats::Error> for Failure {
    fn from(error: railsat_formats::Error) -> Self {
        bad(error)
    }
}
