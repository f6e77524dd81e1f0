//! Order literals, made when two legs first overlap.
//!
//! A train that goes straight from one resource to the next cannot be passed between them. So neighbouring pairs of
//! legs have the same order whenever all four are taken, and a whole stretch shares one literal.

use railsat_maxsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Exact, Pace};
use crate::{
    problem::{FOREVER, Gap, LegId, NONE, Problem},
    settle::starts_first,
    timing::Arc,
};

/// How deep an order is traced through its borders. Beyond that it gets a literal of its own, which is sound too.
const MOST_BORDERS: usize = 100;

/// Two legs of different trains, the lower index first.
pub type Pair = (LegId, LegId);

/// A stretch where two trains cannot pass each other. All its legs are taken if those of one pair are.
pub struct Encounter {
    /// The train of the lower index goes first.
    pub literal: Lit,
    /// For each pair of legs, what follows if the literal is true, and if it is false.
    pub gaps: Vec<[Gap; 2]>,
    /// Whether its gaps are among the timing's orders.
    pub awake: bool,
    /// Whether a rule fixes it.
    pub imposed: bool,
}

impl Encounter {
    /// What follows if the train of the lower index goes first, or if it does not.
    pub fn arcs(&self, first: bool) -> impl Iterator<Item = Arc> + '_ {
        let literal = if first { self.literal } else { !self.literal };
        self.gaps.iter().map(move |both| Arc { gap: both[usize::from(!first)], literal })
    }
}

#[derive(Default)]
pub struct Orders {
    pub encounters: Vec<Encounter>,
    pub of_pair: FxHashMap<Pair, usize>,
    /// The arcs from and to each event. Kept only at the thorough pace, where it pays to link all their points.
    at_event: FxHashMap<usize, Vec<Arc>>,
    of_trains: FxHashMap<(usize, usize), Vec<usize>>,
}

pub fn pair(a: LegId, b: LegId) -> Pair {
    (a.min(b), a.max(b))
}

/// The leg itself and the adjoining legs that every route through it takes, each with whether it implies the leg too.
fn implied_neighbours(problem: &Problem, id: LegId) -> impl Iterator<Item = (LegId, bool)> + use<> {
    let leg = &problem.legs[id];
    let (start, end) = (&problem.events[leg.from], &problem.events[leg.to]);
    let before = (start.sole_in != NONE && problem.legs[start.sole_in].blocking)
        .then_some((start.sole_in, start.sole_out == id));
    let after = (end.sole_out != NONE && leg.blocking).then_some((end.sole_out, end.sole_in == id));
    [Some((id, true)), before, after].into_iter().flatten()
}

impl Exact {
    /// The index of the encounter that holds a pair of legs with a shared resource.
    pub(super) fn encounter(&mut self, first: Pair) -> usize {
        self.encounter_within(first, MOST_BORDERS)
    }

    fn encounter_within(&mut self, first: Pair, depth: usize) -> usize {
        if let Some(&known) = self.orders.of_pair.get(&first) {
            return known;
        }
        let (stretch, mut borders) = self.stretch(first);
        borders.retain(|_| depth > 0);
        let bordering: Vec<Lit> = borders
            .into_iter()
            .map(|pair| {
                let index = self.encounter_within(pair, depth - 1);
                self.orders.encounters[index].literal
            })
            .collect();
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
        if self.pace == Pace::Thorough {
            for both in &gaps {
                for (gap, literal) in both.iter().zip([literal, !literal]).filter(|(gap, _)| gap.length < FOREVER) {
                    for event in [gap.from, gap.to] {
                        self.orders.at_event.entry(event).or_default().push(Arc { gap: *gap, literal });
                    }
                }
            }
        }
        let index = self.orders.encounters.len();
        self.orders.of_pair.extend(stretch.into_iter().map(|pair| (pair, index)));
        self.orders.encounters.push(Encounter { literal, gaps, awake: false, imposed: false });
        self.forbid_second_meeting(index);
        self.cnf.grew();
        index
    }

    /// Links a new point to the existing points that it pushes, or is pushed by, under each known order.
    pub(super) fn link_orders(&mut self, event: usize, time: i64, literal: Lit) {
        let Some(arcs) = self.orders.at_event.get(&event) else { return };
        for arc in arcs {
            let (gap, [a, b]) = (arc.gap, arc.gap.legs.map(|leg| self.routes.legs[leg]));
            let (from, to) = (&self.times[gap.from], &self.times[gap.to]);
            let link = if gap.from == event {
                to.floor(&(time + gap.length))
                    .filter(|p| from.ceiling(&(p.0 - gap.length)).is_some_and(|q| q.0 == time))
                    .map(|p| (literal, p.1))
            } else {
                from.ceiling(&(time - gap.length))
                    .filter(|p| to.floor(&(p.0 + gap.length)).is_some_and(|q| q.0 == time))
                    .map(|p| (p.1, literal))
            };
            if let Some((cause, effect)) = link {
                self.cnf.learn_resource(&[!arc.literal, !a, !b, !cause, effect]);
            }
        }
    }

    /// The pairs that come and go with `first`, in order, and the neighbouring pairs that it merely implies.
    fn stretch(&self, first: Pair) -> (Vec<Pair>, Vec<Pair>) {
        let (mut stretch, mut borders, mut done) = (vec![first], Vec::new(), 0);
        let mut seen = FxHashSet::from_iter([first]);
        while let Some(&(a, b)) = stretch.get(done) {
            done += 1;
            for (c, c_mutual) in implied_neighbours(&self.problem, a) {
                for (d, d_mutual) in implied_neighbours(&self.problem, b) {
                    let list = if c_mutual && d_mutual { &mut stretch } else { &mut borders };
                    if self.problem.precedence(c, d).is_some() && seen.insert((c, d)) {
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
        if self.has_choice {
            self.cnf.solver.prefer(!variable);
        }
        let plan = self.guide.as_ref().unwrap_or(&self.timing.plan);
        if starts_first(&self.problem, plan, a, b) { !variable } else { variable }
    }

    /// Without routes to choose, the SAT solver's saved phases do better than the guide's.
    pub(super) fn follow_orders(&mut self) {
        let Some(guide) = self.guide.as_ref().filter(|_| self.has_choice) else { return };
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
        let reach = if self.pace == Pace::Quick { 3 } else { 6 };
        let ends =
            |encounter: &Encounter, side: usize| [0, encounter.gaps.len() - 1].map(|at| encounter.gaps[at][side]);
        for old in
            known[position.saturating_sub(reach)..known.len().min(position + reach)].iter().map(|&i| &encounters[i])
        {
            for (one, other) in [(new, old), (old, new)].into_iter().filter(|_| new.literal != old.literal) {
                let closes =
                    |there: &Gap| ends(other, 1).iter().any(|back| there.to <= back.from && back.to <= there.from);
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
}
