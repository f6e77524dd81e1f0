//! Order literals, made when two legs first overlap.
//!
//! A train that goes straight from one resource to the next cannot be passed between them. So neighbouring pairs of
//! legs have the same order whenever all four are taken, and a whole stretch shares one literal.

use railsat_maxsat::{Lit, TRUE, tune};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Exact;
use crate::{
    overlaps::Overlap,
    problem::{FOREVER, Gap, LegId, NONE, Problem},
    settle::starts_first,
    timing::Arc,
};

/// Two legs of different trains, the lower index first.
type Pair = (LegId, LegId);

/// A stretch where two trains cannot pass each other. All its legs are taken if those of one pair are.
struct Encounter {
    /// The train of the lower index goes first.
    literal: Lit,
    /// For each pair of legs, what follows if the literal is true, and if it is false.
    gaps: Vec<[Gap; 2]>,
    /// Whether its gaps are among the timing's orders.
    awake: bool,
    /// Whether a rule fixes it.
    imposed: bool,
}

#[derive(Default)]
pub struct Orders {
    encounters: Vec<Encounter>,
    of_pair: FxHashMap<Pair, usize>,
    of_trains: FxHashMap<(usize, usize), Vec<usize>>,
}

fn pair(a: LegId, b: LegId) -> Pair {
    (a.min(b), a.max(b))
}

/// The leg itself and the adjoining legs that every route through it takes, each with whether it implies the leg too.
fn implied_neighbours(problem: &Problem, id: LegId) -> impl Iterator<Item = (LegId, bool)> + use<> {
    let leg = &problem.legs[id];
    let (start, end) = (&problem.events[leg.from], &problem.events[leg.to]);
    let before = (start.sole_in != NONE && problem.legs[start.sole_in].blocking).then_some((start.sole_in, start.sole_out == id));
    let after = (end.sole_out != NONE && leg.blocking).then_some((end.sole_out, end.sole_in == id));
    [Some((id, true)), before, after].into_iter().flatten()
}

impl Exact {
    /// The index of the encounter that holds a pair of legs with a shared resource.
    fn encounter(&mut self, first: Pair) -> usize {
        if let Some(&known) = self.orders.of_pair.get(&first) {
            return known;
        }
        let (stretch, borders) = self.stretch(first);
        let bordering: Vec<Lit> = borders.into_iter().map(|pair| {
            let index = self.encounter(pair);
            self.orders.encounters[index].literal
        }).collect();
        let literal = bordering.first().copied().unwrap_or_else(|| self.new_order_literal(first));
        let [a, b] = [first.0, first.1].map(|leg| self.routes.legs[leg]);
        for &other in bordering.iter().filter(|&&other| other != literal) {
            self.cnf.learn(&[!a, !b, !literal, other]);
            self.cnf.learn(&[!a, !b, literal, !other]);
        }
        let both = |&(a, b): &Pair| Some([self.problem.precedence(a, b)?, self.problem.precedence(b, a)?]);
        let gaps: Vec<[Gap; 2]> = stretch.iter().filter_map(both).collect();
        for (side, chosen) in [literal, !literal].into_iter().enumerate() {
            if gaps.iter().any(|both| both[side].length >= FOREVER) {
                self.cnf.learn(&[!a, !b, !chosen]);
            }
        }
        let index = self.orders.encounters.len();
        self.orders.of_pair.extend(stretch.into_iter().map(|pair| (pair, index)));
        self.orders.encounters.push(Encounter { literal, gaps, awake: false, imposed: false });
        self.forbid_second_meeting(index);
        self.cnf.grew();
        index
    }

    /// The pairs that come and go with `first`, in order, and the neighbouring pairs that it merely implies.
    fn stretch(&self, first: Pair) -> (Vec<Pair>, Vec<Pair>) {
        let (mut stretch, mut borders, mut done) = (vec![first], Vec::new(), 0);
        while let Some(&(a, b)) = stretch.get(done) {
            done += 1;
            for (c, c_mutual) in implied_neighbours(&self.problem, a) {
                for (d, d_mutual) in implied_neighbours(&self.problem, b) {
                    let list = if c_mutual && d_mutual { &mut stretch } else { &mut borders };
                    if self.problem.precedence(c, d).is_some() && !list.iter().rev().any(|&known| known == (c, d)) {
                        list.push((c, d));
                    }
                }
            }
        }
        stretch.sort_unstable();
        (stretch, borders)
    }

