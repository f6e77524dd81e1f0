//! The search for schedules: first ones from the timetable and by insertion, then annealing by reinsertion, and exact
//! neighbourhoods.

mod anneal;
mod construct;
mod first;
mod moves;
mod neighbourhood;
mod outlook;
mod planned;
mod polish;
mod queues;
mod race;
mod route;
mod rule_index;
#[cfg(test)]
mod tests;
mod timetable;
mod verify;

use fastrand::Rng;

use self::{anneal::Annealing, neighbourhood::Neighbourhoods};
pub use self::{
    anneal::Clock, construct::with_reinserted, first::offer_first_plans, polish::polish, race::Race,
    rule_index::RuleIndex, verify::retimed,
};
use crate::{
    best::Best, earliest::earliest_plan_like, limit::Limit, plan::Plan, problem::Problem, task::Task, units::Cost,
};

/// Work is counted in units of about ten nanoseconds.
pub const WORK_A_SECOND: f64 = 1e8;
/// The least share of the work that exact neighbourhoods get. It is larger where the router has to guess at the rules.
const NEIGHBOURHOODS: f64 = 0.04;
const NEIGHBOURHOODS_IF_GUESSING: f64 = 0.5;

pub struct Search<'a> {
    problem: &'a Problem,
    best: &'a Best,
    rng: Rng,
    annealing: Annealing<'a>,
    neighbourhoods: Neighbourhoods,
    /// The cost of running every train alone.
    pub unhindered: Cost,
}

impl<'a> Search<'a> {
    pub fn new(task: Task<'a>, rules: &'a RuleIndex<'a>, best: &'a Best, seed: u64) -> Self {
        let (problem, share) =
            (task.problem, if rules.is_monotone { NEIGHBOURHOODS } else { NEIGHBOURHOODS_IF_GUESSING });
        Self {
            problem,
            best,
            rng: Rng::with_seed(seed),
            annealing: Annealing::new(problem, rules, best),
            neighbourhoods: Neighbourhoods::new(task.options.backend, share),
            unhindered: Plan::fastest(problem).cost(problem),
        }
    }

    pub fn work(&self) -> u64 {
        self.annealing.work() + self.neighbourhoods.work
    }

    /// Searches for about a millisecond, or one neighbourhood. Returns `false` if there is no plan to start from.
    pub fn step(&mut self, clock: Clock, limit: &Limit) -> bool {
        let Some((cost, plan)) = self.best.get() else {
            let first = self.best.take_draft().and_then(|draft| earliest_plan_like(self.problem, &draft, limit));
            return first.inspect(|plan| self.best.offer(plan.cost(self.problem), plan)).is_some();
        };
        if self.neighbourhoods.is_due(self.problem, self.work()) {
            self.neighbourhoods.improve(self.problem, &plan, self.best, &mut self.rng, limit);
        } else {
            // Behind a closure, most of the delay is beyond help, and only the bound can tell.
            let avoidable = (cost - self.unhindered).min((cost - self.best.bound()) * 2);
            self.annealing.step(avoidable, clock, &mut self.rng, limit);
        }
        true
    }
}
