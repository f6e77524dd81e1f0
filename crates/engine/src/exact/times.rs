//! Time literals, or points: "this event happens at `t` or later", and the implications between them.
//!
//! A point is not carried down the train. It is linked to the nearest existing points that it implies or that imply
//! it, so a clause skips every event between them.

use railsat_maxsat::Lit;
use railsat_unary::Number;
use rustc_hash::FxHashMap;

use super::{cnf::Cnf, routes::Routes};
use crate::{
    ids::{EventId, IdRange, IndexVec},
    problem::Problem,
    timing::Edge,
    units::{SECOND, Time},
};

pub struct Times {
    numbers: IndexVec<EventId, Number<Time, Lit>>,
    /// The orders from and to each event, across which its new points are linked.
    edges_at: FxHashMap<EventId, Vec<Edge>>,
}

impl Times {
    pub fn new(problem: &Problem, routes: &Routes) -> Self {
        let numbers = problem.events.iter_enumerated().map(|(id, event)| Number::new(event.earliest, routes.event(id)));
        Self { numbers: numbers.collect(), edges_at: FxHashMap::default() }
    }

    /// The literal for `event ≥ time`, if it needs no new point.
    pub fn existing(&self, event: EventId, time: Time) -> Option<Lit> {
        self.numbers[event].existing(&time)
    }

    #[cfg(test)]
    pub fn points(&self, event: EventId) -> &[(Time, Lit)] {
        self.numbers[event].points()
    }

    /// The event's first point at `time` or later.
    pub fn ceiling(&self, event: EventId, time: Time) -> Option<(Time, Lit)> {
        self.numbers[event].ceiling(&time).copied()
    }

    /// The event's last point at `time` or sooner.
    fn floor(&self, event: EventId, time: Time) -> Option<(Time, Lit)> {
        self.numbers[event].floor(&time).copied()
    }

    /// For each event, the greatest time that the model asserts of it.
    pub fn read<'a>(&'a self, cnf: &'a Cnf) -> impl Iterator<Item = Time> + 'a {
        self.numbers.iter().map(|number| *number.value(|literal| cnf.solver.value(literal)))
    }

    /// From now on, links each new point at one end of the edge to the points at the other.
    pub fn link_across(&mut self, edge: Edge) {
        for event in [edge.difference.from, edge.difference.to] {
            self.edges_at.entry(event).or_default().push(edge);
        }
    }

    /// Makes a point that does not exist yet.
    pub fn add(&mut self, problem: &Problem, routes: &Routes, cnf: &mut Cnf, event: EventId, time: Time) -> Lit {
        debug_assert!(self.existing(event, time).is_none());
        let point = Point { event, time, literal: self.numbers[event].at_least(time, cnf) };
        self.link_to_later(problem, routes, cnf, point);
        self.link_from_earlier(problem, routes, cnf, point);
        self.link_orders(routes, cnf, point);
        point.literal
    }

    /// `event ≥ time ∧ the route passes later → later ≥ time + running time`, for later events on the trunk.
    ///
    /// Points are compared by the end of the run that they imply. Only the staircase of ever closer ones is linked;
    /// the others follow from those.
    fn link_to_later(&self, problem: &Problem, routes: &Routes, cnf: &mut Cnf, Point { event, time, literal }: Point) {
        let events = &problem.events;
        if events[event].on_branch {
            return;
        }
        let end = time + events[event].tail;
        let mut linked = self.floor(event, time - SECOND).map_or(-Time::MAX, |(below, _)| below + events[event].tail);
        let rest = event + 1..problem.trains[events[event].train].events.end;
        for later in rest.ids().filter(|&later| events[later].on_trunk) {
            if let Some((at, weaker)) = self.floor(later, end - events[later].tail)
                && at + events[later].tail > linked
            {
                linked = at + events[later].tail;
                cnf.add_travel(&[!literal, !routes.event(later), weaker]);
            }
        }
    }

    /// `earlier ≥ time − running time ∧ the route passes event → event ≥ time`.
    fn link_from_earlier(&self, problem: &Problem, routes: &Routes, cnf: &mut Cnf, point: Point) {
        let (Point { event, time, literal }, events) = (point, &problem.events);
        // Towards an event off the trunk only those on it are linked, and the distance is counted from the start.
        let on_trunk = events[event].on_trunk;
        let lead = |earlier: EventId| match on_trunk {
            true => events[earlier].tail - events[event].tail,
            false => events[event].head - events[earlier].head,
        };
        let mut linked = self.ceiling(event, time + SECOND).map_or(Time::MAX, |(above, _)| above);
        let before = problem.trains[events[event].train].events.start..event;
        for earlier in before.ids().rev().filter(|&it| events[it].on_trunk || on_trunk && !events[it].on_branch) {
            if let Some((at, stronger)) = self.ceiling(earlier, time - lead(earlier))
                && at + lead(earlier) < linked
            {
                if events[earlier].on_trunk {
                    linked = at + lead(earlier);
                }
                cnf.add_travel(&[!stronger, !routes.event(event), literal]);
            }
        }
    }

    /// Links a new point to the existing points that it pushes, or is pushed by, under each known order.
    fn link_orders(&self, routes: &Routes, cnf: &mut Cnf, Point { event, time, literal }: Point) {
        for edge in self.edges_at.get(&event).into_iter().flatten() {
            let (from, to, length) = (edge.difference.from, edge.difference.to, edge.difference.length);
            let is_new = |nearest: Option<(Time, Lit)>| nearest.is_some_and(|(at, _)| at == time);
            let link = if from == event {
                let pushed = self.floor(to, time + length).filter(|&(at, _)| is_new(self.ceiling(from, at - length)));
                pushed.map(|(_, effect)| (literal, effect))
            } else {
                let pushing = self.ceiling(from, time - length).filter(|&(at, _)| is_new(self.floor(to, at + length)));
                pushing.map(|(_, cause)| (cause, literal))
            };
            if let Some((cause, effect)) = link {
                let [a, b] = routes.conditions(&edge.difference);
                cnf.learn_resource(&[!edge.literal, !a, !b, !cause, effect]);
            }
        }
    }
}

/// `literal` says that `event ≥ time`.
#[derive(Clone, Copy)]
struct Point {
    event: EventId,
    time: Time,
    literal: Lit,
}
