//! What follows from each train's graph and windows alone.

use super::{Leg, Problem};
use crate::{
    ids::{EventId, IdRange, TrainId},
    units::{FOREVER, Time},
};

impl Problem {
    /// Closes the legs that no route can take, and derives what the events know of their train.
    pub fn analyse(&mut self) {
        self.trains.indices().for_each(|train| self.analyse_train(train));
        self.has_choice = self.trains.iter().any(|train| train.has_choice);
    }

    pub(super) fn analyse_train(&mut self, train: TrainId) {
        self.close_dead_legs(train);
        self.measure_heads(train);
        self.measure_tails(train);
        self.mark_trunk(train);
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

    /// Forwards: the running times from the start, the events that every route passes, and the regular end.
    fn measure_heads(&mut self, train: TrainId) {
        let (span, last) = (self.trains[train].events.clone(), self.trains[train].last_event());
        for event in &mut self.events[span.clone()] {
            (event.head, event.sole_in, event.sole_out) = (FOREVER, None, None);
        }
        self.events[span.start].head = Time::ZERO;
        let (mut furthest, mut has_choice, mut longest_run) = (span.start, false, (Time::ZERO, span.start));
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
                if leg.to == last {
                    longest_run = longest_run.max((head + leg.duration, event));
                }
            }
            has_choice |= exits > 1;
        }
        (self.trains[train].has_choice, self.trains[train].regular_end) = (has_choice, longest_run.1);
    }

    /// Whether a route that takes this leg can still come to its train's regular end.
    fn leads_to_regular_end(&self, leg: &Leg) -> bool {
        let train = &self.trains[self.events[leg.from].train];
        if leg.to == train.last_event() { leg.from == train.regular_end } else { !self.events[leg.to].on_branch }
    }

    /// Backwards: the running times to the end, and the events from which only another end can be reached.
    fn measure_tails(&mut self, train: TrainId) {
        for event in self.trains[train].events.ids().rev() {
            let legs = self.exits(event).map(|leg| &self.legs[leg]);
            let best = legs.map(|leg| (!self.leads_to_regular_end(leg), leg.duration + self.events[leg.to].tail)).min();
            (self.events[event].on_branch, self.events[event].tail) = best.unwrap_or((true, Time::ZERO));
        }
    }

    fn mark_trunk(&mut self, train: TrainId) {
        let span = self.trains[train].events.clone();
        let mut furthest = span.start;
        for event in span.ids() {
            self.events[event].on_trunk = furthest == event && !self.events[event].on_branch;
            let onward = self.exits(event).map(|leg| &self.legs[leg]).filter(|leg| self.leads_to_regular_end(leg));
            furthest = onward.map(|leg| leg.to).fold(furthest, EventId::max);
        }
        let mut next_costed = None;
        for event in span.ids().rev() {
            let here = &mut self.events[event];
            here.next_costed = next_costed.filter(|_| !here.on_branch);
            if here.on_trunk && !here.terms.is_empty() {
                next_costed = Some(event);
            }
        }
    }
}
