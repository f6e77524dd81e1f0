//! Deductions against brute force, each filter on a case of its own, and the planner's report.

mod cases;
mod public;
mod railway;
mod report;
mod soundness;
