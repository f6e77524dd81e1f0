//! The updates that a dispatcher takes, in Rust and as the JSON objects of `railsat online`.

use std::{ops::Range, path::PathBuf, str::FromStr};

use railsat_formats::{parse_duration, parse_time};
use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use crate::{Cost, Error, FileError, Result, Time, Train};

/// One message to a [`Dispatcher`](crate::Dispatcher). Make one with a constructor, or parse it from JSON.
///
/// In JSON, `op` is the variant's name in snake case, and the other keys are its fields.
/// A `place` names a resource, else a station, else a visit; its key is `resource`, `station` or `visit`.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "op", rename_all = "snake_case", deny_unknown_fields, expecting = "an object with an `op`")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Update {
    /// Before `until`, the train may not enter `resource`, or not leave `station`; with neither, not move on.
    #[non_exhaustive]
    Hold {
        train: String,
        resource: Option<String>,
        station: Option<String>,
        #[serde(deserialize_with = "time")]
        until: Time,
    },
    /// The train needs at least `seconds` at a place.
    #[non_exhaustive]
    RunningTime {
        train: String,
        #[serde(rename = "resource", alias = "station", alias = "visit")]
        place: String,
        #[serde(deserialize_with = "duration")]
        seconds: Time,
    },
    /// The train is at a place, and entered it at `since`. A time after the clock advances the clock.
    #[non_exhaustive]
    Position {
        train: String,
        #[serde(rename = "resource", alias = "station", alias = "visit")]
        place: String,
        #[serde(default, deserialize_with = "optional_time")]
        since: Option<Time>,
    },
    /// The train has not begun its run, whatever the plan says.
    #[non_exhaustive]
    NotStarted { train: String },
    /// No train may be on the resource in a period. Without `from` it begins as soon as the resource is clear.
    #[non_exhaustive]
    Close {
        resource: String,
        #[serde(default, deserialize_with = "optional_time")]
        from: Option<Time>,
        #[serde(deserialize_with = "time")]
        until: Time,
    },
    /// The resource is open in a period; by default at all times.
    #[non_exhaustive]
    Reopen {
        resource: String,
        #[serde(default, deserialize_with = "optional_time")]
        from: Option<Time>,
        #[serde(default, deserialize_with = "optional_time")]
        until: Option<Time>,
    },
    /// A new train on the known resources and stations.
    #[non_exhaustive]
    AddTrain { train: NewTrain },
    /// The train leaves the problem, with its rules and its cost.
    #[non_exhaustive]
    CancelTrain { train: String },
    /// All the train's costs are multiplied by `weight`.
    #[non_exhaustive]
    Priority { train: String, weight: Cost },
    /// One train goes before another: on `resource`, or wherever both are still to go.
    #[non_exhaustive]
    Order { first: String, second: String, resource: Option<String> },
    /// Takes back the imposed order: on `resource`, or everywhere.
    #[non_exhaustive]
    LiftOrder { first: String, second: String, resource: Option<String> },
    /// Sets the clock. What the announced plan does before that time is taken as done.
    #[non_exhaustive]
    Advance {
        #[serde(deserialize_with = "time")]
        to: Time,
    },
    /// Answers as `update` would, and keeps nothing.
    #[non_exhaustive]
    WhatIf { update: Box<Update> },
    /// Goes back to the state and the plan before the last update that was kept.
    #[non_exhaustive]
    Undo {},
    /// Writes the state as an instance file. Without a path, an answer line carries the instance.
    #[non_exhaustive]
    Save { path: Option<PathBuf> },
}

/// The train of [`Update::AddTrain`].
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Value")]
pub struct NewTrain(pub(super) Source);

#[derive(Clone, Debug)]
pub(super) enum Source {
    Built(Train),
    Json(String),
}

/// An entry of `trains` in railsat's JSON format.
impl From<Value> for NewTrain {
    fn from(value: Value) -> Self {
        Self(Source::Json(value.to_string()))
    }
}

impl From<Train> for NewTrain {
    fn from(train: Train) -> Self {
        Self(Source::Built(train))
    }
}

impl Update {
    /// The train may not enter `resource` before `until`. An earlier hold is never shortened.
    pub fn hold(train: &str, resource: &str, until: Time) -> Self {
        Self::Hold { train: train.into(), resource: Some(resource.into()), station: None, until }
    }

