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
    },
}

impl Price {
    /// The price in the unit of `objective`, the train's weight included.
    pub fn cost(&self, instance: &Instance, objective: Objective, measure: Measure) -> Cost {
        let (stay, seconds) = match self {
            Self::Fixed(cost) => return *cost,
            Self::Delay { at, seconds } => (at, seconds),
        };
        let train = &instance.trains[stay.train];
        let earliest = train.earliest_starts();
        let named = objective.curves(train, measure).into_iter().filter(|(visit, _)| stay.visits.contains(visit));
        let costs =
            named.map(|(visit, curve)| curve.at(train.visits[visit].aimed.unwrap_or(earliest[visit]) + seconds));
        costs.fold(0, Cost::saturating_add).saturating_mul(train.weight)
    }
}
