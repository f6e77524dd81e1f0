//! Reads the published trips behind the trains.

use railsat_model::{Feed, Portion, StopTime, Trip};

use super::values::{label, object, seconds};
use crate::{
    Error,
    json_reading::{Node, Object},
};

pub(super) fn read(node: Node) -> Result<Feed, Error> {
    let feed = object(node, &["date", "zone", "origin", "certainty", "stops", "trips"])?;
    let stop = |node: Node| match node.list()?[..] {
        [id, station] => Ok((label(id)?, label(station)?)),
        _ => Err(node.error("a stop is a list of its id and its station")),
    };
    Ok(Feed {
        date: date(feed.need("date")?)?,
        zone: label(feed.need("zone")?)?,
        origin: seconds(feed.need("origin")?)?,
        certainty: text(&feed, "certainty")?,
        stations: each(&feed, "stops", stop)?,
        trips: each(&feed, "trips", trip)?,
    })
}

fn trip(node: Node) -> Result<Trip, Error> {
    let keys = ["id", "short_name", "route", "route_name", "service_date", "start_time", "stop_times", "portions"];
    let trip = object(node, &keys)?;
    let stop_times: Vec<StopTime> = each(&trip, "stop_times", stop_time)?;
    Ok(Trip {
        id: label(trip.need("id")?)?,
        short_name: text(&trip, "short_name")?,
        route: text(&trip, "route")?,
        route_name: text(&trip, "route_name")?,
        service_date: date(trip.need("service_date")?)?,
        start_time: trip.read("start_time", seconds)?,
        portions: each(&trip, "portions", |node| portion(node, stop_times.len()))?,
        stop_times,
    })
}

fn stop_time(node: Node) -> Result<StopTime, Error> {
    let row = object(node, &["stop", "sequence", "arrival", "departure", "skipped"])?;
    let (arrival, departure) = (row.read("arrival", seconds)?, row.read("departure", seconds)?);
    let sequence = row.need("sequence")?;
    Ok(StopTime {
        stop: label(row.need("stop")?)?,
        sequence: u32::try_from(sequence.integer()?).map_err(|_| sequence.expected("a stop_sequence"))?,
        times: arrival.or(departure).zip(departure.or(arrival)),
        skipped: row.read("skipped", Node::boolean)?.unwrap_or(false),
    })
}

fn portion(node: Node, rows: usize) -> Result<Portion, Error> {
    let portion = object(node, &["train", "first", "last"])?;
    let (first, last) = (portion.need("first")?.index()?, portion.need("last")?.index()?);
    if first > last || last >= rows {
        return Err(node.error("`first` and `last` must be in order among the trip's `stop_times`, counted from 0"));
    }
    Ok(Portion { train: label(portion.need("train")?)?, first, last })
}

fn date(node: Node) -> Result<String, Error> {
    let date = node.text()?.parse::<jiff::civil::Date>();
    date.map(|date| date.to_string()).map_err(|_| node.expected("a date such as \"2026-03-11\""))
}

fn text(object: &Object, key: &str) -> Result<String, Error> {
    object.read(key, label).map(Option::unwrap_or_default)
}

fn each<T, C: FromIterator<T>>(
    object: &Object,
    key: &str,
    read: impl Fn(Node) -> Result<T, Error>,
) -> Result<C, Error> {
    object.list(key)?.into_iter().map(read).collect()
}
