//! A route and a time for every train, and the way to and from the model's schedules.

use railsat_model::{Cost, Instance, Schedule, Step, Time};

use crate::{
    problem::{Claim, EventId, Gap, Group, LegId, NONE, Problem},
    timing::{Key, TICKS, after, key_at, seconds},
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// For each event, the leg that leaves it; [`NONE`] off the route and at a train's last event.
    pub taken: Vec<LegId>,
    /// For each event on a route, when it happens.
    pub keys: Vec<Key>,
}

impl Plan {
    /// Every train on a route that ends soonest, at times that say nothing.
    pub fn fastest(problem: &Problem) -> Self {
        let mut plan = Self { taken: vec![NONE; problem.events.len()], keys: vec![0; problem.events.len()] };
        (0..problem.trains.len()).for_each(|train| plan.route_fastest(problem, train));
        plan
    }

    /// Puts one train on a route that ends soonest, at its earliest times.
    pub fn route_fastest(&mut self, problem: &Problem, train: usize) {
        let span = problem.trains[train].events.clone();
        for event in span.clone() {
            (self.taken[event], self.keys[event]) =
                (problem.events[event].sole_out, key_at(problem.events[event].earliest));
        }
        if !problem.trains[train].has_choice {
            return;
        }
        let mut best = vec![(Time::MAX, NONE); span.len()];
        for event in span.clone() {
            self.taken[event] = NONE;
            for id in problem.exits(event) {
                let leg = &problem.legs[id];
                let arrival = problem.events[event].earliest.max(leg.earliest) + leg.duration;
                best[leg.to - span.start] = best[leg.to - span.start].min((arrival, id));
            }
        }
        let mut event = span.end - 1;
        while event != span.start {
            let leg = best[event - span.start].1;
            event = problem.legs[leg].from;
            self.taken[event] = leg;
        }
    }

    pub fn time(&self, event: EventId) -> Time {
        seconds(self.keys[event])
    }

    pub fn takes(&self, problem: &Problem, leg: LegId) -> bool {
        self.taken[problem.legs[leg].from] == leg
    }

    /// The legs of a train in running order.
    pub fn path<'a>(&'a self, problem: &'a Problem, train: usize) -> impl Iterator<Item = LegId> + 'a {
        let leg_at = |event: EventId| Some(self.taken[event]).filter(|&leg| leg != NONE);
        std::iter::successors(leg_at(problem.trains[train].events.start), move |&leg| leg_at(problem.legs[leg].to))
    }

    /// The first key at which another train may take the claim's resource.
    pub fn free_at(&self, claim: &Claim) -> Key {
        after(self.keys[claim.end], claim.length)
    }

    pub fn applies(&self, problem: &Problem, gap: &Gap) -> bool {
        gap.legs.iter().all(|&leg| self.takes(problem, leg))
    }

    pub fn meets(&self, gap: &Gap) -> bool {
        self.time(gap.to) >= self.time(gap.from) + gap.length
    }

    pub fn breaks_separation(&self, problem: &Problem, [one, other]: &[Gap; 2]) -> bool {
        self.applies(problem, one) && !self.meets(one) && !self.meets(other)
    }

    /// Covers are unions of half-open periods, so they differ, if at all, where a period starts or ends.
    pub fn breaks_group(&self, problem: &Problem, group: &Group) -> bool {
        let inside = |leg: LegId, time: Time| {
            self.takes(problem, leg)
                && (self.time(problem.legs[leg].from)..self.time(problem.legs[leg].to)).contains(&time)
        };
        group.points(problem).filter(|&(leg, _)| self.takes(problem, leg)).any(|(_, event)| {
            let covers = |member: &Vec<LegId>| member.iter().any(|&leg| inside(leg, self.time(event)));
            group.members.iter().any(covers) && !group.members.iter().all(covers)
        })
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        let due = problem.terms.iter().filter(|term| {
            let taken = self.taken[term.event];
            taken != NONE && (term.leg == NONE || term.leg == taken)
        });
        problem.constant + due.map(|term| term.at(self.time(term.event))).sum::<Cost>()
    }

    pub fn to_schedule(&self, problem: &Problem, instance: &Instance) -> Schedule {
        let steps = |(index, train): (usize, &railsat_model::Train)| {
            let mut steps = Vec::with_capacity(train.visits.len());
            for leg in self.path(problem, index).map(|leg| &problem.legs[leg]) {
                let key = self.keys[leg.from];
                // Rank 0 is kept for folded visits, which free their resource first in their second.
                let mut step = Step { visit: leg.visit, enter: seconds(key), rank: 1 + (key & (TICKS - 1)) as u32 };
                steps.push(step);
                for _ in 0..leg.folded {
                    let visit = &train.visits[step.visit];
                    step = Step { visit: visit.next[0], enter: step.enter + visit.min_duration, rank: 0 };
                    steps.push(step);
                }
            }
            steps
        };
        Schedule { trains: instance.trains.iter().enumerate().map(steps).collect() }
    }

    /// The routes and times of `schedule`. A train whose path is not a route any more gets its fastest one.
    pub fn from_schedule(problem: &Problem, schedule: &Schedule) -> Self {
        let mut plan = Self::fastest(problem);
        for (train, steps) in schedule.trains.iter().enumerate().take(problem.trains.len()) {
            if plan.follow(problem, train, steps).is_none() {
                plan.route_fastest(problem, train);
            }
        }
        plan
    }

    fn follow(&mut self, problem: &Problem, train: usize, mut steps: &[Step]) -> Option<()> {
        let span = problem.trains[train].events.clone();
        self.taken[span.clone()].fill(NONE);
        let mut event = span.start;
        while event != span.end - 1 {
            let step = steps.first()?;
            let leads_on = |id: &LegId| {
                let leg = &problem.legs[*id];
                let starts = |next: &Step| problem.exits(leg.to).any(|exit| problem.legs[exit].visit == next.visit);
                leg.visit == step.visit && steps.get(leg.folded + 1).map_or(leg.to == span.end - 1, starts)
            };
            let id = problem.exits(event).find(leads_on)?;
            self.taken[event] = id;
            self.keys[event] = key_at(step.enter) + Key::from(step.rank).min(TICKS - 1);
            steps = steps.get(problem.legs[id].folded + 1..)?;
            event = problem.legs[id].to;
        }
        Some(())
    }
}
