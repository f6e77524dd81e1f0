//! A partial path of the router, and the policy by which it is judged.

use crate::{
    ids::{EventId, LegId},
    units::{FOREVER, Key, Time},
};

/// How one insertion weighs its options.
#[derive(Clone, Copy)]
pub struct InsertionPolicy {
    /// The longest that another train is pushed.
    pub patience: Time,
    /// Multiplies the pushed train's own extra cost.
    pub respect: f64,
    /// The price of a push for its knock-on effects, in typical costs a second.
    pub knock_on: f64,
    /// The labels kept at an event, and the openings tried for a leg.
    pub width: usize,
    /// Paths that cost this much more than the lifted one are dropped.
    pub allowance: f64,
    pub route: Route,
    /// Whether it stays ahead, in the plan's order, of the placed trains that wait for it by a link. That rules out a
    /// deadlock through the link, but also some good paths.
    pub leads_links: bool,
}

/// What becomes of the route that the train had.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Kept,
    /// Kept among equally good ones.
    Preferred,
    Free,
}

impl InsertionPolicy {
    /// Pushes nobody.
    pub const POLITE: Self = Self {
        patience: Time::ZERO,
        respect: 1.0,
        knock_on: 0.0,
        width: 12,
        allowance: f64::INFINITY,
        route: Route::Free,
        leads_links: false,
    };
}

/// A train that a label has pushed: from `event` on, it cannot end before `end`.
#[derive(Clone, Copy)]
pub struct Push {
    pub event: EventId,
    pub end: Time,
    pub price: f64,
}

/// The way out of an opening in the queues.
#[derive(Clone, Copy)]
pub struct Exit {
    /// The leg must end before this key.
    pub key: Key,
    /// After this time it pushes another train's event.
    pub time: Time,
    pub pushed: Option<EventId>,
}

pub const OPEN: Exit = Exit { key: Key::MAX, time: FOREVER, pushed: None };

impl Exit {
    pub fn push_after(&mut self, event: EventId, time: Time) {
        if time < self.time {
            (self.time, self.pushed) = (time, Some(event));
        }
    }

    /// The way out must be taken before `event`, which is at `key`, and by `length` sooner if it is not to push it.
    pub fn stay_ahead_of(&mut self, event: EventId, key: Key, length: Time) {
        self.key = self.key.min(key);
        self.push_after(event, key.time() - length);
    }
}

#[derive(Clone, Copy)]
pub struct Label {
    /// The leg and the label before it; `None` at the start of the span.
    pub came_by: Option<(LegId, usize)>,
    /// Where the leg starts in the plan's order, and when.
    pub key: Key,
    pub start: Time,
    /// Where and when it can end.
    pub end_key: Key,
    pub ready: Time,
    pub exit: Exit,
    pub spent: f64,
    pub score: f64,
    pub pushed: [Option<Push>; 2],
}

impl Label {
    pub fn leg(&self) -> Option<LegId> {
        self.came_by.map(|(leg, _)| leg)
    }
}
