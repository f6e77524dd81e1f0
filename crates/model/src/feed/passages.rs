//! A schedule, trip by trip.

use std::{collections::HashMap, ops::Range};

use super::{Feed, Portion, Trip};
use crate::{Instance, Schedule, Step, Time, Train};

/// A trip at one station, as a schedule has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Passage {
    /// The train in which it leaves, or at its end arrives.
    pub train: usize,
    /// Index into [`Instance::stations`].
    pub station: usize,
    /// The train's visit there.
    pub visit: usize,
    /// Index into [`Trip::stop_times`]; `None` where the feed has no row, since the train only passes.
    pub row: Option<usize>,
    /// `None` where the trip starts.
    pub arrival: Option<Time>,
    /// `None` where it ends.
    pub departure: Option<Time>,
}

/// A train's stay in a station, with the span of its planned times if it has any.
struct Sojourn {
    passage: Passage,
    planned: Option<(Time, Time)>,
}

/// A passage with its rows: none, one, or several at different platforms.
type Matched = (Passage, Range<usize>);

impl Feed {
    /// For each trip, the stations that it comes through in a schedule that the checker accepts.
    ///
    /// A row that the schedule does not serve, or that lies in the instance's past, has no passage.
    pub fn passages(&self, instance: &Instance, schedule: &Schedule) -> Vec<Vec<Passage>> {
        // A second part comes later in the list than the first, and goes on with the same trip.
        let mut sojourns: HashMap<&str, Vec<Sojourn>> = HashMap::new();
        for (index, (train, steps)) in instance.trains.iter().zip(&schedule.trains).enumerate() {
            let of_train = sojourns.entry(train.second_part_of().unwrap_or(&train.name)).or_default();
            of_train.extend(self::sojourns(index, train, &steps[train.running(steps)]));
        }
        let of_trip = |trip: &Trip| {
            let mut all: Vec<Matched> = Vec::new();
            for portion in &trip.portions {
                let Some(sojourns) = sojourns.get(portion.train.as_str()) else { continue };
                for (mut passage, rows) in self.matched(instance, trip, portion, sojourns) {
                    if let Some((arrived, _)) = all.pop_if(|(_, before)| *before == rows && !rows.is_empty()) {
                        passage.arrival = arrived.arrival;
                    }
                    all.push((passage, rows));
                }
            }
            all.into_iter().flat_map(|(passage, rows)| by_row(trip, passage, rows)).collect()
        };
        self.trips.iter().map(of_trip).collect()
    }

    /// The train's sojourns from the portion's first row to its last.
    fn matched(&self, instance: &Instance, trip: &Trip, portion: &Portion, sojourns: &[Sojourn]) -> Vec<Matched> {
        let rows = trip.stop_times.get(portion.first..=portion.last).unwrap_or_default();
        let (mut matched, mut next_row, mut next_sojourn) = (Vec::new(), portion.first, 0);
        for halt in rows.chunk_by(|a, b| self.station_of(a) == self.station_of(b)) {
            next_row += halt.len();
            let published = span(halt.iter().filter_map(|row| row.times).flat_map(<[Time; 2]>::from));
            let fits = |it: &Sojourn| {
                Some(instance.stations[it.passage.station].name.as_str()) == self.station_of(&halt[0])
                    && published.zip(it.planned).is_none_or(|(a, b)| a.0 <= b.1 && b.0 <= a.1)
            };
            // A train may pass a station before it calls there. But a stop that it skips has lost its planned times.
            let fits_well = |it: &Sojourn| fits(it) && published.is_some() == it.planned.is_some();
            let ahead = &sojourns[next_sojourn..];
            let found = ahead.iter().position(fits_well).or_else(|| ahead.iter().position(fits));
            let Some(found) = found.map(|at| next_sojourn + at) else { continue };
            // A train may start part-way, or end early, at a station that it was to pass.
            let starts_late = next_row - halt.len() > portion.first && sojourns[0].passage.arrival.is_none();
            let passed = if matched.is_empty() && !starts_late { &[] } else { &sojourns[next_sojourn..found] };
            matched.extend(passed.iter().map(|it| (it.passage, 0..0)));
            let mut passage = sojourns[found].passage;
            passage.arrival = passage.arrival.filter(|_| next_row - halt.len() > portion.first);
            passage.departure = passage.departure.filter(|_| next_row <= portion.last);
            matched.push((passage, next_row - halt.len()..next_row));
            next_sojourn = found + 1;
        }
        if matched.last().is_some_and(|(_, rows)| rows.end <= portion.last) {
            matched.extend(sojourns[next_sojourn..].iter().map(|it| (it.passage, 0..0)));
        }
        matched
    }
}

fn span(times: impl Iterator<Item = Time> + Clone) -> Option<(Time, Time)> {
    times.clone().min().zip(times.max())
}

fn sojourns(index: usize, train: &Train, steps: &[Step]) -> Vec<Sojourn> {
    let visit = |step: &Step| &train.visits[step.visit];
    let (mut sojourns, mut end) = (Vec::new(), 0);
    for stay in steps.chunk_by(|a, b| visit(a).station == visit(b).station) {
        end += stay.len();
        let Some(station) = visit(&stay[0]).station else { continue };
        let timed = stay.iter().find(|step| visit(step).aimed.is_some());
        let stop = timed.or(stay.iter().find(|step| !visit(step).uses.is_empty())).unwrap_or(&stay[0]);
        let onward = steps.get(end);
        // A train that appears here has not arrived, unless it was planned to.
        let arrival = (timed.is_some() || end > stay.len()).then_some(stop.enter);
        let departure = onward.map(|step| step.enter);
        let passage = Passage { train: index, station, visit: stop.visit, row: None, arrival, departure };
        let planned = span([Some(stop), onward].into_iter().filter_map(|step| visit(step?).aimed));
        sojourns.push(Sojourn { passage, planned });
    }
    sojourns
}

/// A passage for each row. Times between two platforms of a station move with the arrival.
fn by_row(trip: &Trip, whole: Passage, rows: Range<usize>) -> Vec<Passage> {
    if rows.is_empty() {
        return vec![whole];
    }
    let times = |row: usize| trip.stop_times[row].times;
    let arrival_delay = whole.arrival.zip(times(rows.start)).map(|(new, planned)| new - planned.0);
    let departure_delay = whole.departure.zip(rows.clone().rev().find_map(times)).map(|(new, planned)| new - planned.1);
    let delay = arrival_delay.or(departure_delay).unwrap_or(0).max(0);
    let moved = |planned: Option<Time>| {
        planned
            .map(|time| (time + delay).min(whole.departure.unwrap_or(Time::MAX)))
            .or(whole.arrival)
            .or(whole.departure)
    };
    let of_row = |row: usize| Passage {
        row: Some(row),
        arrival: if row == rows.start { whole.arrival } else { moved(times(row).map(|it| it.0)) },
        departure: if row + 1 == rows.end { whole.departure } else { moved(times(row).map(|it| it.1)) },
        ..whole
    };
    rows.clone().map(of_row).collect()
}
