//! The line format.

use railsat_formats::{Format, write};
use railsat_model::{Instance, Measure};

use crate::common::{assert_refused, parse, public_files};

fn file(trains: &[&[&str]]) -> String {
    let row = |track: &&str| format!("{track} Train AimedDepartureTime=-20 WaitTime=30 BaseTime=5 RunTime=140\n");
    let block =
        |(id, tracks): (usize, &&[&str])| format!("\nTrainId={id}\n{}", tracks.iter().map(row).collect::<String>());
    trains.iter().enumerate().map(block).collect()
}

fn stops(instance: &Instance, train: usize) -> Vec<&str> {
    let between = instance.trains[train].visits.iter().skip(1).step_by(2);
    between.map(|visit| visit.station.map_or("?", |station| &instance.stations[station].name)).collect()
}

#[test]
fn rows_become_tracks_with_stops_between() {
    let instance = parse(&file(&[&["T1", "T2"]]));
    let train = &instance.trains[0];
    let seen: Vec<_> = train.visits.iter().map(|v| (v.earliest, v.min_duration, v.aimed, v.uses.len())).collect();
    let track = (Some(5), 140, Some(-20), 1);
    assert_eq!(seen, [track, (None, 30, None, 0), track, (None, 0, None, 0)]);
    assert_eq!(Measure::Final.targets(train), [(2, -20)]);
    assert!(instance.stations.is_empty() && !instance.has_costs());
}

#[test]
fn stations_follow_the_direction_of_travel() {
    let [a, b, c] = ["T8_S8_to_S9", "DT_T9_DT_S9_to_S10X", "T10_S10_to_S11"];
    let instance = parse(&file(&[&[c, b, a], &[a, b, c], &[a]]));
    assert_eq!(instance.stations.iter().map(|s| &s.name).collect::<Vec<_>>(), ["S8", "S9", "S10", "S11"]);
    assert_eq!(stops(&instance, 0), ["S10", "S9", "S8"]);
    assert_eq!(stops(&instance, 1), ["S9", "S10", "S11"]);
    assert_eq!(stops(&instance, 2), ["?"]);
}

#[test]
fn faults_are_placed() {
    let good = file(&[&["T1"], &["T2"]]);
    let cases = [
        ("RunTime=140", "RunTime=-1", 3, "negative"),
        ("WaitTime=30", "WaitTime=-1", 3, "negative"),
        ("BaseTime=5", "BaseTime=99999999999999999999", 3, "beyond"),
        ("BaseTime=5", "BaseTime=1.5", 3, "not a whole number"),
        ("BaseTime=5", "Basetime=5", 3, "did you mean `BaseTime`"),
        ("BaseTime=5", "RunTime=5", 3, "twice"),
        (" RunTime=140", "", 3, "no `RunTime`"),
        ("RunTime=140", "RunT", 3, "key=value"),
        ("T1 Train", "T1", 3, "starts with its track"),
        ("TrainId=1", "TrainId=0", 5, "used twice"),
        ("TrainId=1", "TrainId=", 5, "no id"),
        ("TrainId=1", "TrainId=1 Speed=3", 5, "unknown key"),
        ("TrainId=1", "TrainId=2\nTrainId=1", 5, "no rows"),
        ("TrainId=0", "", 3, "before any row"),
        ("TrainId=1\nT2 Train", "\nT2 Train1", 6, "missing"),
    ];
    for (from, to, line, cause) in cases {
        assert_refused(&good.replacen(from, to, 1), line, cause);
    }
}

#[test]
fn public_files_are_written_as_they_are_read() {
    for path in public_files("lines", "txt") {
        let instance = parse(&std::fs::read_to_string(path).unwrap());
        let written = write(&instance, Format::Lines).unwrap();
        assert!(parse(&written.text) == instance && written.notes.is_empty());
    }
}
