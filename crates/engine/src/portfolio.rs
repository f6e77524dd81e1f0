//! Runs the proofs and the search for schedules until their bounds meet: side by side, or in turns on one thread.

use std::{
    sync::atomic::Ordering,
    thread,
    time::{Duration, Instant},
};

use fastrand::Rng;

use crate::{
    api::Error,
    best::Best,
    limit::Limit,
    proofs::{ProofInParts, Proofs, SHARE_ON_TRIAL, Watch},
    search::{Clock, RuleIndex, Search, WORK_A_SECOND, offer_first_plans},
    task::Task,
    units::Cost,
};

/// How long a first schedule may take past the limit.
const GRACE: Duration = Duration::from_millis(40);
/// How long a thread waits while there is no plan to improve.
const IDLE: Duration = Duration::from_micros(500);
/// The share of the delay that the bound explains, below which a proof is out of reach, or still far.
const OUT_OF_REACH: f64 = 0.3;
const FAR: f64 = 0.8;
/// The search's work for each unit of work on a proof that is out of reach, far or near.
const SEARCH_IF_OUT_OF_REACH: f64 = 10.0;
const SEARCH_IF_FAR: f64 = 0.6;
const SEARCH_IF_NEAR: f64 = 0.2;
/// Both for a proof in parts. Its bound goes on rising, so it is never left with little.
const PARTS_ARE_FAR: f64 = 0.7;
const SEARCH_IF_PARTS_ARE_FAR: f64 = 4.0;
/// A further thread's share of work on a proof in parts that has been easy so far, and on one that is near its end.
const WHILE_PROMISING: f64 = 0.8;
const WHEN_NEAR: f64 = 0.4;

pub struct Portfolio<'a, 'w> {
    pub task: Task<'a>,
    pub best: &'a Best,
    pub limit: &'a Limit,
    /// It gives up after this much work on this thread.
    pub budget: u64,
    /// Called on this thread only.
    pub watch: Watch<'w>,
}

impl Portfolio<'_, '_> {
    /// Returns the work done on this thread.
    pub fn run(mut self, proofs: &mut Proofs<'_>) -> Result<u64, Error> {
        let (Task { problem, options, .. }, best) = (self.task, self.best);
        let mut rng = Rng::with_seed(options.seed);
        let plans_first = proofs.is_in_parts_only() && best.cost() == Cost::MAX;
        if plans_first {
            self.construct(&mut rng)?;
        }
        if !proofs.is_in_parts_only() {
            proofs.start_whole();
        }
        // Most cases end here, before any thread or search is paid for.
        while !proofs.is_over() && proofs.work() < self.budget && proofs.is_quick() {
            proofs.step(self.watch)?;
            (self.watch)(best)?;
        }
        // With a plan from the caller, as after an update, new first plans are needed only if the clusters get hard.
        let mut has_constructed = plans_first;
        if !plans_first && proofs.work() < self.budget && !proofs.is_promising() {
            self.construct(&mut rng)?;
            has_constructed = true;
        }
        let limit = &self.limit.clone().or_when(Some(best.over.clone()));
        if limit.is_reached() || proofs.work() >= self.budget {
            return Ok(proofs.work());
        }
        let (started, total) = (Instant::now(), limit.remaining().as_secs_f64());
        let wall_clock = move || Clock { elapsed: started.elapsed().as_secs_f64(), total };
        let rules = &RuleIndex::new(problem);
        thread::scope(|scope| {
            let end = EndOnDrop(best);
            let (task, parts, in_parts_only) = (self.task, proofs.parts, proofs.is_in_parts_only());
            let start = |number: usize| {
                let helper = Helper { task, rules, best, parts, in_parts_only, number, seed: rng.u64(..) };
                // A thread that cannot be had only makes the solve slower.
                thread::Builder::new().spawn_scoped(scope, move || helper.run(limit, wall_clock)).ok()
            };
            let helpers: Vec<_> = (1..options.threads).filter_map(start).collect();
            let search = Search::new(task, rules, best, rng.u64(..));
            let work = self.take_turns(proofs, search, has_constructed, &mut rng, limit, wall_clock);
            drop(end);
            let join =
                |helper: thread::ScopedJoinHandle<_>| helper.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
            helpers.into_iter().try_for_each(join).and(work)
        })
    }

