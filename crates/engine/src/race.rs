//! Runs the exact loop and the search for schedules until their bounds meet: side by side, or in turns on one thread.

use std::{
    sync::atomic::Ordering,
    thread,
    time::{Duration, Instant},
};

use fastrand::Rng;
use railsat_maxsat::tune;
use railsat_model::Cost;

use crate::{
    Error, Options,
    best::Best,
    exact::{Exact, Round},
    filtering::{Filtered, Filtering},
    limit::Limit,
    plan::Plan,
    problem::Problem,
    search::{Clock, Search, WORK_A_SECOND, construct},
};

/// Above this many events a first schedule comes before any proof.
const LARGE: usize = 3_000;
/// How long a first schedule may take past the limit.
const GRACE: Duration = Duration::from_millis(40);

pub struct Race<'a, 'i> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub best: &'a Best,
    pub limit: Limit,
    pub filtering: &'a mut Filtering<'i>,
    /// Called on this thread whenever the bounds may have moved.
    pub watch: &'a mut dyn FnMut(&Best) -> Result<(), Error>,
}

/// The exact loop's part in a race.
struct Prover<'a> {
    exact: &'a mut Exact,
    /// Its work before this race.
    earlier_work: u64,
    /// The cost of the plan that it follows, and its work when it began to.
    followed: (Cost, u64),
    /// It has given up all plans that cost this much.
    hardened: Cost,
}

impl Prover<'_> {
    fn work(&self) -> u64 {
        self.exact.work() - self.earlier_work
    }
}

impl Race<'_, '_> {
    /// `exact` is the relaxation of this problem so far, if there is one. `guide` is a plan to stay close to.
    pub fn run(mut self, exact: &mut Option<Exact>, guide: Option<&Plan>) -> Result<(), Error> {
        let mut rng = Rng::with_seed(self.options.seed);
        let large = self.problem.events.len() > LARGE;
        if large {
            self.construct(&mut rng)?;
        }
        let first = self.best.get().map(|(_, plan)| plan);
        let exact = exact.get_or_insert_with(|| Exact::new(self.problem.clone(), self.options.backend, guide.or(first.as_deref())));
        let limit = self.limit.clone().or_when(Some(self.best.over.clone()));
        exact.set_limit(&limit);
        self.best.raise_bound(exact.lower_bound());
        let mut prover = Prover { earlier_work: exact.work(), exact, followed: (Cost::MAX, 0), hardened: Cost::MAX };

        // Most cases end here, before any thread or search is paid for.
        while !limit.is_reached() && prover.work() < tune!("EASY", 500_000) as u64 {
            self.prove(&mut prover)?;
        }
        if !large {
            self.construct(&mut rng)?;
        }
        if limit.is_reached() {
            return Ok(());
        }
        let (problem, best, backend, limit) = (self.problem, self.best, self.options.backend, &limit);
        let started = Instant::now();
        let total = limit.remaining().as_secs_f64();
        let wall_clock = move || Clock { elapsed: started.elapsed().as_secs_f64(), total };
        thread::scope(|scope| {
            for seed in (1..self.options.threads).map(|_| rng.u64(..)) {
                // A thread that cannot be had only makes the search slower.
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
                    let mut search = Search::new(problem, best, backend, seed);
                    while !limit.is_reached() {
                        if !search.step(wall_clock(), limit) {
                            thread::sleep(Duration::from_micros(500));
                        }
                    }
                    log::debug!("search: {} moves, work {}", search.moves, search.work());
                });
            }
            let result = self.take_turns(&mut prover, &mut rng, limit, wall_clock);
            best.over.store(true, Ordering::Relaxed);
            result
        })
    }

    fn take_turns(&mut self, prover: &mut Prover, rng: &mut Rng, limit: &Limit, wall_clock: impl Fn() -> Clock) -> Result<(), Error> {
        let mut search = None;
        let alone = self.options.threads <= 1;
        let share = tune!("SHARE", if alone { 50 } else { 0 }) as u64;
        let mut next_construction = 2 * prover.work();
        while !limit.is_reached() {
            let searched = search.as_ref().map_or(0, Search::work);
            if self.best.cost() == Cost::MAX || searched * (100 - share) >= prover.work() * share && share < 100 {
                self.prove(prover)?;
                if self.best.cost() == Cost::MAX && prover.work() > next_construction {
                    next_construction = 2 * prover.work();
                    self.construct(rng)?;
                }
                continue;
            }
            // On one thread nothing may depend on the wall clock, so that a proof repeats exactly.
            let by_work = Clock { elapsed: (searched + prover.work()) as f64 / WORK_A_SECOND, total: self.options.time_limit.as_secs_f64() };
            let search = search.get_or_insert_with(|| Search::new(self.problem, self.best, self.options.backend, rng.u64(..)));
            search.step(if alone { by_work } else { wall_clock() }, limit);
            (self.watch)(self.best)?;
        }
        log::debug!("main: {:?} moves, work {:?}, exact {}", search.as_ref().map(|s| s.moves), search.as_ref().map(|s| s.work()), prover.work());
        Ok(())
    }

    fn construct(&mut self, rng: &mut Rng) -> Result<(), Error> {
        if self.best.bound() < self.best.cost() && !self.problem.has_rules() {
            let limit = if self.best.cost() == Cost::MAX { self.limit.with_grace(GRACE) } else { self.limit.clone() };
            if let Some(plan) = construct(self.problem, 50, rng, &limit) {
                self.best.offer(plan.cost(self.problem), &plan);
            }
        }
        (self.watch)(self.best)
    }

    /// One round of the exact loop, with what the search has found since the last.
    fn prove(&mut self, prover: &mut Prover) -> Result<(), Error> {
        let work = prover.work();
        if let Some((cost, plan)) = self.best.get() {
            if cost < prover.followed.0 && work >= prover.followed.1 + 200 * self.problem.legs.len() as u64 {
                prover.exact.follow(&plan);
                prover.followed = (cost, work);
            }
            if work > tune!("HARDEN", 50_000_000) as u64 {
                prover.exact.harden(cost);
                prover.hardened = cost;
            }
        }
        let known = self.best.cost();
        let round = match self.filtering.run_if_due(self.problem, prover.exact, known, work, &self.limit) {
            Filtered::NotDue => prover.exact.round(),
            done => {
                prover.hardened = known;
                if matches!(done, Filtered::Refuted) { Round::Exhausted } else { Round::Continued }
            }
        };
        match round {
            Round::Continued => {}
            Round::Found(plan) => self.best.offer(plan.cost(self.problem), &plan),
            Round::Exhausted => self.best.raise_bound(prover.hardened),
            Round::Stalled => return Err(Error::Internal("the refinement loop made no progress".into())),
        }
        self.best.raise_bound(prover.exact.lower_bound().min(prover.hardened));
        (self.watch)(self.best)
    }
}
