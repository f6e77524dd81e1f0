//! The updates as Rust programs write them.

use std::ops::Range;

use super::{NewTrain, Snapshot, Update};
use crate::{Cost, Time};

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
        Self::Position { train: train.into(), place: place.into(), since: since.into(), at: None }
    }

    /// A [position](Update::position) that was seen at the time `at`, and may be out of date.
    pub fn position_at(train: &str, place: &str, since: impl Into<Option<Time>>, at: Time) -> Self {
        Self::Position { train: train.into(), place: place.into(), since: since.into(), at: Some(at) }
    }

    /// See [`Update::NotStarted`].
    pub fn not_started(train: &str) -> Self {
        Self::NotStarted { train: train.into(), at: None }
    }

    /// See [`Update::NotStarted`].
    pub fn not_started_at(train: &str, at: Time) -> Self {
        Self::NotStarted { train: train.into(), at: Some(at) }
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

    /// See [`Update::CancelTrip`].
    pub fn cancel_trip(train: &str) -> Self {
        Self::CancelTrip { train: train.into() }
    }

    /// See [`Update::Terminate`].
    pub fn terminate(train: &str, station: &str) -> Self {
        Self::Terminate { train: train.into(), station: station.into() }
    }

    /// See [`Update::SingleLine`].
    pub fn single_line(between: [&str; 2], period: Range<Time>) -> Self {
        Self::SingleLine { between: between.map(Into::into), from: Some(period.start), until: period.end }
    }

    /// A [speed restriction](Update::SpeedRestriction) on all tracks between two stations.
    pub fn speed_restriction(between: [&str; 2], seconds: Time, period: Range<Time>) -> Self {
        let (between, from) = (Some(between.map(Into::into)), Some(period.start));
        Self::SpeedRestriction { resource: None, between, seconds, from, until: period.end }
    }

    /// A [speed restriction](Update::SpeedRestriction) on one resource.
    pub fn speed_restriction_on(resource: &str, seconds: Time, period: Range<Time>) -> Self {
        let (resource, from) = (Some(resource.into()), Some(period.start));
        Self::SpeedRestriction { resource, between: None, seconds, from, until: period.end }
    }

    /// See [`Update::Realtime`]. It takes the content of a file: protobuf, or its JSON form.
    pub fn realtime(content: impl Into<Vec<u8>>) -> Self {
        Self::Realtime { snapshot: Snapshot::from(content.into()) }
    }

    /// See [`Update::Batch`].
    pub fn batch(updates: impl IntoIterator<Item = Update>) -> Self {
        Self::Batch { updates: updates.into_iter().collect() }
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
