//! Following a solve, and ending it early.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use crate::{Cost, Solution};

/// Ends a solve from any thread, as the time limit would: the result has the best schedule and bound so far.
///
/// Clones share one flag, and it stays set.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the flag.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Shares a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// The bounds at one moment of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Wall time since the solve began.
    pub seconds: f64,
    /// No schedule costs less.
    pub lower_bound: Cost,
    /// The cost of the best schedule so far.
    pub objective: Option<Cost>,
    /// That schedule, already checked, if it is the news; `None` if only the bound rose.
    pub solution: Option<Solution>,
}

type Callback<'a> = Box<dyn FnMut(Progress) + 'a>;

/// The caller's hold on one solve.
#[derive(Default)]
#[must_use]
pub struct Control<'a> {
    pub(crate) cancel: Option<Cancel>,
    pub(crate) callback: Option<Callback<'a>>,
}

impl<'a> Control<'a> {
    /// Neither follows nor cancels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `cancel` end the solve.
    pub fn cancel_by(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Calls `callback`, on the thread that solves, for each better schedule or bound.
    pub fn on_progress(mut self, callback: impl FnMut(Progress) + 'a) -> Self {
        self.callback = Some(Box::new(callback));
        self
    }
}
