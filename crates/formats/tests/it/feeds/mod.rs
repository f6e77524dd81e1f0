//! GTFS feeds, and the infrastructure that is inferred from them.

mod calendars;
mod faults;
mod inference;
mod published;
mod realtime;
mod round_trip;
mod trains;

use std::{
    collections::BTreeMap,
    fmt::Write as _,
    io::{Cursor, Write as _},
};

use railsat_formats::{Error, Infrastructure, ReadOptions, read_with_assumptions};
use railsat_model::{Instance, Measure, Objective, Schedule, Step, Train, check};

/// A Wednesday.
const DAY: &str = "2026-03-11";

/// The files of a feed. Its stations A to F lie on a line, 11 km apart.
#[derive(Clone)]
struct Files(BTreeMap<String, String>);

impl Files {
    /// Each trip is `ID[:SERVICE[:BLOCK[:ROUTE]]]` and its stops, such as `A 08:00 B 08:10-08:12 C ? D 08:30`.
    fn of(trips: &[&str]) -> Self {
        let mut listed = "trip_id,service_id,block_id,route_id\n".to_owned();
        let mut rows = "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n".to_owned();
        for trip in trips {
            let words: Vec<&str> = trip.split(' ').collect();
            let mut cells: Vec<&str> = words[0].split(':').collect();
            cells.extend(&["", "week", "", "R"][cells.len()..]);
            writeln!(listed, "{}", cells.join(",")).unwrap();
            for (sequence, stop) in words[1..].chunks(2).enumerate() {
                let times: [&str; 2] = stop[1].split_once('-').unwrap_or((stop[1], stop[1])).into();
                let [arrival, departure] =
                    times.map(|time| if time == "?" { String::new() } else { format!("{time}:00") });
                writeln!(rows, "{},{},{},{arrival},{departure}", cells[0], stop[0], 10 * (sequence + 1)).unwrap();
            }
        }
        let stops = ('A'..='F').zip(0..).map(|(name, place)| format!("{name},{name},60.{place},10\n"));
        let weeks = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n\
                     week,1,1,1,1,1,0,0,20260101,20261231\nend,0,0,0,0,0,1,1,20260101,20261231\n";
        Self(BTreeMap::new())
            .with("agency", "agency_name,agency_timezone\nRail,Europe/Oslo\n")
            .with("calendar", weeks)
            .with("routes", "route_id,route_short_name,route_type\nR,Red,2\nS,Slow,109\nX,Bus,3\n")
            .with("stops", &format!("stop_id,stop_name,stop_lat,stop_lon\n{}", stops.collect::<String>()))
            .with("trips", &listed)
            .with("stop_times", &rows)
    }

    fn with(mut self, table: &str, text: &str) -> Self {
        self.0.insert(format!("{table}.txt"), text.into());
        self
    }

    fn replacing(self, table: &str, old: &str, new: &str) -> Self {
        let text = self.0[&format!("{table}.txt")].clone();
        assert!(text.contains(old), "{text}");
        self.with(table, &text.replacen(old, new, 1))
    }

    /// In a folder within the zip, as people make them.
    fn zipped(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in &self.0 {
            let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            zip.start_file(format!("gtfs/{name}"), stored).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    fn try_read(&self, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
        read_with_assumptions(&self.zipped(), "feed.zip", options)
    }

    #[track_caller]
    fn read(&self, options: &ReadOptions) -> Instance {
        self.try_read(options).unwrap().0
    }

    #[track_caller]
    fn trains(&self, options: &ReadOptions) -> Vec<String> {
        self.read(options).train_names().map(String::from).collect()
    }

    #[track_caller]
    fn assert_refused(&self, options: &ReadOptions, message: &str) {
        let error = self.try_read(options).expect_err(message).to_string();
        assert!(error.contains(message), "{error}");
    }
}

fn given(infrastructure: &str) -> ReadOptions {
    let mut options = on(DAY);
    options.infrastructure = Infrastructure::Sheet { file_name: "known.csv".into(), bytes: infrastructure.into() };
    options
}

/// The rows of the result in which every train runs as early as it can.
fn result(instance: &Instance) -> Vec<String> {
    railsat_formats::write_csv(instance, &as_planned(instance)).lines().skip(1).map(String::from).collect()
}

fn on(date: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.feed.date = Some(date.into());
    options
}

/// Each train on its first choice of tracks, as early as it can.
fn as_planned(instance: &Instance) -> Schedule {
    let steps = |train: &Train| {
        let (starts, mut steps) = (train.earliest_starts(), Vec::<Step>::new());
        for visit in std::iter::successors(Some(0), |&at| train.visits[at].next.first().copied()) {
            // Within a second, sections are left before they are entered.
            let rank = u32::from(train.visits[visit].station.is_none());
            let before = steps.last().filter(|last| last.enter == starts[visit]).map_or(0, |last| last.rank);
            steps.push(Step { visit, enter: starts[visit], rank: rank.max(before) });
        }
        steps
    };
    Schedule { trains: instance.trains.iter().map(steps).collect() }
}

#[track_caller]
fn assert_runs_as_published(instance: &Instance) {
    let schedule = as_planned(instance);
    assert_eq!(check(instance, &schedule), Ok(()));
    assert_eq!(schedule.cost(instance, Objective::Linear, Measure::Everywhere), 0);
}
