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
        let mut least_rank = u32::MAX;
        for (train, steps) in problem.trains.indices().zip(&schedule.trains) {
            match plan.follow(problem, train, steps) {
                Some(rank) => least_rank = least_rank.min(rank),
                None => plan.route_fastest(problem, train),
            }
        }
        // A plan's own schedule must give its own keys back, or every event would have to be timed again.
        if least_rank > 0 {
            plan.keys.iter_mut().for_each(|key| *key = Key::with_tick(key.time(), key.tick().saturating_sub(1)));
        }
        // A train may still clear a track in the second in which it closes.
        for closure in problem.legs.iter().filter(|leg| leg.visit.is_none()) {
            plan.keys[closure.from] = Key::with_tick(closure.earliest, Key::TICKS - 1);
        }
        plan
    }

    /// Returns the least rank of the steps that start a leg.
    fn follow(&mut self, problem: &Problem, train: TrainId, mut steps: &[Step]) -> Option<u32> {
        let span = problem.trains[train].events.clone();
        self.taken[span.clone()].raw.fill(None);
        let (mut event, mut least_rank) = (span.start, u32::MAX);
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
            least_rank = least_rank.min(step.rank);
            steps = steps.get(problem.legs[id].folded + 1..)?;
            event = problem.legs[id].to;
        }
        Some(least_rank)
    }
}
