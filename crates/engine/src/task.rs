//! What one minimisation is about.

use railsat_model::Instance;

use crate::{api::Options, compile::Goal, problem::Problem};

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub instance: &'a Instance,
    pub goal: Goal<'a>,
    /// The instance, compiled for that goal.
    pub problem: &'a Problem,
    pub options: &'a Options,
}
