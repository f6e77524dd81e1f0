//! What it costs to break a rule.

use crate::{Cost, Instance, Measure, Objective, Stay, Time};

/// The cost of a decision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Price {
    /// This much, under every objective.
    Fixed(Cost),
    /// What the objective charges a train that is `seconds` late at each of some visits.
    Delay {
        /// The train, and visits of one of its paths. Those where delay is not measured count nothing.
        at: Stay,
        /// How late.
        seconds: Time,
        /// Only the share of this many of the passengers who alight at those visits.
        passengers: Option<Cost>,
    },
}

impl Price {
    /// The price in the unit of `objective`, the train's weight included.
    pub fn cost(&self, instance: &Instance, objective: Objective, measure: Measure) -> Cost {
        let (stay, seconds, passengers) = match self {
            Self::Fixed(cost) => return *cost,
            Self::Delay { at, seconds, passengers } => (at, seconds, passengers),
        };
        let train = &instance.trains[stay.train];
        let on_time = objective.on_time(train, measure);
        let named = objective.curves(train, measure).into_iter().filter(|(visit, _)| stay.visits.contains(visit));
        let costs = named.map(|(visit, curve)| {
            let cost = curve.at(on_time[visit] + seconds);
            let shares = passengers.zip(train.visits[visit].passengers.filter(|&all| all > 0));
            shares.map_or(cost, |(some, all)| cost.saturating_mul(some) / all)
        });
        costs.fold(0, Cost::saturating_add).saturating_mul(train.weight)
    }
}
