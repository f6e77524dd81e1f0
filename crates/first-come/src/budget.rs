//! When to give up.

/// A limit on work, and the caller's wish to stop. Work is counted in visits looked at, so it runs out repeatably.
pub(crate) struct Budget<'a> {
    stop: &'a dyn Fn() -> bool,
    work: usize,
}

impl<'a> Budget<'a> {
    pub fn new(stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop, work: usize::MAX }
    }

    /// A few seconds' work at most.
    pub fn brief(stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop, work: 100_000_000 }
    }

    /// Whether anything is left after this work.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work = self.work.saturating_sub(work);
        self.work > 0 && !(self.stop)()
    }
}
