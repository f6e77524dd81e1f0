//! Rules between the events of trains.

use railsat_model::{self as model, Price, Purpose, Rule, RuleKind, Side, Stay};

use crate::{Cost, Error, Result, Time};

/// A train enters or leaves a place: a resource, else a station, else a [named](crate::Visit::named) visit.
#[derive(Clone, Debug)]
pub struct Event {
    train: String,
    places: Vec<String>,
    side: Side,
}

/// A least or greatest time from one event to another.
#[derive(Clone, Debug)]
#[must_use]
pub struct Link {
    name: Option<String>,
    ends: Ends,
    min: Option<Time>,
    max: Option<Time>,
    purpose: Purpose,
    price: Option<Amount>,
    passengers: Option<Cost>,
    keeps_platform: bool,
}

#[derive(Clone, Debug)]
enum Ends {
    Events([Event; 2]),
    /// The final arrival of one train, and the first departure of another.
    Trains([String; 2]),
}

#[derive(Clone, Copy, Debug)]
enum Amount {
    Fixed(Cost),
    Delay(Time),
}

impl Event {
    /// `train` enters `place`.
    pub fn enter(train: &str, place: &str) -> Self {
        Self { train: train.into(), places: vec![place.into()], side: Side::Enter }
    }

    /// `train` leaves `place`.
    pub fn leave(train: &str, place: &str) -> Self {
        Self { side: Side::Leave, ..Self::enter(train, place) }
    }

    /// The same at `place`, if the train goes there instead. No route may pass two of an event's places.
    #[must_use]
    pub fn or(mut self, place: &str) -> Self {
        self.places.push(place.into());
        self
    }

    pub(super) fn resolve(&self, instance: &model::Instance) -> Result<model::Event> {
        let mut whole = stay(instance, &self.train, &self.places[0])?;
        for place in &self.places[1..] {
            whole.visits.extend(stay(instance, &self.train, place)?.visits);
        }
        whole.visits.sort_unstable();
        whole.visits.dedup();
        Ok(model::Event { stay: whole, side: self.side })
    }
}

pub(super) fn stay(instance: &model::Instance, train: &str, place: &str) -> Result<Stay> {
    let train = instance.find_train(train)?;
    let visits = instance.find_visits(train, place);
    if visits.is_empty() {
        return Err(Error::Invalid(format!("train `{}` does not pass `{place}`", instance.trains[train].name)));
    }
    Ok(Stay { train, visits })
}

impl Link {
    /// A link that still needs [`Link::at_least`], [`Link::at_most`] or both.
    pub fn new(from: Event, to: Event) -> Self {
        Self::of(Ends::Events([from, to]), Purpose::Other, None)
    }

    /// Passengers change: `to` leaves `station` after `from` has arrived there.
    pub fn connection(from: &str, to: &str, station: &str) -> Self {
        let ends = Ends::Events([Event::enter(from, station), Event::leave(to, station)]);
        Self::of(ends, Purpose::Connection, Some(0)).named(format!("connection at {station} from {from} to {to}"))
    }

    /// The unit of `from` goes on as `to`, which sets out after that has made its final arrival.
    pub fn turnaround(from: &str, to: &str) -> Self {
        let ends = Ends::Trains([from.into(), to.into()]);
        Self::of(ends, Purpose::Turnaround, Some(0)).named(format!("turnaround from {from} to {to}"))
    }

    fn of(ends: Ends, purpose: Purpose, min: Option<Time>) -> Self {
        Self { name: None, ends, min, max: None, purpose, price: None, passengers: None, keeps_platform: false }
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

    /// It may be broken at this cost.
    pub fn price(mut self, cost: Cost) -> Self {
        self.price = Some(Amount::Fixed(cost));
        self
    }

    /// It may be broken at what this much delay would cost the waiting train from there on.
    pub fn price_of_delay(mut self, seconds: Time) -> Self {
        self.price = Some(Amount::Delay(seconds));
        self
    }

    /// How many of the [passengers](super::Visit::passengers) who alight take this connection.
    pub fn passengers(mut self, count: u32) -> Self {
        self.passengers = Some(count.into());
        self
    }

    /// The turning unit stands on one track from its arrival to its departure, with no release time between.
    pub fn keep_platform(mut self) -> Self {
        self.keeps_platform = true;
        self
    }

    /// `first_stops` has each train's first visit as it was written.
    pub(super) fn resolve(&self, instance: &model::Instance, first_stops: &[Stay]) -> Result<Rule> {
        let (from, to) = match &self.ends {
            Ends::Events([from, to]) => (from.resolve(instance)?, to.resolve(instance)?),
            Ends::Trains([from, to]) => {
                let (from, to) = (instance.find_train(from)?, instance.find_train(to)?);
                (instance.arrival(from), instance.departure(first_stops[to].clone()))
            }
        };
        let price = self.price.map(|amount| match amount {
            Amount::Fixed(cost) => Price::Fixed(cost),
            Amount::Delay(seconds) => Price::Delay { at: instance.onward_from(&to.stay), seconds, passengers: None },
        });
        let link = model::Link {
            purpose: self.purpose,
            passengers: self.passengers,
            ..model::Link::new(from, to, self.min, self.max)
        };
        Ok(Rule { name: self.name.clone(), price, kind: RuleKind::Link(link) })
    }

    /// Keeps the platform, if that was asked for. `rule` is this link as resolved.
    pub(super) fn keep_platform_in(&self, instance: &mut model::Instance, rule: &Rule) -> Result<()> {
        if self.keeps_platform { instance.keep_platform_of(rule).map_err(Error::Invalid) } else { Ok(()) }
    }
}
