//! Order literals, made when two legs first overlap. A whole stretch without a passing place shares one.

use index_vec::define_index_type;
use railsat_maxsat::Lit;
use rustc_hash::FxHashMap;

use super::{
    cnf::Cnf,
    encoding::Encoding,
    pace::Pace,
    stretch::{Pair, Stretch},
};
use crate::{
    ids::{IndexVec, TrainId},
    plan::Plan,
    problem::{Difference, Problem},
    timing::Edge,
    units::FOREVER,
};

/// How deep an order is traced through its borders. Beyond that it gets a literal of its own, which is sound too.
const MOST_BORDERS: usize = 100;
/// How many encounters of the same two trains, on either side, a new one is compared with at each pace.
const QUICK_REACH: usize = 3;
const THOROUGH_REACH: usize = 6;

define_index_type! {
    pub struct EncounterId = u32;
}

/// A stretch where two trains cannot pass each other. All its legs are taken if those of one pair are.
pub struct Encounter {
    /// The train of the lower index goes first.
    pub literal: Lit,
    /// Its first pair of legs.
    pub legs: Pair,
    /// What follows if the literal is false, and if it is true, pair by pair.
    differences: [Vec<Difference>; 2],
}

impl Encounter {
    /// The literal for "the train of the lower index goes first", or for its opposite.
    pub fn order(&self, lower_first: bool) -> Lit {
        if lower_first { self.literal } else { !self.literal }
    }

    pub fn differences(&self, lower_first: bool) -> &[Difference] {
        &self.differences[usize::from(lower_first)]
    }

    pub fn edges(&self, lower_first: bool) -> impl Iterator<Item = Edge> + '_ {
        let literal = self.order(lower_first);
        self.differences(lower_first).iter().map(move |&difference| Edge { difference, literal })
    }

    /// Whether it is a deadlock if the train of the lower index goes first here, and second in `other`.
    fn deadlocks_with(&self, other: &Self) -> bool {
        let ends = |all: &[Difference]| [all[0], all[all.len() - 1]];
        let closes = |there: &Difference| {
            ends(other.differences(false)).iter().any(|back| there.to <= back.from && back.to <= there.from)
        };
        ends(self.differences(true)).iter().any(closes)
    }
}

#[derive(Default)]
pub struct Encounters {
    all: IndexVec<EncounterId, Encounter>,
    of_pair: FxHashMap<Pair, EncounterId>,
    /// In the order of their legs.
    of_trains: FxHashMap<(TrainId, TrainId), Vec<EncounterId>>,
}

impl Encounters {
    pub fn all(&self) -> &IndexVec<EncounterId, Encounter> {
        &self.all
    }

    pub fn find(&self, legs: Pair) -> Option<EncounterId> {
        self.of_pair.get(&legs).copied()
    }

    /// The encounter that holds two legs with a shared resource. The order in `guide` is tried first for a new one.
    pub fn find_or_add(&mut self, encoding: &mut Encoding, guide: &Plan, legs: Pair) -> EncounterId {
        self.find_or_add_within(encoding, guide, legs, MOST_BORDERS)
    }

    fn find_or_add_within(&mut self, encoding: &mut Encoding, guide: &Plan, legs: Pair, depth: usize) -> EncounterId {
        if let Some(known) = self.find(legs) {
            return known;
        }
        let Stretch { pairs, borders } = Stretch::around(&encoding.problem, legs);
        let mut bordering = Vec::new();
        for border in borders.into_iter().filter(|_| depth > 0) {
            let id = self.find_or_add_within(encoding, guide, border, depth - 1);
            bordering.push(self.all[id].literal);
        }
        let literal = bordering.first().copied().unwrap_or_else(|| new_order_literal(encoding, guide, legs));
        let [a, b] = [legs.0, legs.1].map(|leg| encoding.routes.leg(leg));
        // both legs are taken → the order is that of each border
        for &other in bordering.iter().filter(|&&other| other != literal) {
            encoding.cnf.learn(&[!a, !b, !literal, other]);
            encoding.cnf.learn(&[!a, !b, literal, !other]);
        }
        let differences = add_differences(encoding, &pairs, literal);
        let encounter = Encounter { literal, legs: pairs[0], differences };
        // A train that never leaves cannot go first.
        for lower_first in [true, false] {
            if encounter.differences(lower_first).iter().any(|difference| difference.length >= FOREVER) {
                encoding.cnf.learn(&[!a, !b, !encounter.order(lower_first)]);
            }
        }
        let id = self.all.push(encounter);
        self.of_pair.extend(pairs.into_iter().map(|pair| (pair, id)));
        self.forbid_second_meeting(encoding, id);
        encoding.cnf.grew();
        id
    }

    /// Makes the SAT solver try this plan's orders first.
    pub fn prefer(&self, problem: &Problem, cnf: &mut Cnf, plan: &Plan) {
        // Encounters that borrow a literal come after its owner, which has the last word.
        for encounter in self.all.iter().rev() {
            cnf.solver.prefer(encounter.order(plan.starts_first(problem, encounter.legs.0, encounter.legs.1)));
        }
    }

    /// Forbids each deadlock between a new encounter and a nearby one of the same two trains.
    /// On a line this says that opposing trains meet only once.
    fn forbid_second_meeting(&mut self, Encoding { problem, pace, cnf, routes, .. }: &mut Encoding, id: EncounterId) {
        let (all, new) = (&self.all, &self.all[id]);
        let known = self.of_trains.entry((problem.train_of(new.legs.0), problem.train_of(new.legs.1))).or_default();
        let position = known.partition_point(|&other| all[other].legs < new.legs);
        let reach = if *pace == Pace::Quick { QUICK_REACH } else { THOROUGH_REACH };
        let nearby = &known[position.saturating_sub(reach)..known.len().min(position + reach)];
        for old in nearby.iter().map(|&other| &all[other]).filter(|old| old.literal != new.literal) {
            for (one, other) in [(new, old), (old, new)].into_iter().filter(|(one, other)| one.deadlocks_with(other)) {
                let [a, b, c, d] = [one.legs.0, one.legs.1, other.legs.0, other.legs.1].map(|leg| routes.leg(leg));
                cnf.learn(&[!a, !b, !c, !d, !one.literal, other.literal]);
            }
        }
        known.insert(position, id);
    }
}

/// The SAT solvers try a new variable false first, so its sign makes that the guide's order.
fn new_order_literal(Encoding { problem, cnf, .. }: &mut Encoding, guide: &Plan, (a, b): Pair) -> Lit {
    let variable = cnf.fresh();
    if problem.has_choice {
        cnf.solver.prefer(!variable);
    }
    if guide.starts_first(problem, a, b) { !variable } else { variable }
}

/// What either order of the pairs requires. At the thorough pace it pays to link all points across these differences.
fn add_differences(encoding: &mut Encoding, pairs: &[Pair], literal: Lit) -> [Vec<Difference>; 2] {
    let (mut if_false, mut if_true) = (Vec::new(), Vec::new());
    for &(a, b) in pairs {
        for (first, second, literal, list) in [(a, b, literal, &mut if_true), (b, a, !literal, &mut if_false)] {
            for difference in encoding.problem.precedence(first, second) {
                // In a convoy, the exit from one track is the entry to the next.
                let repeats = |it: &Difference| Difference { when: it.when, ..difference } == *it;
                if list.last().is_some_and(repeats) {
                    continue;
                }
                list.push(difference);
                if encoding.pace == Pace::Thorough && difference.length < FOREVER {
                    encoding.times.link_across(Edge { difference, literal });
                }
            }
        }
    }
    [if_false, if_true]
}
