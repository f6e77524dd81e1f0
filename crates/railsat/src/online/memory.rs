//! A state as JSON, for journals and saved states.
//!
//! A saved state is an ordinary instance, which carries this under the key `dispatcher`. Fixing the past loses what a
//! later report may need, so the problem is stored a second time, as it is without the past.

use std::sync::Arc;

use railsat_formats as formats;
use railsat_model::{Cost, Instance, MAX_COST, MAX_TIME, Measure, Time};
use serde::{Deserialize, Serialize};
use serde_json::{Value, value::RawValue};

use super::{fingerprint::fingerprint, reference, run::Run, settings::Terms, state::State};
use crate::{Error, Result, json::line};

const VERSION: u32 = 1;

/// Files store it: add to it, and never change what is there.
#[derive(Serialize, Deserialize)]
pub(super) struct Memory {
    version: u32,
    /// That of the instance which carries it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fingerprint: Option<String>,
    now: Option<Time>,
    #[serde(default)]
    then_surplus: Cost,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    last_snapshot: Option<Time>,
    /// One for each train of `problem`.
    runs: Vec<Run>,
    problem: Box<RawValue>,
}

/// An instance in our JSON format, on one line.
pub(super) fn one_line(instance: &Instance) -> Box<RawValue> {
    // Line breaks in JSON are only ever white space.
    let text: String = formats::to_json(instance).lines().map(str::trim).collect();
    RawValue::from_string(text).expect("the writer gives JSON")
}

impl Memory {
    pub fn of(state: &State) -> Self {
        Self::with_problem(state, &state.base)
    }

    fn with_problem(state: &State, problem: &Instance) -> Self {
        let &State { now, then_surplus, last_snapshot, .. } = state;
        let runs = state.runs.iter().map(|run| Run::clone(run)).collect();
        Self { version: VERSION, fingerprint: None, now, then_surplus, last_snapshot, runs, problem: one_line(problem) }
    }

    /// # Errors
    /// With the cause, if it is of a later version or its parts do not fit together.
    pub fn into_state(self) -> Result<State, String> {
        let Self { version, now, then_surplus, last_snapshot, runs, problem, .. } = self;
        if version != VERSION {
            return Err(format!("it has version {version}, and this railsat reads version {VERSION}"));
        }
        let read = formats::read(problem.get().as_bytes(), "", &formats::ReadOptions::default());
        let base = read.map_err(|error| format!("its problem cannot be read: {}", error.cause))?;
        if runs.len() != base.trains.len() {
            return Err(format!("it has {} runs for {} trains", runs.len(), base.trains.len()));
        }
        if let Some((_, train)) = runs.iter().zip(&base.trains).find(|(run, train)| !run.fits(train)) {
            return Err(format!("what it says of train `{}` does not fit that train", train.name));
        }
        if now.is_some_and(|now| !(-MAX_TIME..=MAX_TIME).contains(&now))
            || !(-MAX_COST..=MAX_COST).contains(&then_surplus)
        {
            return Err("its clock or a cost is out of range".into());
        }
        Ok(State {
            base: Arc::new(base),
            now,
            runs: runs.into_iter().map(Arc::new).collect(),
            then_surplus,
            last_snapshot,
        })
    }
}

/// The state as an instance with its memory.
pub(super) fn saved(state: &State, terms: &Terms) -> Instance {
    let export = |instance: &Instance| reference::export(instance, &terms.engine, terms.measure);
    let mut saved = export(&state.problem(&terms.engine).instance);
    let problem = Instance { feed: None, ..export(&state.base) };
    let memory = Memory { fingerprint: Some(fingerprint(&saved)), ..Memory::with_problem(state, &problem) };
    // As a `Value` prints, so that a state equals itself after it has been through another program.
    let plain = serde_json::from_str::<Value>(&line(&memory)).map(|value| value.to_string());
    saved.dispatcher = plain.ok().map(Arc::from);
    saved
}

/// The memory that an instance carries.
pub(super) struct Recalled {
    state: State,
    /// Whether the instance is still as it was saved.
    is_exact: bool,
}

pub(super) fn recall(instance: &Instance) -> Result<Option<Recalled>> {
    let Some(text) = &instance.dispatcher else { return Ok(None) };
    let damaged = |cause: String| {
        Error::Invalid(format!("the saved state's `dispatcher` cannot be used: {cause}; remove that key to do without"))
    };
    let memory: Memory = serde_json::from_str(text).map_err(|cause| damaged(cause.to_string()))?;
    let is_exact = memory.fingerprint == Some(fingerprint(instance));
    Ok(Some(Recalled { state: memory.into_state().map_err(damaged)?, is_exact }))
}

impl Recalled {
    /// The problem that the dispatcher goes on with, if it is not the instance itself.
    pub fn exact_base(&self) -> Option<&Instance> {
        self.is_exact.then_some(&self.state.base)
    }

    pub fn into_state(self, instance: &Instance, measure: Measure, notes: &mut Vec<String>) -> State {
        let Self { state: mut old, is_exact } = self;
        if is_exact {
            let base = old.base_mut();
            (base.now, base.feed) = (None, instance.feed.clone());
            base.trains.iter_mut().for_each(|train| reference::fix(train, measure));
            return old;
        }
        // What was done to the instance since must not be lost, so it counts, and the memory only adds to it.
        notes.push(
            "the state has been changed since it was saved, so trains that had finished cannot be reported".into(),
        );
        let mut state = State::thawed(instance, measure);
        for (at, train) in instance.trains.iter().enumerate() {
            let is_alike =
                |&it: &usize| old.base.trains[it].visits.len() == train.visits.len() && old.runs[it].fits(train);
            if let Some(known) = old.base.train_named(&train.name).filter(is_alike) {
                let run = state.run_mut(at);
                let is_same_past = run.current() == old.runs[known].current();
                let Run { announced, reports, .. } = Run::clone(&old.runs[known]);
                (run.announced, run.reports) = (announced, if is_same_past { reports } else { Vec::new() });
            }
        }
        state
    }
}
