//! Pairs of visits that get in each other's way on a resource.

use railsat_model::{Spacing, Time};

use crate::{
    arcs::{Arc, Choice},
    network::{Network, Place},
    timing::Timing,
};

/// The most pairs that are listed. A model has a binary column and at least two rows for each.
pub const MAX_PAIRS: usize = 2_000_000;

/// A choice that can be left out of a model until a schedule breaks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Conflict {
    /// Two places, the lower first.
    Pair(usize, usize),
    /// An index into [`Network::open`].
    Rule(usize),
}

impl Network<'_> {
    /// Each resource with itself, and each two in conflict with the lower first.
    pub fn rivals(&self) -> impl Iterator<Item = (usize, usize)> {
        let higher = |r: usize| self.sharing.rivals(r).iter().filter(move |&&s| r <= s).map(move |&s| (r, s));
        (0..self.holds.len()).flat_map(higher)
    }

    fn pair(&self, a: usize, b: usize) -> Option<Conflict> {
        (self.places[a].train != self.places[b].train).then(|| Conflict::Pair(a.min(b), a.max(b)))
    }

    /// The open rules, and the pairs of places on these rival resources; `None` if there are more than [`MAX_PAIRS`].
    pub fn conflicts(&self, rivals: impl Iterator<Item = (usize, usize)>) -> Option<Vec<Conflict>> {
        let mut all: Vec<Conflict> = (0..self.open.len()).map(Conflict::Rule).collect();
        let mut distinct = 0;
        let mut settle = |all: &mut Vec<Conflict>, at_least: usize| {
            if all.len() >= distinct + at_least {
                all.sort_unstable();
                all.dedup();
                distinct = all.len();
            }
            (distinct <= MAX_PAIRS).then_some(())
        };
        for (r, s) in rivals {
            for (at, &(a, _)) in self.holds[r].iter().enumerate() {
                all.extend(self.holds[s][if r == s { at } else { 0 }..].iter().filter_map(|&(b, _)| self.pair(a, b)));
                settle(&mut all, MAX_PAIRS)?;
            }
        }
        settle(&mut all, 0).map(|()| all)
    }

    /// The ways to resolve a conflict.
    pub fn choice(&self, conflict: Conflict) -> Choice {
        let (a, b) = match conflict {
            Conflict::Pair(a, b) => (self.places[a], self.places[b]),
            Conflict::Rule(at) => return self.open[at].clone(),
        };
        Choice::new(&[a.made, b.made], [self.ahead(a, b), self.ahead(b, a)].into_iter().flatten().collect())
    }

    /// The arcs that put one place ahead of another on all that they share; `None` if it never ends.
    fn ahead(&self, first: Place, second: Place) -> Option<Vec<Arc>> {
        let [held, wanted] = [first, second].map(|place| &self.instance.trains[place.train].visits[place.visit].uses);
        let mut arcs = Vec::new();
        for &hold in held {
            for &other in wanted.iter().filter(|other| self.sharing.rivals(hold.resource).contains(&other.resource)) {
                for arc in spaced(first, second, self.sharing.spacing(hold, other)) {
                    arcs.push(arc?);
                }
            }
        }
        // Of arcs between the same nodes, the longest does for all.
        arcs.sort_unstable_by_key(|arc| (arc.to, arc.from, -arc.gap));
        arcs.dedup_by_key(|arc| (arc.to, arc.from));
        Some(arcs)
    }

    /// The conflicts that these routes and times leave unresolved, each with the time at which it arises.
    pub fn broken(&self, on: &[bool], timing: &Timing) -> Vec<(Time, Conflict)> {
        let mut found = Vec::new();
        for (at, choice) in self.open.iter().enumerate().filter(|(_, choice)| choice.applies(on)) {
            if !choice.available(on).any(|arcs| arcs.iter().all(|arc| timing.satisfies(arc))) {
                let nodes = choice.options.iter().flatten().map(|arc| arc.from.max(arc.to));
                found.push((nodes.map(|node| timing.time(node)).min().unwrap_or(Time::MIN), Conflict::Rule(at)));
            }
        }
        let mut queue = Vec::new();
        for (r, s) in self.rivals() {
            queue.clear();
            for resource in [r, s].into_iter().skip(usize::from(r == s)) {
                let made = self.holds[resource].iter().filter(|hold| self.places[hold.0].made.is_none_or(|s| on[s]));
                queue.extend(made.copied());
            }
            queue.sort_unstable_by_key(|&(place, ..)| timing.moment(self.places[place].enter));
            for (at, &(first, held)) in queue.iter().enumerate() {
                for &(second, wanted) in &queue[at + 1..] {
                    let keeps = |spacing| {
                        let mut arcs = spaced(self.places[first], self.places[second], spacing);
                        arcs.all(|arc| arc.is_some_and(|arc| timing.satisfies(&arc)))
                    };
                    if keeps(Spacing::Clear(self.sharing.reach(held))) {
                        break;
                    }
                    let clash =
                        (r == s || held.resource != wanted.resource) && !keeps(self.sharing.spacing(held, wanted));
                    let pair = self.pair(first, second).filter(|_| clash);
                    found.extend(pair.map(|pair| (timing.time(self.places[second].enter), pair)));
                }
            }
        }
        found
    }
}

/// The arcs of a spacing; `None` for one from the end of a last visit.
fn spaced(first: Place, second: Place, spacing: Spacing) -> impl Iterator<Item = Option<Arc>> {
    spacing.gaps().map(move |(from, to, least)| Some(Arc::sequence(first.node(from)?, second.node(to)?, least)))
}