    /// The train may not leave `station` before `until`.
    pub fn hold_at(train: &str, station: &str, until: Time) -> Self {
        Self::Hold { train: train.into(), resource: None, station: Some(station.into()), until }
    }

    /// The train may not start, or not leave the place where it is, before `until`.
    pub fn hold_in_place(train: &str, until: Time) -> Self {
        Self::Hold { train: train.into(), resource: None, station: None, until }
    }

    /// See [`Update::RunningTime`].
    pub fn running_time(train: &str, place: &str, seconds: Time) -> Self {
        Self::RunningTime { train: train.into(), place: place.into(), seconds }
    }

    /// See [`Update::Position`]. Without `since`: when it was assumed to, or else now.
    pub fn position(train: &str, place: &str, since: impl Into<Option<Time>>) -> Self {
        Self::Position { train: train.into(), place: place.into(), since: since.into() }
    }

    /// See [`Update::NotStarted`].
    pub fn not_started(train: &str) -> Self {
        Self::NotStarted { train: train.into() }
    }

    /// See [`Update::Close`].
    pub fn close(resource: &str, period: Range<Time>) -> Self {
        Self::Close { resource: resource.into(), from: Some(period.start), until: period.end }
    }

    /// Ends all closures of `resource`.
    pub fn reopen(resource: &str) -> Self {
        Self::Reopen { resource: resource.into(), from: None, until: None }
    }

    /// Opens `resource` for a period.
    pub fn reopen_during(resource: &str, period: Range<Time>) -> Self {
        Self::Reopen { resource: resource.into(), from: Some(period.start), until: Some(period.end) }
    }

    /// See [`Update::AddTrain`].
    pub fn add_train(train: impl Into<NewTrain>) -> Self {
        Self::AddTrain { train: train.into() }
    }

    /// See [`Update::CancelTrain`].
    pub fn cancel_train(train: &str) -> Self {
        Self::CancelTrain { train: train.into() }
    }

    /// See [`Update::Priority`].
    pub fn priority(train: &str, weight: Cost) -> Self {
        Self::Priority { train: train.into(), weight }
    }

    /// See [`Update::Order`].
    pub fn order(first: &str, second: &str, resource: Option<&str>) -> Self {
        Self::Order { first: first.into(), second: second.into(), resource: resource.map(Into::into) }
    }

    /// See [`Update::LiftOrder`].
    pub fn lift_order(first: &str, second: &str, resource: Option<&str>) -> Self {
        Self::LiftOrder { first: first.into(), second: second.into(), resource: resource.map(Into::into) }
    }

    /// See [`Update::Advance`].
    pub fn advance(to: Time) -> Self {
        Self::Advance { to }
    }

    /// See [`Update::WhatIf`].
    pub fn what_if(update: Update) -> Self {
        Self::WhatIf { update: Box::new(update) }
    }

    /// See [`Update::Undo`].
    pub fn undo() -> Self {
        Self::Undo {}
    }
}

/// The longest update in JSON: room for a train of some hundred thousand visits.
const MAX_BYTES: usize = 16 << 20;

/// Parses one JSON object.
impl FromStr for Update {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').trim_start();
        if text.len() > MAX_BYTES {
            return Err(Error::Invalid(format!("an update may have at most {MAX_BYTES} bytes")));
        }
        if !text.starts_with('{') {
            return Err(Error::Invalid(r#"an update is a JSON object such as {"op": "advance", "to": 600}"#.into()));
        }
        serde_json::from_str(text).map_err(|cause| Error::Invalid(format!("cannot read the update: {cause}")))
    }
}

fn seconds<E: de::Error>(value: &Value, parse: fn(&str) -> Result<Time, FileError>) -> Result<Time, E> {
    match value {
        Value::String(text) => parse(text).map_err(|error| E::custom(error.cause)),
        _ => {
            value.as_i64().ok_or_else(|| E::custom("times and durations are whole seconds, or text such as \"08:15\""))
        }
    }
}

fn time<'de, D: Deserializer<'de>>(input: D) -> Result<Time, D::Error> {
    seconds(&Value::deserialize(input)?, parse_time)
}

fn optional_time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Time>, D::Error> {
    Option::<Value>::deserialize(input)?.map(|value| seconds(&value, parse_time)).transpose()
}

fn duration<'de, D: Deserializer<'de>>(input: D) -> Result<Time, D::Error> {
    seconds(&Value::deserialize(input)?, parse_duration)
}
