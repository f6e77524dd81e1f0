//! A caller's limit on the work of the filters.

use std::fmt;

use crate::outcome::Halt;

/// Steps between two calls of the stop callback: some tens of microseconds.
const POLL_STEPS: u64 = 2048;

/// How much work filters may do. One budget can serve several calls, and once spent it stays spent.
///
/// A step is about one constraint check, or one pass of an inner loop.
pub struct Budget<'a> {
    steps: u64,
    until_poll: u64,
    stop: Option<&'a dyn Fn() -> bool>,
}

impl<'a> Budget<'a> {
    /// No limit.
    pub fn unlimited() -> Self {
        Self::steps(u64::MAX)
    }

    /// At most this many steps, which makes an early end repeatable.
    pub fn steps(steps: u64) -> Self {
        Self { steps, until_poll: 0, stop: None }
    }

    /// Also ends once `stop` returns true. It is asked at the first step, and then every few thousand.
    #[must_use]
    pub fn stop_when(self, stop: &'a dyn Fn() -> bool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Takes `steps` from the budget, and tells whether work may go on. For a caller's own loops between filters.
    pub fn allows(&mut self, steps: usize) -> bool {
        let steps = steps as u64;
        self.steps = self.steps.saturating_sub(steps);
        self.until_poll = self.until_poll.saturating_sub(steps);
        if self.until_poll == 0 {
            self.until_poll = POLL_STEPS;
            if self.stop.is_some_and(|stop| stop()) {
                self.steps = 0;
            }
        }
        self.steps > 0
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        if self.allows(steps) { Ok(()) } else { Err(Halt::Stopped) }
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("steps", &self.steps).finish_non_exhaustive()
    }
}