    fn take_turns(
        &mut self,
        proofs: &mut Proofs<'_>,
        mut search: Search<'_>,
        mut has_constructed: bool,
        rng: &mut Rng,
        limit: &Limit,
        wall_clock: impl Fn() -> Clock,
    ) -> Result<u64, Error> {
        let options = self.task.options;
        let total = options.time_limit.as_secs_f64().min(self.budget as f64 / WORK_A_SECOND);
        let mut next_construction = 2 * proofs.work();
        // The work that the search is owed.
        let mut credit = 0.0;
        while !limit.is_reached() && proofs.work() + search.work() < self.budget {
            let (proved, searched, is_given_up) = (proofs.work(), search.work(), proofs.is_over());
            if credit > 0.0 || is_given_up {
                // On one thread nothing may depend on the wall clock, so that a proof repeats exactly.
                let by_work = Clock { elapsed: (searched + proved) as f64 / WORK_A_SECOND, total };
                search.step(if options.threads <= 1 { by_work } else { wall_clock() }, limit);
                credit -= (search.work() - searched) as f64;
            } else {
                proofs.step(self.watch)?;
                credit += self.search_share(proofs, search.unhindered) * (proofs.work() - proved) as f64;
            }
            let is_due = self.best.cost() == Cost::MAX && (proved > next_construction || is_given_up);
            if is_due || (!has_constructed && (is_given_up || !proofs.is_promising())) {
                (next_construction, has_constructed) = (2 * proved, true);
                self.construct(rng)?;
            }
            (self.watch)(self.best)?;
        }
        Ok(proofs.work() + search.work())
    }

    /// This thread's work on schedules for each unit of work on the proof. It grows when a proof is out of reach.
    fn search_share(&self, proofs: &Proofs<'_>, unhindered: Cost) -> f64 {
        let (bound, cost) = (self.best.bound(), self.best.cost());
        let explained = (bound - unhindered).as_f64() / (cost - unhindered).max(Cost(1)).as_f64();
        let (is_long, by_parts) = (proofs.work() as f64 > WORK_A_SECOND, proofs.parts_lead());
        match () {
            _ if cost == Cost::MAX => 0.0,
            _ if by_parts && is_long && explained < PARTS_ARE_FAR => SEARCH_IF_PARTS_ARE_FAR,
            _ if is_long && explained < OUT_OF_REACH => SEARCH_IF_OUT_OF_REACH,
            _ if self.task.options.threads > 1 => 0.0,
            _ if explained < FAR => SEARCH_IF_FAR,
            _ => SEARCH_IF_NEAR,
        }
    }

    fn construct(&mut self, rng: &mut Rng) -> Result<(), Error> {
        if self.best.bound() < self.best.cost() {
            let limit = if self.best.cost() == Cost::MAX { self.limit.with_grace(GRACE) } else { self.limit.clone() };
            offer_first_plans(self.task, self.best, rng, &limit);
        }
        (self.watch)(self.best)
    }
}

/// A further thread. It searches for schedules, and takes a share of a proof in parts.
struct Helper<'a> {
    task: Task<'a>,
    rules: &'a RuleIndex<'a>,
    best: &'a Best,
    parts: Option<&'a dyn ProofInParts>,
    in_parts_only: bool,
    /// From 1.
    number: usize,
    seed: u64,
}

impl Helper<'_> {
    fn run(self, limit: &Limit, clock: impl Fn() -> Clock) -> Result<(), Error> {
        let _end = EndOnDrop(self.best);
        let proof_limit = limit.clone().or_when_memory_is_short();
        let mut search = Search::new(self.task, self.rules, self.best, self.seed);
        // The work that the parts are owed.
        let mut credit = 0.0;
        while !limit.is_reached() {
            let (share, searched) = (self.share_of_parts(), search.work());
            let proved = match self.parts.filter(|_| share > 0.0 && credit >= 0.0 && !proof_limit.is_reached()) {
                Some(parts) => parts.step(&proof_limit, &mut |_| Ok(()))?,
                None => 0,
            };
            if proved == 0 && !search.step(clock(), limit) {
                thread::sleep(IDLE);
                credit = 0.0;
            }
            credit += share * (search.work() - searched) as f64 - (1.0 - share) * proved as f64;
        }
        Ok(())
    }

    fn share_of_parts(&self) -> f64 {
        match self.parts.map(ProofInParts::standing) {
            Some(standing) if self.in_parts_only && (standing.is_promising || self.number.is_multiple_of(2)) => {
                WHILE_PROMISING
            }
            Some(standing) if self.in_parts_only && standing.is_near => WHEN_NEAR,
            Some(standing) if !self.in_parts_only && self.number == 1 && standing.is_on_trial() => SHARE_ON_TRIAL,
            _ => 0.0,
        }
    }
}

/// Stops the other threads however this one leaves, a panic in the caller's observer included.
struct EndOnDrop<'a>(&'a Best);

impl Drop for EndOnDrop<'_> {
    fn drop(&mut self) {
        self.0.over.store(true, Ordering::Relaxed);
    }
}
