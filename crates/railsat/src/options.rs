//! What to minimise, and with what means.

use std::{fmt, num::NonZero, thread, time::Duration};

use railsat_engine as engine;
use railsat_model as model;

use crate::{
    Backend, Filters, Instance, Measure, Objective,
    online::{Settings, reference},
};

/// The settings of a solve. [`Options::new`] gives the defaults, and each method changes one.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Options {
    objective: Option<Objective>,
    is_measure_chosen: bool,
    engine: engine::Options,
    pub(crate) online: Settings,
}

impl Default for Options {
    fn default() -> Self {
        let threads = thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            objective: None,
            is_measure_chosen: false,
            engine: engine::Options { threads, ..engine::Options::default() },
            online: Settings::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// What a delay costs. By default the instance's own costs if it has any, else [`Objective::STEPS`]
    /// with ties going to the least total delay, as far as a twentieth of the time limit allows.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = Some(objective);
        self
    }

    /// Where delay is measured. By default [`Measure::Final`].
    pub fn measure(mut self, measure: Measure) -> Self {
        (self.engine.measure, self.is_measure_chosen) = (measure, true);
        self
    }

    /// A second objective, minimised among the optima of the first.
    pub fn then(mut self, objective: Objective) -> Self {
        self.engine.then = Some(objective);
        self
    }

    /// Wall time for one solve or one update. By default 30 seconds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        // A century is as good as no limit, and can still be added to an `Instant`.
        self.engine.time_limit = limit.min(Duration::from_secs(100 * 365 * 86_400));
        self
    }

    /// The memory, in megabytes, that the whole process should stay under. Near it, the solver gives up the proof and
    /// goes on improving the schedule. By default there is no limit.
    pub fn memory_limit(mut self, megabytes: u64) -> Self {
        self.engine.memory_limit = Some(megabytes.saturating_mul(1 << 20));
        self
    }

    /// The most threads to use. By default the cores there are. With 1, a run that ends in a proof repeats exactly.
    pub fn threads(mut self, threads: usize) -> Self {
        self.engine.threads = threads.max(1);
        self
    }

    /// The SAT solver. By default [`Backend::Cadical`].
    pub fn backend(mut self, backend: Backend) -> Self {
        self.engine.backend = backend;
        self
    }

    /// The filters that tighten windows for the solver. They never change an optimum. By default what measures fastest.
    pub fn filters(mut self, filters: Filters) -> Self {
        self.engine.filters = filters;
        self
    }

    /// Seeds the search for schedules. The default is fixed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.engine.seed = seed;
        self
    }

    /// What these options minimise on `instance`, with the defaults filled in.
    pub fn goal(&self, instance: &Instance) -> Goal {
        Goal::of(&self.resolve(&instance.0))
    }

    /// The [filters](Options::filters) that were chosen, or else the default ones.
    pub fn filters_in_use(&self) -> Filters {
        self.engine.filters
    }

    /// The choices among these options that have no effect on `instance`, in words.
    pub fn warnings(&self, instance: &Instance) -> Vec<String> {
        let Goal { objective, then, .. } = self.goal(instance);
        let are_own = [objective, then.unwrap_or(objective)].map(|objective| objective == Objective::File);
        if are_own.contains(&true) && !instance.0.has_costs() {
            vec!["the instance has no costs of its own, so under `file` all schedules cost the same".into()]
        } else if are_own == [true; 2] && self.is_measure_chosen {
            vec!["--measure has no effect on the instance's own costs; choose an --objective too".into()]
        } else {
            Vec::new()
        }
    }

    pub(crate) fn chosen_measure(&self) -> Measure {
        self.engine.measure
    }

    /// What these options mean for `instance`. For railsat's own front ends; no part of the stable interface.
    #[doc(hidden)]
    pub fn resolve(&self, instance: &model::Instance) -> engine::Options {
        let objective = self.objective.unwrap_or_else(|| Objective::default_for(instance));
        let measure = reference::measure_of(instance, objective, self.engine.measure);
        let tie_break = self.objective.is_none() && !instance.has_costs();
        engine::Options { objective, measure, tie_break, ..self.engine.clone() }
    }
}

/// What a solve minimises. It prints as the unit of a cost, which means nothing without one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// What a delay costs.
    pub objective: Objective,
    /// Where delay is measured.
    pub measure: Measure,
    /// What is minimised among the optima.
    pub then: Option<Objective>,
}

impl Goal {
    pub(crate) fn of(options: &engine::Options) -> Self {
        Self { objective: options.objective, measure: options.measure, then: options.then }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.objective {
            Objective::File => f.write_str("the instance's own costs"),
            objective => write!(f, "objective {objective}, measure {}", self.measure),
        }
    }
}
