//! The times that are still possible for each end of each visit, and what has narrowed them.

use std::{collections::BTreeSet, ops::Range};

use railsat_filters::Domain;
use railsat_model::{Instance, Sharing, Side, Stay, Time, Visit};
use rustc_hash::FxHashSet;

use crate::{
    deductions::{Inconsistency, Rule, Window},
    scope::Scope,
};

/// Stands for "no bound". Together with [`HORIZON`] it is far beyond any sum of an instance's durations.
pub(crate) const FAR: Time = 1 << 58;
/// A bound from here on is no bound: it is [`FAR`] less some durations.
pub(crate) const HORIZON: Time = FAR / 2;

/// This train is left without a way to run.
pub(crate) struct Stuck(pub usize);

/// Visits are numbered through all trains. Their times hold on the condition that the visit is made.
pub(crate) struct State<'a> {
    pub instance: &'a Instance,
    pub sharing: Sharing,
    pub scope: Scope<'a>,
    /// The number of each train's first visit, and the number of visits.
    firsts: Vec<usize>,
    pub train_of: Vec<usize>,
    /// Starts and ends. A last visit's end is not used.
    times: Vec<[Domain; 2]>,
    /// Whether every possible route makes the visit.
    pub certain: Vec<bool>,
    /// Trains whose times have changed since they were last carried along their routes.
    pub changed: Vec<bool>,
    /// Counts the changes.
    pub version: u64,
    pub seconds_pruned: u64,
    /// For each train, the rules that have narrowed it, each with a train whose times that relied on.
    causes: Vec<FxHashSet<(Rule, usize)>>,
}

impl<'a> State<'a> {
    pub fn new(instance: &'a Instance, scope: Scope<'a>) -> Self {
        let (mut firsts, mut train_of, mut times) = (vec![0], Vec::new(), Vec::new());
        for (index, train) in instance.trains.iter().enumerate() {
            for visit in &train.visits {
                let window = Domain::range(visit.earliest.unwrap_or(-FAR), visit.latest.unwrap_or(FAR));
                // A train outside the scope has no possible visit, and so constrains nothing.
                times.push(if scope.has_train(index) {
                    [window, Domain::range(-FAR, FAR)]
                } else {
                    Default::default()
                });
                train_of.push(index);
            }
            firsts.push(times.len());
        }
        let changed: Vec<bool> = (0..instance.trains.len()).map(|train| scope.has_train(train)).collect();
        let (certain, causes) = (vec![false; times.len()], vec![FxHashSet::default(); changed.len()]);
        let sharing = Sharing::new(instance);
        Self {
            instance,
            sharing,
            scope,
            firsts,
            train_of,
            times,
            certain,
            changed,
            version: 0,
            seconds_pruned: 0,
            causes,
        }
    }

    pub fn visits_of(&self, train: usize) -> Range<usize> {
        self.firsts[train]..self.firsts[train + 1]
    }

    pub fn number(&self, train: usize, visit: usize) -> usize {
        self.firsts[train] + visit
    }

    /// The numbers of a stay's visits, in order.
    pub fn numbers(&self, stay: &Stay) -> Vec<usize> {
        let mut visits: Vec<usize> = stay.visits.iter().map(|&visit| self.number(stay.train, visit)).collect();
        visits.sort_unstable();
        visits
    }

    /// The train, and the visit's index in it.
    pub fn locate(&self, visit: usize) -> (usize, usize) {
        (self.train_of[visit], visit - self.firsts[self.train_of[visit]])
    }

    pub fn visit(&self, visit: usize) -> &'a Visit {
        let (train, index) = self.locate(visit);
        &self.instance.trains[train].visits[index]
    }

    pub fn successors(&self, visit: usize) -> impl Iterator<Item = usize> + use<'a> {
        let first = self.firsts[self.train_of[visit]];
        self.visit(visit).next.iter().map(move |next| first + next)
    }

    /// Whether two visits hold one resource, or two in conflict.
    pub fn are_rivals(&self, a: usize, b: usize) -> bool {
        let mut wanted = self.visit(a).uses.iter().flat_map(|hold| self.sharing.rivals(hold.resource));
        wanted.any(|&resource| self.visit(b).holds(resource))
    }

    pub fn is_possible(&self, visit: usize) -> bool {
        !self.times(visit, Side::Enter).is_empty()
    }

    pub fn times(&self, visit: usize, side: Side) -> &Domain {
        &self.times[visit][side as usize]
    }

    /// The times of whichever of these alternatives is made.
    pub fn times_of_any(&self, visits: &[usize], side: Side) -> Domain {
        let possible = visits.iter().filter(|&&visit| self.is_possible(visit));
        Domain::from_spans(possible.flat_map(|&visit| self.times(visit, side).spans()).copied())
    }

    /// The bounds of a possible visit's start or end.
    pub fn bounds(&self, visit: usize, side: Side) -> (Time, Time) {
        self.times(visit, side).bounds().unwrap_or((-FAR, FAR))
    }

    pub fn window(&self, visit: usize) -> Option<Window> {
        let (earliest, latest) = self.times(visit, Side::Enter).bounds()?;
        Some(Window { earliest, latest: (latest < HORIZON).then_some(latest) })
    }

    /// The least time that a possible visit lasts, which its windows may make more than its minimum.
    pub fn least_duration(&self, visit: usize) -> Time {
        self.visit(visit).min_duration.max(self.bounds(visit, Side::Leave).0 - self.bounds(visit, Side::Enter).1)
    }

    /// Keeps only the `allowed` times, and tells whether there were others.
    pub fn narrow(&mut self, visit: usize, side: Side, allowed: &Domain) -> bool {
        let old = &mut self.times[visit][side as usize];
        let mut kept = old.intersection(allowed);
        if kept != *old
            && let Some(&(min, _)) = kept.spans().last().filter(|last| last.1 >= HORIZON)
        {
            kept = kept.union(&Domain::range(min.min(HORIZON), FAR));
        }
        if kept == *old {
            return false;
        }
        if side == Side::Enter {
            let counted = match (old.spans().last(), kept.bounds()) {
                (Some(&(min, FAR)), left) => left.map_or(min, |(_, max)| max),
                _ => FAR,
            };
            self.seconds_pruned = self.seconds_pruned.saturating_add(old.within(-FAR, counted).len() - kept.len());
        }
        *old = kept;
        self.changed[self.train_of[visit]] = true;
        self.version += 1;
        true
    }

    /// Narrows the time of whichever of these alternatives is made.
    pub fn narrow_any(&mut self, visits: &[usize], side: Side, allowed: &Domain) -> bool {
        visits.iter().fold(false, |changed, &visit| self.narrow(visit, side, allowed) | changed)
    }

    /// Notes that `rule` has narrowed a train, given the times of `others`.
    pub fn blame(&mut self, train: usize, rule: Rule, others: impl IntoIterator<Item = usize>) {
        self.causes[train].extend(others.into_iter().map(|other| (rule, other)));
    }

    /// All that has narrowed a train, and the trains that did so, and so on.
    pub fn explain(&self, Stuck(train): Stuck) -> Inconsistency {
        let (mut trains, mut rules) = (BTreeSet::from([train]), BTreeSet::new());
        let mut open = vec![train];
        while let Some(train) = open.pop() {
            rules.extend(self.causes[train].iter().map(|&(rule, _)| rule));
            open.extend(self.causes[train].iter().map(|&(_, other)| other).filter(|&other| trains.insert(other)));
        }
        Inconsistency { trains: trains.into_iter().collect(), rules: rules.into_iter().collect() }
    }
}
