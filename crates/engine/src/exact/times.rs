//! Time literals, "this event happens at `t` or later", and the implications between those of one train.
//!
//! A point is not carried down the train. It is linked to the nearest existing points that it implies or that imply
//! it, and to the next cost.

use railsat_maxsat::Lit;
use railsat_model::Time;

use super::Exact;
use crate::problem::{EventId, NONE};

impl Exact {
    /// The literal for "the route passes `event`, at `time` or later".
    pub(super) fn at_least(&mut self, event: EventId, time: Time) -> Lit {
        if let Some(literal) = self.times[event].existing(&time) {
            return literal;
        }
        let literal = self.add_point(event, time);
        // A loop, not recursion: a train may have a cost at each of thousands of events.
        let mut next = Some((event, time));
        while let Some((event, time)) = next {
            self.charge(event, time);
            next = self.carry_to_next_cost(event, time);
        }
        literal
    }

    /// Makes the point at the next cost that this one implies, and returns it if it is new.
    fn carry_to_next_cost(&mut self, event: EventId, time: Time) -> Option<(EventId, Time)> {
        let costed = self.problem.events[event].next_costed;
        if costed == NONE {
            return None;
        }
        let arrival = time + self.problem.events[event].tail - self.problem.events[costed].tail;
        let threshold = self.problem.events[costed].terms.clone().map(|term| self.threshold(term, arrival)).max()?;
        self.times[costed].existing(&threshold).is_none().then(|| {
            self.add_point(costed, threshold);
            (costed, threshold)
        })
    }

    /// Makes a point that does not exist yet, without its costs.
    pub(super) fn add_point(&mut self, event: EventId, time: Time) -> Lit {
        let literal = self.times[event].at_least(time, &mut self.cnf);
        let events = &self.problem.events;
        let span = self.problem.trains[events[event].train].events.clone();
        let number = &self.times[event];

        // Points are compared by the end of the run that they imply. Only the staircase of ever closer ones is linked.
        let end = time + events[event].tail;
        let mut linked = number.floor(&(time - 1)).map_or(i64::MIN, |point| point.0 + events[event].tail);
        for later in (event + 1..span.end).filter(|&later| events[later].mandatory) {
            if let Some(&(at, weaker)) = self.times[later].floor(&(end - events[later].tail))
                && at + events[later].tail > linked
            {
                linked = at + events[later].tail;
                self.cnf.add(&[!literal, weaker]);
                self.cnf.travel_refinements += 1;
            }
        }

        // Towards an optional event the distance is known only from mandatory ones, and is counted from the start.
        let mandatory = events[event].mandatory;
        let lead = |earlier: EventId| {
            if mandatory {
                events[earlier].tail - events[event].tail
            } else {
                events[event].head - events[earlier].head
            }
        };
        let passed = self.routes.events[event];
        let mut linked = number.ceiling(&(time + 1)).map_or(i64::MAX, |point| point.0);
        for earlier in (span.start..event).rev().filter(|&earlier| mandatory || events[earlier].mandatory) {
            if let Some(&(at, stronger)) = self.times[earlier].ceiling(&(time - lead(earlier)))
                && at + lead(earlier) < linked
            {
                if events[earlier].mandatory {
                    linked = at + lead(earlier);
                }
                self.cnf.add(&[!stronger, !passed, literal]);
                self.cnf.travel_refinements += 1;
            }
        }
        self.link_orders(event, time, literal);
        literal
    }
}
