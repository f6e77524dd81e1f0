//! The events whose times may be out of date, soonest first.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    ids::{EventId, IndexVec, filled},
    units::Key,
};

pub struct StaleEvents {
    /// The key and the event in one number: that compares without a branch.
    heap: BinaryHeap<Reverse<i128>>,
    is_stale: IndexVec<EventId, bool>,
}

impl StaleEvents {
    pub fn new(events: usize) -> Self {
        Self { heap: BinaryHeap::new(), is_stale: filled(false, events) }
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    pub fn insert(&mut self, event: EventId, key: Key) {
        if !std::mem::replace(&mut self.is_stale[event], true) {
            self.heap.push(Reverse(i128::from(key.get()) << 64 | event.index() as i128));
        }
    }

    pub fn pop(&mut self) -> Option<EventId> {
        let event = EventId::new(self.heap.pop()?.0 as u32 as usize);
        self.is_stale[event] = false;
        Some(event)
    }

    pub fn clear(&mut self) {
        for Reverse(entry) in self.heap.drain() {
            self.is_stale[EventId::new(entry as u32 as usize)] = false;
        }
    }
}
