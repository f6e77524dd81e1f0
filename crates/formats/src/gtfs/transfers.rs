//! The timed transfers of `transfers.txt`, as connections between the day's trains.

use std::collections::{BTreeMap, HashMap};

use railsat_model::{Purpose, Time};

use super::{archive::Archive, day::Day, feed::Feed, table::Table};
use crate::{Error, timetable::Wait};

/// `transfer_type` where the departing train waits, and where passengers stay aboard.
const TIMED: [u32; 2] = [1, 4];
/// A transfer that names no trips joins trains that are planned this close, beyond its own least time.
const TIMED_WINDOW: Time = 5 * 60;
/// One that names both trips joins them up to this far apart.
const NAMED_WINDOW: Time = 6 * 3600;
const MAX_CONNECTIONS: usize = 200_000;
/// The pairs of an arrival and a departure that are looked at.
const MAX_PAIRS: usize = 50_000_000;

/// A trip's arrival at a stop, or its departure.
#[derive(Clone, Copy)]
struct Moment {
    time: Time,
    trip: usize,
    stop: usize,
    /// The course, and its point.
    place: (usize, usize),
    /// The station that the train comes from, or goes to.
    beside: usize,
}

/// One side of a row; what is empty fits all.
struct Side<'a> {
    stop: &'a str,
    route: &'a str,
    trip: &'a str,
}

/// A connection for each two trains that a timed transfer joins.
pub(super) fn connections(
    archive: &mut Archive,
    feed: &Feed,
    day: &Day,
    notes: &mut Vec<String>,
) -> Result<Vec<Wait>, Error> {
    let mut waits: BTreeMap<_, Time> = BTreeMap::new();
    if let Some(mut table) = Table::open(archive, "transfers.txt", "transfer_type")? {
        let [arrivals, departures] = moments(feed, day);
        let from = ["from_stop_id", "from_route_id", "from_trip_id"].map(|heading| table.column(heading));
        let to = ["to_stop_id", "to_route_id", "to_trip_id"].map(|heading| table.column(heading));
        let [kind, least] = ["transfer_type", "min_transfer_time"].map(|heading| table.column(heading));
        let mut pairs = 0;
        while table.advance()? {
            if !table.number(kind)?.is_some_and(|kind| TIMED.contains(&kind)) {
                continue;
            }
            let [from, to] =
                [from, to].map(|it| it.map(|it| table.get(it))).map(|[stop, route, trip]| Side { stop, route, trip });
            let least = Time::from(table.number(least)?.unwrap_or(0));
            let is_named = !from.trip.is_empty() && !to.trip.is_empty();
            let window = if is_named { NAMED_WINDOW } else { least + TIMED_WINDOW };
            let leaving = to.among(feed, &departures, &mut pairs);
            for arrival in from.among(feed, &arrivals, &mut pairs) {
                let later = &leaving[leaving.partition_point(|it| it.time < arrival.time)..];
                for departure in later.iter().take_while(|it| it.time <= arrival.time + window) {
                    let planned = departure.time - arrival.time;
                    pairs += 1;
                    if arrival.place.0 != departure.place.0
                        && (is_named || (planned >= least && leads_on(feed, arrival, *departure)))
                    {
                        let known = waits.entry((arrival.place, departure.place)).or_default();
                        *known = least.min(planned).max(*known);
                    }
                }
                if waits.len() > MAX_CONNECTIONS || pairs > MAX_PAIRS {
                    return Err(
                        table.error(format!("the transfers make more than the limit of {MAX_CONNECTIONS} connections"))
                    );
                }
            }
        }
    }
    notes.push(format!("Trains wait for each other in {} timed transfers.", waits.len()));
    let wait = |((arriving, departing), least)| Wait {
        name: "timed transfer".into(),
        arriving,
        departing,
        least,
        purpose: Purpose::Connection,
        passengers: None,
        keeps_platform: false,
    };
    Ok(waits.into_iter().map(wait).collect())
}

/// Nobody changes to go back the way that they came, or to stay on their own route.
fn leads_on(feed: &Feed, arrival: Moment, departure: Moment) -> bool {
    arrival.beside != departure.beside && feed.trips.list[arrival.trip].route != feed.trips.list[departure.trip].route
}

/// The day's arrivals and its departures, each by station.
fn moments(feed: &Feed, day: &Day) -> [HashMap<usize, Vec<Moment>>; 2] {
    let mut moments: [HashMap<usize, Vec<Moment>>; 2] = Default::default();
    for &seat in day.trips.values().flatten() {
        let (piece, trip) = (seat.piece, seat.piece.run.trip);
        for (index, halt) in feed.halts[trip].iter().enumerate().take(piece.last + 1).skip(piece.first) {
            let (rows, place) = (&feed.trips.list[trip].rows[halt.rows.clone()], day.point(seat, index));
            let Some(times) = halt.times.filter(|_| rows.iter().any(|row| !row.passes)) else { continue };
            let arrival = (index > piece.first).then(|| (times.0, rows[0].stop, place.1 - 1));
            let departure = (index < piece.last).then(|| (times.1, rows[rows.len() - 1].stop, place.1 + 1));
            for (moments, moment) in moments.iter_mut().zip([arrival, departure]) {
                let Some((time, stop, beside)) = moment else { continue };
                let (time, beside) = (time + piece.run.shift, day.courses[place.0].points[beside].station);
                moments.entry(halt.station).or_default().push(Moment { time, trip, stop, place, beside });
            }
        }
    }
    moments
}

impl Side<'_> {
    /// The moments that it names, in time order. `looked_at` counts the work.
    fn among(&self, feed: &Feed, moments: &HashMap<usize, Vec<Moment>>, looked_at: &mut usize) -> Vec<Moment> {
        let stop = feed.stops.ids.find(self.stop);
        let station = match stop {
            Some(stop) => feed.stations.of_stop.get(&stop).copied().into_iter().collect(),
            // A transfer between two trips may leave the stops out; it is then at an end of each.
            None => {
                let halts = feed.trips.by_id.get(self.trip).filter(|_| self.stop.is_empty()).map(|&it| &feed.halts[it]);
                halts
                    .into_iter()
                    .flat_map(|it| it.first().into_iter().chain(it.last()))
                    .map(|it| it.station)
                    .collect::<Vec<_>>()
            }
        };
        let fits = |moment: &Moment| {
            let trip = &feed.trips.list[moment.trip];
            stop.is_none_or(|stop| feed.stops.lies_in(moment.stop, stop))
                && (self.trip.is_empty() || self.trip == trip.id)
                && (self.route.is_empty() || self.route == feed.trips.routes[trip.route].id)
        };
        let there = station.iter().filter_map(|station| moments.get(station)).flatten().copied();
        let mut found: Vec<Moment> = there.inspect(|_| *looked_at += 1).filter(fits).collect();
        found.sort_by_key(|moment| moment.time);
        found
    }
}
