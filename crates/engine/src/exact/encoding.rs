//! The formula with the literals that all its other parts are stated in: those of routes and of times.

use railsat_maxsat::Lit;

use super::{cnf::Cnf, pace::Pace, routes::Routes, times::Times};
use crate::{api::Backend, ids::EventId, problem::Problem, units::Time};

pub struct Encoding {
    /// Its legs' windows may tighten; its events stay as they were when the literals were made.
    pub problem: Problem,
    pub pace: Pace,
    pub has_cost_chains: bool,
    pub cnf: Cnf,
    pub routes: Routes,
    pub times: Times,
}

impl Encoding {
    pub fn new(problem: Problem, backend: Backend, pace: Pace) -> Self {
        let has_cost_chains = problem.has_cost_chains();
        let mut cnf = Cnf::new(backend, pace, has_cost_chains);
        let routes = Routes::new(&problem, &mut cnf);
        let times = Times::new(&problem, &routes);
        Self { problem, pace, has_cost_chains, cnf, routes, times }
    }

    /// The literal for "the route passes `event`, at `time` or later". It is not tied to any cost.
    pub fn point(&mut self, event: EventId, time: Time) -> Lit {
        let existing = self.times.existing(event, time);
        existing.unwrap_or_else(|| self.times.add(&self.problem, &self.routes, &mut self.cnf, event, time))
    }
}
