//! One file a command.

pub mod check;
pub mod completions;
pub mod conflicts;
pub mod convert;
pub mod export;
pub mod filter;
pub mod generate;
pub mod infer;
pub mod online;
pub mod solve;
