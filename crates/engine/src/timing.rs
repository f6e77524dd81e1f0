//! The earliest times that given routes and edges allow, with the reason for each, or the cycles that forbid them.

use index_vec::{Idx, define_index_type};
use railsat_maxsat::Lit;

use crate::{
    ids::{EventId, IndexVec, LegId, TrainId, filled},
    plan::Plan,
    problem::{Difference, Problem},
    units::{FOREVER, Key, Time},
};

define_index_type! {
    /// An index into [`Timing::orders`].
    pub struct OrderId = u32;
}

define_index_type! {
    /// An index into [`Timing::rules`].
    pub struct RuleId = u32;
}

/// A difference that holds because `literal` does.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub difference: Difference,
    pub literal: Lit,
}

/// Why an event is no sooner.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// The window of the leg that leaves it.
    Window,
    /// The leg that leads to it.
    Leg(LegId),
    /// An edge that puts it after another event.
    Order(OrderId),
    /// An edge that binds only its second.
    Rule(RuleId),
}

/// Edges and legs that cannot all hold.
#[derive(Default)]
pub struct Cycle {
    pub edges: Vec<Edge>,
    pub legs: Vec<LegId>,
}

#[derive(Default)]
pub struct Timing {
    /// The caller sets the routes; [`Timing::compute`] sets the keys.
    pub plan: Plan,
    /// Edges that put one event strictly after another, so any cycle of them is a deadlock.
    pub orders: IndexVec<OrderId, Edge>,
    /// Edges that bind only the seconds. They may be negative, so only a cycle of positive length is a fault.
    pub rules: IndexVec<RuleId, Edge>,
    pub reasons: IndexVec<EventId, Reason>,
    /// What the last computation found. With any, the keys are those of some of the edges only.
    pub cycles: Vec<Cycle>,
    /// Linked lists of the orders out of each event.
    first_out: IndexVec<EventId, Option<OrderId>>,
    next_out: IndexVec<OrderId, Option<OrderId>>,
    /// The orders into each event whose source is not timed yet.
    waiting: IndexVec<EventId, u32>,
    /// Orders that were given up to get past a deadlock.
    dropped: IndexVec<OrderId, bool>,
    /// For each train, its first event that is not timed yet.
    front: IndexVec<TrainId, Option<EventId>>,
    /// The timed events, each after all that it waits for.
    sequence: Vec<EventId>,
}

impl Timing {
    pub fn new(plan: Plan) -> Self {
        Self { plan, ..Self::default() }
    }

    pub fn add(&mut self, edge: Edge) {
        if edge.difference.strict || edge.difference.length > Time::ZERO {
            self.orders.push(edge);
        } else {
            self.rules.push(edge);
        }
    }

    /// Adds those of the differences that apply to the routes. They hold because `literal` does.
    pub fn add_applying(&mut self, problem: &Problem, differences: &[Difference], literal: Lit) {
        for &difference in differences {
            if self.plan.applies(problem, &difference) {
                self.add(Edge { difference, literal });
            }
        }
    }

    pub fn compute(&mut self, problem: &Problem) {
        self.reset(problem);
        let mut ready: Vec<TrainId> = problem.trains.indices().collect();
        loop {
            while let Some(train) = ready.pop() {
                self.advance(problem, train, &mut ready);
            }
            let Some(stuck) = self.front.position(Option::is_some) else { break };
            ready.push(self.break_deadlock(problem, stuck));
        }
        if self.cycles.is_empty() {
            self.apply_rules(problem);
        }
    }

    fn reset(&mut self, problem: &Problem) {
        let count = problem.events.len();
        let window = |leg: &Option<LegId>| Key::at(leg.map_or(-FOREVER, |leg| problem.legs[leg].earliest));
        self.plan.keys.clear();
        self.plan.keys.extend(self.plan.taken.iter().map(window));
        refill(&mut self.reasons, count, Reason::Window);
        refill(&mut self.first_out, count, None);
        refill(&mut self.waiting, count, 0);
        refill(&mut self.dropped, self.orders.len(), false);
        self.next_out.clear();
        for (index, edge) in self.orders.iter_enumerated() {
            self.next_out.push(self.first_out[edge.difference.from].replace(index));
            self.waiting[edge.difference.to] += 1;
        }
        self.front.clear();
        self.front.extend(problem.trains.iter().map(|train| Some(train.events.start)));
        self.sequence.clear();
        self.cycles.clear();
    }

    /// Times a train's events until one waits for another train.
    fn advance(&mut self, problem: &Problem, train: TrainId, ready: &mut Vec<TrainId>) {
        let mut front = self.front[train];
        while let Some(event) = front.filter(|&event| self.waiting[event] == 0) {
            self.sequence.push(event);
            front = self.push_from(problem, event);
            let mut next = self.first_out[event];
            while let Some(index) = next {
                if !self.dropped[index] {
                    let target = self.orders[index].difference.to;
                    self.waiting[target] -= 1;
                    let other = problem.events[target].train;
                    if self.waiting[target] == 0 && self.front[other] == Some(target) {
                        ready.push(other);
                    }
                }
                next = self.next_out[index];
            }
        }
        self.front[train] = front;
    }

