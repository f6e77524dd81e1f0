//! Rules between the events of trains.

use railsat_model::{self as model, Side};

use crate::{Result, Time, lookup};

/// A train enters or leaves a place: a resource, else a station, else a [named](crate::Visit::named) visit.
#[derive(Clone, Debug)]
pub struct Event {
    train: String,
    place: String,
    side: Side,
}

/// A least or greatest time from one event to another.
#[derive(Clone, Debug)]
#[must_use]
pub struct Link {
    name: Option<String>,
    ends: [Event; 2],
    min: Option<Time>,
    max: Option<Time>,
}

impl Event {
    /// `train` enters `place`.
    pub fn enter(train: &str, place: &str) -> Self {
        Self { train: train.into(), place: place.into(), side: Side::Enter }
    }

    /// `train` leaves `place`.
    pub fn leave(train: &str, place: &str) -> Self {
        Self { side: Side::Leave, ..Self::enter(train, place) }
    }

    pub(super) fn resolve(&self, instance: &model::Instance) -> Result<model::Event> {
        Ok(model::Event { stay: stay(instance, &self.train, &self.place)?, side: self.side })
    }
}

pub(super) fn stay(instance: &model::Instance, train: &str, place: &str) -> Result<model::Stay> {
    let train = lookup::train(instance, train)?;
    Ok(model::Stay { train, visits: lookup::visits(instance, train, place)? })
}

impl Link {
    /// A link that still needs [`Link::at_least`], [`Link::at_most`] or both.
    pub fn new(from: Event, to: Event) -> Self {
        Self { name: None, ends: [from, to], min: None, max: None }
    }

    /// The least time; it may be negative.
    pub fn at_least(mut self, seconds: Time) -> Self {
        self.min = Some(seconds);
        self
    }

    /// The greatest time; it may be negative.
    pub fn at_most(mut self, seconds: Time) -> Self {
        self.max = Some(seconds);
        self
    }

    /// A label for messages.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    pub(super) fn resolve(&self, instance: &model::Instance) -> Result<model::Rule> {
        let (from, to) = (self.ends[0].resolve(instance)?, self.ends[1].resolve(instance)?);
        Ok(model::Rule::new(self.name.clone(), model::RuleKind::Link(model::Link::new(from, to, self.min, self.max))))
    }
}
