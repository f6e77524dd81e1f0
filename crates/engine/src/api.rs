//! What callers give the engine, and what they get back.

use std::{sync::atomic::AtomicBool, time::Duration};

use railsat_model::{Cost, Measure, Objective, Schedule};
use railsat_tighten::{Counter, Filters};

/// The SAT solver under the MaxSAT loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// CaDiCaL.
    #[default]
    Cadical,
    /// MiniSat.
    Minisat,
}

/// When trains are proved in clusters rather than all at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clustering {
    /// In a large problem, and in a small one if a trial shows that it pays.
    #[default]
    Auto,
    /// Whatever the size.
    Always,
}

/// What to minimise, and how.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// The first objective.
    pub objective: Objective,
    /// Where both objectives measure delay.
    pub measure: Measure,
    /// A second objective, minimised among the optima of the first.
    pub then: Option<Objective>,
    /// Without `then`: whether a small share of the time goes to finding, among equal costs, the least total delay.
    pub tie_break: bool,
    /// Wall time for one solve.
    pub time_limit: Duration,
    /// The memory of the process, in bytes, near which the proof is given up.
    pub memory_limit: Option<u64>,
    /// The most threads to use. With 1, a run that ends in a proof repeats exactly.
    pub threads: usize,
    /// The SAT solver.
    pub backend: Backend,
    /// Seeds the search for schedules.
    pub seed: u64,
    /// The work, in units of about ten nanoseconds, after which a case counts as hard. Tests set it to 0.
    pub quick_work: u64,
    /// The constraint filters that tighten windows and fix orders for the exact loop.
    pub filters: Filters,
    /// When trains are proved in clusters.
    pub clustering: Clustering,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            objective: Objective::File,
            measure: Measure::Final,
            then: None,
            tie_break: false,
            time_limit: Duration::from_secs(30),
            memory_limit: None,
            threads: 1,
            backend: Backend::default(),
            seed: 1,
            quick_work: 3_000_000,
            filters: Filters::NONE,
            clustering: Clustering::Auto,
        }
    }
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No schedule costs less under the first objective.
    Optimal,
    /// A schedule, and a lower bound below its cost.
    Feasible,
    /// No schedule exists.
    Infeasible,
    /// Out of time or cancelled, with no schedule.
    Unknown,
}

/// The bounds on the first objective at one moment of a solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// Wall time since the solve began.
    pub seconds: f64,
    /// No schedule costs less.
    pub lower_bound: Cost,
    /// The cost of the best schedule so far.
    pub objective: Option<Cost>,
}

/// The work that a solve took.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stats {
    /// Wall time from the instance to the checked result.
    pub solve_seconds: f64,
    /// SAT calls that gave a model.
    pub sat_calls: u64,
    /// SAT calls that gave a core.
    pub unsat_calls: u64,
    /// Clauses that carry a time along one train.
    pub travel_refinements: u64,
    /// Clauses that carry a time from one train to another, or forbid a deadlock.
    pub resource_refinements: u64,
    /// Variables of the final formula, and of those of all clusters.
    pub variables: u64,
    /// Clauses of the same formulas.
    pub clauses: u64,
    /// Pairs of visits of different trains that share a resource.
    pub conflicting_pairs: u64,
    /// What each filter did for the first objective.
    pub filters: Vec<Counter>,
}

impl Stats {
    /// Adds the work on another formula.
    pub(crate) fn add(&mut self, other: Self) {
        self.sat_calls += other.sat_calls;
        self.unsat_calls += other.unsat_calls;
        self.travel_refinements += other.travel_refinements;
        self.resource_refinements += other.resource_refinements;
        self.variables += other.variables;
        self.clauses += other.clauses;
        for counter in other.filters {
            match self.filters.iter_mut().find(|sum| sum.filter == counter.filter) {
                Some(sum) => {
                    sum.seconds += counter.seconds;
                    sum.seconds_pruned += counter.seconds_pruned;
                    sum.orders_fixed += counter.orders_fixed;
                }
                None => self.filters.push(counter),
            }
        }
    }
}

/// The answer to a solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The best schedule, accepted by the checker.
    pub schedule: Option<Schedule>,
    /// Its cost under the first objective.
    pub objective: Option<Cost>,
    /// No schedule costs less under the first objective.
    pub lower_bound: Cost,
    /// With a second objective: the schedule's cost under it, and a bound among the optima of the first.
    pub then: Option<(Cost, Cost)>,
    /// Each change of the bounds.
    pub history: Vec<Progress>,
    /// The work done.
    pub stats: Stats,
}

/// Why a solve gave no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The instance or the options are not well formed, or their numbers too large.
    #[error("{0}")]
    Invalid(String),
    /// The engine contradicted itself or the checker.
    #[error("internal fault: {0}")]
    Internal(String),
}

/// Is told of each better bound or schedule, on the caller's thread. A new schedule has passed the checker.
pub type Observer<'a> = &'a mut dyn FnMut(&Progress, Option<&Schedule>);

/// The caller's hold on a running solve.
#[derive(Default)]
pub struct Control<'a> {
    /// Ends the solve, as the time limit would, once it is set.
    pub cancel: Option<std::sync::Arc<AtomicBool>>,
    /// Follows its progress.
    pub observer: Option<Observer<'a>>,
}
