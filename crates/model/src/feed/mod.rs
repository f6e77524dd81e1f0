//! What a published GTFS feed calls the trains and their stops, so that results can be given in its terms.
//!
//! It refers to trains and stations by name, and to stops by their planned times. So it stays true when trains are
//! dropped, and when visits are added or renumbered. Solvers never look at it.

mod calls;
mod passages;

use std::collections::BTreeMap;

pub use calls::TripCall;
pub use passages::Passage;

use crate::{Instance, Time, find_name};

/// One service day of a feed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feed {
    /// The service date, as `2026-03-11`.
    pub date: String,
    /// The agency's time zone, as `Europe/Oslo`.
    pub zone: String,
    /// The POSIX time of the instance's time 0.
    pub origin: Time,
    /// For each `stop_id`, the name of its station.
    pub stations: BTreeMap<String, String>,
    /// How much of the infrastructure is known and how much assumed, in words for the user.
    pub certainty: String,
    /// The date's own trips, then those that still run from the days before.
    pub trips: Vec<Trip>,
}

/// One run of a published trip.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trip {
    /// `trip_id`. Each departure of a frequency has the same, and so has the trip of the day before.
    pub id: String,
    /// `trip_short_name`; may be empty.
    pub short_name: String,
    /// `route_id`.
    pub route: String,
    /// What passengers call the route.
    pub route_name: String,
    /// The date on which it set out, as `2026-03-11`.
    pub service_date: String,
    /// Which departure of a frequency it is, on the clock of its own service date.
    pub start_time: Option<Time>,
    /// Its rows of `stop_times.txt`, in order. A trip of the day before lacks those that were over by midnight.
    pub stop_times: Vec<StopTime>,
    /// The trains that run it, in order. There are several only where it is coupled to another trip for a part.
    pub portions: Vec<Portion>,
}

/// A row of `stop_times.txt`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StopTime {
    /// `stop_id`.
    pub stop: String,
    /// `stop_sequence`.
    pub sequence: u32,
    /// The published arrival and departure on the instance's clock, if the row has a time.
    pub times: Option<(Time, Time)>,
    /// Whether the operator has said that the trip does not call here. A cancelled trip calls nowhere.
    pub skipped: bool,
}

/// The part of a trip that one train runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Portion {
    /// The train's name.
    pub train: String,
    /// Index into [`Trip::stop_times`]. Where the trip changes train, the station belongs to both portions.
    pub first: usize,
    /// The same, for its last row.
    pub last: usize,
}

impl Feed {
    /// The trip of the feed's date that `typed` stands for: by `trip_id`, or else by `trip_short_name`, if only one
    /// has it. Failing that, the same for the days before.
    pub fn find_trip(&self, typed: &str) -> Option<&Trip> {
        let keys: [fn(&Trip) -> &str; 2] = [|trip| &trip.id, |trip| &trip.short_name];
        [true, false].into_iter().flat_map(|is_own| keys.map(|key| (is_own, key))).find_map(|(is_own, key)| {
            let trips = self.trips.iter().filter(|trip| (trip.service_date == self.date) == is_own);
            let mut names: Vec<&str> = trips.clone().map(key).filter(|name| !name.is_empty()).collect();
            names.sort_unstable();
            names.dedup();
            let name = names[find_name(typed, names.iter().copied())?];
            let mut named = trips.filter(|trip| key(trip) == name);
            Some(named.next().filter(|_| named.next().is_none()))
        })?
    }

    /// The name of the station where a row stops.
    pub fn station_of(&self, row: &StopTime) -> Option<&str> {
        self.stations.get(&row.stop).map(String::as_str)
    }
}

impl Instance {
    /// The trip that `typed` stands for, if the instance comes from a feed; see [`Feed::find_trip`].
    ///
    /// A trip may begin part-way along its train, where a through train has several.
    pub fn find_trip(&self, typed: &str) -> Option<&Trip> {
        self.feed.as_ref()?.find_trip(typed)
    }
}
