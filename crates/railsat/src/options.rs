//! What to minimise, and with what means.

use std::{num::NonZero, thread, time::Duration};

use railsat_engine as engine;
use railsat_model as model;

use crate::{Backend, Filters, Measure, Objective, online::reference};

/// The settings of a solve. [`Options::new`] gives the defaults, and each method changes one.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Options {
    objective: Option<Objective>,
    engine: engine::Options,
}

impl Default for Options {
    fn default() -> Self {
        let threads = thread::available_parallelism().map_or(1, NonZero::get);
        Self { objective: None, engine: engine::Options { threads, ..engine::Options::default() } }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// What a delay costs. By default the instance's own costs if it has any, else [`Objective::STEPS`].
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = Some(objective);
        self
    }

    /// Where delay is measured. By default [`Measure::Final`].
    pub fn measure(mut self, measure: Measure) -> Self {
        self.engine.measure = measure;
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

    pub(crate) fn chosen_measure(&self) -> Measure {
        self.engine.measure
    }

    /// What these options mean for `instance`. For railsat's own front ends; no part of the stable interface.
    #[doc(hidden)]
    pub fn resolve(&self, instance: &model::Instance) -> engine::Options {
        let objective = self.objective.unwrap_or_else(|| Objective::default_for(instance));
        let measure = reference::measure_of(instance, objective, self.engine.measure);
        engine::Options { objective, measure, ..self.engine.clone() }
    }

    /// For railsat's own front ends; no part of the stable interface.
    #[doc(hidden)]
    pub fn from_engine(engine: engine::Options) -> Self {
        Self { objective: Some(engine.objective), engine }
    }
}
