//! What happens in a schedule, and what would happen without one, as data and words.

mod account;
mod advice;
mod alone;
mod bills;
mod blame;
mod cause;
mod charges;
mod clashes;
mod conflicts;
mod delays;
mod gaps;
mod holds;
mod nearby;
mod plan;
mod reasons;
mod ruled;
mod sacrifice;
mod swaps;
mod timetable;
mod unaided;
mod unchanged;
mod usage;

pub use account::Account;
pub use cause::Cause;
pub use charges::Charge;
pub use conflicts::{Conflict, ConflictKind};
pub use delays::{TrainDelay, delays};
pub use holds::Hold;
pub use reasons::{DelayReason, Reason, ReasonKind};
pub use timetable::{TimetableFindings, TimetableTest, without_conflicts};
pub use unchanged::conflicts;
pub(crate) use {
    bills::Bill,
    clashes::Clash,
    delays::{lateness, timetable},
    holds::Wait,
    plan::first_choices,
    reasons::Tracer,
    unchanged::Unchanged,
    usage::At,
};
