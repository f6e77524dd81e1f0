//! Trip updates in and out.

use railsat_formats::{Realtime, read_file, schedule_to_realtime};
use railsat_model::{Instance, Measure, Objective};
use serde_json::{Value, json};

use super::{DAY, Files, as_planned, on, result};
use crate::common::public_files;

/// Midnight in Oslo.
const ORIGIN: i64 = 1_773_183_600;

fn at(hours: i64, minutes: i64) -> i64 {
    ORIGIN + 3600 * hours + 60 * minutes
}

fn line() -> Instance {
    Files::of(&["1 A 08:00 B 08:10 C 08:20 D 08:30", "2 A 09:00 B 09:10-09:12 C 09:20 D 09:30"]).read(&on(DAY))
}

fn snapshot(now: i64, updates: &[Value]) -> Realtime {
    let entities: Vec<Value> = updates.iter().map(|update| json!({"id": "e", "tripUpdate": update})).collect();
    let message = json!({"header": {"gtfsRealtimeVersion": "2.0", "timestamp": now.to_string()}, "entity": entities});
    Realtime::read(message.to_string().as_bytes(), "updates.json").unwrap()
}

/// The instance after the updates, and the notes.
fn after(mut instance: Instance, now: i64, updates: &[Value]) -> (Instance, String) {
    let news = snapshot(now, updates).news(&instance).unwrap();
    assert_eq!(news.apply(&mut instance), [""; 0]);
    assert_eq!(instance.validate(), Ok(()));
    (instance, news.notes.join("\n"))
}

/// The new departure, or at the end the arrival, in each row of a trip.
fn times(instance: &Instance, trip: &str) -> String {
    let rows = result(instance);
    let rows = rows.iter().map(|row| row.split(',').collect::<Vec<_>>()).filter(|cells| cells[11] == trip);
    let time = |cells: Vec<&str>| {
        [cells[9], cells[6], cells[3]].into_iter().find(|it| !it.is_empty()).unwrap()[..5].to_owned()
    };
    rows.map(time).collect::<Vec<_>>().join(" ")
}

fn stops(trip: &str, stops: Value) -> Value {
    json!({"trip": {"tripId": trip}, "stopTimeUpdate": stops})
}

#[test]
fn the_nearest_event_is_taken_and_later_forecasts_are_not() {
    let update = stops(
        "1",
        json!([{"stopId": "C", "arrival": {"time": at(8, 27)}}, {"stopId": "D", "arrival": {"delay": 1800}}]),
    );
    let (instance, notes) = after(line(), at(8, 25), &[update]);
    assert_eq!(times(&instance, "1"), "08:07 08:17 08:27 08:37");
    assert_eq!(as_planned(&instance).cost(&instance, Objective::File, Measure::Final), 2 * 420, "at C and D");
    assert!(notes.starts_with("The updates of 08:25 match 1 of 1 trips. Late by a minute or more: 1;"), "{notes}");
}

#[test]
fn a_stop_that_the_updates_omit_has_been_left() {
    let update = stops("1", json!([{"stopSequence": 30, "arrival": {"delay": 900}}]));
    assert_eq!(times(&after(line(), at(8, 15), &[update]).0, "1"), "08:04 08:14 08:35 08:45");
}

#[test]
fn time_and_stop_id_outrank_delay_and_sequence() {
    let update = stops("2", json!([{"stopId": "A", "stopSequence": 20, "departure": {"time": at(9, 5), "delay": 0}}]));
    assert_eq!(times(&after(line(), at(8, 50), &[update]).0, "2"), "09:05 09:16 09:24 09:34");
}

#[test]
fn a_train_that_has_made_up_time_is_believed() {
    let late = |stop: &str, delay: i64| json!({"stop_id": stop, "departure": {"delay": delay}});
    let update = stops("1", json!([late("A", 300), late("B", 120), late("C", 60)]));
    assert_eq!(times(&after(line(), at(8, 15), &[update]).0, "1"), "08:05 08:12 08:21 08:31");
}

#[test]
fn a_delay_of_the_whole_trip_counts() {
    let (instance, _) =
        after(line(), at(8, 50), &[json!({"trip": {"routeId": "R", "startTime": "09:00:00"}, "delay": 240})]);
    assert_eq!(times(&instance, "2"), "09:04 09:15 09:23 09:33");
}

