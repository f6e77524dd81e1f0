//! All that a feed says about its trains, on every day.

use std::ops::Range;

use railsat_model::{Time, some_of};

use super::{
    archive::Archive,
    calendar::Calendar,
    routes::{Trip, Trips},
    stop_times,
    stops::{Stations, Stops},
};
use crate::{Error, ReadOptions, error::quoted};

/// A trip's stay in a station: one row, or several in a row at different platforms.
#[derive(Clone)]
pub(super) struct Halt {
    pub station: usize,
    pub times: Option<(Time, Time)>,
    /// Among the trip's rows.
    pub rows: Range<usize>,
}

pub(super) struct Feed {
    pub trips: Trips,
    /// For each trip: two or more, the first and the last with times. None if the trip is of no use.
    pub halts: Vec<Vec<Halt>>,
    pub stops: Stops,
    pub stations: Stations,
    pub calendar: Calendar,
}

impl Feed {
    pub fn read(archive: &mut Archive, options: &ReadOptions, remarks: &mut Vec<String>) -> Result<Self, Error> {
        archive.encoding = options.encoding;
        let mut trips = Trips::read(archive, &options.feed)?;
        if trips.list.is_empty() {
            let types = "`route_type` 1, 2, 100 to 199 or 400 to 404";
            return Err(Error::new(format!("the feed has no trips by rail ({types}); name a route to read another")));
        }
        let calendar = Calendar::read(archive, &trips.services, remarks)?;
        let stops = Stops::read(archive)?;
        stop_times::read(archive, &mut trips, &stops, remarks)?;

        let sound = || trips.list.iter().filter(|trip| trip.fault.is_none());
        let mut used: Vec<usize> = sound().flat_map(|trip| &trip.rows).map(|row| row.stop).collect();
        used.sort_unstable();
        used.dedup();
        let stations = stops.stations(used)?;
        let halts: Vec<Vec<Halt>> = trips.list.iter().map(|trip| halts(trip, &stations)).collect();

        let idle = trips.list.iter().zip(&halts).filter(|(trip, halts)| trip.fault.is_none() && halts.is_empty());
        let idle = some_of(idle.map(|(trip, _)| &trip.id));
        if !idle.is_empty() {
            remarks.push(format!("These trips reach no second station, and are left out: {idle}."));
        }
        let undated = (0..calendar.services()).filter(|&service| calendar.lacks(service));
        let undated = some_of(undated.map(|service| quoted(trips.services.name(service))));
        if !undated.is_empty() {
            remarks.push(format!("These services are in no calendar, so their trips never run: {undated}."));
        }
        Ok(Self { trips, halts, stops, stations, calendar })
    }

    /// A trip's first departure and last arrival, as its rows have them.
    pub fn span(&self, trip: usize) -> Option<(Time, Time)> {
        Some((self.halts[trip].first()?.times?.1, self.halts[trip].last()?.times?.0))
    }

    /// When the last of all trips ends.
    pub fn latest_arrival(&self) -> Time {
        let end = |(index, trip): (usize, &Trip)| {
            let (departure, arrival) = self.span(index)?;
            Some(trip.starts.last().map_or(arrival, |start| start + arrival - departure))
        };
        self.trips.list.iter().enumerate().filter_map(end).max().unwrap_or(0)
    }

    /// The faults of the trips that cannot be read, `among` some.
    pub fn faults(&self, among: impl Fn(&Trip) -> bool) -> impl Iterator<Item = Error> {
        self.trips.list.iter().filter(move |trip| among(trip)).filter_map(|trip| {
            let fault = trip.fault.clone()?;
            Some(Error { cause: format!("trip {}: {}", quoted(&trip.id), fault.cause), ..fault })
        })
    }
}

fn halts(trip: &Trip, stations: &Stations) -> Vec<Halt> {
    let mut halts: Vec<Halt> = Vec::with_capacity(trip.rows.len());
    for (index, row) in trip.rows.iter().enumerate().filter(|_| trip.fault.is_none()) {
        let station = stations.of_stop[&row.stop];
        match halts.last_mut().filter(|last| last.station == station) {
            Some(last) => {
                last.rows.end = index + 1;
                last.times = last.times.or(row.times).zip(row.times.or(last.times)).map(|(from, to)| (from.0, to.1));
            }
            None => halts.push(Halt { station, times: row.times, rows: index..index + 1 }),
        }
    }
    if halts.len() < 2 { Vec::new() } else { halts }
}