    /// The SAT solvers try a new variable false first, so its sign makes that the guide's order.
    fn new_order_literal(&mut self, (a, b): Pair) -> Lit {
        let variable = self.cnf.fresh();
        let plan = if tune!("OGUIDE", 1) == 1 { self.guide.as_ref().unwrap_or(&self.timing.plan) } else { &self.timing.plan };
        if self.steer_orders() {
            self.cnf.solver.prefer(!variable);
        }
        if starts_first(&self.problem, plan, a, b) { !variable } else { variable }
    }

    fn steer_orders(&self) -> bool {
        tune!("OPHASE", 0) == 1
    }

    pub(super) fn follow_orders(&mut self) {
        let Some(guide) = self.guide.as_ref().filter(|_| self.steer_orders()) else { return };
        // Encounters that borrow a literal come after its owner, which has the last word.
        for encounter in self.orders.encounters.iter().rev() {
            let [a, b] = encounter.gaps[0][0].legs;
            let first = starts_first(&self.problem, guide, a, b);
            self.cnf.solver.prefer(if first { encounter.literal } else { !encounter.literal });
        }
    }

    /// Forbids each deadlock between a new encounter and a nearby one of the same two trains.
    /// On a line this says that opposing trains meet only once.
    fn forbid_second_meeting(&mut self, index: usize) {
        let encounters = &self.orders.encounters;
        let new = &encounters[index];
        let legs = new.gaps[0][0].legs;
        let known = self.orders.of_trains.entry(legs.map(|leg| self.problem.train_of(leg)).into()).or_default();
        let position = known.partition_point(|&other| encounters[other].gaps[0][0].legs < legs);
        let reach = tune!("MEET", 6) as usize;
        let ends = |encounter: &Encounter, side: usize| [0, encounter.gaps.len() - 1].map(|at| encounter.gaps[at][side]);
        for old in known[position.saturating_sub(reach)..known.len().min(position + reach)].iter().map(|&i| &encounters[i]) {
            for (one, other) in [(new, old), (old, new)].into_iter().filter(|_| new.literal != old.literal) {
                let closes = |there: &Gap| ends(other, 1).iter().any(|back| there.to <= back.from && back.to <= there.from);
                if ends(one, 0).iter().any(closes) {
                    let [a, b] = one.gaps[0][0].legs.map(|leg| self.routes.legs[leg]);
                    let [c, d] = other.gaps[0][0].legs.map(|leg| self.routes.legs[leg]);
                    self.cnf.learn(&[!a, !b, !c, !d, !one.literal, other.literal]);
                }
            }
        }
        known.insert(position, index);
    }

    /// Makes `first` go before `second` wherever both are taken.
    pub fn impose(&mut self, first: LegId, second: LegId) {
        if !(self.problem.legs[first].open && self.problem.legs[second].open) {
            return;
        }
        let index = self.encounter(pair(first, second));
        let encounter = &mut self.orders.encounters[index];
        encounter.imposed = true;
        let literal = if first < second { encounter.literal } else { !encounter.literal };
        self.cnf.learn(&[!self.routes.legs[first], !self.routes.legs[second], literal]);
    }

    pub(super) fn add_precedences(&mut self) {
        for index in 0..self.problem.precedences.len() {
            let (first, second) = self.problem.precedences[index];
            self.impose(first, second);
        }
    }

