//! The parts of GTFS-Realtime that concern trip updates, as protobuf and in its JSON form.
//!
//! The fields and their numbers are those of `gtfs-realtime.proto`. All others are skipped.

use prost::Message;
use railsat_model::quoted;
use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

#[derive(Clone, PartialEq, Message)]
pub(super) struct FeedMessage {
    #[prost(message, optional, tag = "1")]
    pub header: Option<Header>,
    #[prost(message, repeated, tag = "2")]
    pub entity: Vec<Entity>,
}

#[derive(Clone, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct Header {
    #[prost(string, required, tag = "1")]
    #[serde(alias = "gtfsRealtimeVersion")]
    pub gtfs_realtime_version: String,
    /// 0 where the message is the full data set.
    #[prost(int32, optional, tag = "2")]
    #[serde(skip)]
    pub incrementality: Option<i32>,
    #[prost(int64, optional, tag = "3")]
    #[serde(deserialize_with = "number")]
    pub timestamp: Option<i64>,
}

#[derive(Clone, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct Entity {
    #[prost(string, required, tag = "1")]
    #[serde(skip)]
    pub id: String,
    #[prost(bool, optional, tag = "2")]
    #[serde(alias = "isDeleted")]
    pub is_deleted: Option<bool>,
    #[prost(message, optional, tag = "3")]
    #[serde(alias = "tripUpdate")]
    pub trip_update: Option<TripUpdate>,
}

#[derive(Clone, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct TripUpdate {
    #[prost(message, required, tag = "1")]
    pub trip: TripDescriptor,
    #[prost(message, repeated, tag = "2")]
    #[serde(alias = "stopTimeUpdate", deserialize_with = "list")]
    pub stop_time_update: Vec<StopTimeUpdate>,
    #[prost(int64, optional, tag = "4")]
    #[serde(deserialize_with = "number")]
    pub timestamp: Option<i64>,
    #[prost(int32, optional, tag = "5")]
    #[serde(deserialize_with = "number")]
    pub delay: Option<i32>,
    #[prost(message, optional, tag = "6")]
    #[serde(skip)]
    pub trip_properties: Option<TripProperties>,
}

/// What a duplicated trip is called, and when it sets out.
#[derive(Clone, PartialEq, Message)]
pub(super) struct TripProperties {
    #[prost(string, optional, tag = "1")]
    pub trip_id: Option<String>,
    #[prost(string, optional, tag = "2")]
    pub start_date: Option<String>,
    #[prost(string, optional, tag = "3")]
    pub start_time: Option<String>,
}

#[derive(Clone, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct TripDescriptor {
    #[prost(string, optional, tag = "1")]
    #[serde(alias = "tripId", deserialize_with = "text")]
    pub trip_id: Option<String>,
    #[prost(string, optional, tag = "2")]
    #[serde(alias = "startTime", deserialize_with = "text")]
    pub start_time: Option<String>,
    #[prost(string, optional, tag = "3")]
    #[serde(alias = "startDate", deserialize_with = "text")]
    pub start_date: Option<String>,
    #[prost(int32, optional, tag = "4")]
    #[serde(alias = "scheduleRelationship", deserialize_with = "trip_relationship")]
    pub schedule_relationship: Option<i32>,
    #[prost(string, optional, tag = "5")]
    #[serde(alias = "routeId", deserialize_with = "text")]
    pub route_id: Option<String>,
}

#[derive(Clone, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct StopTimeUpdate {
    #[prost(uint32, optional, tag = "1")]
    #[serde(alias = "stopSequence", deserialize_with = "number")]
    pub stop_sequence: Option<u32>,
    #[prost(message, optional, tag = "2")]
    pub arrival: Option<StopTimeEvent>,
    #[prost(message, optional, tag = "3")]
    pub departure: Option<StopTimeEvent>,
    #[prost(string, optional, tag = "4")]
    #[serde(alias = "stopId", deserialize_with = "text")]
    pub stop_id: Option<String>,
    #[prost(int32, optional, tag = "5")]
    #[serde(alias = "scheduleRelationship", deserialize_with = "stop_relationship")]
    pub schedule_relationship: Option<i32>,
}

#[derive(Clone, Copy, PartialEq, Message, Deserialize)]
#[serde(default)]
pub(super) struct StopTimeEvent {
    #[prost(int32, optional, tag = "1")]
    #[serde(deserialize_with = "number")]
    pub delay: Option<i32>,
    #[prost(int64, optional, tag = "2")]
    #[serde(deserialize_with = "number")]
    pub time: Option<i64>,
}

impl TripDescriptor {
    pub const SCHEDULED: i32 = 0;
    /// A departure of a frequency that has no exact times.
    pub const UNSCHEDULED: i32 = 2;
    pub const CANCELED: i32 = 3;
    pub const REPLACEMENT: i32 = 5;
    pub const DUPLICATED: i32 = 6;
    /// Cancelled, and hidden from passengers.
    pub const DELETED: i32 = 7;
    /// Each at its number.
    const RELATIONSHIPS: [&str; 9] =
        ["SCHEDULED", "ADDED", "UNSCHEDULED", "CANCELED", "", "REPLACEMENT", "DUPLICATED", "DELETED", "NEW"];
}

impl StopTimeUpdate {
    pub const SKIPPED: i32 = 1;
    pub const NO_DATA: i32 = 2;
    const RELATIONSHIPS: [&str; 4] = ["SCHEDULED", "SKIPPED", "NO_DATA", "UNSCHEDULED"];
}

/// The JSON form puts large numbers in quotes.
fn number<'de, D: Deserializer<'de>, T: TryFrom<i64>>(input: D) -> Result<Option<T>, D::Error> {
    let Some(text) = text(input)? else { return Ok(None) };
    let number = text.strip_suffix(".0").unwrap_or(&text).parse::<i64>().ok().and_then(|it| it.try_into().ok());
    number.map(Some).ok_or_else(|| de::Error::custom(format!("{} is not a whole number in range", quoted(&text))))
}

/// Tools that convert a feed may write an id that looks like a number as one.
fn text<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    match Value::deserialize(input)? {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(de::Error::custom("expected text or a number")),
    }
}

fn list<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<StopTimeUpdate>, D::Error> {
    Option::deserialize(input).map(Option::unwrap_or_default)
}

fn trip_relationship<'de, D: Deserializer<'de>>(input: D) -> Result<Option<i32>, D::Error> {
    relationship(input, &TripDescriptor::RELATIONSHIPS)
}

fn stop_relationship<'de, D: Deserializer<'de>>(input: D) -> Result<Option<i32>, D::Error> {
    relationship(input, &StopTimeUpdate::RELATIONSHIPS)
}

/// By its name or its number.
fn relationship<'de, D: Deserializer<'de>>(input: D, names: &[&str]) -> Result<Option<i32>, D::Error> {
    let Some(text) = text(input)? else { return Ok(None) };
    let named = (0..).zip(names).find(|(_, name)| !name.is_empty() && name.eq_ignore_ascii_case(&text));
    let number = named.map(|(number, _)| number).or(text.parse().ok());
    number.map(Some).ok_or_else(|| de::Error::custom(format!("{} is no schedule relationship", quoted(&text))))
}
