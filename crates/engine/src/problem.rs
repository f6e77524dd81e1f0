//! The engine's view of an instance: each train is a graph whose nodes are events and whose edges are legs.
//!
//! Alternative visits with the same predecessors start at one event, so "arrives at the station at `t` or later" is
//! one fact, whichever track the train takes.

use std::ops::Range;

use railsat_model::Curve;

use crate::{
    ids::{ClaimId, EventId, IdRange, IndexVec, LegId, ResourceId, TermId, TrainId},
    units::{Cost, FOREVER, SECOND, Time},
};

/// The events of a train are consecutive and in topological order. The last one has no legs.
#[derive(Clone, Debug, PartialEq)]
pub struct Train {
    pub events: Range<EventId>,
    /// Whether it has more than one route.
    pub has_choice: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Event {
    pub train: TrainId,
    /// The legs that start here.
    pub legs: Range<LegId>,
    /// No schedule has it sooner; [`FOREVER`] if no route passes here.
    pub earliest: Time,
    /// Whether every route passes here.
    pub mandatory: bool,
    /// The least running time from the train's first event.
    pub head: Time,
    /// The least running time to its last.
    pub tail: Time,
    /// The only open leg that ends here.
    pub sole_in: Option<LegId>,
    /// The only open leg that starts here.
    pub sole_out: Option<LegId>,
    /// The costs of this event and of its legs.
    pub terms: Range<TermId>,
    /// The nearest later mandatory event with a cost.
    pub next_costed: Option<EventId>,
}

/// A visit on its way to one next event, with any resource-less visits after it folded in.
#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    pub from: EventId,
    pub to: EventId,
    /// The visit in the instance's train; `None` for a closure.
    pub visit: Option<usize>,
    /// How many visits after it are folded in.
    pub folded: usize,
    pub duration: Time,
    pub earliest: Time,
    pub latest: Time,
    /// Whether it keeps its resources until `to`. Otherwise it frees them a fixed time after `from`.
    pub blocking: bool,
    /// Whether a route may take it.
    pub open: bool,
    pub claims: Range<ClaimId>,
}

/// A leg's hold on a resource, from the event `start` until `length` seconds after the event `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Claim {
    pub resource: ResourceId,
    pub train: TrainId,
    pub leg: LegId,
    pub start: EventId,
    pub end: EventId,
    pub length: Time,
}

/// `weight × curve(time + shift)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub curve: Curve,
    pub shift: Time,
    pub weight: i64,
}

/// A non-decreasing cost of an event's time.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub event: EventId,
    /// It is due only on this leg; with `None`, on all the event's legs.
    pub leg: Option<LegId>,
    pub parts: Vec<Part>,
}

/// If both legs are taken, `to ≥ from + length`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    pub from: EventId,
    pub to: EventId,
    pub length: Time,
    pub legs: [LegId; 2],
}

/// Members whose legs must cover the same time.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub members: Vec<Vec<LegId>>,
}

/// The instance's trains come first. Each closure follows as a train that cannot move.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub trains: IndexVec<TrainId, Train>,
    pub events: IndexVec<EventId, Event>,
    pub legs: IndexVec<LegId, Leg>,
    pub claims: IndexVec<ClaimId, Claim>,
    pub terms: IndexVec<TermId, Term>,
    pub resources: usize,
    /// Links and maximum durations.
    pub links: Vec<Difference>,
    /// One difference of each pair holds.
    pub separations: Vec<[Difference; 2]>,
    pub groups: Vec<Group>,
    /// If both legs are taken, the first is done with their shared resources before the second starts.
    pub precedences: Vec<(LegId, LegId)>,
    /// Handovers between mandatory legs that a neighbourhood keeps as they are.
    pub handovers: Vec<Difference>,
    /// Part of every plan's cost.
    pub constant: Cost,
    /// Whether any train has more than one route.
    pub has_choice: bool,
}

impl Train {
    /// The event that every route ends in.
    pub fn last_event(&self) -> EventId {
        self.events.end - 1
    }

    /// How many of its events come before this one.
    pub fn position(&self, event: EventId) -> usize {
        event.index() - self.events.start.index()
    }
}

impl Term {
    /// Whether it is due if its event is left by `leg`.
    pub fn is_due_on(&self, leg: LegId) -> bool {
        self.leg.is_none_or(|only| only == leg)
    }

    pub fn at(&self, time: Time) -> Cost {
        let cost = |part: &Part| Cost(part.curve.at((time + part.shift).get()).saturating_mul(part.weight));
        self.parts.iter().fold(Cost::ZERO, |sum, part| sum.saturating_add(cost(part)))
    }

    /// The first time in `from..=until` that costs `cost` or more, or `until` if there is none.
    pub fn first_time(&self, cost: Cost, mut from: Time, mut until: Time) -> Time {
        if self.at(until - SECOND) < cost {
            return until;
        }
        while from < until {
            let middle = from + (until - from) / 2;
            if self.at(middle) >= cost { until = middle } else { from = middle + SECOND }
        }
        from
    }
}

impl Problem {
    /// The cost of starting `leg` at `time`.
    pub fn cost(&self, leg: LegId, time: Time) -> Cost {
        let terms = &self.terms[self.events[self.legs[leg].from].terms.clone()];
        terms.iter().filter(|term| term.is_due_on(leg)).map(|term| term.at(time)).sum()
    }

