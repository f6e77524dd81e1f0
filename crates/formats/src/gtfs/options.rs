//! Which of a feed's trains to read.

use railsat_model::Time;

/// The day and the trains to take from a GTFS feed.
///
/// `routes`, `trips` and `hours` choose what is rescheduled; the other trains still show what the tracks must be.
/// What is left out `without…` plays no part at all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedOptions {
    /// The service date, as `2026-03-11`.
    pub date: Option<String>,
    /// Only these routes, by `route_id` or name, and the `trips`. A route that is named is read even if it is not rail.
    pub routes: Vec<String>,
    /// Only these trips, by `trip_id` or `trip_short_name`, and the `routes`.
    pub trips: Vec<String>,
    /// Routes that are no trains, whatever the feed says.
    pub without_routes: Vec<String>,
    /// Trips that are no trains, whatever the feed says.
    pub without_trips: Vec<String>,
    /// Only trains that run at some time between these two, in seconds from the start of the day.
    pub hours: Option<(Time, Time)>,
    /// Whether a train waits for another where `transfers.txt` has a timed transfer.
    pub connections: bool,
}
