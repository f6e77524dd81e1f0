//! The search for schedules: a first one by insertion, then annealing by reinsertion and exact neighbourhoods.

mod construct;
mod first;
mod moves;
mod neighbourhood;
mod polish;
mod queues;
mod route;
mod timetable;

use fastrand::Rng;

pub use self::{first::offer_first_plans, polish::polish};
use self::{neighbourhood::Neighbourhoods, queues::QueuedPlan, route::Router};
use crate::{
    api::Backend, best::Best, earliest::earliest_plan_like, limit::Limit, plan::Plan, problem::Problem, units::Cost,
};

/// Work is counted in units of about ten nanoseconds.
pub const WORK_A_SECOND: f64 = 1e8;
const WORK_A_STEP: u64 = 100_000;

/// Where the search is in its budget, in seconds.
#[derive(Clone, Copy)]
pub struct Clock {
    pub elapsed: f64,
    pub total: f64,
}

pub struct Search<'a> {
    problem: &'a Problem,
    best: &'a Best,
    rng: Rng,
    /// Absent until there is a plan, and for good if the problem has rules that insertion cannot keep.
    queued: Option<QueuedPlan<'a>>,
    router: Router,
    /// The start and end of the current cooling.
    cooling: (f64, f64),
    /// The cost of running every train alone.
    pub unhindered: Cost,
    neighbourhoods: Neighbourhoods,
    /// Work outside the queues, the router and the neighbourhoods.
    other_work: u64,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, best: &'a Best, backend: Backend, seed: u64) -> Self {
        Self {
            problem,
            best,
            rng: Rng::with_seed(seed),
            queued: None,
            router: Router::new(problem),
            cooling: (0.0, 0.0),
            unhindered: Plan::fastest(problem).cost(problem),
            neighbourhoods: Neighbourhoods::new(backend),
            other_work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.other_work
            + self.neighbourhoods.work
            + self.router.work
            + self.queued.as_ref().map_or(0, |queued| queued.work)
    }

    /// Searches for about a millisecond, or one neighbourhood. Returns `false` if there is no plan to start from.
    pub fn step(&mut self, clock: Clock, limit: &Limit) -> bool {
        let Some((cost, plan)) = self.best.get() else {
            let first = self.best.take_draft().and_then(|draft| earliest_plan_like(self.problem, &draft, limit));
            return first.inspect(|plan| self.best.offer(plan.cost(self.problem), plan)).is_some();
        };
        if self.problem.has_rules() || self.neighbourhoods.is_due(self.problem, self.work()) {
            self.neighbourhoods.improve(self.problem, &plan, self.best, &mut self.rng, limit);
            return true;
        }
        if clock.elapsed >= self.cooling.1 || self.queued.is_none() {
            self.reheat(&plan, clock, limit);
        }
        let warmth = (self.cooling.1 - clock.elapsed) / (self.cooling.1 - self.cooling.0);
        let typical_delay = (cost - self.unhindered).max(Cost(1)).as_f64() / self.problem.trains.len() as f64;
        let temperature = typical_delay * warmth * warmth;
        let end = self.work() + WORK_A_STEP;
        while self.work() < end
            && let Some(queued) = &mut self.queued
        {
            let threshold = queued.total.saturating_add(Cost((-temperature * self.rng.f64().max(1e-9).ln()) as i64));
            moves::reinsert(queued, &mut self.router, threshold, &mut self.rng);
            self.best.offer(queued.total, &queued.plan);
            self.other_work += 100;
        }
        true
    }

    /// Starts a cooling. Each is longer than the one before, up to a length that suits the problem's size.
    ///
    /// Half of them start from the exact loop's latest model. Annealing alone rarely finds that a slow train should
    /// stand for an hour, since that pays only once many others have moved.
    fn reheat(&mut self, best: &Plan, clock: Clock, limit: &Limit) {
        let longest = 3e-7 * (self.problem.legs.len() as f64).powi(2);
        let length = (3.0 * (self.cooling.1 - self.cooling.0)).min(longest).max(0.01);
        let is_last = clock.elapsed < clock.total && clock.elapsed + 3.0 * length > clock.total;
        self.cooling = (clock.elapsed, if is_last { clock.total } else { clock.elapsed + length });
        let draft = (!is_last && self.rng.bool()).then(|| self.best.take_draft()).flatten();
        let draft = draft.and_then(|draft| earliest_plan_like(self.problem, &draft, limit));
        self.other_work += self.queued.as_ref().map_or(0, |queued| queued.work);
        self.queued = Some(QueuedPlan::with_plan(self.problem, draft.as_ref().unwrap_or(best)));
    }
}
