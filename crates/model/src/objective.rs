//! The standard delay objectives, and how they put costs on an instance.

use std::{fmt, str::FromStr};

use crate::{Cost, Curve, Instance, MAX_TIME, Time, Train};

/// What a delay costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The costs that the instance brings.
    File,
    /// These costs for a delay of more than 0, 180 and 360 seconds.
    Steps([Cost; 3]),
    /// One unit for each started period of this many seconds.
    Stairs(Time),
    /// One unit a second.
    Linear,
}

/// Where delay is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// At each train's last timetabled event; without a timetable, at its last visit against its earliest time.
    #[default]
    Final,
    /// At every timetabled event.
    Stops,
    /// At the start of every visit, against that visit's own earliest time.
    Everywhere,
}

/// Text that names no objective or measure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(String);

impl Objective {
    /// `steps:1,2,3`.
    pub const STEPS: Self = Self::Steps([1, 2, 3]);
    /// `stairs:180`.
    pub const STAIRS: Self = Self::Stairs(180);

    /// The instance's own costs if it has any, else [`Objective::STEPS`].
    pub fn default_for(instance: &Instance) -> Self {
        if instance.has_costs() { Self::File } else { Self::STEPS }
    }

    /// Refuses parameters that would make a cost fall or overflow.
    ///
    /// # Errors
    /// With the rule that the parameters break.
    pub fn validate(self) -> Result<Self, ParseError> {
        match self {
            Self::Steps([a, b, c]) if !(0 <= a && a <= b && b <= c && c <= 1_000_000) => {
                Err(ParseError("the three step costs must not fall, and lie between 0 and 1,000,000".into()))
            }
            Self::Stairs(width) if !(1..=MAX_TIME).contains(&width) => {
                Err(ParseError(format!("a stair must be between 1 and {MAX_TIME} seconds wide")))
            }
            _ => Ok(self),
        }
    }

    /// The unweighted costs that this objective puts on `train`, as `(visit, curve)` in the order of the visits.
    ///
    /// They include the price of each branch that leaves out measured events.
    pub fn curves(self, train: &Train, measure: Measure) -> Vec<(usize, Curve)> {
        let mut curves = self.delay_curves(train, measure);
        if train.visits.iter().any(|visit| visit.branch.as_ref().is_some_and(|branch| branch.price.is_some())) {
            let mut prices = train.branch_costs(&curves, &self.on_time(train, measure));
            // An instance that has been priced has them among its own costs already.
            prices.retain(|(visit, _)| self != Self::File || train.visits[*visit].costs.is_empty());
            curves.extend(prices);
            curves.sort_by_key(|(visit, _)| *visit);
        }
        curves
    }

    /// For each visit, the start from which a price in seconds of delay is counted.
    pub(crate) fn on_time(self, train: &Train, measure: Measure) -> Vec<Time> {
        let mut times = train.planned_starts();
        times.iter_mut().zip(&train.visits).for_each(|(time, visit)| *time = visit.aimed.unwrap_or(*time));
        if self != Self::File {
            measure.targets(train).into_iter().for_each(|(visit, aimed)| times[visit] = aimed);
        }
        times
    }

    fn delay_curves(self, train: &Train, measure: Measure) -> Vec<(usize, Curve)> {
        let shape: &dyn Fn(Time) -> Curve = match self {
            Self::File => {
                let visits = train.visits.iter().enumerate();
                return visits.flat_map(|(at, visit)| visit.costs.iter().map(move |c| (at, c.clone()))).collect();
            }
            Self::Steps(values) => &move |aimed| Curve::steps(aimed, values),
            Self::Stairs(width) => &move |aimed| Curve::stairs(aimed, width),
            Self::Linear => &Curve::linear,
        };
        measure
            .targets(train)
            .into_iter()
            .map(|(visit, aimed)| (visit, shape(aimed).times(train.visits[visit].passengers.unwrap_or(1))))
            .collect()
    }
}

impl Measure {
    /// The visits of `train` where delay counts, each with the time that it is measured against.
    pub fn targets(self, train: &Train) -> Vec<(usize, Time)> {
        if self == Self::Everywhere {
            return train
                .planned_starts()
                .into_iter()
                .enumerate()
                .filter(|&(at, _)| !train.visits[at].is_marker())
                .collect();
        }
        let mut targets = Vec::new();
        let mut aimed_ahead = vec![false; train.visits.len()];
        for (index, visit) in train.visits.iter().enumerate().rev() {
            let more_follow = visit.next.iter().any(|&next| aimed_ahead[next]) && !train.is_stated_end(index);
            aimed_ahead[index] = more_follow || visit.aimed.is_some();
            if let Some(aimed) =
                visit.aimed.filter(|_| self == Self::Stops || !more_follow || visit.passengers.is_some())
            {
                targets.push((index, aimed));
            }
        }
        if targets.is_empty() {
            // Against the soonest end, so that a slower one of several last visits costs what it loses.
            let (starts, visits) = (train.planned_starts(), &train.visits);
            let is_last =
                |&at: &usize| !visits[at].is_marker() && visits[at].next.iter().all(|&next| visits[next].is_marker());
            let soonest = (0..visits.len()).filter(is_last).map(|last| starts[last]).min().unwrap_or_default();
            return (0..visits.len()).filter(is_last).map(|last| (last, soonest)).collect();
        }
        targets.reverse();
        targets
    }
}

impl Instance {
    /// A copy whose own costs are those of `objective`.
    pub fn priced(&self, objective: Objective, measure: Measure) -> Instance {
        let mut priced = self.clone();
        for train in &mut priced.trains {
            let curves = objective.curves(train, measure);
            train.visits.iter_mut().for_each(|visit| visit.costs.clear());
            for (visit, curve) in curves {
                train.visits[visit].costs.push(curve);
            }
        }
        priced
    }
}

impl FromStr for Objective {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let unknown = || ParseError(format!("`{text}` is not one of file, steps[:A,B,C], stairs[:S] and linear"));
        let (name, numbers) = match text.split_once(':') {
            Some((name, list)) => {
                (name, list.split(',').map(|n| n.trim().parse().map_err(|_| unknown())).collect::<Result<_, _>>()?)
            }
            None => (text, Vec::<i64>::new()),
        };
        match (name, numbers.as_slice()) {
            ("file", []) => Ok(Self::File),
            ("linear", []) => Ok(Self::Linear),
            ("steps", []) => Ok(Self::STEPS),
            ("stairs", []) => Ok(Self::STAIRS),
            ("steps", &[a, b, c]) => Self::Steps([a, b, c]).validate(),
            ("stairs", &[width]) => Self::Stairs(width).validate(),
            _ => Err(unknown()),
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::File => f.write_str("file"),
            Self::Linear => f.write_str("linear"),
            Self::STEPS => f.write_str("steps"),
            Self::STAIRS => f.write_str("stairs"),
            Self::Steps([a, b, c]) => write!(f, "steps:{a},{b},{c}"),
            Self::Stairs(width) => write!(f, "stairs:{width}"),
        }
    }
}

impl FromStr for Measure {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "final" => Ok(Self::Final),
            "stops" => Ok(Self::Stops),
            "everywhere" => Ok(Self::Everywhere),
            _ => Err(ParseError(format!("`{text}` is not one of final, stops and everywhere"))),
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Final => "final",
            Self::Stops => "stops",
            Self::Everywhere => "everywhere",
        })
    }
}
