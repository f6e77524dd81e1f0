//! When to stop: the deadline, the caller's cancellation, or the end of the solve on another thread.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

/// No run is this long, and adding it to an instant cannot overflow.
const LONGEST: Duration = Duration::from_secs(1 << 30);

#[derive(Clone)]
pub struct Limit {
    deadline: Instant,
    flags: Vec<Arc<AtomicBool>>,
}

impl Limit {
    pub fn after(duration: Duration) -> Self {
        Self { deadline: Instant::now() + duration.min(LONGEST), flags: Vec::new() }
    }

    /// A limit that is also reached once `flag` is set.
    pub fn or_when(mut self, flag: Option<Arc<AtomicBool>>) -> Self {
        self.flags.extend(flag);
        self
    }

    pub fn is_reached(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) || Instant::now() >= self.deadline
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// A limit for finishing touches, which may run `grace` past this one.
    pub fn with_grace(&self, grace: Duration) -> Self {
        if self.is_reached() { Self::after(grace) } else { Self { deadline: self.deadline + grace, ..self.clone() } }
    }
}
