//! The earliest times that given routes and arcs allow, with the reason for each, or the cycles that forbid them.

use railsat_maxsat::Lit;
use railsat_model::Time;

use crate::{
    plan::Plan,
    problem::{EventId, FOREVER, Gap, LegId, NONE, Problem},
};

/// A time in seconds, then a tick that orders the events of one second.
pub type Key = i64;
const TICK_BITS: u32 = 20;
/// Ticks in a second: more than there are events.
pub const TICKS: Key = 1 << TICK_BITS;

pub fn key_at(time: Time) -> Key {
    time << TICK_BITS
}

pub fn seconds(key: Key) -> Time {
    key >> TICK_BITS
}

/// The first key that is `length` seconds after `key`, and strictly after it.
pub fn after(key: Key, length: Time) -> Key {
    if length > 0 { key_at(seconds(key) + length) } else { key + 1 }
}

/// A gap that holds because `literal` does.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub gap: Gap,
    pub literal: Lit,
}

/// Why an event is no sooner.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// The window of the leg that leaves it.
    Window,
    /// The leg that leads to it.
    Leg(LegId),
    /// An index into [`Timing::orders`].
    Order(usize),
    /// An index into [`Timing::rules`].
    Rule(usize),
}

/// Arcs and legs that cannot all hold.
#[derive(Default)]
pub struct Cycle {
    pub arcs: Vec<Arc>,
    pub legs: Vec<LegId>,
}

#[derive(Default)]
pub struct Timing {
    /// The caller sets the routes; [`Timing::compute`] sets the keys.
    pub plan: Plan,
    /// Handovers of resources. They order events within a second too, so any cycle of them is a deadlock.
    pub orders: Vec<Arc>,
    /// Arcs that bind only the seconds. They may be negative, so only a cycle of positive length is a fault.
    pub rules: Vec<Arc>,
    pub reasons: Vec<Reason>,
    /// What the last computation found. With any, the keys are those of some of the arcs only.
    pub cycles: Vec<Cycle>,
    /// Linked lists of the orders out of each event.
    first_out: Vec<usize>,
    next_out: Vec<usize>,
    /// The orders into each event whose source is not timed yet.
    waiting: Vec<u32>,
    /// Orders that were given up to get past a deadlock.
    dropped: Vec<bool>,
    /// For each train, its first event that is not timed yet.
    front: Vec<EventId>,
    sequence: Vec<EventId>,
}

impl Timing {
    pub fn new(plan: Plan) -> Self {
        Self { plan, ..Self::default() }
    }

    pub fn compute(&mut self, problem: &Problem) {
        self.reset(problem);
        let mut ready: Vec<usize> = (0..problem.trains.len()).collect();
        loop {
            while let Some(train) = ready.pop() {
                self.advance(problem, train, &mut ready);
            }
            let Some(stuck) = self.front.iter().position(|&event| event != NONE) else { break };
            ready.push(self.break_deadlock(problem, stuck));
        }
        if self.cycles.is_empty() {
            self.apply_rules(problem);
        }
    }

    /// Whether the times are past some leg's window.
    pub fn is_late(&self, problem: &Problem) -> bool {
        let legs = self.plan.taken.iter().filter(|&&leg| leg != NONE).map(|&leg| &problem.legs[leg]);
        legs.into_iter().any(|leg| self.plan.time(leg.from) > leg.latest)
    }

    fn reset(&mut self, problem: &Problem) {
        let count = problem.events.len();
        let window = |&leg: &LegId| key_at(if leg == NONE { -FOREVER } else { problem.legs[leg].earliest });
        self.plan.keys.clear();
        self.plan.keys.extend(self.plan.taken.iter().map(window));
        refill(&mut self.reasons, count, Reason::Window);
        refill(&mut self.first_out, count, NONE);
        refill(&mut self.waiting, count, 0);
        refill(&mut self.dropped, self.orders.len(), false);
        self.next_out.clear();
        for (index, arc) in self.orders.iter().enumerate() {
            self.next_out.push(std::mem::replace(&mut self.first_out[arc.gap.from], index));
            self.waiting[arc.gap.to] += 1;
        }
        self.front.clear();
        self.front.extend(problem.trains.iter().map(|train| train.events.start));
        self.sequence.clear();
        self.cycles.clear();
    }

    /// Times a train's events until one waits for another train.
    fn advance(&mut self, problem: &Problem, train: usize, ready: &mut Vec<usize>) {
        let mut event = self.front[train];
        while event != NONE && self.waiting[event] == 0 {
            self.sequence.push(event);
            let next = self.push_from(problem, event);
            let mut index = self.first_out[event];
            while index != NONE {
                if !self.dropped[index] {
                    let target = self.orders[index].gap.to;
                    self.waiting[target] -= 1;
                    let other = problem.events[target].train;
                    if self.waiting[target] == 0 && self.front[other] == target {
                        ready.push(other);
                    }
                }
                index = self.next_out[index];
            }
            event = next;
        }
        self.front[train] = event;
    }

