//! Feeds as people save them, and feeds that are broken.

use std::io::{Cursor, Write};

use railsat_formats::read;

use super::{DAY, Files, on};
use crate::common::{mutated, try_parse};

fn two() -> Files {
    Files::of(&["1 A 08:00 B 08:10 C 08:20", "2 C 09:00 A 09:15"])
}

#[test]
fn marks_spaces_delimiters_and_the_order_of_rows_make_no_difference() {
    let edits: [fn(&str) -> String; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")),
        |text| text.replace(',', ", "),
        |text| text.replace(',', ";").replace("08:", "8:"),
        |text| {
            text.lines()
                .take(1)
                .chain(text.lines().skip(1).collect::<Vec<_>>().into_iter().rev())
                .collect::<Vec<_>>()
                .join("\n")
        },
    ];
    for edit in edits {
        let edited = Files(two().0.into_iter().map(|(name, text)| (name, edit(&text))).collect());
        assert_eq!(edited.read(&on(DAY)), two().read(&on(DAY)));
    }
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    let faults = [
        (
            "stop_times",
            "08:10:00,",
            "8.10,",
            "feed.zip/stop_times.txt:3: trip `1`: `8.10` under `arrival_time` is not a time",
        ),
        ("stop_times", "08:20:00,", "08:05:00,", "stop_times.txt:4: trip `1`: its times go backwards"),
        ("stop_times", "1,B,20", "1,B,10", "stop_times.txt:3: trip `1`: `stop_sequence` 10 is given twice"),
        ("stop_times", "1,B,", "1,Z,", "stop_times.txt:3: trip `1`: stop `Z` is not in stops.txt"),
        ("stop_times", "stop_sequence", "order", "stop_times.txt:1: no column is headed `stop_sequence`"),
        ("stops", "B,B,", "B,B,east,", "stops.txt:3: `10` stands in a column without a heading"),
        ("trips", "1,week,,R", "1,week,,Q", "trips.txt:2: route `Q` is not in routes.txt"),
        ("calendar", "20261231", "20261331", "calendar.txt:2: `20261331` under `end_date` is not a date"),
        ("agency", "Europe/Oslo", "Oslo", "agency.txt:2: `Oslo` under `agency_timezone` is not a time zone"),
    ];
    for (table, old, new, message) in faults {
        two().replacing(table, old, new).assert_refused(&on(DAY), message);
    }
    two().with("stops", "").assert_refused(&on(DAY), "needs stops.txt");
    two()
        .replacing("calendar", "week,", "wk,")
        .assert_refused(&on(DAY), "no calendar, so their trips never run: `week`");
    Files([("rail.zip".into(), String::new())].into())
        .assert_refused(&on(DAY), "further zips: `gtfs/rail.zip`; unpack");
}

#[test]
fn a_folder_may_be_in_a_named_encoding() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in two().replacing("stops", "B,B,", "B,Łódź,").0 {
        std::fs::write(folder.path().join(name), encoding_rs::WINDOWS_1250.encode(&text).0).unwrap();
    }
    let mut options = on(DAY);
    options.encoding = "windows-1250".parse().ok();
    assert!(railsat_formats::read_file(folder.path(), &options).unwrap().station_named("Łódź").is_some());
}

#[test]
fn a_bad_trip_can_be_left_out() {
    let mut options = on(DAY);
    options.skip_bad_trains = true;
    let (instance, notes) = two().replacing("stop_times", "1,B,", "1,Z,").try_read(&options).unwrap();
    assert_eq!(instance.train_names().collect::<Vec<_>>(), ["2"]);
    assert!(notes.iter().any(|note| note.contains("left out") && note.contains("trip `1`")), "{notes:?}");
}

#[test]
fn stop_times_alone_are_no_timetable() {
    assert!(try_parse(&two().0["stop_times.txt"]).unwrap_err().cause.contains("GTFS feed"));
}

#[test]
fn a_zip_bomb_is_refused_before_it_is_unpacked() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in two().with("stop_times", &"\n".repeat(17 << 20)).0 {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let error = read(&zip.finish().unwrap().into_inner(), "bomb.zip", &on(DAY)).unwrap_err();
    assert!(error.to_string().starts_with("bomb.zip/stop_times.txt: it would unpack to more than"), "{error}");
}

#[test]
fn damaged_tables_are_refused_or_give_a_valid_instance() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..300 {
        let mut files = two();
        let text = rng.choice(files.0.values_mut()).unwrap();
        *text = String::from_utf8_lossy(&mutated(text, &mut rng)).into_owned();
        if let Ok((instance, _)) = files.try_read(&on(DAY)) {
            assert_eq!(instance.validate(), Ok(()));
            accepted += 1;
        }
    }
    assert!((30..270).contains(&accepted), "{accepted}");
}