    /// The open legs that start at `event`.
    pub fn exits(&self, event: EventId) -> impl Iterator<Item = LegId> + '_ {
        self.events[event].legs.ids().filter(|&leg| self.legs[leg].open)
    }

    pub fn claims_of(&self, leg: LegId) -> &[Claim] {
        &self.claims[self.legs[leg].claims.clone()].raw
    }

    pub fn train_of(&self, leg: LegId) -> TrainId {
        self.events[self.legs[leg].from].train
    }

    /// What letting `first` go before `second` requires; `None` if they share no resource.
    pub fn precedence(&self, first: LegId, second: LegId) -> Option<Difference> {
        let shared = |claim: &&Claim| self.claims_of(second).iter().any(|other| other.resource == claim.resource);
        let claim = self.claims_of(first).iter().filter(shared).max_by_key(|claim| claim.length)?;
        Some(Difference { from: claim.end, to: self.legs[second].from, length: claim.length, legs: [first, second] })
    }

    /// Whether anything but windows and resources ties the times together.
    pub fn has_rules(&self) -> bool {
        !(self.links.is_empty() && self.separations.is_empty() && self.groups.is_empty() && self.precedences.is_empty())
    }

    /// Whether it is `wider` with no other change than narrower windows, so that all its plans are plans of that.
    pub fn only_narrows(&self, wider: &Self) -> bool {
        let is_inside = |(new, old): (&Leg, &Leg)| new.earliest >= old.earliest && new.latest <= old.latest;
        if self.legs.len() != wider.legs.len() || !self.legs.iter().zip(&wider.legs).all(is_inside) {
            return false;
        }
        // The whole problems are compared, so that no field can be forgotten.
        let mut narrowed = wider.clone();
        for (leg, new) in narrowed.legs.iter_mut().zip(&self.legs) {
            (leg.earliest, leg.latest) = (new.earliest, new.latest);
        }
        narrowed.analyse();
        narrowed == *self
    }

    /// Whether some train has no route left.
    pub fn is_blocked(&self) -> bool {
        self.trains.iter().any(|train| self.events[train.last_event()].earliest >= FOREVER)
    }

    /// Closes the legs that no route can take, and derives what the events know of their train.
    pub fn analyse(&mut self) {
        for train in self.trains.indices() {
            self.close_dead_legs(train);
            self.measure(train);
        }
        self.has_choice = self.trains.iter().any(|train| train.has_choice);
    }

    fn close_dead_legs(&mut self, train: TrainId) {
        let span = self.trains[train].events.clone();
        self.events[span.clone()].iter_mut().for_each(|event| event.earliest = FOREVER);
        self.events[span.start].earliest = -FOREVER;
        for event in (span.start..span.end - 1).ids() {
            let reached = std::mem::replace(&mut self.events[event].earliest, FOREVER);
            for leg in &mut self.legs[self.events[event].legs.clone()] {
                let start = reached.max(leg.earliest);
                leg.open &= start <= leg.latest && start < FOREVER;
                if leg.open {
                    self.events[event].earliest = self.events[event].earliest.min(start);
                    self.events[leg.to].earliest = self.events[leg.to].earliest.min(start + leg.duration);
                }
            }
        }
        for event in (span.start..span.end - 1).ids().rev() {
            let mut alive = false;
            for leg in &mut self.legs[self.events[event].legs.clone()] {
                leg.open &= self.events[leg.to].earliest < FOREVER;
                alive |= leg.open;
            }
            if !alive {
                self.events[event].earliest = FOREVER;
            }
        }
    }

    fn measure(&mut self, train: TrainId) {
        let span = self.trains[train].events.clone();
        for event in &mut self.events[span.clone()] {
            (event.head, event.sole_in, event.sole_out) = (FOREVER, None, None);
        }
        self.events[span.start].head = Time::ZERO;
        let (mut furthest, mut has_choice) = (span.start, false);
        for event in span.ids() {
            self.events[event].mandatory = furthest == event;
            let (head, mut exits) = (self.events[event].head, 0);
            for id in self.events[event].legs.ids().filter(|&id| self.legs[id].open) {
                let leg = &self.legs[id];
                let target = &mut self.events[leg.to];
                target.sole_in = (target.head == FOREVER).then_some(id);
                target.head = target.head.min(head + leg.duration);
                furthest = furthest.max(leg.to);
                exits += 1;
                self.events[event].sole_out = (exits == 1).then_some(id);
            }
            has_choice |= exits > 1;
        }
        self.trains[train].has_choice = has_choice;
        let mut next_costed = None;
        for event in span.ids().rev() {
            let tail = self.exits(event).map(|leg| self.legs[leg].duration + self.events[self.legs[leg].to].tail).min();
            let here = &mut self.events[event];
            (here.tail, here.next_costed) = (tail.unwrap_or_default(), next_costed);
            if here.mandatory && !here.terms.is_empty() {
                next_costed = Some(event);
            }
        }
    }
}

impl Group {
    /// The start and the end of each leg.
    pub fn points<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (LegId, EventId)> + 'a {
        self.members.iter().flatten().flat_map(|&leg| [(leg, problem.legs[leg].from), (leg, problem.legs[leg].to)])
    }

    /// The two outcomes of comparing two points: `a ≤ b`, and `a > b`.
    pub fn comparison(a: (LegId, EventId), b: (LegId, EventId)) -> [Difference; 2] {
        let legs = [a.0, b.0];
        [
            Difference { from: a.1, to: b.1, length: Time::ZERO, legs },
            Difference { from: b.1, to: a.1, length: SECOND, legs },
        ]
    }
}
