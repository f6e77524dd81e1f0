//! Reads the orders of a model, and refines the relaxation where trains overlap.
//!
//! An order that the model's own times make pointless sleeps: the timing gets it only once its legs really overlap.

use railsat_maxsat::TRUE;
use rustc_hash::FxHashSet;

use super::{
    candidate::Candidate,
    dominance::Dominance,
    encoding::Encoding,
    encounters::{EncounterId, Encounters},
    refiner::Refiner,
    stretch::{Pair, pair},
};
use crate::{
    ids::{IdRange, IndexVec, LegId},
    overlaps::Overlap,
    plan::Plan,
    problem::Difference,
    timing::Edge,
    units::{FOREVER, Key, Time},
};

#[derive(Default)]
pub struct Orders {
    encounters: Encounters,
    /// For each encounter that the model knows, whether the timing has its edges.
    awake: IndexVec<EncounterId, bool>,
    /// Those that the filters fix never sleep.
    imposed: FxHashSet<EncounterId>,
    /// The plan whose orders the SAT solver tries first; without one, first come is first served.
    guide: Option<Plan>,
    dominance: Option<Dominance>,
}

impl Orders {
    /// Makes the SAT solver try this plan's orders first.
    pub fn follow(&mut self, Encoding { problem, cnf, .. }: &mut Encoding, plan: &Plan) {
        let mut guide = plan.clone();
        for train in problem.trains.iter().filter(|train| train.has_choice) {
            for event in train.events.ids().skip(1).filter(|&event| plan.taken[event].is_none()) {
                // An event off the route is taken to be as late as the one before it.
                guide.keys[event] = guide.keys[event - 1].max(Key::at(problem.events[event].earliest));
            }
        }
        // Without routes to choose, the SAT solver's saved phases do better than the guide's.
        if problem.has_choice {
            self.encounters.prefer(problem, cnf, &guide);
        }
        self.guide = Some(guide);
    }

    /// Makes `first` go before `second` wherever both are taken.
    pub fn impose(&mut self, encoding: &mut Encoding, candidate: &Candidate, first: LegId, second: LegId) {
        if !(encoding.problem.legs[first].open && encoding.problem.legs[second].open) {
            return;
        }
        let id = self.encounter(encoding, candidate, pair(first, second));
        self.imposed.insert(id);
        let order = self.encounters.all()[id].order(first < second);
        encoding.cnf.learn(&[!encoding.routes.leg(first), !encoding.routes.leg(second), order]);
    }

    #[cfg(test)]
    pub fn encounters(&self) -> &Encounters {
        &self.encounters
    }

    fn encounter(&mut self, encoding: &mut Encoding, candidate: &Candidate, legs: Pair) -> EncounterId {
        let is_new = self.encounters.find(legs).is_none();
        let id = self.encounters.find_or_add(encoding, self.guide.as_ref().unwrap_or(candidate.plan()), legs);
        if let Some(dominance) = self.dominance.as_mut().filter(|_| is_new) {
            dominance.add_order(&encoding.problem, &mut encoding.cnf, legs, self.encounters.all()[id].literal);
        }
        id
    }

    pub fn rests_on_dominance(&self) -> bool {
        self.dominance.as_ref().is_some_and(Dominance::has_found_like_trains)
    }

    /// Makes the orders between like trains follow [`Dominance`], if they do not yet.
    pub fn use_dominance(&mut self, Encoding { problem, cnf, .. }: &mut Encoding) {
        if self.dominance.is_none() {
            let dominance = self.dominance.insert(Dominance::new(problem));
            self.encounters.all().iter().for_each(|it| dominance.add_order(problem, cnf, it.legs, it.literal));
        }
    }

    /// Gives the timing the model's orders, except where the model's own times have the other train long gone.
    pub fn read(&mut self, encoding: &Encoding, candidate: &mut Candidate) {
        let problem = &encoding.problem;
        candidate.timing.orders.extend(problem.handovers.iter().map(|&difference| Edge { difference, literal: TRUE }));
        self.awake.clear();
        self.awake.resize(self.encounters.all().len(), false);
        for id in self.awake.indices() {
            let encounter = &self.encounters.all()[id];
            if candidate.plan().takes(problem, encounter.legs.0) && candidate.plan().takes(problem, encounter.legs.1) {
                let opposite = encounter.differences(!encoding.cnf.solver.value(encounter.literal));
                let holds = |it: &Difference| candidate.model_time(it.from) + it.length <= candidate.model_time(it.to);
                if !opposite.iter().all(holds) || self.imposed.contains(&id) {
                    self.wake(encoding, candidate, id);
                }
            }
        }
    }

