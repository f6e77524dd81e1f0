//! Reads the orders of a model, and refines the relaxation where trains overlap.

use railsat_maxsat::TRUE;
use railsat_model::Time;
use rustc_hash::FxHashSet;

use super::{
    Exact,
    encounters::{Pair, pair},
};
use crate::{
    overlaps::Overlap,
    problem::{FOREVER, Gap, LegId, NONE},
    timing::{Arc, key_at},
};

impl Exact {
    /// Gives the timing the model's orders, except where the model's own times have the other train long gone.
    pub(super) fn read_orders(&mut self) {
        self.model_times.clone_from(&self.asserted);
        for (event, &leg) in self.timing.plan.taken.iter().enumerate().filter(|&(_, &leg)| leg != NONE) {
            let leg = &self.problem.legs[leg];
            self.model_times[leg.to] = self.model_times[leg.to].max(self.model_times[event] + leg.duration);
        }
        self.timing.orders.clear();
        self.timing.orders.extend(self.problem.handovers.iter().map(|&gap| Arc { gap, literal: TRUE }));
        for index in 0..self.orders.encounters.len() {
            let encounter = &mut self.orders.encounters[index];
            encounter.awake = false;
            if self.timing.plan.applies(&self.problem, &encounter.gaps[0][0]) {
                let times = &self.model_times;
                let opposite = usize::from(self.cnf.solver.value(encounter.literal));
                let clear =
                    |both: &[Gap; 2]| times[both[opposite].from] + both[opposite].length <= times[both[opposite].to];
                if encounter.imposed || !encounter.gaps.iter().all(clear) {
                    self.wake(index);
                }
            }
        }
    }

    fn wake(&mut self, index: usize) {
        let encounter = &mut self.orders.encounters[index];
        encounter.awake = true;
        self.timing.orders.extend(encounter.arcs(self.cnf.solver.value(encounter.literal)));
    }

    /// Takes out the overlaps that have an encounter. Returns whether any of those was asleep.
    pub(super) fn wake_orders(&mut self, overlaps: &mut Vec<Overlap>) -> bool {
        let before = self.timing.orders.len();
        overlaps.retain(|overlap| {
            let known = self.orders.of_pair.get(&pair(overlap.first, overlap.second)).copied();
            if let Some(index) = known.filter(|&index| !self.orders.encounters[index].awake) {
                self.wake(index);
            }
            known.is_none()
        });
        self.timing.orders.len() > before
    }

    /// Makes an order literal for the earliest overlap of each two trains. The later ones mostly follow from it.
    pub(super) fn add_orders(&mut self, overlaps: &[Overlap]) {
        let mut trains = FxHashSet::default();
        for overlap in overlaps {
            let (a, b) = pair(overlap.first, overlap.second);
            let is_earliest = trains.insert((self.problem.train_of(a), self.problem.train_of(b)));
            if is_earliest && !self.orders.of_pair.contains_key(&(a, b)) && !self.limit.is_reached() {
                // The SAT solver would try the parallel tracks one after another, a round each.
                let problem = &self.problem;
                let parallel = |leg: LegId| problem.exits(problem.legs[leg].from);
                let pairs: Vec<Pair> = parallel(a).flat_map(|c| parallel(b).map(move |d| (c, d))).collect();
                for pair in std::iter::once((a, b)).chain(pairs) {
                    if self.problem.precedence(pair.0, pair.1).is_some() && !self.orders.of_pair.contains_key(&pair) {
                        let index = self.encounter(pair);
                        self.push_both_ways(index);
                    }
                }
            }
        }
    }

    /// For either order, the clause by which the first train holds up the second at the evaluated times.
    fn push_both_ways(&mut self, index: usize) {
        for first in [true, false] {
            let plan = &self.timing.plan;
            let is_timed = |gap: &Gap| plan.taken[gap.from] != NONE && plan.taken[gap.to] != NONE;
            let delay = |gap: &Gap| plan.time(gap.from) + gap.length - plan.time(gap.to);
            let arcs =
                self.orders.encounters[index].arcs(first).filter(|arc| arc.gap.length < FOREVER && is_timed(&arc.gap));
            if let Some(arc) = arcs.max_by_key(|arc| delay(&arc.gap)) {
                let time = plan.time(arc.gap.from);
                self.explain(arc.gap.from, time);
                self.add_push(&arc, time);
            }
        }
    }

    /// The note's resource refinement: one step for each order that the model's own times, pulled left, break.
    /// If that adds anything, those times become the evaluated ones and the result is `true`.
    ///
    /// Without routes this needs fewer rounds and half the literals of explaining whole critical paths, most of which
    /// lead to delays that no good schedule has.
    pub(super) fn push_one_step(&mut self) -> bool {
        let size = self.cnf.size();
        let pulled_left = |(event, &time): (usize, &Time)| time.min(self.timing.plan.time(event));
        let times: Vec<Time> = self.model_times.iter().enumerate().map(pulled_left).collect();
        let excess = |arc: &Arc| times[arc.gap.from] + arc.gap.length - times[arc.gap.to];
        let mut broken = Vec::new();
        for encounter in self.orders.encounters.iter().filter(|encounter| encounter.awake) {
            let worst = encounter.arcs(self.cnf.solver.value(encounter.literal)).max_by_key(excess);
            broken.extend(worst.filter(|arc| excess(arc) > 0));
        }
        broken.sort_by_key(|arc| times[arc.gap.to]);
        broken.iter().for_each(|arc| self.add_push(arc, times[arc.gap.from]));
        if self.cnf.size() == size {
            return false;
        }
        for (event, &time) in times.iter().enumerate() {
            if time < self.timing.plan.time(event) {
                self.timing.plan.keys[event] = key_at(time);
            }
            self.asserted[event] = self.asserted[event].max(time);
        }
        true
    }
}
