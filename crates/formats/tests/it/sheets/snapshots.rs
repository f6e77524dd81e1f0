use railsat_model::{Measure, Objective};

use super::{SNAPSHOT, assert_assumed, assert_refused, at, best, edited, read, visits};

const OFFLINE: &str = r#"Position="Offline" DelayInSeconds="90""#;

#[test]
fn each_position_gives_the_first_visit_and_the_earliest_times() {
    let instance = read(SNAPSHOT, "");
    assert_eq!(instance.trains.len(), 3);
    assert_eq!(visits(&instance, 0), "T1 07:58, Bø 08:03, T2 08:05, Cray 08:09");
    assert_eq!(visits(&instance, 1), "Bø 07:56:30, T1 07:57, Aby 08:04");
    assert_eq!(visits(&instance, 2), "Aby 08:05:30, T1 08:05:30, Bø 08:10:30");
    assert!(instance.clock && instance.trains.iter().flat_map(|train| &train.visits).all(|it| it.latest.is_none()));
    assert_eq!(Measure::Final.targets(&instance.trains[0]), [(3, at("08:09"))]);
    // Train 2 waits 6 minutes for train 1, and train 3 waits 4:30 for it; each at two visits.
    let optimum = railsat_testkit::optimum(&instance, Objective::Linear, Measure::Everywhere, None);
    assert_eq!(optimum.unwrap().0, 2 * 360 + 2 * 270);
}

