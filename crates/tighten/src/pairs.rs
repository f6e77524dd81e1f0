//! Pairs of occupations that get in each other's way, and the orders that their times leave them.

use railsat_filters::Budget;
use railsat_model::{Side, Spacing, Time, Use};
use rustc_hash::FxHashSet;

use crate::{
    deductions::Rule,
    state::{FAR, HORIZON, State},
};

/// The most pairs that are looked at. It bounds memory, and leaving some out only weakens the filters.
const MAX_PAIRS: usize = 200_000;

/// A visit's hold on a resource.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub visit: usize,
    pub held: Use,
}

/// For each resource, the holds of the visits that are possible, by visit.
pub(crate) fn holds(state: &State<'_>) -> Vec<Vec<Hold>> {
    let mut on = vec![Vec::new(); state.instance.resources.len()];
    for visit in (0..state.train_of.len()).filter(|&visit| state.is_possible(visit)) {
        state.visit(visit).uses.iter().for_each(|&held| on[held.resource].push(Hold { visit, held }));
    }
    on
}

/// Two holds of different trains, of which one goes ahead of the other.
pub(crate) struct Pair {
    pub holds: [Hold; 2],
    pub rule: Rule,
}

impl Pair {
    /// How the other keeps behind each of the two, if that one goes first.
    pub fn spacings(&self, state: &State<'_>) -> [Spacing; 2] {
        let [a, b] = self.holds.map(|hold| hold.held);
        [state.sharing.spacing(a, b), state.sharing.spacing(b, a)]
    }

    /// Whether each of the two can go first.
    pub fn can_lead(&self, state: &State<'_>) -> [bool; 2] {
        let spacings = self.spacings(state);
        [0, 1].map(|leader| {
            let (first, second) = (self.holds[leader].visit, self.holds[1 - leader].visit);
            let fits = |(from, to, least)| state.bounds(first, from).0 + least <= state.bounds(second, to).1;
            !state.visit(first).next.is_empty() && spacings[leader].gaps().all(fits)
        })
    }

    pub fn is_possible(&self, state: &State<'_>) -> bool {
        self.holds.iter().all(|hold| state.is_possible(hold.visit))
    }
}

/// The pairs from which something may follow, and whether those are all of them.
///
/// `linked` has the pairs of trains whose times a rule ties together.
pub(crate) fn find(
    state: &State<'_>,
    on: &[Vec<Hold>],
    linked: &FxHashSet<(usize, usize)>,
    budget: &mut Budget<'_>,
) -> (Vec<Pair>, bool) {
    let mut finder = Finder { state, linked, pairs: Vec::new() };
    let same = (0..on.len()).map(|resource| (Rule::Resource(resource), resource, resource));
    let different = state.instance.conflicts.iter().enumerate().map(|(at, &(a, b))| (Rule::Conflict(at), a, b));
    let complete = same
        .chain(different)
        .filter(|&(rule, ..)| state.scope.has_rule(rule))
        .all(|(rule, a, b)| finder.overlapping(rule, &on[a], if a == b { &[] } else { &on[b] }, budget));
    (finder.pairs, complete)
}

struct Finder<'f, 'a> {
    state: &'f State<'a>,
    linked: &'f FxHashSet<(usize, usize)>,
    pairs: Vec<Pair>,
}

impl Finder<'_, '_> {
    fn is_last(&self, hold: Hold) -> bool {
        self.state.visit(hold.visit).next.is_empty()
    }

    /// From when on a hold is sure to be in nobody's way.
    fn surely_free(&self, hold: Hold) -> Time {
        let lingers = self.state.sharing.reach(hold.held);
        if self.is_last(hold) { FAR } else { self.state.bounds(hold.visit, Side::Leave).1 + lingers }
    }

    /// Adds the pairs that may overlap in time: within `ours` for a resource, and across the lists for a conflict.
    fn overlapping(&mut self, rule: Rule, ours: &[Hold], theirs: &[Hold], budget: &mut Budget<'_>) -> bool {
        let state = self.state;
        let sides = ours.iter().map(|&hold| (hold, false)).chain(theirs.iter().map(|&hold| (hold, true)));
        let mut all: Vec<_> = sides.map(|(hold, side)| (state.bounds(hold.visit, Side::Enter), hold, side)).collect();
        all.sort_by_key(|&(start, ..)| start);
        for (at, &((_, latest), a, side)) in all.iter().enumerate() {
            let (later, free) = (&all[at + 1..], self.surely_free(a));
            let meeting = &later[..later.partition_point(|((earliest, _), ..)| *earliest < free)];
            for &((_, other_latest), b, other_side) in meeting {
                let trains = (state.train_of[a.visit], state.train_of[b.visit]);
                let excluded = trains.0 != trains.1 && (side != other_side || matches!(rule, Rule::Resource(_)));
                // Two trains that can both wait for ever tell nothing about each other, unless a rule ties them.
                let is_bounded = latest.min(other_latest) < HORIZON;
                if excluded && (is_bounded || self.is_last(a) || self.is_last(b) || self.linked.contains(&trains)) {
                    self.pairs.push(Pair { holds: [a, b], rule });
                    if self.pairs.len() >= MAX_PAIRS {
                        return false;
                    }
                }
            }
            if !budget.allows(1 + meeting.len() / 4) {
                return false;
            }
        }
        true
    }
}
