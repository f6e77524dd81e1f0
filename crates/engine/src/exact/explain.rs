//! Lazy clause generation: clauses that force an evaluated time, along the critical path that leads to it.

use railsat_maxsat::{Lit, TRUE};
use railsat_model::Time;

use super::{Exact, Pace};
use crate::{
    problem::{EventId, LegId, NONE},
    timing::{Arc, Reason},
};

impl Exact {
    /// The literal for `event ≥ time`, with clauses by which the model's routes and orders imply it.
    /// The evaluated time of `event` must be `time` or more.
    pub(super) fn explain(&mut self, event: EventId, time: Time) -> Lit {
        let wanted = self.at_least(event, time);
        let mut next = Some((event, time));
        while let Some((event, time)) = next.filter(|&(event, time)| time > self.asserted[event]) {
            next = self.explain_step(event, time);
            self.asserted[event] = time;
        }
        wanted
    }

    /// Adds one clause for `event ≥ time`, and returns the time that this clause relies on.
    fn explain_step(&mut self, event: EventId, time: Time) -> Option<(EventId, Time)> {
        let goal = self.at_least(event, time);
        let arc = match self.timing.reasons[event] {
            Reason::Window => {
                self.cnf.learn_travel(&[!self.routes.legs[self.timing.plan.taken[event]], goal]);
                return None;
            }
            Reason::Leg(leg) => return Some(self.explain_run(leg, time, goal)),
            Reason::Order(index) => self.timing.orders[index],
            Reason::Rule(index) => self.timing.rules[index],
        };
        let needed = self.pick_point(arc.gap.from, time - arc.gap.length);
        self.add_push(&arc, needed);
        Some((arc.gap.from, needed))
    }

    /// A point for an event that must be `needed` or later: any up to its evaluated time will do.
    /// An existing one is best. Failing that, the roundest delay is the likeliest to serve again.
    fn pick_point(&self, event: EventId, needed: Time) -> Time {
        let (earliest, time) = (self.problem.events[event].earliest, self.timing.plan.time(event));
        let (too_small, largest) = (needed - earliest - 1, time - earliest);
        match self.times[event].ceiling(&needed) {
            _ if too_small < 0 || largest <= too_small => needed,
            Some(&(point, _)) if point <= time => point,
            _ if self.pace == Pace::Quick => time,
            _ => earliest + (largest & -(1 << (too_small ^ largest).ilog2())),
        }
    }

    /// `arc ∧ from ≥ time → to ≥ time + length`.
    pub(super) fn add_push(&mut self, arc: &Arc, time: Time) {
        let cause = self.at_least(arc.gap.from, time);
        let effect = self.at_least(arc.gap.to, time + arc.gap.length);
        let [a, b] = arc.gap.legs.map(|leg| self.routes.legs[leg]);
        self.cnf.learn_resource(&[!arc.literal, !a, !b, !cause, effect]);
    }

    /// Explains the end of `last` by the train's own run. It skips back over as many legs as the shortest running
    /// time accounts for, so that the clause holds for every route between.
    fn explain_run(&mut self, last: LegId, time: Time, goal: Lit) -> (EventId, Time) {
        let (events, legs) = (&self.problem.events, &self.problem.legs);
        let target = &events[legs[last].to];
        let (mut event, mut anchor) = (legs[last].from, None);
        loop {
            let here = &events[event];
            if target.mandatory || here.mandatory {
                let needed = time - if target.mandatory { here.tail - target.tail } else { target.head - here.head };
                if needed > self.timing.plan.time(event) {
                    break;
                }
                anchor = Some((event, needed));
                if needed <= self.asserted[event] {
                    break;
                }
            }
            let Reason::Leg(leg) = self.timing.reasons[event] else { break };
            event = legs[leg].from;
        }
        let (condition, linked) = match anchor {
            Some(_) => (self.routes.events[legs[last].to], target.mandatory),
            None => (self.routes.legs[last], false),
        };
        let (event, needed) = anchor.unwrap_or((legs[last].from, time - legs[last].duration));
        let linked = linked && needed > events[event].earliest;
        let needed = if needed <= self.asserted[event] { self.asserted[event] } else { self.pick_point(event, needed) };
        let cause = self.at_least(event, needed);
        // Points at mandatory events are linked to all earlier ones when they are made.
        if !linked {
            self.cnf.learn_travel(&[!cause, !condition, goal]);
        }
        (event, needed)
    }

    pub(super) fn explain_missed_windows(&mut self) {
        for event in 0..self.problem.events.len() {
            let leg = self.timing.plan.taken[event];
            if leg != NONE && self.timing.plan.time(event) > self.problem.legs[leg].latest {
                let too_late = self.explain(event, self.problem.legs[leg].latest + 1);
                self.cnf.learn_travel(&[!self.routes.legs[leg], !too_late]);
            }
        }
    }

    pub(super) fn forbid_cycles(&mut self) {
        for cycle in &self.timing.cycles {
            let legs = cycle.arcs.iter().flat_map(|arc| &arc.gap.legs).chain(&cycle.legs);
            let causes = legs.map(|&leg| self.routes.legs[leg]).chain(cycle.arcs.iter().map(|arc| arc.literal));
            let mut clause: Vec<Lit> = causes.filter(|&cause| cause != TRUE).map(|cause| !cause).collect();
            clause.sort_unstable();
            clause.dedup();
            self.cnf.learn_resource(&clause);
        }
    }
}
