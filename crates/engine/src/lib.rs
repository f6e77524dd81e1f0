//! The rescheduling engine: an exact loop and a search for schedules that share what they find.

mod api;

pub use api::*;
