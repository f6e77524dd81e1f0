//! The engine's view of an instance: each train is a graph whose nodes are events and whose edges are legs.
//!
//! Alternative visits with the same predecessors start at one event, so "arrives at the station at `t` or later" is
//! one fact, whichever track the train takes.

mod analysis;
mod claims;
mod closures;
mod rules;

use std::ops::Range;

use railsat_model::Curve;

pub use self::{
    claims::{Claim, Convoy},
    rules::{Alternative, Choice, Difference, Passage, Stay},
};
use crate::{
    ids::{ChoiceId, ClaimId, EventId, IdRange, IndexVec, LegId, TermId, TrainId},
    units::{Cost, FOREVER, SECOND, Time},
};

/// The events of a train are consecutive and in topological order. The last one has no legs.
#[derive(Clone, Debug, PartialEq)]
pub struct Train {
    pub events: Range<EventId>,
    /// Whether it has more than one route.
    pub has_choice: bool,
    /// Where the last leg of its longest run starts. Routes that end elsewhere are cut short, as by a cancellation.
    pub regular_end: EventId,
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
    /// Whether every route to the train's regular end passes here.
    pub on_trunk: bool,
    /// Whether none does.
    pub on_branch: bool,
    /// The least running time from the train's first event.
    pub head: Time,
    /// The least running time to its regular end, or from a branch to any.
    pub tail: Time,
    /// The only open leg that ends here.
    pub sole_in: Option<LegId>,
    /// The only open leg that starts here.
    pub sole_out: Option<LegId>,
    /// The costs of this event and of its legs.
    pub terms: Range<TermId>,
    /// The nearest later event on the trunk with a cost.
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

/// The instance's trains come first. Each closure follows as a train that cannot move.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub trains: IndexVec<TrainId, Train>,
    pub events: IndexVec<EventId, Event>,
    pub legs: IndexVec<LegId, Leg>,
    pub claims: IndexVec<ClaimId, Claim>,
    pub terms: IndexVec<TermId, Term>,
    pub resources: usize,
    /// What must hold between any routes that it applies to: links, maximum durations, kept platforms, imposed orders.
    pub links: Vec<Difference>,
    /// The rules that can be kept in several ways, or broken at a price.
    pub choices: IndexVec<ChoiceId, Choice>,
    /// Handovers between mandatory legs that a neighbourhood keeps as they are.
    pub handovers: Vec<Difference>,
    /// Part of every plan's cost.
    pub constant: Cost,
    /// Whether any train has more than one route.
    pub has_choice: bool,
    /// Whether any claim lets trains follow each other.
    pub has_convoys: bool,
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

    pub fn share_a_resource(&self, a: LegId, b: LegId) -> bool {
        claims::rivals(self.claims_of(a), self.claims_of(b)).next().is_some()
    }

    /// Whether one of two legs must have ended before the other starts.
    pub fn exclude_each_other(&self, a: LegId, b: LegId) -> bool {
        claims::rivals(self.claims_of(a), self.claims_of(b)).any(|(a, b)| a.following(b).is_none())
    }

    /// What letting `first` go before `second` requires; nothing if they share no resource.
    pub fn precedence(&self, first: LegId, second: LegId) -> impl Iterator<Item = Difference> + use<> {
        claims::precedence(self.claims_of(first), self.claims_of(second))
    }

    /// Each two cost terms that a train pays on every route, one at a later event than the other and none between.
    pub fn consecutive_terms(&self) -> impl Iterator<Item = (TermId, TermId)> {
        let event = |term: TermId| self.terms[term].event;
        let always_due =
            self.terms.indices().filter(move |&it| self.terms[it].leg.is_none() && self.events[event(it)].mandatory);
        let pairs = always_due.clone().zip(always_due.skip(1));
        pairs.filter(move |&(a, b)| event(a) < event(b) && self.events[event(a)].train == self.events[event(b)].train)
    }

    /// Whether a delay is mostly paid many times over, as when it is measured at every stop.
    pub fn has_cost_chains(&self) -> bool {
        /// Of all terms, at least this share in per cent must lead on to another.
        const CHAINED: usize = 75;
        100 * self.consecutive_terms().count() > CHAINED * self.terms.len()
    }

    /// The choices that may be broken, with their prices.
    pub fn priced_choices(&self) -> impl Iterator<Item = (&Choice, Cost)> {
        self.choices.iter().map_while(|choice| Some((choice, choice.price?)))
    }

    /// Whether anything but windows and exclusive resources ties the times together.
    pub fn has_rules(&self) -> bool {
        !self.links.is_empty() || !self.choices.is_empty() || self.has_convoys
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
}
