//! When to give up.

use std::time::{Duration, Instant};

/// A limit on wall time and on work. Work is counted in visits looked at, so it runs out repeatably.
pub(crate) struct Budget {
    began: Instant,
    limit: Duration,
    work: usize,
}

impl Budget {
    pub fn new(limit: Duration) -> Self {
        Self { began: Instant::now(), limit, work: usize::MAX }
    }

    /// For a schedule that only serves to tighten a model: a few seconds' work at most.
    pub fn brief(limit: Duration) -> Self {
        Self { work: 100_000_000, ..Self::new(limit) }
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.elapsed())
    }

    /// Whether anything is left after this work.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_sub(work);
        self.work > 0 && !self.left().is_zero()
    }
}
