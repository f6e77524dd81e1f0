//! Drives the exact loop: it takes in what the search finds, and changes tactics as a case proves hard.

use crate::{
    api::{Error, Options, Stats},
    best::Best,
    exact::{Exact, Pace, Round},
    filtering::{Filtered, Filtering},
    limit::Limit,
    problem::Problem,
    units::Cost,
};

/// In multiples of [`Options::quick_work`]: when the best cost starts to harden the formula, which then cannot serve
/// the next update, and when cores count as slow.
const HARDEN_AFTER: u64 = 20;
const SLOW_AFTER: u64 = 60;
/// In the same unit: when the thorough pace takes over.
const THOROUGH_AFTER: u64 = 2;
/// A formula from an earlier solve gets one part in this many of that unit. Its weights crumble with each update, so
/// where it is not done at once, a new one is quicker.
const INHERITED_RARITY: u64 = 10;
/// The work, for each leg, between two changes of the plan that the SAT solver follows.
const WORK_BETWEEN_GUIDES: u64 = 200;

pub struct ProofDriver<'a> {
    problem: &'a Problem,
    options: &'a Options,
    best: &'a Best,
    limit: Limit,
    exact: Exact,
    filtering: Filtering<'a>,
    /// Its work in this solve, less that of `exact` in all.
    offset: i64,
    /// The cost of the plan that it follows, and its work when it began to.
    followed: (Cost, u64),
    /// It has given up all plans that cost this much.
    given_up: Cost,
    /// Whether `exact` comes from an earlier solve.
    is_inherited: bool,
}

impl<'a> ProofDriver<'a> {
    pub fn new(
        problem: &'a Problem,
        options: &'a Options,
        best: &'a Best,
        limit: Limit,
        mut exact: Exact,
        filtering: Filtering<'a>,
    ) -> Self {
        exact.set_limit(&limit);
        best.raise_bound(exact.lower_bound());
        let (offset, is_inherited) = (-(exact.work() as i64), exact.stats().sat_calls > 0);
        Self {
            problem,
            options,
            best,
            limit,
            exact,
            filtering,
            offset,
            followed: (Cost::MAX, 0),
            given_up: Cost::MAX,
            is_inherited,
        }
    }

    pub fn work(&self) -> u64 {
        self.exact.work().saturating_add_signed(self.offset)
    }

    /// What the exact loop has proved by itself.
    pub fn bound(&self) -> Cost {
        self.exact.lower_bound().min(self.given_up)
    }

    pub fn finish(self) -> (Exact, Stats) {
        let stats = Stats { filters: self.filtering.counters, ..self.exact.stats() };
        (self.exact, stats)
    }

    /// One round of the exact loop or of the filters.
    pub fn step(&mut self) -> Result<(), Error> {
        let has_had_its_turn = self.is_inherited && self.work() >= self.options.quick_work / INHERITED_RARITY;
        if has_had_its_turn && self.exact.gains_from_restart() {
            self.start_again(Pace::Quick);
        }
        if self.work() >= THOROUGH_AFTER * self.options.quick_work {
            if self.exact.gains_from_restart() {
                self.start_again(Pace::Thorough);
            }
            self.exact.keep_like_trains_in_order();
        }
        self.take_in_best();
        let (known, work) = (self.best.cost(), self.work());
        let round = match self.filtering.run_if_due(self.problem, &mut self.exact, known, work, &self.limit) {
            Filtered::NotDue => self.exact.round(),
            done => {
                self.given_up = known;
                if matches!(done, Filtered::Refuted) { Round::Exhausted } else { Round::Continued }
            }
        };
        match round {
            Round::Continued => {}
            Round::Draft(plan) => self.best.put_draft(plan),
            Round::Found(plan) => self.best.offer(plan.cost(self.problem), &plan),
            Round::Exhausted => self.best.raise_bound(self.given_up),
            Round::Stalled => return Err(Error::Internal("the refinement loop made no progress".into())),
        }
        self.best.raise_bound(self.bound());
        Ok(())
    }

    /// Unminimised cores tangle the totalizers for good, so the little that the quick pace has learnt is dropped.
    fn start_again(&mut self, pace: Pace) {
        let guide = self.best.get().map(|(_, plan)| plan);
        (self.offset, self.is_inherited) = (self.work() as i64, false);
        self.exact = Exact::new(self.problem.clone(), self.options.backend, pace, guide.as_deref());
        self.exact.set_limit(&self.limit);
        self.filtering.restart();
    }

    fn take_in_best(&mut self) {
        let Some((cost, plan)) = self.best.get() else { return };
        let work = self.work();
        if cost < self.followed.0 && work >= self.followed.1 + WORK_BETWEEN_GUIDES * self.problem.legs.len() as u64 {
            self.exact.follow(&plan);
            self.followed = (cost, work);
        }
        if self.exact.is_ready_to_close(cost, work >= SLOW_AFTER * self.options.quick_work) {
            self.exact.cap(cost);
            self.given_up = cost;
        } else if self.given_up < Cost::MAX || work >= HARDEN_AFTER * self.options.quick_work {
            self.exact.harden(cost);
            self.given_up = cost;
        }
    }
}
