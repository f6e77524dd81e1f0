//! What happens in a schedule, and what would happen without one, as data and words.

mod conflicts;
mod delays;
mod holds;
mod plan;
mod reasons;
mod summary;
mod swaps;
mod usage;

pub use conflicts::{Conflict, ConflictKind, conflicts};
pub use delays::{TrainDelay, delays};
pub use holds::{Cause, Hold, holds};
pub use reasons::{DelayReason, Reason, ReasonKind, delay_reason};
pub use summary::{conflicts_summary, summary};
pub(crate) use {
    conflicts::{Clash, clashes},
    delays::timetable,
    holds::{Wait, waits},
    plan::plan,
    reasons::Tracer,
    usage::At,
};
