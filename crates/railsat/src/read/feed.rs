//! The options for GTFS feeds and their realtime updates, and the inference of tracks.

use std::{ops::Range, path::Path, sync::Arc};

use railsat_formats as formats;
use railsat_model as model;

use super::ReadOptions;
use crate::{Error, Result, Time, Written, files, instance::Origin};

impl ReadOptions {
    /// The service date of a GTFS feed, as `2026-03-11`. Without one, the day of the realtime updates is read.
    pub fn date(mut self, date: &str) -> Self {
        self.reader.feed.date = Some(date.to_owned());
        self
    }

    /// Adds a route, by its `route_id` or its name, to those that are rescheduled. It need not be rail.
    ///
    /// With no route and no trip, all trains are. The others still count as evidence for the tracks.
    pub fn route(mut self, route: &str) -> Self {
        self.reader.feed.routes.push(route.to_owned());
        self
    }

    /// Adds a trip, by its `trip_id` or its `trip_short_name`, to those that are rescheduled.
    pub fn trip(mut self, trip: &str) -> Self {
        self.reader.feed.trips.push(trip.to_owned());
        self
    }

    /// Leaves out a route that is no train, such as a replacement bus. It is no evidence for the tracks either.
    pub fn without_route(mut self, route: &str) -> Self {
        self.reader.feed.without_routes.push(route.to_owned());
        self
    }

    /// The same for one trip.
    pub fn without_trip(mut self, trip: &str) -> Self {
        self.reader.feed.without_trips.push(trip.to_owned());
        self
    }

    /// Takes only a feed's trains that run at some time in this period, each with its whole run.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the period is empty.
    pub fn hours(mut self, period: Range<Time>) -> Result<Self> {
        if period.is_empty() {
            return Err(Error::Invalid("the hours must end after they begin; after midnight, count on from 24".into()));
        }
        self.reader.feed.hours = Some((period.start, period.end));
        Ok(self)
    }

    /// Whether a train waits for another where a feed's `transfers.txt` has a timed transfer.
    pub fn connections(mut self, wait: bool) -> Self {
        self.reader.feed.connections = wait;
        self
    }

    /// The share of its planned running time that a late train of a feed or a timetable can make up: from 0, the
    /// default, to 0.5.
    pub fn recovery(mut self, share: f64) -> Self {
        self.reader.recovery = share;
        self
    }

    /// The path of GTFS-Realtime trip updates, as protobuf or in its JSON form. Their timestamp sets the clock.
    ///
    /// # Errors
    /// [`Error::Read`] if the file cannot be read.
    pub fn realtime(self, path: impl AsRef<Path>) -> Result<Self> {
        self.with_updates(&files::read(&path)?, &path.as_ref().display().to_string())
    }

    /// As [`ReadOptions::realtime`], for the content of such a file.
    ///
    /// # Errors
    /// [`Error::Read`] if it is not GTFS-Realtime.
    pub fn realtime_bytes(self, bytes: &[u8]) -> Result<Self> {
        self.with_updates(bytes, "")
    }

    fn with_updates(mut self, bytes: &[u8], name: &str) -> Result<Self> {
        let realtime = formats::Realtime::read(bytes, name)?;
        (self.reader.moment, self.realtime) = (realtime.timestamp(), Some(Arc::new(realtime)));
        Ok(self)
    }

    /// Puts the realtime updates into the instance, if there are any, and gives their time.
    pub(super) fn take_updates(&self, instance: &mut model::Instance, origin: &mut Origin) -> Result<Option<Time>> {
        let Some(realtime) = &self.realtime else { return Ok(None) };
        let news = realtime.news(instance)?;
        origin.warnings.extend(news.apply(instance));
        origin.notes.extend(news.notes);
        Ok(news.now)
    }

    fn inferred(&self, infer: impl FnOnce() -> Result<formats::Inferred, formats::Error>) -> Result<Written> {
        if self.changes_the_day() {
            let cause =
                "tracks are inferred from the timetable alone, with no disturbances, updates, clock or measures";
            return Err(Error::Invalid(cause.into()));
        }
        let formats::Inferred { csv, notes, .. } = infer()?;
        Ok(Written { text: csv, notes })
    }
}

/// The infrastructure file on which a timetable or a GTFS feed runs as published, with the evidence for each row.
///
/// What [`ReadOptions::infrastructure`] gives is kept, and the rest is filled in. The first note says how much is
/// assumed.
///
/// # Errors
/// [`Error::Read`], with the place and the cause; [`Error::Invalid`] if the options hold more than a timetable.
pub fn infer(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Written> {
    options.inferred(|| formats::infer_file(path.as_ref(), &options.reader))
}

/// As [`infer`], for the content of a file that messages call `name`.
///
/// # Errors
/// As [`infer`].
pub fn infer_from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Written> {
    options.inferred(|| formats::infer(bytes, name, &options.reader))
}
