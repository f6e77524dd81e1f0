//! An instance as time points, route switches, and choices between sets of arcs.
//!
//! Every rule of the model takes this one form, so the MILP models and the repair of a schedule need not know them.

mod occupations;
mod routes;
mod rules;
mod timing;
mod windows;

use std::collections::BTreeSet;

use railsat_model::{Instance, Time};

pub(crate) use occupations::Conflict;
pub(crate) use timing::Timing;
pub(crate) use windows::{Clock, Windows};

/// The node whose time is zero.
pub(crate) const ORIGIN: usize = 0;

/// A switch that is on if a visit is made or an edge taken; `None` where every route does so.
pub(crate) type Switch = Option<usize>;

/// `to ≥ from + gap`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub from: usize,
    pub to: usize,
    pub gap: Time,
    /// Whether `from` also comes first within a second. A cycle of such arcs is a swap or a deadlock.
    pub strict: bool,
}

impl Arc {
    fn new(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, strict: false }
    }

    fn sequence(from: usize, to: usize, gap: Time) -> Self {
        Self { from, to, gap, strict: gap == 0 }
    }
}

/// If all the switches of the guard are on, all the arcs of some option hold.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub guard: Vec<usize>,
    pub options: Vec<Vec<Arc>>,
    /// `(option, switch)`: that option counts only if that switch is on.
    pub needs: Vec<(usize, usize)>,
}

impl Choice {
    /// One option for each arc.
    fn between(guard: &[Switch], arcs: impl IntoIterator<Item = Arc>) -> Self {
        Self::new(guard, arcs.into_iter().map(|arc| vec![arc]).collect())
    }

    fn new(guard: &[Switch], options: Vec<Vec<Arc>>) -> Self {
        let mut guard: Vec<usize> = guard.iter().flatten().copied().collect();
        guard.dedup();
        Self { guard, options, needs: Vec::new() }
    }

    pub fn applies(&self, on: &[bool]) -> bool {
        self.guard.iter().all(|&switch| on[switch])
    }

    /// The options that count on these routes.
    pub fn available(&self, on: &[bool]) -> impl Iterator<Item = &Vec<Arc>> {
        let counts = |at: usize| self.needs.iter().all(|&(option, switch)| option != at || on[switch]);
        self.options.iter().enumerate().filter(move |&(at, _)| counts(at)).map(|(_, arcs)| arcs)
    }
}

/// A visit in the network.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub train: usize,
    pub visit: usize,
    pub enter: usize,
    /// `None` on a last visit.
    pub leave: Option<usize>,
    pub made: Switch,
}

/// A time point. Alternative visits share one where no route passes it twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// No route reaches it sooner.
    pub earliest: Time,
    /// Whether a visit that starts here holds a resource.
    pub takes: bool,
}

pub(crate) struct Network<'a> {
    pub instance: &'a Instance,
    pub nodes: Vec<Node>,
    /// Every visit, train by train.
    pub places: Vec<Place>,
    /// The index in `places` of each train's first visit.
    firsts: Vec<usize>,
    /// The earliest start of each place.
    pub earliest: Vec<Time>,
    /// For each switch, the places at the ends of its edge, or its own place twice.
    pub switches: Vec<(usize, usize)>,
    /// A visit is made as often as the edges into it, and as those out of it, are taken.
    pub flows: Vec<(Switch, Vec<Switch>)>,
    /// Choices of one option: windows, durations, links and imposed orders.
    pub fixed: Vec<Choice>,
    /// Closures, separations and groups. Pairs of visits on a resource are too many to list: see `occupations`.
    pub open: Vec<Choice>,
    /// For each resource, the places that hold it with their release times.
    pub holds: Vec<Vec<(usize, Time)>>,
    /// The conflict relation, lower resource first.
    pub conflicts: BTreeSet<(usize, usize)>,
}

impl<'a> Network<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut network = Self {
            instance,
            nodes: vec![Node { earliest: 0, takes: false }],
            places: Vec::new(),
            firsts: Vec::new(),
            earliest: Vec::new(),
            switches: Vec::new(),
            flows: Vec::new(),
            fixed: Vec::new(),
            open: Vec::new(),
            holds: vec![Vec::new(); instance.resources.len()],
            conflicts: instance.conflicts.iter().map(|&(a, b)| (a.min(b), a.max(b))).collect(),
        };
        (0..instance.trains.len()).for_each(|train| network.add_train(train));
        network.add_rules();
        network
    }

    pub fn place(&self, train: usize, visit: usize) -> Place {
        self.places[self.firsts[train] + visit]
    }

    fn require(&mut self, guard: &[Switch], arc: Arc) {
        self.fixed.push(Choice::between(guard, [arc]));
    }

    /// The switches that are on when each train makes these visits.
    pub fn switches_along(&self, paths: &[Vec<usize>]) -> Vec<bool> {
        let on = |&(from, to): &(usize, usize)| {
            let path = &paths[self.places[from].train];
            let at = path.binary_search(&self.places[from].visit);
            at.is_ok_and(|at| from == to || path.get(at + 1) == Some(&self.places[to].visit))
        };
        self.switches.iter().map(on).collect()
    }
}
