//! Every published stop of every trip, whether a schedule serves it or not.

use super::{Feed, Passage, Trip};
use crate::{Instance, Schedule, Time};

/// A row of a trip, or a station that it passes between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TripCall {
    /// Index into [`Trip::stop_times`]; `None` where the train only passes.
    pub row: Option<usize>,
    /// `None` where the train does not come.
    pub passage: Option<Passage>,
    /// Whether this is a row at which the train calls as published, be it late.
    pub is_served: bool,
}

impl TripCall {
    /// Whether these, the calls of one trip, leave all of it unserved.
    pub fn cancel_trip(calls: &[Self]) -> bool {
        calls.first().is_some_and(|first| first.row == Some(0)) && calls.iter().all(|call| !call.is_served)
    }
}

impl Feed {
    /// For each trip, its [passages](Self::passages) and the rows that have none, but for those that a dispatcher has
    /// left behind.
    pub fn calls(&self, instance: &Instance, schedule: &Schedule) -> Vec<Vec<TripCall>> {
        let trips = self.trips.iter().zip(self.passages(instance, schedule));
        trips.map(|(trip, passages)| calls(trip, passages, instance.now)).collect()
    }
}

fn calls(trip: &Trip, mut passages: Vec<Passage>, now: Option<Time>) -> Vec<TripCall> {
    // A train that only stands at one stop serves nobody.
    if passages.iter().all(|it| it.arrival.is_none() && it.departure.is_none()) {
        passages.clear();
    }
    let (rows, mut calls, mut next_row) = (&trip.stop_times, Vec::new(), 0);
    let unserved = |row: usize| TripCall { row: Some(row), passage: None, is_served: false };
    for passage in passages {
        if let Some(row) = passage.row {
            calls.extend((next_row..row).map(unserved));
            next_row = row + 1;
        }
        let has_time = passage.arrival.or(passage.departure).is_some();
        let is_served = has_time && passage.row.is_some_and(|row| !rows[row].skipped);
        calls.push(TripCall { row: passage.row, passage: Some(passage), is_served });
    }
    calls.extend((next_row..rows.len()).map(unserved));
    // On-line, the past leaves the instance. Its rows were served, for all that is known.
    let is_past = |call: &&TripCall| {
        let row = call.row.map(|row| &rows[row]).filter(|row| call.passage.is_none() && !row.skipped);
        row.zip(now).is_some_and(|(row, now)| row.times.is_none_or(|(_, departure)| departure < now))
    };
    calls.split_off(calls.iter().take_while(is_past).count())
}
