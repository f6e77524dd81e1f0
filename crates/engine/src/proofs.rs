//! Shares the work on the bound between the exact loop on the whole problem and a proof in parts.

use crate::{
    api::{Clustering, Error, Stats},
    best::Best,
    exact::{Exact, Pace},
    filtering::Filtering,
    limit::Limit,
    memory::free_in_background,
    plan::Plan,
    proof_driver::ProofDriver,
    task::Task,
    units::Cost,
};

/// Above this many events, the exact loop drowns in the whole problem, and a first schedule comes before any proof.
const LARGE: usize = 3_000;
/// With no more trains, the last cluster would be nearly the whole problem.
const FEW_TRAINS: usize = 12;
/// The parts lead once their gap is less than this share of the whole loop's. They then get this share of the work.
const LEAD: f64 = 0.75;
const SHARE_IN_THE_LEAD: f64 = 0.9;
/// The parts' share while they are on trial, and the work that ends the trial.
pub const SHARE_ON_TRIAL: f64 = 0.3;
const TRIAL: u64 = 60_000_000;
/// About what it takes to start a search.
const QUICK_WORK_AN_EVENT: u64 = 150;
/// What a step counts for if the parts have nothing to do, so that the others get their turn.
const WORK_OF_IDLING: u64 = 20_000;
/// After this much work, a formula takes a noticeable time to free.
const SLOW_TO_FREE: u64 = 20_000_000;

/// Is called whenever the bounds may have moved.
pub type Watch<'a> = &'a mut dyn FnMut(&Best) -> Result<(), Error>;

/// A proof that solves a few trains at a time, on any thread. It gives its bounds and plans to the shared [`Best`].
pub trait ProofInParts: Sync {
    /// Solves one part, and returns the work done: none if there is nothing to do at present.
    fn step(&self, limit: &Limit, watch: Watch<'_>) -> Result<u64, Error>;
    fn standing(&self) -> Standing;
}

/// How a proof in parts is doing.
#[derive(Clone, Copy)]
pub struct Standing {
    pub bound: Cost,
    pub work: u64,
    /// Whether every part so far was easy.
    pub is_promising: bool,
    /// Whether its bound explains most of the best cost.
    pub is_near: bool,
}

impl Standing {
    /// Whether it is too early to say that the whole loop is better.
    pub fn is_on_trial(&self) -> bool {
        self.work < TRIAL
    }
}

/// What one thread does about the bound.
pub struct Proofs<'a> {
    task: Task<'a>,
    best: &'a Best,
    /// Also reached when memory is short.
    limit: Limit,
    /// The relaxation of an earlier solve, and the plan to stay close to, until the whole loop starts.
    inherited: Option<Exact>,
    guide: Option<&'a Plan>,
    whole: Option<ProofDriver<'a>>,
    pub parts: Option<&'a dyn ProofInParts>,
    work_on_whole: u64,
    work_on_parts: u64,
    /// The work that the parts are owed.
    credit: f64,
    /// Of a whole loop that has been given up.
    stats: Stats,
}

impl<'a> Proofs<'a> {
    /// `inherited` is a relaxation of this problem, if there is one. `guide` is a plan to stay close to.
    pub fn new(
        task: Task<'a>,
        best: &'a Best,
        limit: &Limit,
        inherited: Option<Exact>,
        guide: Option<&'a Plan>,
    ) -> Self {
        let limit = limit.clone().or_when(Some(best.over.clone())).or_when_memory_is_short();
        let (work_on_whole, work_on_parts, stats) = (0, 0, Stats::default());
        Self {
            task,
            best,
            limit,
            inherited,
            guide,
            whole: None,
            parts: None,
            work_on_whole,
            work_on_parts,
            credit: 0.0,
            stats,
        }
    }

    pub fn work(&self) -> u64 {
        self.work_on_whole + self.work_on_parts
    }

    /// Whether the whole loop is kept out of it, as long as there is a plan.
    pub fn is_in_parts_only(&self) -> bool {
        let is_large = self.task.problem.events.len() > LARGE;
        self.parts.is_some() && (is_large || self.task.options.clustering == Clustering::Always)
    }