    /// Gives the timing the model's orders, except where the model's own times have the other train long gone.
    pub(super) fn read_orders(&mut self) {
        let mut times = self.asserted.clone();
        for (event, &leg) in self.timing.plan.taken.iter().enumerate().filter(|&(_, &leg)| leg != NONE) {
            let leg = &self.problem.legs[leg];
            times[leg.to] = times[leg.to].max(times[event] + leg.duration);
        }
        self.timing.orders.clear();
        self.timing.orders.extend(self.problem.handovers.iter().map(|&gap| Arc { gap, literal: TRUE }));
        for index in 0..self.orders.encounters.len() {
            let encounter = &mut self.orders.encounters[index];
            encounter.awake = false;
            if self.timing.plan.applies(&self.problem, &encounter.gaps[0][0]) {
                let opposite = usize::from(self.cnf.solver.value(encounter.literal));
                let clear = |both: &[Gap; 2]| times[both[opposite].from] + both[opposite].length <= times[both[opposite].to];
                if encounter.imposed || tune!("SKIP", 1) == 0 || (tune!("SKIP", 1) == 1 && !encounter.gaps.iter().all(clear)) {
                    self.wake(index);
                }
            }
        }
    }

    fn wake(&mut self, index: usize) {
        let encounter = &mut self.orders.encounters[index];
        encounter.awake = true;
        let first = self.cnf.solver.value(encounter.literal);
        let literal = if first { encounter.literal } else { !encounter.literal };
        self.timing.orders.extend(encounter.gaps.iter().map(|both| Arc { gap: both[usize::from(!first)], literal }));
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
            if tune!("ALL", 0) == 0 && !trains.insert((self.problem.train_of(a), self.problem.train_of(b))) {
                continue;
            }
            if self.orders.of_pair.contains_key(&(a, b)) {
                continue;
            }
            let index = self.encounter((a, b));
            self.push_both_ways(index, true);
            if tune!("SIB", 1) >= 1 {
                self.add_alternatives(a, b, index);
            }
        }
    }

    /// The SAT solver would try the parallel tracks one after another, a round each.
    fn add_alternatives(&mut self, a: LegId, b: LegId, index: usize) {
        let problem = &self.problem;
        let parallel = |leg: LegId| problem.exits(problem.legs[leg].from);
        let mut pairs: Vec<Pair> = parallel(a).flat_map(|c| parallel(b).map(move |d| (c, d))).collect();
        let parallels = pairs.len();
        if tune!("SIB", 1) >= 2 {
            let gaps = &self.orders.encounters[index].gaps;
            for [a, b] in [gaps[0][0].legs, gaps[gaps.len() - 1][0].legs] {
                let around = |leg: LegId| {
                    let l = &problem.legs[leg];
                    let span = &problem.trains[problem.train_of(leg)].events;
                    problem.exits(l.to).chain((l.from.saturating_sub(3).max(span.start)..l.from).flat_map(|e| problem.exits(e)).filter(move |&p| problem.legs[p].to == l.from))
                };
                pairs.extend(around(a).flat_map(|c| around(b).map(move |d| (c, d))).filter(|&(c, d)| problem.legs[c].blocking && problem.legs[d].blocking));
            }
        }
        for (at, pair) in pairs.into_iter().enumerate() {
            if self.problem.precedence(pair.0, pair.1).is_some() && !self.orders.of_pair.contains_key(&pair) {
                let index = self.encounter(pair);
                if at < parallels {
                    self.push_both_ways(index, false);
                }
            }
        }
    }

    /// For either order, the clause by which the first train holds up the second at the evaluated times.
    fn push_both_ways(&mut self, index: usize, taken: bool) {
        for side in 0..2 {
            let encounter = &self.orders.encounters[index];
            let literal = if side == 0 { encounter.literal } else { !encounter.literal };
            let plan = &self.timing.plan;
            let on_route = |gap: &Gap| taken || (plan.taken[gap.from] != NONE && plan.taken[gap.to] != NONE);
            let delay = |gap: &Gap| plan.time(gap.from) + gap.length - plan.time(gap.to);
            let gaps = encounter.gaps.iter().map(|both| both[side]).filter(|gap| gap.length < FOREVER && on_route(gap));
            if let Some(gap) = gaps.max_by_key(delay) {
                let time = plan.time(gap.from);
                if self.explain(gap.from, time) != !TRUE {
                    self.add_push(&Arc { gap, literal }, time);
                }
            }
        }
    }
}
