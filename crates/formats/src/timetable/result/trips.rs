//! The result for a GTFS feed: the calls of its trains, under the trips and the stops that the feed knows.

use railsat_model::{Feed, Instance, Schedule, Time, Trip, TripCall};

use super::{
    Cell, delay,
    notes::{CANCELLED, NOT_SERVED, Notes},
    time,
};

/// They follow those of a timetable's result.
pub(super) const HEADINGS: [&str; 5] = ["note", "service_date", "trip_id", "stop_id", "stop_sequence"];

/// Trip by trip. Of a trip from the day before, there is what happens from midnight on.
pub(super) fn rows(instance: &Instance, feed: &Feed, schedule: &Schedule, notes: &Notes) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (trip, calls) in feed.trips.iter().zip(feed.calls(instance, schedule)) {
        let unserved = if TripCall::cancel_trip(&calls) { CANCELLED } else { NOT_SERVED };
        for call in &calls {
            let times = times(trip, call);
            if trip.service_date == feed.date || times.iter().any(|(planned, new)| planned.or(*new).is_some()) {
                let moments = times.into_iter().flat_map(|times| moment(instance, times, call.is_served));
                let decided = call.passage.map(|it| notes.at(it.train, Some(it.station), [it.arrival, it.departure]));
                let note =
                    if call.is_served || call.row.is_none() { decided.as_deref().unwrap_or("") } else { unserved };
                let start = names(instance, feed, trip, call).into_iter().chain(moments);
                rows.push(start.chain(details(instance, trip, call, note)).collect());
            }
        }
    }
    rows
}

/// The published and the new time, of the arrival and of the departure.
fn times(trip: &Trip, call: &TripCall) -> [(Option<Time>, Option<Time>); 2] {
    let published = |unless: usize| trip.stop_times[call.row.filter(|&row| row != unless)?].times;
    let arrival = [published(0).map(|it| it.0), call.passage.and_then(|it| it.arrival)];
    let departure = [published(trip.stop_times.len() - 1).map(|it| it.1), call.passage.and_then(|it| it.departure)];
    [arrival, departure].map(|times| times.map(|time| time.filter(|&time| time >= 0)).into())
}

fn moment(instance: &Instance, (planned, new): (Option<Time>, Option<Time>), is_served: bool) -> [Cell; 3] {
    let late = planned.zip(new).filter(|_| is_served).map(|(planned, new)| delay(instance, new - planned));
    let [planned, new] = [planned, new].map(|it| it.map(|it| time(instance, it)));
    [planned, new, late].map(|cell| cell.unwrap_or(Cell::Empty))
}

/// The train and the station.
fn names(instance: &Instance, feed: &Feed, trip: &Trip, call: &TripCall) -> [Cell; 2] {
    let names = match call.passage {
        Some(it) => [Some(&*instance.trains[it.train].name), Some(&*instance.stations[it.station].name)],
        None => [
            trip.portions.iter().rfind(|portion| Some(portion.first) <= call.row).map(|portion| &*portion.train),
            call.row.and_then(|row| feed.station_of(&trip.stop_times[row])),
        ],
    };
    names.map(|name| Cell::Text(name.unwrap_or("").to_owned()))
}

/// The track, and the cells under the [`HEADINGS`].
fn details(instance: &Instance, trip: &Trip, call: &TripCall, note: &str) -> impl Iterator<Item = Cell> {
    let holds = call.passage.into_iter().flat_map(|it| &instance.trains[it.train].visits[it.visit].uses);
    let tracks: Vec<&str> = holds.map(|hold| instance.resources[hold.resource].name.as_str()).collect();
    let row = call.row.map(|row| &trip.stop_times[row]);
    let tracks = tracks.join("+");
    let texts = [&*tracks, note, &trip.service_date, &trip.id, row.map_or("", |row| &row.stop)];
    let sequence = row.map_or(Cell::Empty, |row| Cell::Number(row.sequence.into()));
    texts.map(|text| Cell::Text(text.to_owned())).into_iter().chain([sequence])
}
