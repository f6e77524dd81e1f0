//! What one train does: a trip, or several that are joined, or a part of one.

use std::ops::RangeInclusive;

use railsat_model::Time;

use super::feed::Feed;
use crate::{
    format_time,
    timetable::{Days, Service, Stop, USUAL_MIN_STOP},
};

/// One departure of a trip.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    /// How many days ago it set out.
    pub back: i64,
    pub trip: usize,
    /// Its time in `frequencies.txt`.
    pub start: Option<Time>,
    /// What turns the times of the trip's rows into the day's.
    pub shift: Time,
}

/// A run between two of its trip's halts.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub run: Run,
    pub first: usize,
    pub last: usize,
}

/// A train's stay in a station.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub station: usize,
    /// On the day's clock.
    pub times: Option<(Time, Time)>,
    /// Of `stop_times.txt`.
    pub line: usize,
}

#[derive(Clone)]
pub(super) struct Working {
    /// Each starts at the call where the one before ends.
    pub pieces: Vec<Piece>,
    /// Two or more, the first and the last with times.
    pub calls: Vec<Call>,
    pub days: Days,
    /// Whether it is what goes on alone after two trains were coupled.
    pub uncoupled: bool,
}

impl Working {
    pub fn of(feed: &Feed, run: Run, days: Days) -> Self {
        let (halts, rows) = (&feed.halts[run.trip], &feed.trips.list[run.trip].rows);
        let calls = halts.iter().map(|halt| Call {
            station: halt.station,
            times: halt.times.map(|(arrival, departure)| (arrival + run.shift, departure + run.shift)),
            line: rows[halt.rows.start].line,
        });
        Self {
            pieces: vec![Piece { run, first: 0, last: halts.len() - 1 }],
            calls: calls.collect(),
            days,
            uncoupled: false,
        }
    }

    pub fn departure(&self) -> Time {
        self.calls[0].times.map_or(0, |times| times.1)
    }

    pub fn arrival(&self) -> Time {
        self.calls[self.calls.len() - 1].times.map_or(0, |times| times.0)
    }

    /// This and then `next`, as one train on these `days`.
    pub fn joined(&self, next: &Self, days: Days) -> Self {
        let mut calls = [&self.calls[..], &next.calls[1..]].concat();
        let seam = &mut calls[self.calls.len() - 1];
        seam.times = seam.times.zip(next.calls[0].times).map(|(before, after)| (before.0, after.1));
        Self { pieces: [&self.pieces[..], &next.pieces].concat(), calls, days, uncoupled: false }
    }

    /// The pieces, each with the call at which it starts.
    pub fn placed_pieces(&self) -> impl Iterator<Item = (usize, Piece)> {
        self.pieces.iter().scan(0, |at, &piece| Some((std::mem::replace(at, *at + piece.last - piece.first), piece)))
    }

    /// The part between two calls with times.
    pub fn part(&self, calls: RangeInclusive<usize>, days: Days) -> Self {
        let pieces = self.placed_pieces().filter_map(|(at, piece)| {
            let (from, to) = (at.max(*calls.start()), (at + piece.last - piece.first).min(*calls.end()));
            (from < to).then(|| Piece { first: piece.first + from - at, last: piece.first + to - at, ..piece })
        });
        Self { pieces: pieces.collect(), calls: self.calls[calls].to_vec(), days, uncoupled: self.uncoupled }
    }

    pub fn name(&self, feed: &Feed) -> String {
        let ids: Vec<&str> = self.pieces.iter().map(|piece| feed.trips.list[piece.run.trip].id.as_str()).collect();
        let mut name = match *ids {
            [first, _, _, .., last] => format!("{first}/…/{last}"),
            _ => ids.join("/"),
        };
        let run = self.pieces[0].run;
        if let Some(start) = run.start {
            name += &format!("@{}", format_time(start, true));
        }
        if self.uncoupled {
            name += &format!(" from {}", feed.stations.spellings.names[self.calls[0].station]);
        }
        name + &days_before(run.back)
    }

    pub fn service(&self, feed: &Feed) -> Service {
        let last = self.calls.len() - 1;
        let stop = |(index, call): (usize, &Call)| {
            // The train is on the line from its departure to its arrival.
            let times = call.times.map(|(arrival, departure)| match index {
                0 => (departure, departure),
                _ if index == last => (arrival, arrival),
                _ => (arrival, departure),
            });
            let min_stop = times.map_or(0, |(arrival, departure)| USUAL_MIN_STOP.min(departure - arrival));
            Stop { line: call.line, station: call.station, times, arrives: index > 0, min_stop, ..Stop::default() }
        };
        let run = self.pieces[0].run;
        let block = &feed.trips.list[run.trip].block;
        Service {
            name: self.name(feed),
            weight: 1,
            // All departures of a frequency share the block, and are not one unit for that.
            unit: (!block.is_empty() && run.start.is_none()).then(|| format!("{block}{}", days_before(run.back))),
            stops: self.calls.iter().enumerate().map(stop).collect(),
        }
    }
}

fn days_before(back: i64) -> String {
    match back {
        0 => String::new(),
        1 => " (day before)".into(),
        _ => format!(" ({back} days before)"),
    }
}
