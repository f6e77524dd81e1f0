//! Pairs of occupations that exclude each other, and the orders that their times leave them.

use railsat_filters::Budget;
use railsat_model::{Side, Time};
use rustc_hash::FxHashSet;

use crate::{
    Rule,
    state::{FAR, HORIZON, State},
};

/// The most pairs that are looked at. It bounds memory, and leaving some out only weakens the filters.
const MAX_PAIRS: usize = 200_000;

/// A visit's hold on a resource.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    pub visit: usize,
    pub release_time: Time,
}

/// For each resource, the holds of the visits that are possible, by visit.
pub(crate) fn holds(state: &State<'_>) -> Vec<Vec<Hold>> {
    let mut on = vec![Vec::new(); state.instance.resources.len()];
    for visit in (0..state.train_of.len()).filter(|&visit| state.is_possible(visit)) {
        for hold in &state.visit(visit).uses {
            on[hold.resource].push(Hold { visit, release_time: hold.release_time });
        }
    }
    on
}

/// Two holds of different trains, of which one ends before the other starts.
pub(crate) struct Pair {
    pub holds: [Hold; 2],
    pub rule: Rule,
}

impl Pair {
    /// Whether each of the two can go first.
    pub fn can_lead(&self, state: &State<'_>) -> [bool; 2] {
        let [a, b] = self.holds;
        [(a, b), (b, a)].map(|(first, second)| {
            let free = state.bounds(first.visit, Side::Leave).0 + first.release_time;
            !state.visit(first.visit).next.is_empty()
                && !matches!(self.rule, Rule::Between(_) if first.visit == b.visit)
                && free <= state.bounds(second.visit, Side::Enter).1
        })
    }

    pub fn is_possible(&self, state: &State<'_>) -> bool {
        self.holds.iter().all(|hold| state.is_possible(hold.visit))
    }
}

/// The pairs from which something may follow, and whether those are all of them.
pub(crate) fn find(state: &State<'_>, on: &[Vec<Hold>], budget: &mut Budget<'_>) -> (Vec<Pair>, bool) {
    let instance = state.instance;
    let links = instance.links().map(|(_, link)| (link.from.stay.train, link.to.stay.train));
    let mut finder = Finder { state, linked: links.flat_map(|(a, b)| [(a, b), (b, a)]).collect(), pairs: Vec::new() };
    let same = (0..on.len()).map(|resource| (Rule::Resource(resource), resource, resource));
    let different = instance.conflicts.iter().enumerate().map(|(at, &(a, b))| (Rule::Conflict(at), a, b));
    let complete = finder.imposed(on, budget)
        && same
            .chain(different)
            .filter(|&(rule, ..)| state.scope.has_rule(rule))
            .all(|(rule, a, b)| finder.overlapping(rule, &on[a], if a == b { &[] } else { &on[b] }, budget));
    (finder.pairs, complete)
}

struct Finder<'f, 'a> {
    state: &'f State<'a>,
    /// Pairs of trains with a link between them.
    linked: FxHashSet<(usize, usize)>,
    pairs: Vec<Pair>,
}

impl Finder<'_, '_> {
    fn add(&mut self, rule: Rule, holds: [Hold; 2]) -> bool {
        self.pairs.push(Pair { holds, rule });
        self.pairs.len() < MAX_PAIRS
    }

    fn imposed(&mut self, on: &[Vec<Hold>], budget: &mut Budget<'_>) -> bool {
        let state = self.state;
        let mut orders = state.instance.rules.iter().enumerate();
        orders.all(|(at, stated)| {
            let railsat_model::RuleKind::Order(order) = stated.kind else { return true };
            let rule = Rule::Between(railsat_model::RuleId::Stated(at));
            let places = order.resource.map_or(on, |resource| &on[resource..=resource]);
            !state.scope.has_rule(rule)
                || places.iter().all(|holds| {
                    let of = |train: usize| holds.iter().filter(move |hold| state.train_of[hold.visit] == train);
                    budget.allows(holds.len())
                        && of(order.first).all(|&a| of(order.second).all(|&b| self.add(rule, [a, b])))
                })
        })
    }

    /// Adds the pairs that may overlap in time: within `ours` for a resource, and across the lists for a conflict.
    fn overlapping(&mut self, rule: Rule, ours: &[Hold], theirs: &[Hold], budget: &mut Budget<'_>) -> bool {
        let state = self.state;
        let sides = ours.iter().map(|&hold| (hold, false)).chain(theirs.iter().map(|&hold| (hold, true)));
        let mut all: Vec<_> = sides.map(|(hold, side)| (state.bounds(hold.visit, Side::Enter), hold, side)).collect();
        all.sort_by_key(|&(start, ..)| start);
        let is_last = |hold: Hold| state.visit(hold.visit).next.is_empty();
        for (at, &((_, latest), a, side)) in all.iter().enumerate() {
            let free = if is_last(a) { FAR } else { state.bounds(a.visit, Side::Leave).1 + a.release_time };
            let later = &all[at + 1..];
            let meeting = &later[..later.partition_point(|((earliest, _), ..)| *earliest < free)];
            for &((_, other_latest), b, other_side) in meeting {
                let trains = (state.train_of[a.visit], state.train_of[b.visit]);
                let excluded = trains.0 != trains.1 && (side != other_side || matches!(rule, Rule::Resource(_)));
                // Two trains that can both wait for ever tell nothing about each other, unless a link ties them.
                let telling =
                    || latest.min(other_latest) < HORIZON || is_last(a) || is_last(b) || self.linked.contains(&trains);
                if excluded && telling() && !self.add(rule, [a, b]) {
                    return false;
                }
            }
            if !budget.allows(1 + meeting.len() / 4) {
                return false;
            }
        }
        true
    }
}
