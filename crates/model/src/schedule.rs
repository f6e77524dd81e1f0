//! A route and a start time for every train.

use crate::{Cost, Event, Instance, Measure, Objective, Rule, RuleKind, Side, Stay, Time, check::breaks_link};

/// The path of each train, in the order of [`Instance::trains`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    /// For each train, its steps in running order.
    pub trains: Vec<Vec<Step>>,
}

/// The start of one visit, which is also the end of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// Index into the train's visits.
    pub visit: usize,
    /// When it starts.
    pub enter: Time,
    /// Orders the steps of one second: lower ranks first, then by train, then in running order.
    /// A resource is left before it is taken, so two trains cannot swap places.
    pub rank: u32,
}

impl Schedule {
    /// Every step as `(train, position in its path)`, in the order in which they happen.
    pub fn sequence(&self) -> Vec<(usize, usize)> {
        let mut keyed: Vec<(Time, u32, u32, u32)> = Vec::with_capacity(self.trains.iter().map(Vec::len).sum());
        for (train, steps) in self.trains.iter().enumerate() {
            keyed.extend(steps.iter().enumerate().map(|(at, step)| (step.enter, step.rank, train as u32, at as u32)));
        }
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, _, train, at)| (train as usize, at as usize)).collect()
    }

    /// When the step at `position` of `train` ends; `None` for the last one.
    pub fn leave(&self, train: usize, position: usize) -> Option<Time> {
        self.trains[train].get(position + 1).map(|step| step.enter)
    }

    /// Where in its train's path a stay is made, if it is.
    pub fn position_of(&self, stay: &Stay) -> Option<usize> {
        self.trains[stay.train].iter().position(|step| stay.visits.contains(&step.visit))
    }

    /// When an event happens, if it does.
    pub fn time_of(&self, event: &Event) -> Option<Time> {
        let position = self.position_of(&event.stay)? + usize::from(event.side == Side::Leave);
        self.trains[event.stay.train].get(position).map(|step| step.enter)
    }

    /// The cost of one train's path, weight included.
    pub fn train_cost(&self, instance: &Instance, train: usize, objective: Objective, measure: Measure) -> Cost {
        let steps = &self.trains[train];
        let due = objective.curves(&instance.trains[train], measure).into_iter().filter_map(|(visit, curve)| {
            steps.binary_search_by_key(&visit, |step| step.visit).ok().map(|at| curve.at(steps[at].enter))
        });
        due.fold(0, Cost::saturating_add).saturating_mul(instance.trains[train].weight)
    }

    /// The rules with a price that it breaks.
    pub fn broken_rules<'a>(&'a self, instance: &'a Instance) -> impl Iterator<Item = &'a Rule> {
        let is_broken = |rule: &&Rule| matches!(&rule.kind, RuleKind::Link(link) if breaks_link(self, link));
        instance.rules.iter().filter(|rule| rule.price.is_some()).filter(is_broken)
    }

    /// The cost of a schedule that [`check`](crate::check) accepts: that of its trains, the prices of the rules that
    /// it breaks, and [`Instance::settled_cost`].
    pub fn cost(&self, instance: &Instance, objective: Objective, measure: Measure) -> Cost {
        let prices = self.broken_rules(instance).filter_map(|rule| rule.price.as_ref());
        (0..self.trains.len())
            .map(|train| self.train_cost(instance, train, objective, measure))
            .chain(prices.map(|price| price.cost(instance, objective, measure)))
            .fold(instance.settled_cost, Cost::saturating_add)
    }
}