    /// Whether the proof has taken so little that starting threads and a search would only slow it down.
    pub fn is_quick(&self) -> bool {
        let for_size =
            if self.is_promising() { QUICK_WORK_AN_EVENT * self.task.problem.events.len() as u64 } else { 0 };
        self.work() < for_size.max(self.task.options.quick_work / 2)
    }

    /// Whether it is a proof in parts that has met no hard part yet.
    pub fn is_promising(&self) -> bool {
        self.is_in_parts_only() && self.parts.is_some_and(|parts| parts.standing().is_promising)
    }

    pub fn parts_lead(&self) -> bool {
        let gap = |bound: Cost| (self.best.cost() - bound).as_f64();
        let whole = self.whole.as_ref().map_or(Cost::ZERO, ProofDriver::bound);
        self.is_in_parts_only() || self.parts.is_some_and(|parts| gap(parts.standing().bound) < LEAD * gap(whole))
    }

    /// Whether no more can be done. If that is for lack of memory, the formula is freed for the search.
    pub fn is_over(&mut self) -> bool {
        if self.limit.is_short_of_memory()
            && let Some(whole) = self.whole.take()
        {
            self.stats = whole.finish().1;
        }
        self.limit.is_reached()
    }

    pub fn step(&mut self, watch: Watch<'_>) -> Result<(), Error> {
        let (share, before) = (self.share_of_parts(), self.work());
        match self.parts.filter(|_| share >= 1.0 || (share > 0.0 && self.credit > 0.0)) {
            Some(parts) => {
                self.work_on_parts += parts.step(&self.limit, watch)?.max(WORK_OF_IDLING);
                self.credit -= (1.0 - share) * (self.work() - before) as f64;
            }
            None => {
                let whole = self.start_whole();
                whole.step()?;
                self.work_on_whole = whole.work();
                self.credit += share * self.work().saturating_sub(before) as f64;
            }
        }
        Ok(())
    }

    fn share_of_parts(&self) -> f64 {
        let options = self.task.options;
        let Some(parts) = self.parts else { return 0.0 };
        match () {
            // The whole loop's models are the last hope of a first plan.
            _ if self.is_in_parts_only()
                && self.best.cost() == Cost::MAX
                && options.clustering != Clustering::Always =>
            {
                0.5
            }
            _ if self.is_in_parts_only() => 1.0,
            _ if self.work_on_whole < options.quick_work => 0.0,
            _ if self.parts_lead() => SHARE_IN_THE_LEAD,
            // Another thread holds the trial, if there is one.
            _ if options.threads <= 1 && parts.standing().is_on_trial() => SHARE_ON_TRIAL,
            _ => 0.0,
        }
    }

    pub fn start_whole(&mut self) -> &mut ProofDriver<'a> {
        let Task { instance, problem, options, .. } = self.task;
        self.whole.get_or_insert_with(|| {
            let first = self.best.get().map(|(_, plan)| plan);
            let guide = self.guide.or(first.as_deref());
            let exact = self
                .inherited
                .take()
                .unwrap_or_else(|| Exact::new(problem.clone(), options.backend, Pace::Quick, guide));
            ProofDriver::new(
                problem,
                options,
                self.best,
                self.limit.clone(),
                exact,
                Filtering::new(instance, options.filters),
            )
        })
    }

    /// The whole loop's relaxation, if there is one, and its statistics.
    pub fn finish(self) -> (Option<Exact>, Stats) {
        match self.whole.map(ProofDriver::finish) {
            Some((exact, stats)) => (Some(exact), stats),
            None => (self.inherited, self.stats),
        }
    }
}

/// Whether a proof in parts can be of any use.
pub fn is_worth_parting(task: Task<'_>) -> bool {
    task.instance.trains.len() > FEW_TRAINS
        || task.problem.events.len() > LARGE
        || task.options.clustering == Clustering::Always
}

/// Frees a relaxation without keeping the caller waiting.
pub fn discard(exact: Option<Exact>) {
    if let Some(exact) = exact.filter(|exact| exact.work() > SLOW_TO_FREE) {
        free_in_background(exact);
    }
}
