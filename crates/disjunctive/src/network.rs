//! The graph of a whole instance.

use railsat_model::{Cost, Instance, Sharing, Side, Time, Use};

use crate::arcs::{Arc, Choice, Switch};

/// A visit in the network.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Whose.
    pub train: usize,
    /// Its index in that train.
    pub visit: usize,
    /// The node of its start.
    pub enter: usize,
    /// The node of its end; `None` on a last visit.
    pub leave: Option<usize>,
    /// On if it is made.
    pub made: Switch,
}

impl Place {
    /// The node of one of its ends.
    pub fn node(&self, side: Side) -> Option<usize> {
        if side == Side::Enter { Some(self.enter) } else { self.leave }
    }
}

/// A time point. Alternative visits share one where no route passes it twice.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// No route reaches it sooner.
    pub earliest: Time,
    /// Whether a visit that starts here holds a resource.
    pub takes: bool,
}

/// The nodes and choices of an instance.
pub struct Network<'a> {
    /// What it stands for.
    pub instance: &'a Instance,
    /// Which holds get in each other's way.
    pub sharing: Sharing,
    /// The origin comes first.
    pub nodes: Vec<Node>,
    /// Every visit, train by train.
    pub places: Vec<Place>,
    /// The index in `places` of each train's first visit.
    pub(crate) firsts: Vec<usize>,
    /// The earliest start of each place.
    pub earliest: Vec<Time>,
    /// For each switch, the places at the ends of its edge, or its own place twice.
    pub switches: Vec<(usize, usize)>,
    /// A visit is made as often as the edges into it, and as those out of it, are taken.
    pub flows: Vec<(Switch, Vec<Switch>)>,
    /// Choices of one arc: windows, durations, and the rules that leave no choice.
    pub fixed: Vec<Choice>,
    /// Closures and the other rules. Pairs of visits on a resource are too many to list: see `occupations`.
    pub open: Vec<Choice>,
    /// Choices that may be broken, each at its price under the instance's own costs.
    pub priced: Vec<(Cost, Choice)>,
    /// For each resource, the places that hold it.
    pub holds: Vec<Vec<(usize, Use)>>,
}

impl<'a> Network<'a> {
    /// The instance must be valid.
    pub fn new(instance: &'a Instance) -> Self {
        let mut network = Self {
            instance,
            sharing: Sharing::new(instance),
            nodes: vec![Node { earliest: 0, takes: false }],
            places: Vec::new(),
            firsts: Vec::new(),
            earliest: Vec::new(),
            switches: Vec::new(),
            flows: Vec::new(),
            fixed: Vec::new(),
            open: Vec::new(),
            holds: vec![Vec::new(); instance.resources.len()],
            priced: Vec::new(),
        };
        (0..instance.trains.len()).for_each(|train| network.add_train(train));
        network.add_closures();
        network.add_rules();
        network
    }

    /// One visit of a train.
    pub fn place(&self, train: usize, visit: usize) -> Place {
        self.places[self.firsts[train] + visit]
    }

    pub(crate) fn require(&mut self, guard: &[Switch], arc: Arc) {
        self.fixed.push(Choice::between(guard, [arc]));
    }

    /// What it costs to start a place at a time.
    pub fn cost_at(&self, place: usize, time: Time) -> Cost {
        self.instance.trains[self.places[place].train].cost_at(self.places[place].visit, time)
    }

    /// What a place costs in every schedule.
    pub fn certain_cost(&self, place: usize) -> Cost {
        if self.places[place].made.is_none() { self.cost_at(place, self.earliest[place]) } else { 0 }
    }

    /// A lower bound: what the visits that every route makes cost at their earliest.
    pub fn least_cost(&self) -> Cost {
        let costs = (0..self.places.len()).map(|place| self.certain_cost(place));
        costs.fold(self.instance.settled_cost, Cost::saturating_add)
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
