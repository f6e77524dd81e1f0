//! `railsat online`: one line in, one line out.

use std::path::Path;

use serde::Serialize;
use serde_json::{json, value::RawValue};

use super::{Change, Dispatcher, Update, memory::one_line};
use crate::{
    Control, Cost, Decision, Result, Solution, Stats, Time, TrainPlan,
    json::{Head, line},
};

#[derive(Serialize)]
struct Answer<'a, T> {
    #[serde(flatten)]
    result: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    what_if: Option<WhatIf>,
    #[serde(skip_serializing_if = "Option::is_none")]
    saved: Option<&'a Path>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<Box<RawValue>>,
}

#[derive(Serialize)]
struct WhatIf {
    extra_cost: Option<Cost>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Form<'a> {
    Whole(&'a Solution),
    Changes(Box<Changes<'a>>),
}

/// A result object with `changed_trains` and `left_trains` in place of `trains` and `holds`.
#[derive(Serialize)]
struct Changes<'a> {
    #[serde(flatten)]
    head: Head,
    changed_trains: Vec<TrainPlan<'a>>,
    left_trains: &'a [String],
    now: Option<Time>,
    settled_cost: Cost,
    changes: Vec<Change>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    decisions: Vec<Decision>,
    #[serde(skip_serializing_if = "Option::is_none")]
    change_cost: Option<Cost>,
    notes: &'a [String],
    stats: Stats,
}

impl<'a> Changes<'a> {
    fn of(solution: &'a Solution) -> Self {
        Self {
            head: Head::of(solution),
            changed_trains: solution.changed_trains().collect(),
            left_trains: solution.left_trains(),
            now: solution.instance().now(),
            settled_cost: solution.instance().0.settled_cost,
            changes: solution.changes(),
            decisions: solution.decisions(),
            change_cost: solution.change_cost(),
            notes: solution.notes(),
            stats: solution.stats(),
        }
    }
}

impl Solution {
    /// A dispatcher's answer with [only what has changed](crate::Options::only_changes), on one line.
    pub fn changes_to_json(&self) -> String {
        line(&Changes::of(self))
    }
}

impl Dispatcher {
    /// Answers one line of `railsat online` with one line, without a line break.
    ///
    /// The answer is a result object, or `{"error": "…"}` for a bad update, which changes nothing. A `save` update
    /// writes to the path that it names, and a `realtime` update reads one. So lines from a source that is not trusted
    /// should be parsed as an [`Update`] and looked at first.
    pub fn answer(&mut self, line: &str) -> String {
        self.answer_with(line, Control::new())
    }

    /// [`Dispatcher::answer`], with a callback or a way to cancel.
    pub fn answer_with(&mut self, line: &str, control: Control<'_>) -> String {
        self.try_answer(line, control).unwrap_or_else(|error| json!({ "error": error.to_string() }).to_string())
    }

    fn try_answer(&mut self, text: &str, control: Control<'_>) -> Result<String> {
        let update: Update = text.parse()?;
        let solution = self.apply_with(&update, control)?;
        let result = match (self.terms.settings.only_changes, &update) {
            (false, _) => Form::Whole(&solution),
            (true, Update::Save { .. }) => {
                let (changed_trains, left_trains, changes, notes) = Default::default();
                let change_cost = solution.change_cost().map(|_| 0);
                let unchanged =
                    Changes { changed_trains, left_trains, changes, change_cost, notes, ..Changes::of(&solution) };
                Form::Changes(Box::new(unchanged))
            }
            (true, _) => Form::Changes(Box::new(Changes::of(&solution))),
        };
        let mut answer = Answer { result, what_if: None, saved: None, instance: None };
        match &update {
            Update::WhatIf { .. } => {
                let costs = solution.objective().zip(self.solution().objective());
                answer.what_if = Some(WhatIf { extra_cost: costs.map(|(with, without)| with - without) });
            }
            Update::Save { path: Some(path) } => answer.saved = Some(path),
            Update::Save { path: None } => answer.instance = Some(one_line(&self.instance().0)),
            _ => {}
        }
        Ok(line(&answer))
    }
}
