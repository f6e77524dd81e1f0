//! Writes the published trips behind the trains, a trip a line.

use railsat_model::{Feed, Portion, StopTime, Trip};

use crate::json_writing::{Fields, block, list, string};

pub(super) fn write(Feed { date, zone, origin, stations, certainty, trips }: &Feed) -> String {
    let stops: Vec<String> = stations.iter().map(|(stop, station)| list([string(stop), string(station)])).collect();
    Fields::default()
        .with("date", string(date))
        .with("zone", string(zone))
        .with("origin", origin)
        .maybe("certainty", text(certainty))
        .with("stops", block(&stops, 2))
        .with("trips", block(&trips.iter().map(trip).collect::<Vec<_>>(), 2))
        .end()
}

fn trip(Trip { id, short_name, route, route_name, service_date, start_time, stop_times, portions }: &Trip) -> String {
    let portion = |Portion { train, first, last }: &Portion| {
        Fields::default().with("train", string(train)).with("first", first).with("last", last).end()
    };
    Fields::default()
        .with("id", string(id))
        .maybe("short_name", text(short_name))
        .maybe("route", text(route))
        .maybe("route_name", text(route_name))
        .with("service_date", string(service_date))
        .maybe("start_time", *start_time)
        .with("portions", list(portions.iter().map(portion)))
        .with("stop_times", list(stop_times.iter().map(stop_time)))
        .end()
}

fn stop_time(StopTime { stop, sequence, times, skipped }: &StopTime) -> String {
    Fields::default()
        .with("stop", string(stop))
        .with("sequence", sequence)
        .maybe("arrival", times.filter(|(arrival, departure)| arrival != departure).map(|(arrival, _)| arrival))
        .maybe("departure", times.map(|(_, departure)| departure))
        .maybe("skipped", skipped.then_some(true))
        .end()
}

fn text(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| string(text))
}
