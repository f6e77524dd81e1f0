//! The schedules that the oracle allows, good and bad alike. Whatever a solver deduces must hold in all of them.

use std::collections::HashSet;

use railsat_model::{Instance, Schedule, Time};

use crate::{
    demands::{Demands, paths},
    timing::{Arc, ORIGIN, Timing},
};

/// The earliest schedule for every way to pick routes, orders and the priced rules to keep, without repeats.
///
/// Every optimum is among them. It stops after `most` ways, so fewer schedules than that may still not be all.
pub fn earliest_schedules(instance: &Instance, most: usize) -> Vec<Schedule> {
    let mut found = Vec::new();
    enumerate(&mut Demands::new(instance), 0, &[0], most, &mut found);
    let mut seen = HashSet::new();
    found.retain(|schedule: &Schedule| {
        let steps: Vec<_> = schedule.trains.iter().flatten().map(|step| (step.visit, step.enter)).collect();
        seen.insert((steps, schedule.sequence()))
    });
    found
}

/// The first `decided` choices have had an option picked.
fn enumerate(demands: &mut Demands, decided: usize, at_least: &[Time], most: usize, found: &mut Vec<Schedule>) {
    let Some(timing) = demands.timing(at_least).filter(|_| found.len() < most) else { return };
    let mark = demands.mark();
    if let Some(choice) = demands.choices.get(decided).cloned() {
        for option in choice.options.into_iter().chain(choice.priced_rule.map(|_| Vec::new())) {
            demands.arcs.extend(option);
            enumerate(demands, decided + 1, &timing.times, most, found);
            demands.undo(&mark);
        }
    } else if let Some(train) = demands.next_train() {
        for path in paths(&demands.instance.trains[train], 0) {
            demands.place(train, &path);
            enumerate(demands, decided, &timing.times, most, found);
            demands.undo(&mark);
        }
    } else {
        found.push(demands.schedule(&timing));
    }
}

/// A schedule with random routes and orders, in which trains also wait for no reason; `None` if there is none.
pub fn random_schedule(instance: &Instance, seed: u64) -> Option<Schedule> {
    let longest = instance.trains.iter().flat_map(|train| &train.visits).map(|visit| visit.min_duration).max();
    let rng = fastrand::Rng::with_seed(seed);
    Sampler { demands: Demands::new(instance), rng, longest_wait: longest.unwrap_or(0) + 2 }.branch(&[0])
}

struct Sampler<'a> {
    demands: Demands<'a>,
    rng: fastrand::Rng,
    longest_wait: Time,
}

impl Sampler<'_> {
    fn branch(&mut self, at_least: &[Time]) -> Option<Schedule> {
        let timing = self.demands.timing(at_least)?;
        let mark = self.demands.mark();
        let broken = self.demands.choices.iter().find(|it| it.priced_rule.is_none() && !it.is_kept(&timing));
        if let Some(mut options) = broken.map(|choice| choice.options.clone()) {
            self.rng.shuffle(&mut options);
            return options.into_iter().find_map(|option| {
                self.demands.undo(&mark);
                self.demands.arcs.extend(option);
                self.branch(&timing.times)
            });
        }
        let Some(train) = self.demands.next_train() else { return Some(self.demands.schedule(&timing)) };
        let mut paths = paths(&self.demands.instance.trains[train], 0);
        self.rng.shuffle(&mut paths);
        // Only the first try waits; the rest leave no schedule out.
        let tries = [(&paths[0], true)].into_iter().chain(paths.iter().map(|path| (path, false)));
        tries.into_iter().find_map(|(path, waits)| {
            self.demands.undo(&mark);
            self.demands.place(train, path);
            if waits {
                self.hold_back(train, path);
            }
            self.branch(&timing.times)
        })
    }

    /// Makes the train that was placed last wait here and there.
    fn hold_back(&mut self, train: usize, path: &[usize]) {
        let alone = self.demands.instance.trains[train].earliest_starts();
        for (node, &visit) in (self.demands.nodes.len() - path.len()..).zip(path) {
            if self.rng.usize(..path.len()) == 0 {
                self.demands.arcs.push(Arc::timed(ORIGIN, node, alone[visit] + self.rng.i64(1..=self.longest_wait)));
            }
        }
    }
}

/// The oracle's verdict on any schedule, to hold the checker's against.
pub fn allows(instance: &Instance, schedule: &Schedule) -> bool {
    let mut demands = Demands::new(instance);
    let mut timing = Timing { times: vec![0], ranks: vec![0] };
    for (index, (train, steps)) in instance.trains.iter().zip(&schedule.trains).enumerate() {
        let path: Vec<usize> = steps.iter().map(|step| step.visit).collect();
        if !paths(train, 0).contains(&path) {
            return false;
        }
        demands.place(index, &path);
        timing.times.extend(steps.iter().map(|step| step.enter));
        timing.ranks.extend(steps.iter().map(|step| step.rank));
    }
    instance.trains.len() == schedule.trains.len()
        && demands.arcs.iter().all(|arc| timing.satisfies(arc))
        && demands.choices.iter().all(|choice| choice.priced_rule.is_some() || choice.is_kept(&timing))
}
