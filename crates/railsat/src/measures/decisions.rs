//! What a solution does beyond waiting, and what waiting alone would cost.

use std::fmt;

use railsat_model::DecisionKind;
use serde::{Deserialize, Serialize, Serializer};

use crate::{Cost, Solution, Time};

/// One departure from the timetable that somebody must act on. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// What is done.
    #[serde(serialize_with = "word")]
    pub kind: DecisionKind,
    /// To which train.
    pub train: String,
    /// When it takes effect: the planned start of a cancelled train, the arrival of one that ends, else a departure.
    pub time: Time,
    /// Where it takes effect.
    pub station: Option<String>,
    /// Where a run on the other track ends.
    pub until_station: Option<String>,
    /// The train that gets the unit, that gave it, or that is not waited for.
    pub other_train: Option<String>,
    /// Whether it was stated, or follows from what was, and so was no choice of the solver.
    pub is_fact: bool,
    text: String,
}

/// The outcome of the same problem with no measure allowed. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waiting {
    /// The cost of the best such schedule that was found.
    pub objective: Option<Cost>,
    /// None costs less; `None` if there is no such schedule at all.
    pub lower_bound: Option<Cost>,
}

/// What a solve with measures tells beside its schedule.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Comparison {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting: Option<Waiting>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
}

fn word<S: Serializer>(kind: &DecisionKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind.word())
}

impl Solution {
    /// What is cancelled, turned, sent over the other track or not waited for, in time order.
    pub fn decisions(&self) -> Vec<Decision> {
        let instance = self.instance().model();
        let name = |station: Option<usize>| station.map(|at| instance.stations[at].name.clone());
        let decisions = self.schedule().map(|schedule| schedule.decisions(instance)).unwrap_or_default();
        let named = |it: railsat_model::Decision| Decision {
            text: it.describe(instance),
            kind: it.kind,
            train: instance.trains[it.train].name.clone(),
            time: it.time,
            station: name(it.station),
            until_station: name(it.until_station),
            other_train: it.other_train,
            is_fact: it.is_fact,
        };
        decisions.into_iter().map(named).collect()
    }

    /// What waiting alone comes to, if measures were allowed in a [`solve`](crate::solve).
    pub fn waiting(&self) -> Option<Waiting> {
        self.comparison.waiting
    }

    /// What was assumed about turning and changing track, and which choices were left out. Show these to the user.
    pub fn assumptions(&self) -> &[String] {
        &self.comparison.assumptions
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Waiting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.objective, self.lower_bound) {
            (_, None) => f.write_str("With waiting alone there is no schedule."),
            (None, Some(bound)) => write!(f, "Waiting alone would cost at least {bound}; no such schedule was found."),
            (Some(cost), Some(bound)) if cost <= bound => write!(f, "Waiting alone would cost {cost}."),
            (Some(cost), Some(bound)) => write!(f, "Waiting alone would cost {cost}, or at best {bound}."),
        }
    }
}
