//! Keeps memory and its freeing from breaking a limit.

use std::{
    sync::atomic::{AtomicBool, AtomicU64, Ordering},
    thread,
    time::Instant,
};

/// Proofs stop at this share of the limit. A SAT solver grows in jumps, and the search and the result need room too.
const SHARE_FOR_PROOFS: f64 = 0.75;
/// The least time between two readings, each of which is a system call.
const MICROSECONDS_A_READING: u64 = 2_000;

/// Notices when the process nears a limit on its memory.
pub struct MemoryWatch {
    bytes_for_proofs: usize,
    started: Instant,
    next_reading: AtomicU64,
    is_short: AtomicBool,
}

impl MemoryWatch {
    pub fn new(limit_in_bytes: u64) -> Self {
        let bytes_for_proofs = (SHARE_FOR_PROOFS * limit_in_bytes as f64) as usize;
        Self { bytes_for_proofs, started: Instant::now(), next_reading: 0.into(), is_short: false.into() }
    }

    /// Once it is, it stays so: the allocator keeps what is freed, so a reading cannot tell that there is room again.
    pub fn is_short(&self) -> bool {
        let now = self.started.elapsed().as_micros() as u64;
        if now >= self.next_reading.load(Ordering::Relaxed) {
            self.next_reading.store(now + MICROSECONDS_A_READING, Ordering::Relaxed);
            let is_over = memory_stats::memory_stats().is_some_and(|used| used.physical_mem > self.bytes_for_proofs);
            if is_over && !self.is_short.swap(true, Ordering::Relaxed) {
                log::warn!("memory is near its limit, so the proof is given up; the search for schedules goes on");
            }
        }
        self.is_short.load(Ordering::Relaxed)
    }
}

/// Frees something large on a thread of its own, or here if there is none to be had.
pub fn free_in_background(large: impl Send + 'static) {
    let _ = thread::Builder::new().spawn(move || drop(large));
}
