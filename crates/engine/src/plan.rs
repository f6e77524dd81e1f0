//! A route and a time for every train, and the way to and from the model's schedules.

use railsat_model::{Instance, Schedule, Step};

use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, TrainId, filled},
    problem::{Claim, Difference, Group, Problem, Term},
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
    /// Every train on a route that ends soonest, at times that say nothing.
    pub fn fastest(problem: &Problem) -> Self {
        let mut plan =
            Self { taken: filled(None, problem.events.len()), keys: filled(Key::default(), problem.events.len()) };
        problem.trains.indices().for_each(|train| plan.route_fastest(problem, train));
        plan
    }

    /// Puts one train on a route that ends soonest, at its earliest times.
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

    /// The first key at which another train may take the claim's resource.
    pub fn free_at(&self, claim: &Claim) -> Key {
        self.keys[claim.end].after(claim.length)
    }

    pub fn applies(&self, problem: &Problem, difference: &Difference) -> bool {
        difference.legs.iter().all(|&leg| self.takes(problem, leg))
    }

    /// How much later the end of the difference would have to be. It is 0 or less if the difference holds.
    pub fn shortfall(&self, difference: &Difference) -> Time {
        self.time(difference.from) + difference.length - self.time(difference.to)
    }

    pub fn meets(&self, difference: &Difference) -> bool {
        self.shortfall(difference) <= Time::ZERO
    }

    pub fn breaks_separation(&self, problem: &Problem, [one, other]: &[Difference; 2]) -> bool {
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
        let is_due = |term: &&Term| self.taken[term.event].is_some_and(|leg| term.is_due_on(leg));
        let due = problem.terms.iter().filter(is_due);
        problem.constant + due.map(|term| term.at(self.time(term.event))).sum::<Cost>()
    }

    pub fn to_schedule(&self, problem: &Problem, instance: &Instance) -> Schedule {
        let steps = |(index, train): (usize, &railsat_model::Train)| {
            let mut steps = Vec::with_capacity(train.visits.len());
            for leg in self.path(problem, TrainId::new(index)).map(|leg| &problem.legs[leg]) {
                let (key, visit) = (self.keys[leg.from], leg.visit.expect("only a closure has no visit"));
                // Rank 0 is kept for folded visits, which free their resource first in their second.
                let mut step = Step { visit, enter: key.time().get(), rank: 1 + key.tick() };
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
        for (train, steps) in problem.trains.indices().zip(&schedule.trains) {
            if plan.follow(problem, train, steps).is_none() {
                plan.route_fastest(problem, train);
            }
        }
        plan
    }

    fn follow(&mut self, problem: &Problem, train: TrainId, mut steps: &[Step]) -> Option<()> {
        let span = problem.trains[train].events.clone();
        self.taken[span.clone()].raw.fill(None);
        let mut event = span.start;
        while event != span.end - 1 {
            let step = steps.first()?;
            let leads_on = |id: &LegId| {
                let leg = &problem.legs[*id];
                let starts =
                    |next: &Step| problem.exits(leg.to).any(|exit| problem.legs[exit].visit == Some(next.visit));
                leg.visit == Some(step.visit) && steps.get(leg.folded + 1).map_or(leg.to == span.end - 1, starts)
            };
            let id = problem.exits(event).find(leads_on)?;
            self.taken[event] = Some(id);
            self.keys[event] = Key::with_tick(Time(step.enter), step.rank);
            steps = steps.get(problem.legs[id].folded + 1..)?;
            event = problem.legs[id].to;
        }
        Some(())
    }
}
