//! The result object, which scripts rely on: add to it, and never change what is there.

use railsat_formats as formats;
use serde::{Deserialize, Serialize, Serializer};

use crate::{
    Change, Charge, Conflict, Cost, Decision, Error, Hold, Instance, Options, Solution, Stats, Status, Time, TrainPlan,
    Waiting, measures::Comparison, output::status_name,
};

const VERSION: u32 = 1;

/// The keys with which every answer begins.
#[derive(Serialize)]
pub(crate) struct Head {
    version: u32,
    status: &'static str,
    objective: Option<Cost>,
    lower_bound: Cost,
    #[serde(skip_serializing_if = "Option::is_none")]
    then: Option<Then>,
}

impl Head {
    pub fn of(solution: &Solution) -> Self {
        Self {
            version: VERSION,
            status: status_name(solution.status()),
            objective: solution.objective(),
            lower_bound: solution.lower_bound(),
            then: solution.outcome().then.map(|(objective, lower_bound)| Then { objective, lower_bound }),
        }
    }
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    head: Head,
    #[serde(skip_serializing_if = "Option::is_none")]
    trains: Option<Vec<TrainPlan<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    holds: Option<Vec<&'a Hold>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    costs: Option<&'a [Charge]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    timetable_conflicts: &'a [Conflict],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    decisions: Vec<Decision>,
    #[serde(flatten)]
    comparison: &'a Comparison,
    #[serde(flatten)]
    online: Option<Online>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<&'a [String]>,
    stats: Stats,
}

#[derive(Serialize, Deserialize)]
struct Then {
    objective: Cost,
    lower_bound: Cost,
}

#[derive(Serialize)]
struct Online {
    now: Option<Time>,
    settled_cost: Cost,
    changes: Vec<Change>,
    #[serde(skip_serializing_if = "Option::is_none")]
    change_cost: Option<Cost>,
}

/// What a result object states beside its schedule.
#[derive(Deserialize)]
struct Claims {
    status: String,
    objective: Option<Cost>,
    lower_bound: Cost,
    then: Option<Then>,
    waiting: Option<Waiting>,
    #[serde(default)]
    assumptions: Vec<String>,
}

/// Writes the result object.
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (instance, account) = (self.instance().model(), self.account());
        Document {
            head: Head::of(self),
            trains: self.schedule().map(|_| self.trains().collect()),
            holds: self.schedule().map(|_| account.holds().collect()),
            costs: self.schedule().map(|_| account.charges.as_slice()),
            timetable_conflicts: &account.timetable_conflicts,
            warnings: account.warnings(),
            decisions: self.decisions(),
            comparison: &self.comparison,
            online: self.online.as_ref().map(|_| Online {
                now: instance.now,
                settled_cost: instance.settled_cost,
                changes: self.changes(),
                change_cost: self.change_cost(),
            }),
            notes: Some(self.notes()).filter(|notes| self.online.is_some() || !notes.is_empty()),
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

    /// Reads back a result object of `instance`, solved with `options`. The schedule is checked again; its cost and
    /// the bounds are taken as stated.
    ///
    /// # Errors
    /// [`Error::Invalid`] if this is no result for the instance.
    pub fn from_json(instance: &Instance, options: &Options, json: &str) -> Result<Self, Error> {
        let invalid = |cause: String| Error::Invalid(format!("this is no result for the instance: {cause}"));
        let claims: Claims = serde_json::from_str(json).map_err(|cause| invalid(cause.to_string()))?;
        let instance = instance.with_measures();
        let options = options.resolve(&instance.0);
        let status = match claims.objective {
            None if claims.status == "infeasible" => Status::Infeasible,
            None => Status::Unknown,
            Some(cost) if cost <= claims.lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
        };
        let mut outcome = Self::bare_outcome(status, claims.lower_bound);
        if claims.objective.is_some() {
            let stated = formats::read_schedule(json.as_bytes(), "", &instance.0);
            let schedule = stated.map_err(|cause| invalid(cause.to_string()))?.schedule;
            railsat_model::check(&instance.0, &schedule).map_err(|broken| invalid(broken[0].to_string()))?;
            (outcome.schedule, outcome.objective) = (Some(schedule), claims.objective);
        }
        outcome.then = claims.then.map(|then| (then.objective, then.lower_bound));
        let mut solution = Self::from_outcome(instance, options, outcome);
        solution.comparison = Comparison { waiting: claims.waiting, assumptions: claims.assumptions }.into();
        Ok(solution)
    }
}

pub(crate) fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}
