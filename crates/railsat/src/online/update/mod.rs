//! The updates that a dispatcher takes, in Rust and as the JSON objects of `railsat online`.

mod constructors;
mod snapshot;

use std::{path::PathBuf, str::FromStr};

use railsat_formats::{parse_duration, parse_time};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

use crate::{Cost, Error, FileError, Result, Time, Train};
pub use snapshot::Snapshot;

/// One message to a [`Dispatcher`](crate::Dispatcher). Make one with a constructor, or parse it from JSON.
///
/// In JSON, `op` is the variant's name in snake case, and the other keys are its fields.
/// A `place` names a resource, else a station, else a visit; its key is `resource`, `station` or `visit`.
#[derive(Clone, Debug, Serialize, Deserialize)]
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
    /// The train entered a place at `since`, and was still there at `at`: by default now. A time after the clock
    /// advances the clock.
    #[non_exhaustive]
    Position {
        train: String,
        #[serde(rename = "resource", alias = "station", alias = "visit")]
        place: String,
        #[serde(default, deserialize_with = "optional_time")]
        since: Option<Time>,
        #[serde(default, deserialize_with = "optional_time")]
        at: Option<Time>,
    },
    /// The train had not begun its run at `at`, by default now, whatever the plan says.
    #[non_exhaustive]
    NotStarted {
        train: String,
        #[serde(default, deserialize_with = "optional_time")]
        at: Option<Time>,
    },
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
    /// The train does not run, at no cost. Unlike with [`Update::CancelTrain`], its unit stays where it is, so the
    /// unit's next trips are cancelled too until one can be worked from there.
    #[non_exhaustive]
    CancelTrip { train: String },
    /// The train ends at a station on its way, at no cost.
    #[non_exhaustive]
    Terminate { train: String, station: String },
    /// One track between two neighbouring stations serves both directions in a period. `from` is by default now.
    #[non_exhaustive]
    SingleLine {
        between: [String; 2],
        #[serde(default, deserialize_with = "optional_time")]
        from: Option<Time>,
        #[serde(deserialize_with = "time")]
        until: Time,
    },
    /// Trains that enter a resource, or a track between two neighbouring stations, in a period take `seconds` longer.
    #[non_exhaustive]
    SpeedRestriction {
        resource: Option<String>,
        between: Option<[String; 2]>,
        #[serde(deserialize_with = "duration")]
        seconds: Time,
        #[serde(default, deserialize_with = "optional_time")]
        from: Option<Time>,
        #[serde(deserialize_with = "time")]
        until: Time,
    },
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
    /// A GTFS-Realtime snapshot of trip updates, for an instance that comes from the same operator's feed.
    #[non_exhaustive]
    Realtime { snapshot: Snapshot },
    /// Several updates with one solve and one answer. If one is bad, none is kept.
    #[non_exhaustive]
    Batch { updates: Vec<Update> },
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
pub struct NewTrain(pub(in crate::online) Source);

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

/// Only a train that was given as JSON can be written.
impl Serialize for NewTrain {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let Source::Json(text) = &self.0 else { return Err(ser::Error::custom("the train was not given as JSON")) };
        serde_json::from_str::<Value>(text).map_err(ser::Error::custom)?.serialize(output)
    }
}

impl From<Train> for NewTrain {
    fn from(train: Train) -> Self {
        Self(Source::Built(train))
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