#[test]
fn what_cannot_be_matched_is_counted_and_named() {
    let updates = [
        stops("9", json!([])),
        json!({"trip": {"tripId": "X", "scheduleRelationship": "ADDED"}}),
        json!({"trip": {"tripId": "1", "startDate": "20260312"}, "delay": 600}),
        stops(
            "2",
            json!([{"stopId": "Z", "arrival": {"delay": 60}}, {"stopId": "B", "arrival": {"time": at(33, 10)}}]),
        ),
    ];
    let (instance, notes) = after(line(), at(8, 15), &updates);
    assert_eq!(instance, line());
    for part in [
        "match 1 of 4",
        "lacks (1): `X`",
        "day (1): `9`",
        "start time (1): `1`",
        "`2` at `Z`",
        "`2` at `B`",
        "on time: 1.",
    ] {
        assert!(notes.contains(part), "{part} in {notes}");
    }
}

#[test]
fn a_frequency_is_told_by_its_start_and_a_night_trip_by_the_time() {
    let files = Files::of(&["M A 00:00 B 00:05", "N B 23:50 C 24:20"]);
    let instance =
        files.with("frequencies", "trip_id,start_time,end_time,headway_secs\nM,08:00:00,08:20:00,600\n").read(&on(DAY));
    let updates = [
        json!({"trip": {"tripId": "M", "startTime": "08:10:00"}, "delay": 60}),
        json!({"trip": {"tripId": "M"}, "delay": 600}),
        stops("N", json!([{"stopId": "C", "arrival": {"delay": 120}}])),
    ];
    let (instance, notes) = after(instance, at(0, 5), &updates);
    assert_eq!((&*times(&instance, "M"), &*times(&instance, "N")), ("08:00 08:05 08:11 08:16", "23:50 24:20 00:22"));
    assert!(notes.contains("several trips (1): `M`"), "{notes}");
}

#[test]
fn updates_of_another_day_and_damaged_files_are_refused() {
    let error = snapshot(at(80, 0), &[]).news(&line()).unwrap_err().to_string();
    assert_eq!(error, "updates.json: the updates are of 2026-03-14, but the trains are those of 2026-03-11");
    let instance = line();
    let whole = schedule_to_realtime(&instance, &as_planned(&instance)).unwrap();
    let files: [(&[u8], &str); 5] = [
        (&whole[..whole.len() - 3], "cut off at byte"),
        (b"", "no `header`"),
        (b"<html>Forbidden</html>", "not GTFS-Realtime"),
        (br#"{"error": "no key"}"#, "no `header`"),
        (
            b"{\"header\": {},\n\"entity\": [\n{\"tripUpdate\": {\"delay\": \"5m\"}}]}",
            "x:3: `5m` is not a whole number",
        ),
    ];
    for (bytes, message) in files {
        let error = Realtime::read(bytes, "x").unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn our_forecast_read_back_gives_the_same_times() {
    let update = stops("1", json!([{"stopId": "C", "arrival": {"delay": 420}}]));
    let (mut late, _) = after(line(), at(8, 25), &[update]);
    late.now = Some(at(8, 25) - ORIGIN);
    let forecast = Realtime::read(&schedule_to_realtime(&late, &as_planned(&late)).unwrap(), "new.pb").unwrap();
    assert_eq!(forecast.timestamp(), Some(at(8, 25)));
    let mut again = line();
    forecast.news(&again).unwrap().apply(&mut again);
    assert_eq!(result(&again), result(&late));
}

#[test]
fn caltrains_updates_all_match() {
    for path in public_files("feeds", "pb").into_iter().filter(|path| path.ends_with("caltrain.pb")) {
        let mut instance = read_file(&path.with_extension("zip"), &on("2023-11-07")).unwrap();
        let news = Realtime::read(&std::fs::read(path).unwrap(), "").unwrap().news(&instance).unwrap();
        assert!(news.notes[0].starts_with("The updates of 17:05:34 match 19 of 19 trips."), "{:?}", news.notes);
        news.apply(&mut instance);
        assert!(result(&instance).iter().any(|row| row.contains(",17:09:38,14.63,") && row.ends_with(",310,70112,4")));
    }
}
