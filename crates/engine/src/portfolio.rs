//! Runs the exact loop and the search for schedules until their bounds meet: side by side, or in turns on one thread.

use std::{
    sync::atomic::Ordering,
    thread,
    time::{Duration, Instant},
};

use fastrand::Rng;

use crate::{
    api::{Error, Options},
    best::Best,
    earliest::earliest_plan_like,
    exact::{Exact, Pace},
    filtering::Filtering,
    limit::Limit,
    plan::Plan,
    problem::Problem,
    proof_driver::ProofDriver,
    search::{Clock, Search, WORK_A_SECOND, construct},
    units::Cost,
};

/// Above this many events a first schedule comes before any proof.
const LARGE: usize = 3_000;
/// How long a first schedule may take past the limit.
const GRACE: Duration = Duration::from_millis(40);
/// How many orders of insertion are tried before the exact loop gets its turn.
const ATTEMPTS: usize = 30;
/// How long a thread waits while there is no plan to improve.
const IDLE: Duration = Duration::from_micros(500);
/// The share of the delay that the bound explains, below which a proof is out of reach, or still far.
const OUT_OF_REACH: f64 = 0.3;
const FAR: f64 = 0.8;
/// The search's work for each unit of work on a proof that is out of reach, far or near.
const SEARCH_IF_OUT_OF_REACH: f64 = 10.0;
const SEARCH_IF_FAR: f64 = 0.6;
const SEARCH_IF_NEAR: f64 = 0.2;

pub struct Portfolio<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub best: &'a Best,
    pub limit: Limit,
    /// Called on this thread whenever the bounds may have moved.
    pub watch: &'a mut dyn FnMut(&Best) -> Result<(), Error>,
}

impl Portfolio<'_> {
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
        let mut proof = ProofDriver::new(problem, options, best, limit.clone(), exact, filtering);

        // Most cases end here, before any thread or search is paid for.
        while !limit.is_reached() && proof.work() < options.quick_work / 2 {
            proof.step()?;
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
                            thread::sleep(IDLE);
                        }
                    }
                });
            }
            self.take_turns(&mut proof, &mut rng, limit, wall_clock)
        })
    }

    fn take_turns(
        &mut self,
        proof: &mut ProofDriver,
        rng: &mut Rng,
        limit: &Limit,
        wall_clock: impl Fn() -> Clock,
    ) -> Result<(), Error> {
        let mut search = Search::new(self.problem, self.best, self.options.backend, rng.u64(..));
        let mut next_construction = 2 * proof.work();
        // The work that the search is owed.
        let mut credit = 0.0;
        while !limit.is_reached() {
            let (proved, searched) = (proof.work(), search.work());
            if credit > 0.0 {
                // On one thread nothing may depend on the wall clock, so that a proof repeats exactly.
                let elapsed = (searched + proved) as f64 / WORK_A_SECOND;
                let by_work = Clock { elapsed, total: self.options.time_limit.as_secs_f64() };
                search.step(if self.options.threads <= 1 { by_work } else { wall_clock() }, limit);
                credit -= (search.work() - searched) as f64;
            } else {
                proof.step()?;
                credit += self.search_share(proved, search.unhindered) * (proof.work() - proved) as f64;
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
        let explained = (bound - unhindered).as_f64() / (cost - unhindered).max(Cost(1)).as_f64();
        match () {
            _ if cost == Cost::MAX => 0.0,
            _ if explained < OUT_OF_REACH && proved as f64 > WORK_A_SECOND => SEARCH_IF_OUT_OF_REACH,
            _ if self.options.threads > 1 => 0.0,
            _ if explained < FAR => SEARCH_IF_FAR,
            _ => SEARCH_IF_NEAR,
        }
    }

    fn construct(&mut self, rng: &mut Rng) -> Result<(), Error> {
        if self.best.bound() < self.best.cost() {
            let limit = if self.best.cost() == Cost::MAX { self.limit.with_grace(GRACE) } else { self.limit.clone() };
            let mut plan = construct(self.problem, ATTEMPTS, rng, &limit);
            if self.problem.has_rules() {
                // Insertion ignores the rules, but its routes and orders often leave room for them.
                plan = plan.and_then(|plan| earliest_plan_like(self.problem, &plan, &limit));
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
