//! The way between plans and the model's schedules.

use railsat_model::{Instance, Schedule, Step};

use super::Plan;
use crate::{
    ids::{LegId, TrainId},
    problem::Problem,
    units::{Key, Time},
};

impl Plan {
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
        // A train may still clear a track in the second in which it closes.
        for closure in problem.legs.iter().filter(|leg| leg.visit.is_none()) {
            plan.keys[closure.from] = Key::with_tick(closure.earliest, Key::TICKS - 1);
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
