//! The infrastructure file that inference writes, and the facts that overrule it.

use railsat_formats::{Infrastructure, ReadOptions, infer, read};
use railsat_model::check;

use super::{DAY, Files, as_planned, assert_runs_as_published, given, on};

fn crossing() -> Files {
    Files::of(&["1 A 08:00 B 08:10 C 08:20", "2 C 07:55 B 08:05 A 08:15", "3 A 08:02 B 08:12", "4:end B 09:00 D 09:20"])
}

fn inferred(files: &Files, options: &ReadOptions) -> String {
    infer(&files.zipped(), "feed.zip", options).unwrap().csv
}

#[test]
fn each_row_has_its_evidence_and_all_days_count() {
    let csv = inferred(&crossing(), &ReadOptions::default());
    assert!(csv.contains("\nA,B,2,120,,,,forced: 2 and 1 meet at 08:05,1 and 3 at 08:02\n"), "{csv}");
    assert!(csv.contains("\nC,D,2,180,,,,\"filled in: no trains need meet here, but the line around"), "{csv}");
}

#[test]
fn the_file_given_back_changes_nothing() {
    let files = crossing().replacing("stops", "B,B,", "B,'t Hoekje,").replacing("stops", "C,C,", "C,\"=C, top\",");
    let csv = inferred(&files, &on(DAY));
    assert_eq!(inferred(&files, &given(&csv)), csv);
    assert_eq!(files.read(&given(&csv)), files.read(&on(DAY)));
}

#[test]
fn known_facts_overrule_inference_which_fills_in_the_rest() {
    let options = given("from,to,tracks,following (s)\nA,B,single,\nD,C,,300\nC,,4,\n");
    let csv = inferred(&crossing(), &options);
    for row in ["\nA,B,1,120,,,,given,", "\nC,D,2,300,,,,\"filled in", "\nC,,4,,,,,given,"] {
        assert!(csv.contains(row), "{row} in {csv}");
    }
    let (instance, notes) = crossing().try_read(&options).unwrap();
    assert!(check(&instance, &as_planned(&instance)).is_err(), "the trains meet on the single track");
    assert!(notes[1].starts_with("Tracks of 2 sections: 1 given, 1 "), "{notes:?}");
}

#[test]
fn a_misspelt_station_among_the_facts_is_named() {
    let (_, notes) = crossing().try_read(&given("from,to,tracks\nA,Bee,2\n")).unwrap();
    assert!(notes.iter().any(|note| note.starts_with("No train uses Bee")), "{notes:?}");
}

#[test]
fn a_listed_junction_is_put_on_the_trains_way() {
    let instance = crossing().read(&given("from,to,tracks\nA,Junction,2\nJunction,B,2\n"));
    assert_runs_as_published(&instance);
    assert_eq!(instance.station_names().filter(|&name| name == "Junction").count(), 1);
}

#[test]
fn a_sheet_fits_the_tracks_inferred_from_it_at_once_or_by_way_of_the_file() {
    // By its estimate the express would meet the local between stations.
    let sheet = "train,station,arrival,departure\nFast,A,,08:00\nFast,C,08:20,\nSlow,C,,07:56\nSlow,B,08:09,08:12\n\
                 Slow,A,08:25,\nNext,A,,09:00\nNext,B,09:09,\nClose,A,,09:04\nClose,B,09:13,\n";
    let mut options = ReadOptions::default();
    options.infrastructure = Infrastructure::Inferred;
    let at_once = read(sheet.as_bytes(), "sheet.csv", &options).unwrap();
    assert_runs_as_published(&at_once);
    assert!(at_once.sections.iter().all(|section| section.tracks.len() == 1 && section.following == Some(180)));
    let bytes = infer(sheet.as_bytes(), "sheet.csv", &options).unwrap().csv.into_bytes();
    options.infrastructure = Infrastructure::Sheet { file_name: "tracks.csv".into(), bytes };
    assert_eq!(read(sheet.as_bytes(), "sheet.csv", &options).unwrap(), at_once);
}

#[test]
fn a_metro_has_double_track_and_room_to_spare_even_if_all_its_meets_are_in_stations() {
    let files = Files::of(&["down A 00:00 B 00:01-00:02 C 00:03", "up C 00:00 B 00:01-00:02 A 00:03"]);
    let every = "trip_id,start_time,end_time,headway_secs\ndown,08:00:00,10:00:00,180\nup,08:00:00,10:00:00,180\n";
    let csv = inferred(&files.with("frequencies", every), &on(DAY));
    assert!(csv.contains("\nA,B,2,135,,,,filled in: too many trains run for one track,"), "{csv}");
}
