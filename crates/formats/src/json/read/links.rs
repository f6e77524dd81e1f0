//! Reads links, and their shorthands: connections, turnarounds, units and frequencies.

use railsat_model::{Event, Link, Price, Purpose, Rule, RuleKind, Side, Stay, Time};

use super::{
    measures::passengers,
    network,
    stays::{SIDES, STAY_KEYS, Trains},
    values::{cost, duration, either, label, object, offset, one_of},
};
use crate::{
    Error,
    json::{PURPOSES, version::usual_purpose},
    json_reading::{Node, Object},
};

/// The least and the greatest time.
type Window = (Time, Option<Time>);

pub(super) fn link(trains: Trains, rule: &Object, version: i64) -> Result<Rule, Error> {
    let (from, to) = (trains.event(rule.need("from")?)?, trains.event(rule.need("to")?)?);
    let (name, price) = (rule.read("name", label)?, rule.read("price", |node| price(trains, node, &to.stay))?);
    let purpose = rule.read("purpose", |node| one_of(node, &PURPOSES))?;
    let purpose = purpose.unwrap_or_else(|| usual_purpose(version, name.as_deref()));
    let link = Link {
        purpose,
        passengers: passengers(rule)?,
        ..Link::new(from, to, rule.read("min", offset)?, rule.read("max", offset)?)
    };
    Ok(Rule { name, price, kind: RuleKind::Link(link) })
}

pub(super) fn connection(trains: Trains, rule: &Object) -> Result<Rule, Error> {
    let station = trains.builder.stations().name(network::station(trains.builder, rule.need("station")?)?);
    let stay = |key: &str| trains.stay_of(trains.train(rule.need(key)?)?, rule);
    let ends = [stay("from")?.enter(), stay("to")?.leave()];
    shorthand(trains, rule, (&format!("connection at {station}"), Purpose::Connection), ends, window(rule)?)
}

pub(super) fn turnaround(trains: Trains, rule: &Object) -> Result<Rule, Error> {
    turn(trains, rule, [rule.need("from")?, rule.need("to")?])
}

/// A turnaround from each of its trains to the next.
pub(super) fn unit(trains: Trains, rule: &Object) -> Result<Vec<Rule>, Error> {
    let worked = rule.need("trains")?.list()?;
    worked.iter().try_for_each(|&train| trains.departure(train).map(drop))?;
    worked.windows(2).map(|pair| turn(trains, rule, [pair[0], pair[1]])).collect()
}

fn turn(trains: Trains, rule: &Object, [from, to]: [Node; 2]) -> Result<Rule, Error> {
    let ends = [trains.arrival(from)?, trains.departure(to)?];
    shorthand(trains, rule, ("turnaround", Purpose::Turnaround), ends, window(rule)?)
}

pub(super) fn frequency(trains: Trains, rule: &Object) -> Result<Vec<Rule>, Error> {
    either(rule, "every", "min")?;
    either(rule, "every", "max")?;
    let window = match (rule.read("every", duration)?, rule.read("tolerance", duration)?) {
        (Some(every), tolerance) => (every - tolerance.unwrap_or(0), Some(every + tolerance.unwrap_or(0))),
        (None, None) if rule.get("min").or(rule.get("max")).is_some() => window(rule)?,
        _ => return Err(rule.node.error("a frequency needs `every` and perhaps `tolerance`, or else `min` or `max`")),
    };
    let event = |train: Node| match (rule.get("station"), rule.get("resource"), rule.get("event")) {
        (None, None, None) => trains.departure(train),
        (station, _, side) => {
            let usual = if station.is_some() { Side::Leave } else { Side::Enter };
            let stay = trains.stay_of(trains.train(train)?, rule)?;
            Ok(Event { stay, side: side.map_or(Ok(usual), |side| one_of(side, &SIDES))? })
        }
    };
    let events: Vec<Event> = rule.need("trains")?.list()?.into_iter().map(event).collect::<Result<_, Error>>()?;
    if events.len() < 2 {
        return Err(rule.node.error("a frequency needs two trains or more"));
    }
    let link = |pair: &[Event]| {
        shorthand(trains, rule, ("frequency", Purpose::Other), [pair[0].clone(), pair[1].clone()], window)
    };
    events.windows(2).map(link).collect()
}

fn shorthand(
    trains: Trains,
    rule: &Object,
    (kind, purpose): (&str, Purpose),
    [from, to]: [Event; 2],
    (min, max): Window,
) -> Result<Rule, Error> {
    let [first, second] = [&from, &to].map(|event| trains.name(event.stay.train));
    let name = rule.read("name", label)?.unwrap_or_else(|| format!("{kind} from {first} to {second}"));
    let price = rule.read("price", |node| price(trains, node, &to.stay))?;
    Ok(Rule {
        name: Some(name),
        price,
        kind: RuleKind::Link(Link { purpose, passengers: passengers(rule)?, ..Link::new(from, to, Some(min), max) }),
    })
}

/// A cost, or a delay whose cost it is. That delay is by default at `waiting` and all that comes after.
fn price(trains: Trains, node: Node, waiting: &Stay) -> Result<Price, Error> {
    if !node.is_object() {
        return cost(node).map(Price::Fixed);
    }
    let price = object(node, &["delay", "at", "passengers"])?;
    let at = match price.read("at", |at| object(at, STAY_KEYS))? {
        None => trains.builder.instance.onward_from(waiting),
        // A saved state may have outlived all the visits.
        Some(at) if at.read("visit", Node::one_or_more)?.is_some_and(|visits| visits.is_empty()) => {
            Stay { train: trains.train(at.need("train")?)?, visits: Vec::new() }
        }
        Some(at) => trains.stay(at.node)?,
    };
    Ok(Price::Delay { at, seconds: duration(price.need("delay")?)?, passengers: passengers(&price)? })
}

fn window(rule: &Object) -> Result<Window, Error> {
    match (rule.read("min", duration)?.unwrap_or(0), rule.read("max", duration)?) {
        (min, Some(max)) if max < min => Err(rule.node.error("`max` is less than `min`")),
        window => Ok(window),
    }
}
