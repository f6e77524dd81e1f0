//! `railsat online`: one line in, one line out.

use std::path::Path;

use serde::Serialize;
use serde_json::{json, value::RawValue};

use super::{Dispatcher, Update};
use crate::{Control, Cost, Result, Solution, json::line};

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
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

impl Dispatcher {
    /// Answers one line of `railsat online` with one line, without a line break.
    ///
    /// The answer is a result object, or `{"error": "…"}` for a bad update, which changes nothing. A `save` update
    /// writes to the path that it names, so lines from a source that is not trusted should be parsed as an
    /// [`Update`] and looked at first.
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
        let mut answer = Answer { solution: &solution, what_if: None, saved: None, instance: None };
        match &update {
            Update::WhatIf { .. } => {
                let costs = solution.objective().zip(self.solution().objective());
                answer.what_if = Some(WhatIf { extra_cost: costs.map(|(with, without)| with - without) });
            }
            Update::Save { path: Some(path) } => answer.saved = Some(path),
            Update::Save { path: None } => {
                // Line breaks in JSON are only ever white space.
                let one_line: String = self.instance().to_json().lines().map(str::trim).collect();
                answer.instance = RawValue::from_string(one_line).ok();
            }
            _ => {}
        }
        Ok(line(&answer))
    }
}
