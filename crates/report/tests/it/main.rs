//! The report crate through its public interface.

#[cfg(unix)]
#[path = "../../../../tests/browser/mod.rs"]
mod browser;
mod conflicts;
mod holds;
mod lines;
mod pictures;
mod public_data;
mod reasons;
