//! Finds the trip and the stops that an update is about.

use std::collections::HashMap;

use railsat_model::{Feed, StopTime, Time, Trip};

use super::message::{StopTimeUpdate, TripDescriptor, TripUpdate};
use crate::gtfs::{calendar::parse_date, table::clock_time};

/// Why an update is of no use. Each completes "… updates are left out, since".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mismatch {
    Added,
    UnknownTrip,
    OtherDay,
    Ambiguous,
    UnknownStop,
    FarOff,
}

impl Mismatch {
    pub fn words(self) -> &'static str {
        match self {
            Self::Added => "added trips, which the timetable lacks",
            Self::UnknownTrip => "trips that are not among the trains of the day",
            Self::OtherDay => "trips of another day or start time",
            Self::Ambiguous => "updates that fit several trips",
            Self::UnknownStop => "stops that their trips do not make",
            Self::FarOff => "times more than 12 hours from the published ones",
        }
    }
}

/// A feed's trips, by what an update may call them.
pub(super) struct Directory<'a> {
    feed: &'a Feed,
    by_id: HashMap<&'a str, Vec<usize>>,
    by_route: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Directory<'a> {
    pub fn of(feed: &'a Feed) -> Self {
        let mut directory = Self { feed, by_id: HashMap::new(), by_route: HashMap::new() };
        for (index, trip) in feed.trips.iter().enumerate() {
            directory.by_id.entry(&trip.id).or_default().push(index);
            directory.by_route.entry(&trip.route).or_default().push(index);
        }
        directory
    }

    /// The index of the update's trip. Where it has no date, the run that is nearest to `now` is meant.
    pub fn trip(&self, update: &TripUpdate, now: Option<Time>) -> Result<usize, Mismatch> {
        use TripDescriptor as Named;
        let (named, trips) = (&update.trip, &self.feed.trips);
        let known = [Named::SCHEDULED, Named::UNSCHEDULED, Named::CANCELED, Named::REPLACEMENT, Named::DELETED];
        if !known.contains(&named.schedule_relationship()) {
            return Err(Mismatch::Added);
        }
        let (id, start) = (named.trip_id().trim(), clock_time(named.start_time().trim()));
        let listed = match id {
            "" => self.by_route.get(named.route_id().trim()).filter(|_| start.is_some()),
            _ => self.by_id.get(id),
        };
        let date = Some(named.start_date().trim()).filter(|it| !it.is_empty()).map(parse_date);
        let fits = |&&index: &&usize| {
            let trip = &trips[index];
            let starts = trip.start_time.or_else(|| Some(trip.stop_times.first()?.times?.1).filter(|_| id.is_empty()));
            date.is_none_or(|date| date == parse_date(&trip.service_date))
                && start.zip(starts).is_none_or(|(said, planned)| said == planned)
        };
        let fitting: Vec<usize> = listed.ok_or(Mismatch::UnknownTrip)?.iter().filter(fits).copied().collect();
        let nearest = fitting.iter().min_by_key(|&&index| now.map(|now| time_from(&trips[index], now)));
        let &nearest = nearest.ok_or(Mismatch::OtherDay)?;
        let same_day = fitting.iter().filter(|&&index| trips[index].service_date == trips[nearest].service_date);
        if same_day.count() > 1 { Err(Mismatch::Ambiguous) } else { Ok(nearest) }
    }

    /// The row of `trip` that a stop's update is about; `from` is the row after that of the update before.
    ///
    /// Some feeds number the stops otherwise than their timetable, so `stop_id` counts first. It may be that of
    /// another platform of the station.
    pub fn row(&self, trip: &Trip, update: &StopTimeUpdate, from: usize) -> Result<usize, Mismatch> {
        let (rows, stop) = (&trip.stop_times, update.stop_id().trim());
        let is_numbered = |row: &StopTime| Some(row.sequence) == update.stop_sequence;
        let station = self.feed.stations.get(stop).map(String::as_str);
        let best = |fits: &dyn Fn(&StopTime) -> bool| {
            let fitting = (0..rows.len()).filter(|&at| fits(&rows[at]));
            fitting.min_by_key(|&at| (!is_numbered(&rows[at]), at < from))
        };
        let found = match station {
            Some(_) => best(&|row| row.stop == stop).or_else(|| best(&|row| self.feed.station_of(row) == station)),
            None => best(&is_numbered),
        };
        found.ok_or(Mismatch::UnknownStop)
    }
}

/// How long before or after the trip's published run a moment lies.
fn time_from(trip: &Trip, moment: Time) -> Time {
    let times = trip.stop_times.iter().filter_map(|row| row.times);
    times.map(|(_, departure)| (departure - moment).abs()).min().unwrap_or(Time::MAX)
}

/// What messages call an update's trip.
pub(super) fn name_of(named: &TripDescriptor) -> String {
    match named.trip_id() {
        "" => format!("route {} at {}", named.route_id(), named.start_time()),
        id => id.to_owned(),
    }
}
