//! DISPLIB problems and solutions. Operation `i` of train `t` is visit `i` of the train named `t`.

mod read;
mod solution;
mod write;

pub(crate) use read::read;
pub(crate) use solution::read_solution;
pub use solution::schedule_to_displib;
pub(crate) use write::write;
