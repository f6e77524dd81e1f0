//! When to stop: the deadline, the caller's cancellation, a lack of memory, or the end of the solve on another thread.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use crate::memory::MemoryWatch;

/// No run is this long, and adding it to an instant cannot overflow.
const LONGEST: Duration = Duration::from_secs(1 << 30);

#[derive(Clone)]
pub struct Limit {
    deadline: Instant,
    flags: Vec<Arc<AtomicBool>>,
    memory: Option<Arc<MemoryWatch>>,
    /// Whether a shortage of memory reaches it. That ends proofs, but not the search.
    minds_memory: bool,
}

impl Limit {
    pub fn after(duration: Duration) -> Self {
        Self { deadline: Instant::now() + duration.min(LONGEST), flags: Vec::new(), memory: None, minds_memory: false }
    }

    /// Watches the memory of the process, for [`Limit::or_when_memory_is_short`].
    pub fn with_memory(self, bytes: Option<u64>) -> Self {
        Self { memory: bytes.map(|bytes| Arc::new(MemoryWatch::new(bytes))), ..self }
    }

    pub fn or_when_memory_is_short(self) -> Self {
        Self { minds_memory: true, ..self }
    }

    pub fn is_short_of_memory(&self) -> bool {
        self.minds_memory && self.memory.as_ref().is_some_and(|memory| memory.is_short())
    }

    /// A limit that leaves `reserve` of this one's time.
    pub fn sooner_by(&self, reserve: Duration) -> Self {
        Self { deadline: self.deadline - reserve.min(self.remaining()), ..self.clone() }
    }

    /// A limit that is also reached once `flag` is set.
    pub fn or_when(mut self, flag: Option<Arc<AtomicBool>>) -> Self {
        self.flags.extend(flag);
        self
    }

    pub fn is_reached(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
            || Instant::now() >= self.deadline
            || self.is_short_of_memory()
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// A limit for finishing touches, which may run `grace` past this one.
    pub fn with_grace(&self, grace: Duration) -> Self {
        if self.is_reached() { Self::after(grace) } else { Self { deadline: self.deadline + grace, ..self.clone() } }
    }
}