    /// Carries an event's time over its leg and its orders. Returns the train's next event.
    fn push_from(&mut self, problem: &Problem, event: EventId) -> EventId {
        let key = self.plan.keys[event];
        let mut index = self.first_out[event];
        while index != NONE {
            if !self.dropped[index] {
                let gap = self.orders[index].gap;
                self.raise(gap.to, after(key, gap.length), Reason::Order(index));
            }
            index = self.next_out[index];
        }
        let id = self.plan.taken[event];
        if id == NONE {
            return NONE;
        }
        let leg = &problem.legs[id];
        self.raise(leg.to, after(key, leg.duration), Reason::Leg(id));
        leg.to
    }

    fn raise(&mut self, event: EventId, key: Key, reason: Reason) {
        let known = &mut self.plan.keys[event];
        if seconds(key) > seconds(*known) {
            self.reasons[event] = reason;
        }
        *known = key.max(*known);
    }

    /// Every stuck train waits for another. Records the cycle that `train` leads to, drops one of its orders, and
    /// returns the train that this order held.
    fn break_deadlock(&mut self, problem: &Problem, mut train: usize) -> usize {
        let mut trail: Vec<(usize, usize)> = Vec::new();
        let start = loop {
            if let Some(start) = trail.iter().position(|&(seen, _)| seen == train) {
                break start;
            }
            // How far the train that is waited for still has to go, if it is not there yet.
            let distance = |arc: &Arc| arc.gap.from.checked_sub(self.front[problem.events[arc.gap.from].train]);
            let held =
                self.orders.iter().enumerate().filter(|&(i, arc)| arc.gap.to == self.front[train] && !self.dropped[i]);
            let (_, index) = held.filter_map(|(i, arc)| Some((distance(arc)?, i))).min().expect("a stuck train waits");
            trail.push((train, index));
            train = problem.events[self.orders[index].gap.from].train;
        };
        let arcs = trail[start..].iter().map(|&(_, index)| self.orders[index]).collect();
        self.cycles.push(Cycle { arcs, legs: Vec::new() });
        self.dropped[trail[start].1] = true;
        self.waiting[self.front[train]] -= 1;
        train
    }

    /// Bellman–Ford: each pass takes the rules once, then the acyclic rest in order.
    fn apply_rules(&mut self, problem: &Problem) {
        loop {
            let mut raised = Vec::new();
            for index in 0..self.rules.len() {
                let gap = self.rules[index].gap;
                if !self.plan.meets(&gap) {
                    self.raise(gap.to, key_at(self.plan.time(gap.from) + gap.length), Reason::Rule(index));
                    raised.push(gap.to);
                }
            }
            if raised.is_empty() {
                return;
            }
            for position in 0..self.sequence.len() {
                self.push_from(problem, self.sequence[position]);
            }
            if self.find_positive_cycles(problem, &raised) {
                return;
            }
        }
    }

    fn source(&self, problem: &Problem, event: EventId) -> EventId {
        match self.reasons[event] {
            Reason::Window => NONE,
            Reason::Leg(leg) => problem.legs[leg].from,
            Reason::Order(index) => self.orders[index].gap.from,
            Reason::Rule(index) => self.rules[index].gap.from,
        }
    }

    /// A reason changes only when the time rises, so a cycle of reasons has positive length.
    fn find_positive_cycles(&mut self, problem: &Problem, starts: &[EventId]) -> bool {
        let mut walk_of = vec![NONE; problem.events.len()];
        for (walk, &start) in starts.iter().enumerate() {
            let mut event = start;
            while event != NONE && walk_of[event] == NONE {
                walk_of[event] = walk;
                event = self.source(problem, event);
            }
            if event == NONE || walk_of[event] != walk {
                continue;
            }
            let (mut cycle, end) = (Cycle::default(), event);
            loop {
                match self.reasons[event] {
                    Reason::Window => {}
                    Reason::Leg(leg) => cycle.legs.push(leg),
                    Reason::Order(index) => cycle.arcs.push(self.orders[index]),
                    Reason::Rule(index) => cycle.arcs.push(self.rules[index]),
                }
                event = self.source(problem, event);
                if event == end {
                    break;
                }
            }
            self.cycles.push(cycle);
        }
        !self.cycles.is_empty()
    }
}

fn refill<T: Clone>(vector: &mut Vec<T>, length: usize, value: T) {
    vector.clear();
    vector.resize(length, value);
}
