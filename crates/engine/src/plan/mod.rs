//! A route and a time for every train.

mod rules;
mod schedule;

use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, TrainId, filled},
    problem::{Claim, Problem, Term},
    units::{Cost, Key, Time},
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// For each event, the leg that leaves it; `None` off the route and at a train's last event.
    pub taken: IndexVec<EventId, Option<LegId>>,
    /// For each event on a route, when it happens.
    pub keys: IndexVec<EventId, Key>,
}

impl Plan {
    /// Every train on a route that comes soonest to its regular end, at its earliest times.
    pub fn fastest(problem: &Problem) -> Self {
        let mut plan =
            Self { taken: filled(None, problem.events.len()), keys: filled(Key::default(), problem.events.len()) };
        problem.trains.indices().for_each(|train| plan.route_fastest(problem, train));
        plan
    }

    /// Puts one train on a route that comes soonest to its regular end, at its earliest times.
    pub fn route_fastest(&mut self, problem: &Problem, train: TrainId) {
        let train = &problem.trains[train];
        for event in train.events.ids() {
            (self.taken[event], self.keys[event]) =
                (problem.events[event].sole_out, Key::at(problem.events[event].earliest));
        }
        if !train.has_choice {
            return;
        }
        // For each event, the soonest arrival and its leg.
        let mut best = vec![(Time::MAX, None); train.events.ids().len()];
        for event in train.events.ids() {
            self.taken[event] = None;
            for id in problem.exits(event) {
                let leg = &problem.legs[id];
                if leg.to == train.last_event() && event != train.regular_end {
                    continue;
                }
                let arrival = problem.events[event].earliest.max(leg.earliest) + leg.duration;
                let known = &mut best[train.position(leg.to)];
                *known = (arrival, Some(id)).min(*known);
            }
        }
        let mut event = train.last_event();
        while let (_, Some(leg)) = best[train.position(event)] {
            event = problem.legs[leg].from;
            self.taken[event] = Some(leg);
        }
    }

    pub fn time(&self, event: EventId) -> Time {
        self.keys[event].time()
    }

    pub fn takes(&self, problem: &Problem, leg: LegId) -> bool {
        self.taken[problem.legs[leg].from] == Some(leg)
    }

    /// Whether `a` starts before `b`; ties go to the lower index.
    pub fn starts_first(&self, problem: &Problem, a: LegId, b: LegId) -> bool {
        (self.keys[problem.legs[a].from], a) < (self.keys[problem.legs[b].from], b)
    }

    /// Whether some leg starts after its window.
    pub fn misses_a_window(&self, problem: &Problem) -> bool {
        self.legs().map(|leg| &problem.legs[leg]).any(|leg| self.time(leg.from) > leg.latest)
    }

    /// The legs of all trains, in increasing order.
    pub fn legs(&self) -> impl Iterator<Item = LegId> + '_ {
        self.taken.iter().flatten().copied()
    }

    /// The legs of a train in running order.
    pub fn path<'a>(&'a self, problem: &'a Problem, train: TrainId) -> impl Iterator<Item = LegId> + 'a {
        std::iter::successors(self.taken[problem.trains[train].events.start], move |&leg| {
            self.taken[problem.legs[leg].to]
        })
    }

    /// The first key at which a train outside its convoy may take the claim's resource.
    pub fn free_at(&self, claim: &Claim) -> Key {
        self.keys[claim.end].after(claim.length)
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        let is_due = |term: &&Term| self.taken[term.event].is_some_and(|leg| term.is_due_on(leg));
        let due = problem.terms.iter().filter(is_due);
        problem.constant + due.map(|term| term.at(self.time(term.event))).sum::<Cost>() + self.prices(problem)
    }

    /// The part of its cost that is paid for broken rules.
    pub fn prices(&self, problem: &Problem) -> Cost {
        problem.priced_choices().filter(|(choice, _)| self.breaks(problem, choice)).map(|(_, price)| price).sum()
    }
}
