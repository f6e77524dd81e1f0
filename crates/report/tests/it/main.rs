//! The report crate through its public interface.

mod accounts;
#[cfg(unix)]
#[path = "../project/tests/browser/mod.rs"]
mod browser;
mod conflicts;
mod following;
mod holds;
mod lines;
mod measures;
mod networks;
mod pictures;
mod public_data;
mod reasons;
