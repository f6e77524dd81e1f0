//! A schedule as trip updates, for a journey planner.

use prost::Message;
use railsat_model::{Feed, Instance, Schedule, Time, Trip, TripCall, format_time};

use super::message::{
    Entity, FeedMessage, Header, StopTimeEvent, StopTimeUpdate, TripDescriptor, TripProperties, TripUpdate,
};
use crate::{Error, calendar::DAY};

const FULL_DATASET: i32 = 0;
const SECOND_PART: &str = " (second part)";

/// A schedule that the checker accepts as GTFS-Realtime protobuf, with every stop that is still to come.
///
/// # Errors
/// If the instance comes from no GTFS feed.
pub fn schedule_to_realtime(instance: &Instance, schedule: &Schedule) -> Result<Vec<u8>, Error> {
    let feed = instance.feed.as_deref();
    let feed = feed.ok_or_else(|| Error::new("only the trains of a GTFS feed can be written as GTFS-Realtime"))?;
    let now = instance.now.unwrap_or(0);
    let entities = |(trip, calls): (&Trip, Vec<TripCall>)| {
        let start = trip.start_time.map_or(String::new(), |start| format!("@{}", with_seconds(start)));
        let id = format!("{}/{}{start}", trip.service_date, trip.id);
        let updates = updates(feed, trip, &calls, now).into_iter().zip(["", SECOND_PART]);
        updates.filter_map(move |(update, part)| {
            Some(Entity { id: format!("{id}{part}"), is_deleted: None, trip_update: Some(update?) })
        })
    };
    let header = Header {
        gtfs_realtime_version: "2.0".into(),
        incrementality: Some(FULL_DATASET),
        timestamp: Some((feed.origin + now).max(0)),
    };
    let entity = feed.trips.iter().zip(feed.calls(instance, schedule)).flat_map(entities).collect();
    Ok(FeedMessage { header: Some(header), entity }.encode_to_vec())
}

/// The trip's update, and that of its second part if it has a gap. As one trip, it would carry passengers across.
fn updates(feed: &Feed, trip: &Trip, calls: &[TripCall], now: Time) -> [Option<TripUpdate>; 2] {
    let end = calls.iter().position(|call| call.passage.is_some_and(|it| it.departure.is_none()));
    let Some(gap) = end.map(|end| end + 1).filter(|&gap| calls[gap..].iter().any(|call| call.is_served)) else {
        return [update(feed, trip, calls, now), None];
    };
    let unserved = |call: &TripCall| TripCall { passage: None, is_served: false, ..*call };
    let first: Vec<TripCall> = calls[..gap].iter().copied().chain(calls[gap..].iter().map(unserved)).collect();
    let second = update(feed, trip, &calls[gap..], now).map(|mut second| {
        let sequence = calls[gap..].iter().find_map(|call| Some(trip.stop_times[call.row?].sequence));
        let before = (0..trip.stop_times.len()).take_while(|&row| Some(trip.stop_times[row].sequence) < sequence);
        let skipped = |row: usize| stop(feed, trip, &TripCall { row: Some(row), passage: None, is_served: false });
        second.stop_time_update.splice(..0, before.filter_map(skipped));
        second.trip.schedule_relationship = Some(TripDescriptor::DUPLICATED);
        let sets_out = trip.stop_times[0]
            .times
            .map(|(_, departure)| departure + if trip.service_date == feed.date { 0 } else { DAY });
        second.trip_properties = Some(TripProperties {
            trip_id: Some(format!("{}{SECOND_PART}", trip.id)),
            start_date: second.trip.start_date.clone(),
            start_time: trip.start_time.or(sets_out).map(with_seconds),
        });
        second
    });
    [update(feed, trip, &first, now), second]
}

/// `None` if the trip is over.
fn update(feed: &Feed, trip: &Trip, calls: &[TripCall], now: Time) -> Option<TripUpdate> {
    let is_to_come = |call: &TripCall| {
        let published = || Some(trip.stop_times[call.row?].times?.1);
        call.passage.and_then(|it| it.departure.or(it.arrival)).or_else(published).is_some_and(|time| time >= now)
    };
    let coming = &calls[calls.iter().position(is_to_come)?..];
    let is_cancelled = TripCall::cancel_trip(calls);
    let descriptor = TripDescriptor {
        trip_id: Some(trip.id.clone()),
        start_time: trip.start_time.map(with_seconds),
        start_date: Some(trip.service_date.replace('-', "")),
        schedule_relationship: Some(if is_cancelled { TripDescriptor::CANCELED } else { TripDescriptor::SCHEDULED }),
        route_id: Some(trip.route.clone()),
    };
    let stops: Vec<StopTimeUpdate> = coming.iter().filter_map(|call| stop(feed, trip, call)).collect();
    let stop_time_update = if is_cancelled { Vec::new() } else { stops };
    Some(TripUpdate { trip: descriptor, stop_time_update, timestamp: None, delay: None, trip_properties: None })
}

fn stop(feed: &Feed, trip: &Trip, call: &TripCall) -> Option<StopTimeUpdate> {
    let (row, passage) = (&trip.stop_times[call.row?], call.passage.filter(|_| call.is_served));
    let event = |time: Option<Time>, published: Option<Time>| {
        let delay = time.zip(published).and_then(|(time, published)| (time - published).try_into().ok());
        time.map(|time| StopTimeEvent { delay, time: Some(feed.origin + time) })
    };
    Some(StopTimeUpdate {
        stop_sequence: Some(row.sequence),
        arrival: event(passage.and_then(|it| it.arrival), row.times.map(|times| times.0)),
        departure: event(passage.and_then(|it| it.departure), row.times.map(|times| times.1)),
        stop_id: Some(row.stop.clone()),
        schedule_relationship: (!call.is_served).then_some(StopTimeUpdate::SKIPPED),
    })
}

fn with_seconds(time: Time) -> String {
    format_time(time, true) + if time % 60 == 0 { ":00" } else { "" }
}
