//! Lazy clause generation: clauses that force an evaluated time, along the critical path that leads to it.
//!
//! The idea is that of Ohrimenko, Stuckey and Codish, *Propagation via lazy clause generation* (2009), but the
//! explanations are made from whole models, between SAT calls.

use railsat_maxsat::{Lit, TRUE};

use super::{binary, candidate::Candidate, costs::Costs, encoding::Encoding, pace::Pace};
use crate::{
    ids::{EventId, LegId},
    limit::Limit,
    timing::{Edge, Reason},
    units::{SECOND, Time},
};

/// What it takes to add clauses against a candidate.
pub struct Refiner<'a> {
    pub encoding: &'a mut Encoding,
    pub costs: &'a mut Costs,
    pub candidate: &'a mut Candidate,
    pub limit: &'a Limit,
}

impl Refiner<'_> {
    /// The literal for "the route passes `event`, at `time` or later".
    fn at_least(&mut self, event: EventId, time: Time) -> Lit {
        self.costs.charged_point(self.encoding, event, time)
    }

    /// The literal for `event ≥ time`, with clauses by which the model's routes and orders imply it.
    fn explain(&mut self, event: EventId, time: Time) -> Lit {
        let wanted = self.at_least(event, time);
        let mut next = Some((event, time));
        while let Some((event, time)) = next.filter(|&(event, time)| time > self.candidate.asserted(event)) {
            debug_assert!(time <= self.candidate.plan().time(event), "only an evaluated time has a reason");
            next = self.explain_step(event, time);
            self.candidate.note_explained(event, time);
        }
        wanted
    }

    /// Adds one clause for `event ≥ time`, and returns the time that this clause relies on.
    fn explain_step(&mut self, event: EventId, time: Time) -> Option<(EventId, Time)> {
        let goal = self.at_least(event, time);
        let timing = &self.candidate.timing;
        let edge = match timing.reasons[event] {
            Reason::Window => {
                let leg = timing.plan.taken[event].expect("only a leg has a window");
                self.encoding.cnf.learn_travel(&[!self.encoding.routes.leg(leg), goal]);
                return None;
            }
            Reason::Leg(leg) => return Some(self.explain_run(leg, time, goal)),
            Reason::Order(index) => timing.orders[index],
            Reason::Rule(index) => timing.rules[index],
        };
        let needed = self.pick_point(edge.difference.from, time - edge.difference.length);
        self.add_push(&edge, needed);
        Some((edge.difference.from, needed))
    }

    /// A point for an event that must be `needed` or later: any up to its evaluated time will do.
    /// An existing one is best. Failing that, the roundest delay is the likeliest to serve again.
    fn pick_point(&self, event: EventId, needed: Time) -> Time {
        let (earliest, time) = (self.encoding.problem.events[event].earliest, self.candidate.plan().time(event));
        let (too_small, largest) = ((needed - earliest - SECOND).get(), (time - earliest).get());
        match self.encoding.times.ceiling(event, needed) {
            _ if too_small < 0 || largest <= too_small => needed,
            Some((point, _)) if point <= time => point,
            _ if self.encoding.pace == Pace::Quick => time,
            _ => earliest + Time(binary::round_down(largest, binary::highest_differing_digit(too_small, largest))),
        }
    }

    /// `edge ∧ from ≥ time → to ≥ time + length`.
    pub fn add_push(&mut self, edge: &Edge, time: Time) {
        let cause = self.at_least(edge.difference.from, time);
        let effect = self.at_least(edge.difference.to, time + edge.difference.length);
        let [a, b] = self.encoding.routes.conditions(&edge.difference);
        self.encoding.cnf.learn_resource(&[!edge.literal, !a, !b, !cause, effect]);
    }

    /// [`Refiner::add_push`] at the evaluated time of the edge's start, with the reasons for that time.
    pub fn add_explained_push(&mut self, edge: &Edge) {
        let time = self.candidate.plan().time(edge.difference.from);
        self.explain(edge.difference.from, time);
        self.add_push(edge, time);
    }

    /// Explains the end of `last` by the train's own run, and returns the time that this relies on.
    fn explain_run(&mut self, last: LegId, time: Time, goal: Lit) -> (EventId, Time) {
        let Encoding { problem, routes, .. } = &*self.encoding;
        let leg = &problem.legs[last];
        let anchor = self.furthest_cause(last, time);
        let condition = if anchor.is_some() { routes.event(leg.to) } else { routes.leg(last) };
        let (event, needed) = anchor.unwrap_or((leg.from, time - leg.duration));
        // Points on the trunk are linked to all earlier ones when they are made.
        let linked = anchor.is_some() && problem.events[leg.to].on_trunk && needed > problem.events[event].earliest;
        let asserted = self.candidate.asserted(event);
        let needed = if needed <= asserted { asserted } else { self.pick_point(event, needed) };
        let cause = self.at_least(event, needed);
        if !linked {
            self.encoding.cnf.learn_travel(&[!cause, !condition, goal]);
        }
        (event, needed)
    }

    /// An earlier event and a time of it from which every route ends `last` at `time` or later. It skips back over as
    /// many legs as the shortest running time accounts for, so that one clause serves for all routes between.
    fn furthest_cause(&self, last: LegId, time: Time) -> Option<(EventId, Time)> {
        let (events, legs) = (&self.encoding.problem.events, &self.encoding.problem.legs);
        let target = &events[legs[last].to];
        let (mut event, mut furthest) = (legs[last].from, None);
        loop {
            let here = &events[event];
            if target.on_trunk || here.on_trunk {
                let needed = time - if target.on_trunk { here.tail - target.tail } else { target.head - here.head };
                if needed > self.candidate.plan().time(event) {
                    return furthest;
                }
                furthest = Some((event, needed));
                if needed <= self.candidate.asserted(event) {
                    return furthest;
                }
            }
            let Reason::Leg(leg) = self.candidate.timing.reasons[event] else { return furthest };
            event = legs[leg].from;
        }
    }

    /// `the leg is taken → it does not start after its window`, for each window that the evaluated times miss.
    pub fn explain_missed_windows(&mut self) {
        for event in self.encoding.problem.events.indices() {
            let Some(leg) = self.candidate.plan().taken[event] else { continue };
            let latest = self.encoding.problem.legs[leg].latest;
            if self.candidate.plan().time(event) > latest {
                let too_late = self.explain(event, latest + SECOND);
                self.encoding.cnf.learn_travel(&[!self.encoding.routes.leg(leg), !too_late]);
            }
        }
    }

    pub fn has_unpaid_costs(&self) -> bool {
        let problem = &self.encoding.problem;
        problem.terms.indices().any(|term| self.costs.unpaid(problem, self.candidate.plan(), term).is_some())
    }

    /// Explains each cost that the evaluated times incur and the model does not pay.
    pub fn explain_unpaid_costs(&mut self) {
        for term in self.encoding.problem.terms.indices() {
            let unpaid = self.costs.unpaid(&self.encoding.problem, self.candidate.plan(), term);
            let Some((cost, first_time)) = unpaid.filter(|_| !self.limit.is_reached()) else { continue };
            let event = self.encoding.problem.terms[term].event;
            self.explain(event, first_time);
            self.costs.charge(self.encoding, term, cost, self.candidate.plan().time(event));
        }
    }

    /// Not all the orders and legs of a cycle hold.
    pub fn forbid_cycles(&mut self) {
        let Encoding { cnf, routes, .. } = &mut *self.encoding;
        for cycle in &self.candidate.timing.cycles {
            let conditions = cycle.edges.iter().flat_map(|edge| routes.conditions(&edge.difference));
            let legs = cycle.legs.iter().map(|&leg| routes.leg(leg));
            let causes = conditions.chain(legs).chain(cycle.edges.iter().map(|edge| edge.literal));
            let mut clause: Vec<Lit> = causes.filter(|&cause| cause != TRUE).map(|cause| !cause).collect();
            clause.sort_unstable();
            clause.dedup();
            cnf.learn_resource(&clause);
        }
    }
}