#[test]
fn a_second_track_serves_the_opposite_direction() {
    let file = edited(SNAPSHOT, r#"Position="InStation""#, r#"Position="Offline""#);
    assert_eq!(visits(&read(file, ""), 1), "Cray 07:49:30, T3 07:50, Bø 07:56, T1 07:57, Aby 08:04");
}

#[test]
fn penalties_are_exact_hundredths_of_late_arrival() {
    let instance = read(SNAPSHOT, "");
    let cost = |train: usize, visit, aimed, delay| instance.trains[train].cost_at(visit, at(aimed) + delay);
    assert_eq!([-9, 0, 1, 300, 301].map(|delay| cost(0, 1, "08:01", delay)), [0, 0, 7, 2100, 2129]);
    assert_eq!([59, 60, 120, 999].map(|delay| cost(1, 2, "08:04", delay)), [0, 150, 6150, 6150]);
}

#[test]
fn further_sections_and_other_spellings_change_nothing() {
    let decoy = r#"<Tracks><Track TrackId="T1" StationA="X" StationB="Y"/></Tracks>"#;
    let changes = [
        ("<Network>", format!("<History><Network>{decoy}</Network></History>{decoy}<Network><!-- {decoy} -->")),
        ("<Stations>", "<Stations Colour='red'>text &amp; <![CDATA[<Station/>]]>".into()),
        ("<RailwayDispatchingInstance>", "<!DOCTYPE x><RailwayDispatchingInstance xmlns='urn:x'>".into()),
        ("<Track TrackId=\"T1\" StationA", "<n:Track xmlns:n='urn:n' TrackId=' T&#49; ' StationA".into()),
        ("T08:00:00\"", "T08:00:00.250+02:00\"".into()),
        ("DelayInSeconds=\"90\"", "DelayInSeconds=\"90.0\"".into()),
        ("2024-05-17T06:04:00", "a train that has left is not read".into()),
        ("</Snapshots>", "<Snapshot Now='2024-05-17T09:00:00'/></Snapshots>".into()),
    ];
    for (old, new) in changes {
        assert_eq!(read(edited(SNAPSHOT, old, &new), "full"), read(SNAPSHOT, "full"), "{new}");
    }
    let zoned = edited(&edited(SNAPSHOT, "T08:00:00\"", "T08:00:00+02:00\""), "T07:58:00", "T05:58:00Z");
    assert_eq!(read(zoned, ""), read(SNAPSHOT, ""));
}

#[test]
fn optional_sections_may_be_missing() {
    let without = |name: &str| SNAPSHOT.replace(&format!("<{name}"), "<Other").replace(&format!("</{name}"), "</Other");
    assert!(!read(without("Objective"), "").has_costs());
    assert_eq!(read(without("Stations"), ""), read(SNAPSHOT, ""));
    assert_eq!(read(without("InternalTracks"), "full").resources.len(), 3);
    assert_eq!(read(edited(SNAPSHOT, "<TrainInfo TrainId=\"3\"", "<Other"), "").trains.len(), 2);
    assert_refused(&without("Snapshots"), "", "no `Snapshots/Snapshot`");
}

#[test]
fn times_go_on_across_midnight_and_the_new_year() {
    let file = SNAPSHOT.replace("2024-05-17T07", "2023-12-31T23").replace("2024-05-17T08", "2024-01-01T00");
    assert_eq!(visits(&read(file, ""), 0), "T1 -00:02, Bø 00:03, T2 00:05, Cray 00:09");
}

#[test]
fn a_train_that_cannot_be_read_is_named_with_the_cause() {
    let faults = [
        ("SpeedClass=\"fast\"", "SpeedClass=\"x\"", "input:17:7: train `1`: its speed class `x` is not in"),
        ("\"Cray\" AimedA", "\"Crai\" AimedA", "train `1`: station `Crai` is not in the network; did you mean `Cray`?"),
        ("\"Bø\" AimedArrivalTime=\"2024-05-17T08:10", "\"Cray\" AimedArrivalTime=\"2024-05-17T08:10", "`3`: no track"),
        ("\"T2\" Minimum", "\"T9\" Minimum", "train `1`: its speed class has no running time for track `T2`"),
        ("Seconds=\"240\"", "Seconds=\"-1\"", "train `1`: `MinimumRunningTimeInSeconds` is negative"),
        (" TimeIn=", " In=", "train `1`: `TrainInfo` has no `TimeIn`"),
        ("2024-05-17T07:58", "2024-02-30T07:58", "train `1`: `TimeIn` is `2024-02-30T07:58:00`, which is not a time"),
        ("\"T1\" TimeIn", "\"T7\" TimeIn", "train `1`: it is on track `T7`, which is not in the network"),
        ("\"Offline\"", "\"Lost\"", "train `3`: its `Position` is `Lost`"),
        (OFFLINE, "Position='InStation' StationId='Cray' TimeIn='2024-05-17T07:00:00'", "`3`: it is in station `Cray`"),
        ("<TrainInfo TrainId=\"4\"", "<TrainInfo TrainId=\"3\"", "train `3`: its `TrainInfo` is listed twice"),
        ("\"21.00\"", "\"1.00\"", "train `1`: the penalty falls"),
        ("\"0.07\"", "\"0.075\"", "train `1`: `Slope` is `0.075`"),
        ("ToSeconds=\"300\"", "ToSeconds=\"301\"", "train `1`: two penalties"),
    ];
    for (old, new, words) in faults {
        assert_refused(&edited(SNAPSHOT, old, new), "", words);
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let whole = SNAPSHOT.trim_end().as_bytes();
    assert!((0..whole.len()).all(|length| super::attempt(&whole[..length], "").is_err()));
}

#[test]
fn entities_nesting_and_size_are_limited() {
    let inside = |content: String| edited(SNAPSHOT, "<Stations>", &format!("<Stations>{content}"));
    let entities = "<!DOCTYPE r [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]><Railway";
    assert_refused(&edited(SNAPSHOT, "<Railway", entities), "", "declares entities");
    assert_refused(&edited(SNAPSHOT, "\"Aby\"", "\"&b;\""), "", "`StationId` cannot be read");
    assert_refused(&inside("<a>".repeat(100_000)), "", "nested deeper than the limit");
    assert_refused(&inside("<Station/>".repeat(500_000)), "", "limit of 500000 elements");
    assert_refused(&inside(format!("<Station StationId='{}'/>", "x".repeat(1 << 20))), "", "longer than the limit");
    assert_refused("<html></html>", "", "the root is `html`");
}

#[test]
fn the_full_infrastructure_keeps_running_trains_where_they_are() {
    let instance = read(SNAPSHOT, "full");
    assert_eq!(instance.now, Some(at("08:00")));
    assert_eq!(visits(&instance, 1), "Bø 07:56:30, T1 08:00, Aby 08:07, Aby 08:07, Aby 08:07");
    let standing = &instance.trains[1].visits[0];
    assert_eq!((standing.latest, &*instance.resources[standing.uses[0].resource].name), (standing.earliest, "Bø/IT2"));
    assert!(instance.trains.iter().all(|train| train.visits.last().unwrap().uses.is_empty()));
    let (cost, schedule) = best(&instance).unwrap();
    assert_eq!((cost, schedule.trains[0][0].enter), (360 + 300, at("07:58")));
}

#[test]
fn station_tracks_count_under_the_full_infrastructure_only() {
    // Train 2 stands on the only track, and faces train 1.
    let file = edited(SNAPSHOT, r#""Bø"><InternalTracks><InternalTrack TrackId="IT1" />"#, r#""Bø"><InternalTracks>"#);
    assert!(best(&read(&file, "")).is_some() && best(&read(&file, "full")).is_none());
}

#[test]
fn trains_that_already_share_a_section_keep_their_order_and_keep_others_out() {
    let mut file = edited(SNAPSHOT, OFFLINE, "Position='OnConnection' TrackId='T1' TimeIn='2024-05-17T07:57:00'");
    file = edited(&file, "\"3\" SpeedClass=\"fast\"", "\"3\" SpeedClass=\"slow\"");
    assert_assumed(&file, "full", "Trains 3 and 1 are on T1 together");
    let (_, schedule) = best(&read(&file, "full")).unwrap();
    assert_eq!([2, 0, 1].map(|train| schedule.trains[train][1].enter), [at("08:04"); 3]);
}

#[test]
fn a_train_beyond_a_stations_tracks_stands_in_a_siding() {
    let standing = "Position='InStation' StationId='Aby' TrackId='1' TimeIn='2024-05-17T07:50:00'";
    let mut file = edited(&edited(SNAPSHOT, OFFLINE, standing), "Position=\"HasLeftTheNetwork\"", standing);
    assert!(best(&read(&file, "full")).is_some());
    file = edited(&file, r#"<InternalTrack TrackId="IT2" />"#, "");
    assert_assumed(&file, "full", "Train 4 stands in a siding at Aby");
    assert!(best(&read(&file, "full")).is_some());
}

#[test]
fn the_public_snapshots_are_read() {
    let Some(data) = std::env::var_os("RAILSAT_DATA") else { return println!("skipped: RAILSAT_DATA is not set") };
    for number in 1..=20 {
        let file = std::fs::read(std::path::Path::new(&data).join(format!("snapshots/Instance{number}.xml"))).unwrap();
        let (simple, full) = (read(&file, ""), read(&file, "full"));
        assert!(simple.has_costs() && simple.trains.len() == full.trains.len());
        for train in &simple.trains {
            assert!(train.visits.iter().map(|visit| visit.earliest.unwrap()).eq(train.earliest_starts()));
            assert!(train.visits.iter().rev().enumerate().all(|(back, it)| it.station.is_some() == (back % 2 == 0)));
        }
    }
}