    /// Carries an event's time over its leg and its orders. Returns the train's next event.
    fn push_from(&mut self, problem: &Problem, event: EventId) -> Option<EventId> {
        let key = self.plan.keys[event];
        let mut next = self.first_out[event];
        while let Some(index) = next {
            if !self.dropped[index] {
                let difference = self.orders[index].difference;
                self.raise(difference.to, key.after(difference.length), Reason::Order(index));
            }
            next = self.next_out[index];
        }
        let id = self.plan.taken[event]?;
        let leg = &problem.legs[id];
        self.raise(leg.to, key.after(leg.duration), Reason::Leg(id));
        Some(leg.to)
    }

    fn raise(&mut self, event: EventId, key: Key, reason: Reason) {
        let known = &mut self.plan.keys[event];
        if key.time() > known.time() {
            self.reasons[event] = reason;
        }
        *known = key.max(*known);
    }

    /// Every stuck train waits for another. Records the cycle that `train` leads to, drops one of its orders, and
    /// returns the train that this order held.
    fn break_deadlock(&mut self, problem: &Problem, mut train: TrainId) -> TrainId {
        let mut trail: Vec<(TrainId, OrderId)> = Vec::new();
        let start = loop {
            if let Some(start) = trail.iter().position(|&(seen, _)| seen == train) {
                break start;
            }
            // How far the train that is waited for still has to go, if it is not there yet.
            let distance = |edge: &Edge| {
                let awaited = edge.difference.from;
                awaited.index().checked_sub(self.front[problem.events[awaited].train]?.index())
            };
            let held = self
                .orders
                .iter_enumerated()
                .filter(|&(i, edge)| Some(edge.difference.to) == self.front[train] && !self.dropped[i]);
            let (_, index) =
                held.filter_map(|(i, edge)| Some((distance(edge)?, i))).min().expect("a stuck train waits");
            trail.push((train, index));
            train = problem.events[self.orders[index].difference.from].train;
        };
        let edges = trail[start..].iter().map(|&(_, index)| self.orders[index]).collect();
        self.cycles.push(Cycle { edges, legs: Vec::new() });
        self.dropped[trail[start].1] = true;
        self.waiting[self.orders[trail[start].1].difference.to] -= 1;
        train
    }

    /// Bellman–Ford: each pass takes the rules once, then the acyclic rest in order.
    fn apply_rules(&mut self, problem: &Problem) {
        loop {
            let mut raised = Vec::new();
            for index in self.rules.indices() {
                let difference = self.rules[index].difference;
                if !self.plan.meets(&difference) {
                    self.raise(
                        difference.to,
                        Key::at(self.plan.time(difference.from) + difference.length),
                        Reason::Rule(index),
                    );
                    raised.push(difference.to);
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

    fn source(&self, problem: &Problem, event: EventId) -> Option<EventId> {
        match self.reasons[event] {
            Reason::Window => None,
            Reason::Leg(leg) => Some(problem.legs[leg].from),
            Reason::Order(index) => Some(self.orders[index].difference.from),
            Reason::Rule(index) => Some(self.rules[index].difference.from),
        }
    }

    /// A reason changes only when the time rises, so a cycle of reasons has positive length.
    fn find_positive_cycles(&mut self, problem: &Problem, starts: &[EventId]) -> bool {
        let mut walk_of: IndexVec<EventId, Option<usize>> = filled(None, problem.events.len());
        for (walk, &start) in starts.iter().enumerate() {
            let mut next = Some(start);
            while let Some(event) = next.filter(|&event| walk_of[event].is_none()) {
                walk_of[event] = Some(walk);
                next = self.source(problem, event);
            }
            if let Some(event) = next.filter(|&event| walk_of[event] == Some(walk)) {
                self.cycles.push(self.cycle_through(problem, event));
            }
        }
        !self.cycles.is_empty()
    }

    fn cycle_through(&self, problem: &Problem, start: EventId) -> Cycle {
        let mut cycle = Cycle::default();
        let earlier = |&event: &EventId| self.source(problem, event).filter(|&source| source != start);
        for event in std::iter::successors(Some(start), earlier) {
            match self.reasons[event] {
                Reason::Window => {}
                Reason::Leg(leg) => cycle.legs.push(leg),
                Reason::Order(index) => cycle.edges.push(self.orders[index]),
                Reason::Rule(index) => cycle.edges.push(self.rules[index]),
            }
        }
        cycle
    }
}

fn refill<I: Idx, T: Clone>(vector: &mut IndexVec<I, T>, length: usize, value: T) {
    vector.clear();
    vector.resize(length, value);
}
