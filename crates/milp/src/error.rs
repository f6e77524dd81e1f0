//! What can go wrong.

use railsat_model::Invalid;

/// Why there is no model or no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance is not well formed.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The model would be too large, or its numbers out of range.
    #[error("{0}")]
    Refused(String),
    /// The solver failed, or contradicted itself or the checker.
    #[error("internal fault: {0}")]
    Internal(String),
}
