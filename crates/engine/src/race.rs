//! Runs the exact loop and the search for schedules until their bounds meet: side by side, or in turns on one thread.

use std::{
    sync::atomic::Ordering,
    thread,
    time::{Duration, Instant},
};

use fastrand::Rng;
use railsat_model::Cost;

use crate::{
    Error, Options,
    best::Best,
    exact::{Exact, Pace},
    filtering::Filtering,
    limit::Limit,
    plan::Plan,
    problem::Problem,
    prover::Prover,
    search::{Clock, Search, WORK_A_SECOND, construct},
    settle::settle_as,
};

/// Above this many events a first schedule comes before any proof.
const LARGE: usize = 3_000;
/// How long a first schedule may take past the limit.
const GRACE: Duration = Duration::from_millis(40);
/// How many orders of insertion are tried before the exact loop gets its turn.
const ATTEMPTS: usize = 30;

pub struct Race<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub best: &'a Best,
    pub limit: Limit,
    /// Called on this thread whenever the bounds may have moved.
    pub watch: &'a mut dyn FnMut(&Best) -> Result<(), Error>,
}

impl Race<'_> {
    /// `exact` is the relaxation of this problem so far, if there is one. `guide` is a plan to stay close to.
    pub fn run(
        mut self,
        exact: &mut Option<Exact>,
        filtering: &mut Filtering,
        guide: Option<&Plan>,
    ) -> Result<(), Error> {
        let (problem, options, best) = (self.problem, self.options, self.best);
        let mut rng = Rng::with_seed(options.seed);
        let large = problem.events.len() > LARGE;
        if large {
            self.construct(&mut rng)?;
        }
        let first = best.get().map(|(_, plan)| plan);
        let exact = exact.get_or_insert_with(|| {
            Exact::new(problem.clone(), options.backend, Pace::Quick, guide.or(first.as_deref()))
        });
        let limit = &self.limit.clone().or_when(Some(best.over.clone()));
        let mut prover = Prover::new(problem, options, best, limit.clone(), exact, filtering);

        // Most cases end here, before any thread or search is paid for.
        while !limit.is_reached() && prover.work() < options.quick_work / 2 {
            prover.step()?;
            (self.watch)(best)?;
        }
        if !large {
            self.construct(&mut rng)?;
        }
        if limit.is_reached() {
            return Ok(());
        }
        let (started, total) = (Instant::now(), limit.remaining().as_secs_f64());
        let wall_clock = move || Clock { elapsed: started.elapsed().as_secs_f64(), total };
        thread::scope(|scope| {
            let _end = EndOnDrop(best);
            for seed in (1..options.threads).map(|_| rng.u64(..)) {
                // A thread that cannot be had only makes the search slower.
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
                    let mut search = Search::new(problem, best, options.backend, seed);
                    while !limit.is_reached() {
                        if !search.step(wall_clock(), limit) {
                            thread::sleep(Duration::from_micros(500));
                        }
                    }
                });
            }
            self.take_turns(&mut prover, &mut rng, limit, wall_clock)
        })
    }

    fn take_turns(
        &mut self,
        prover: &mut Prover,
        rng: &mut Rng,
        limit: &Limit,
        wall_clock: impl Fn() -> Clock,
    ) -> Result<(), Error> {
        let mut search = Search::new(self.problem, self.best, self.options.backend, rng.u64(..));
        let mut next_construction = 2 * prover.work();
        // The work that the search is owed.
        let mut credit = 0.0;
        while !limit.is_reached() {
            let (proved, searched) = (prover.work(), search.work());
            if credit > 0.0 {
                // On one thread nothing may depend on the wall clock, so that a proof repeats exactly.
                let elapsed = (searched + proved) as f64 / WORK_A_SECOND;
                let by_work = Clock { elapsed, total: self.options.time_limit.as_secs_f64() };
                search.step(if self.options.threads <= 1 { by_work } else { wall_clock() }, limit);
                credit -= (search.work() - searched) as f64;
            } else {
                prover.step()?;
                credit += self.search_share(proved, search.unhindered) * (prover.work() - proved) as f64;
            }
            if self.best.cost() == Cost::MAX && proved > next_construction {
                next_construction = 2 * proved;
                self.construct(rng)?;
            }
            (self.watch)(self.best)?;
        }
        Ok(())
    }

    /// This thread's work on schedules for each unit of work on the proof. It grows when a proof is out of reach.
    fn search_share(&self, proved: u64, unhindered: Cost) -> f64 {
        let (bound, cost) = (self.best.bound(), self.best.cost());
        let explained = (bound - unhindered) as f64 / (cost - unhindered).max(1) as f64;
        match () {
            _ if cost == Cost::MAX => 0.0,
            _ if explained < 0.3 && proved as f64 > WORK_A_SECOND => 10.0,
            _ if self.options.threads > 1 => 0.0,
            _ if explained < 0.8 => 0.6,
            _ => 0.2,
        }
    }

    fn construct(&mut self, rng: &mut Rng) -> Result<(), Error> {
        if self.best.bound() < self.best.cost() {
            let limit = if self.best.cost() == Cost::MAX { self.limit.with_grace(GRACE) } else { self.limit.clone() };
            let mut plan = construct(self.problem, ATTEMPTS, rng, &limit);
            if self.problem.has_rules() {
                // Insertion ignores the rules, but its routes and orders often leave room for them.
                plan = plan.and_then(|plan| settle_as(self.problem, &plan, &limit));
            }
            if let Some(plan) = plan {
                self.best.offer(plan.cost(self.problem), &plan);
            }
        }
        (self.watch)(self.best)
    }
}

/// Stops the other threads however this one leaves, a panic in the caller's observer included.
struct EndOnDrop<'a>(&'a Best);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.over.store(true, Ordering::Relaxed);
    }
}
