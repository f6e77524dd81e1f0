//! Instances and schedules explained to people: holds, conflicts, reasons for delays, and pictures.
//!
//! Every function takes an instance that [validates](railsat_model::Instance::validate), and a schedule that
//! [`check`](railsat_model::check) accepts for it. Name fields hold the names as given; `text` fields and
//! summaries are safe to print on a terminal.

mod analysis;
mod line;
mod markup;
mod network;
mod page;
mod picture;
mod report;
mod scene;
mod summary;
mod words;

pub use analysis::{
    Account, Cause, Charge, Conflict, ConflictKind, DelayReason, Hold, Reason, ReasonKind, TimetableFindings,
    TimetableTest, TrainDelay, conflicts, delays, without_conflicts,
};
pub use network::{Corridor, CorridorError};
pub use page::html;
pub use picture::{cactus_svg, svg};
pub use report::Report;
pub use summary::conflicts_summary;
