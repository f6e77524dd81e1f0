//! A random line with dense traffic, written as a feed, gives no more tracks than it has.

use fastrand::Rng;
use railsat_formats::{format_time, infer};

use super::{DAY, Files, as_planned, assert_runs_as_published, given, on};

const STATIONS: usize = 6;
/// In minutes, as all times here.
const FOLLOWING: i64 = 2;

/// A train on a section.
#[derive(Clone, Copy)]
struct Run {
    is_down: bool,
    enter: i64,
    leave: i64,
}

struct Line {
    /// For each section.
    tracks: Vec<usize>,
    minutes: Vec<i64>,
    runs: Vec<Vec<Run>>,
    /// For each station, the arrivals and departures.
    stays: Vec<Vec<(i64, i64)>>,
}

impl Line {
    fn random(rng: &mut Rng) -> Self {
        let (tracks, minutes) = (1..STATIONS).map(|_| (rng.usize(1..=2), rng.i64(7..=9))).unzip();
        Self { tracks, minutes, runs: vec![Vec::new(); STATIONS - 1], stays: vec![Vec::new(); STATIONS] }
    }

    fn is_free(&self, section: usize, run: Run) -> bool {
        self.runs[section].iter().all(|other| {
            let leads = |a: &Run, b: &Run| (b.enter - a.enter).min(b.leave - a.leave) >= FOLLOWING;
            if other.is_down == run.is_down {
                leads(other, &run) || leads(&run, other)
            } else {
                self.tracks[section] == 2 || other.leave <= run.enter || run.leave <= other.enter
            }
        })
    }

    /// Fits a train in, and gives its stops. An express is published only where it has to wait.
    fn add_train(&mut self, is_down: bool, is_express: bool, mut time: i64) -> String {
        let clock = |minutes: i64| format_time(60 * minutes, true);
        let mut stops = String::new();
        for step in 0..STATIONS {
            let (station, arrival) = (if is_down { step } else { STATIONS - 1 - step }, time);
            let mut departure = arrival;
            if step + 1 < STATIONS {
                let section = if is_down { station } else { station - 1 };
                let run =
                    |enter: i64| Run { is_down, enter, leave: enter + self.minutes[section] - i64::from(is_express) };
                let run = (arrival..).map(run).find(|&run| self.is_free(section, run)).unwrap();
                self.runs[section].push(run);
                (departure, time) = (run.enter, run.leave);
            }
            self.stays[station].push((arrival, departure));
            if !is_express || departure > arrival || step % (STATIONS - 1) == 0 {
                stops += &format!(" {} {}-{}", name(station), clock(arrival), clock(departure));
            }
        }
        stops
    }

    /// The most trains that are in a station within one minute.
    fn station_tracks(&self, station: usize) -> usize {
        let there = |time: i64| self.stays[station].iter().filter(|stay| (stay.0..=stay.1).contains(&time)).count();
        self.stays[station].iter().map(|stay| there(stay.0)).max().unwrap_or(0)
    }
}

fn name(station: usize) -> char {
    char::from(b'A' + station as u8)
}

#[test]
fn a_generated_line_runs_as_published_on_no_more_tracks_than_it_has() {
    let (mut forced_double, mut found_single) = (0, 0);
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut line = Line::random(&mut rng);
        let mut trip =
            |id: usize| format!("{id}{}", line.add_train(rng.bool(), id > 0 && rng.u8(..3) == 0, rng.i64(360..720)));
        let trips: Vec<String> = (0..40).map(&mut trip).collect();
        let files = Files::of(&trips.iter().map(String::as_str).collect::<Vec<_>>());
        let csv = infer(&files.zipped(), "feed.zip", &on(DAY)).unwrap().csv;
        let instance = files.read(&on(DAY));
        assert_runs_as_published(&instance);
        assert_eq!((instance.sections.len(), &files.read(&given(&csv))), (STATIONS - 1, &instance), "seed {seed}");
        for row in csv.lines().skip(1).filter(|row| !row.contains("assumed:") && !row.contains("filled in:")) {
            let cells: Vec<&str> = row.split(',').collect();
            let (first, tracks) = (usize::from(cells[0].as_bytes()[0] - b'A'), cells[2].parse::<usize>().unwrap());
            let is_section = !cells[1].is_empty();
            let real = if is_section { line.tracks[first] } else { line.station_tracks(first) };
            assert!(tracks <= real, "seed {seed}: {row}");
            forced_double += usize::from(is_section && tracks == 2);
            found_single += usize::from(is_section && tracks == 1 && real == 1);
        }
    }
    assert!(forced_double > 80 && found_single > 40, "{forced_double} double and {found_single} single");
}

/// Trips that jump about, turn back and come through a station twice; the units go on at once or turn.
fn tangle(rng: &mut Rng) -> Vec<String> {
    let (mut trips, clock) = (Vec::new(), |minutes: i64| format_time(60 * minutes, true));
    for unit in 0..8 {
        let (mut station, mut time) = (rng.usize(..STATIONS), rng.i64(1380..1440));
        for _ in 0..rng.u8(1..4) {
            let mut trip = format!("{}:week:{unit} {} {}", trips.len(), name(station), clock(time));
            for _ in 0..rng.u8(1..5) {
                let arrival = time + rng.i64(1..9);
                (station, time) = ((station + rng.usize(1..STATIONS)) % STATIONS, arrival + rng.i64(0..3));
                trip += &format!(" {} {}-{}", name(station), clock(arrival), clock(time));
            }
            trips.push(trip);
            time += rng.i64(0..2) * 5;
        }
    }
    trips
}

#[test]
fn any_timetable_fits_its_tracks_and_each_row_finds_its_own_stop() {
    for seed in 0..40 {
        let trips = tangle(&mut Rng::with_seed(seed));
        let instance = Files::of(&trips.iter().map(String::as_str).collect::<Vec<_>>()).read(&on(DAY));
        assert_runs_as_published(&instance);
        let feed = instance.feed.as_ref().unwrap();
        for (trip, passages) in feed.trips.iter().zip(feed.passages(&instance, &as_planned(&instance))) {
            let departures = passages.iter().filter(|it| it.row.is_some()).filter_map(|it| it.departure);
            let published = trip.stop_times[..trip.stop_times.len() - 1].iter().map(|row| row.times.unwrap().1);
            assert_eq!(departures.collect::<Vec<_>>(), published.collect::<Vec<_>>(), "seed {seed}, trip {}", trip.id);
        }
    }
}