    fn wake(&mut self, encoding: &Encoding, candidate: &mut Candidate, id: EncounterId) {
        self.awake[id] = true;
        let encounter = &self.encounters.all()[id];
        candidate.timing.orders.extend(encounter.edges(encoding.cnf.solver.value(encounter.literal)));
    }

    /// Takes out the overlaps that have an encounter. Returns whether any of those was asleep.
    pub fn wake_at(&mut self, encoding: &Encoding, candidate: &mut Candidate, overlaps: &mut Vec<Overlap>) -> bool {
        let mut woken = false;
        overlaps.retain(|overlap| {
            let known = self.encounters.find(pair(overlap.first, overlap.second));
            if let Some(id) = known.filter(|&id| !self.awake[id]) {
                self.wake(encoding, candidate, id);
                woken = true;
            }
            known.is_none()
        });
        woken
    }

    /// Makes an order literal for the earliest overlap of each two trains. The later ones mostly follow from it.
    pub fn add_at(&mut self, refiner: &mut Refiner, overlaps: &[Overlap]) {
        let mut trains = FxHashSet::default();
        for overlap in overlaps {
            let (problem, (a, b)) = (&refiner.encoding.problem, pair(overlap.first, overlap.second));
            let is_earliest = trains.insert((problem.train_of(a), problem.train_of(b)));
            if !is_earliest || self.encounters.find((a, b)).is_some() || refiner.limit.is_reached() {
                continue;
            }
            // The SAT solver would try the parallel tracks one after another, a round each.
            let parallel = |leg: LegId| problem.exits(problem.legs[leg].from);
            let mut pairs = vec![(a, b)];
            pairs.extend(parallel(a).flat_map(|c| parallel(b).map(move |d| (c, d))));
            pairs.retain(|&(c, d)| problem.share_a_resource(c, d));
            for legs in pairs {
                if self.encounters.find(legs).is_none() {
                    let id = self.encounter(refiner.encoding, refiner.candidate, legs);
                    self.push_both_ways(refiner, id);
                }
            }
        }
    }

    /// For either order, the clause by which the first train holds up the second at the evaluated times.
    fn push_both_ways(&self, refiner: &mut Refiner, id: EncounterId) {
        for lower_first in [true, false] {
            let plan = refiner.candidate.plan();
            let is_timed = |it: &Difference| plan.taken[it.from].is_some() && plan.taken[it.to].is_some();
            let edges = self.encounters.all()[id].edges(lower_first);
            let possible = edges.filter(|edge| edge.difference.length < FOREVER && is_timed(&edge.difference));
            if let Some(edge) = possible.max_by_key(|edge| plan.shortfall(&edge.difference)) {
                refiner.add_explained_push(&edge);
            }
        }
    }

    /// The note's resource refinement: one step for each order that the model's own times, pulled left, break.
    /// If that adds anything, those times become the evaluated ones and the result is `true`.
    ///
    /// Without routes this needs fewer rounds and half the literals of explaining whole critical paths, most of which
    /// lead to delays that no good schedule has.
    pub fn push_one_step(&self, refiner: &mut Refiner) -> bool {
        let size = refiner.encoding.cnf.size();
        let times = refiner.candidate.times_pulled_left();
        let shortfall = |Edge { difference: it, .. }: &Edge| times[it.from] + it.length - times[it.to];
        let mut broken = Vec::new();
        for (encounter, _) in self.encounters.all().iter().zip(&self.awake).filter(|(_, awake)| **awake) {
            let worst = encounter.edges(refiner.encoding.cnf.solver.value(encounter.literal)).max_by_key(shortfall);
            broken.extend(worst.filter(|edge| shortfall(edge) > Time::ZERO));
        }
        broken.sort_by_key(|edge| times[edge.difference.to]);
        broken.iter().for_each(|edge| refiner.add_push(edge, times[edge.difference.from]));
        let has_grown = refiner.encoding.cnf.size() != size;
        if has_grown {
            refiner.candidate.adopt(&times);
        }
        has_grown
    }
}
