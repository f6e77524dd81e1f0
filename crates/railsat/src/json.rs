//! The result object, which scripts rely on: add to it, and never change what is there.

use serde::{Serialize, Serializer};

use crate::{Change, Cost, Hold, Solution, Stats, Time, TrainPlan};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    status: &'static str,
    objective: Option<Cost>,
    lower_bound: Cost,
    #[serde(skip_serializing_if = "Option::is_none")]
    then: Option<Then>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trains: Option<Vec<TrainPlan<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<Vec<Hold>>,
    #[serde(flatten)]
    online: Option<Online<'a>>,
    stats: Stats,
}

#[derive(Serialize)]
struct Then {
    objective: Cost,
    lower_bound: Cost,
}

#[derive(Serialize)]
struct Online<'a> {
    now: Option<Time>,
    settled_cost: Cost,
    changes: Vec<Change>,
    notes: &'a [String],
}

/// Writes the result object.
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let instance = self.instance().model();
        Document {
            version: VERSION,
            status: self.status_name(),
            objective: self.objective(),
            lower_bound: self.lower_bound(),
            then: self.outcome().then.map(|(objective, lower_bound)| Then { objective, lower_bound }),
            trains: self.schedule().map(|_| self.trains().collect()),
            holds: self.schedule().map(|_| self.holds()),
            online: self.online.as_ref().map(|_| Online {
                now: instance.now,
                settled_cost: instance.settled_cost,
                changes: self.changes(),
                notes: self.notes(),
            }),
            stats: self.stats(),
        }
        .serialize(serializer)
    }
}

impl Solution {
    /// The result object that `railsat solve --json` prints, on one line.
    pub fn to_json(&self) -> String {
        line(self)
    }
}

pub(crate) fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}
