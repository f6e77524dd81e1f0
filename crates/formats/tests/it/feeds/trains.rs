//! How stops become stations, and trips trains.

use railsat_formats::read_file;
use railsat_model::{Instance, Purpose, RuleKind};

use super::{DAY, Files, assert_runs_as_published, on, result};
use crate::common::project;

/// The least time of each link with this purpose.
fn links(instance: &Instance, purpose: Purpose) -> Vec<i64> {
    let least = |kind: &RuleKind| match kind {
        RuleKind::Link(link) if link.purpose == purpose => link.min,
        _ => None,
    };
    instance.rules.iter().filter_map(|rule| least(&rule.kind)).collect()
}

#[test]
fn our_own_feed_has_double_and_single_track_and_units() {
    let instance = read_file(&project("instances/feed"), &on(DAY)).unwrap();
    assert_runs_as_published(&instance);
    let mut tracks: Vec<_> = instance.sections.iter().map(|it| (it.ends, it.tracks.len())).collect();
    tracks.sort_unstable();
    assert_eq!(tracks.iter().map(|it| it.1).collect::<Vec<_>>(), [2, 2, 2, 2, 2, 1, 1, 1]);
    assert_eq!((instance.trains.len(), links(&instance, Purpose::Turnaround).len()), (32, 25));
}

#[test]
fn platforms_join_by_parent_or_by_name_and_namesakes_far_apart_do_not() {
    let stops = "stop_id,stop_name,stop_lat,stop_lon,parent_station\nP,Port,60,10,\nA,Port north,60,10,P\n\
                 B,Mill,60.1,10,\nC,Mill,60.101,10,\nD,Mill,60.3,10,\n";
    let instance =
        Files::of(&["1 A 08:00 B 08:10 D 08:20", "2 D 09:00 C 09:10 A 09:20"]).with("stops", stops).read(&on(DAY));
    let mut names: Vec<&str> = instance.station_names().collect();
    names.sort_unstable();
    assert_eq!(names, ["Mill (B)", "Mill (D)", "Port"]);
}

#[test]
fn an_express_passes_the_stations_between_and_untimed_rows_are_estimated() {
    let instance = Files::of(&["1 A 08:00 B ? C 08:20", "2 A 09:00 C 09:10"]).read(&on(DAY));
    assert_runs_as_published(&instance);
    let rows = result(&instance);
    assert_eq!(rows[1], "1,B,,08:10,,,08:10,,B track 1,,2026-03-11,1,B,20");
    assert_eq!(rows[4], "2,B,,09:05,,,09:05,,B track 1,,2026-03-11,2,,");
}

#[test]
fn a_frequency_makes_a_train_for_each_departure_before_its_end() {
    let files = Files::of(&["M A 00:00 B 00:05"]);
    let files = files.with("frequencies", "trip_id,start_time,end_time,headway_secs\nM,08:00:00,08:30:00,600\n");
    assert_eq!(files.trains(&on(DAY)), ["M@08:00", "M@08:10", "M@08:20"]);
    assert!(result(&files.read(&on(DAY)))[5].starts_with("M@08:20,B,08:25,"));
}

#[test]
fn a_block_runs_through_or_turns() {
    let files = Files::of(&["1:week:u A 08:00 B 08:10", "2:week:u B 08:10 C 08:20", "3:week:u C 08:23 A 08:43"]);
    let instance = files.read(&on(DAY));
    assert_eq!(instance.train_names().collect::<Vec<_>>(), ["1/2", "3"]);
    assert_eq!(links(&instance, Purpose::Turnaround), [180]);
    assert_eq!(instance.find_train("2"), Ok(0));
    let rows = result(&instance);
    assert!(rows[1].starts_with("1/2,B,08:10,08:10,0,,,,") && rows[1].ends_with(",1,B,20"), "{rows:?}");
    assert!(rows[2].starts_with("1/2,B,,,,08:10,08:10,0,") && rows[2].ends_with(",2,B,10"), "{rows:?}");
}

#[test]
fn trips_with_the_same_times_for_long_are_coupled() {
    let instance =
        Files::of(&["1 A 08:00 B 08:20 C 08:40-08:45 D 09:30", "2 B 08:20 C 08:40-08:55 D 09:40"]).read(&on(DAY));
    assert_runs_as_published(&instance);
    assert_eq!(instance.train_names().collect::<Vec<_>>(), ["1", "2 from C"]);
    assert_eq!(links(&instance, Purpose::Other), [300]);
    assert_eq!(result(&instance).len(), 7);
    assert_eq!(Files::of(&["1 A 08:00 B 08:10", "2 A 08:00 B 08:10"]).trains(&on(DAY)), ["1", "2"]);
}

#[test]
fn timed_transfers_are_connections_on_request() {
    let files = Files::of(&["1 A 08:00 B 08:10", "2:week::S B 08:14 C 08:24", "3:week::S B 09:00 C 09:10"]);
    let files =
        files.with("transfers", "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nB,B,1,120\nC,C,2,60\n");
    let mut options = on(DAY);
    assert!(links(&files.read(&options), Purpose::Connection).is_empty());
    options.feed.connections = true;
    assert_eq!(links(&files.read(&options), Purpose::Connection), [120]);
}

#[test]
fn a_late_train_recovers_its_share_and_one_on_time_is_not_early() {
    let mut options = on(DAY);
    options.recovery = 0.1;
    let files = Files::of(&["1 A 08:00 B 08:10 C 08:30"]);
    let mut instance = files.read(&options);
    assert!(result(&instance)[2].starts_with("1,C,08:30,08:30,0,"));
    railsat_formats::disturb(&mut instance, &["1 is 10 minutes late".parse().unwrap()]).unwrap();
    assert!(result(&instance)[2].starts_with("1,C,08:30,08:37,7,"));
    options.recovery = 5.0;
    files.assert_refused(&options, "from 0 % to 50 % of its running time, not 500 %");
}

#[test]
fn a_late_train_is_late_at_each_platform_of_a_station() {
    let mut instance = Files::of(&["1 A 08:00 A ? B 08:10"]).read(&on(DAY));
    railsat_formats::disturb(&mut instance, &["1 is 10 minutes late".parse().unwrap()]).unwrap();
    assert!(result(&instance)[0].starts_with("1,A,,,,08:00,08:10,10,"), "{:?}", result(&instance));
}
