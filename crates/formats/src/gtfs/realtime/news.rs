//! What a snapshot says about the trains of an instance.
//!
//! A trip's past events and its nearest one are close to facts. The later ones are the operator's own forecast, which
//! ours replaces.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{Timestamp, tz::TimeZone};
use railsat_model::{Feed, Instance, Passage, Schedule, Step, Time, Train, quoted, some_of};

use super::{
    Realtime,
    matching::{Directory, Mismatch, name_of},
    message::{StopTimeEvent, StopTimeUpdate, TripDescriptor, TripUpdate},
};
use crate::{Error, calendar::DAY};

/// An event that is further than this from its planned time is one of another day.
const FAR_OFF: Time = DAY / 2;

/// A snapshot in the terms of one instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct News {
    /// The snapshot's time on the instance's clock.
    pub now: Option<Time>,
    /// By train, and in running order: its past events, and those at its nearest stop.
    pub sightings: Vec<Sighting>,
    /// Sentences on what was taken, and on what could not be matched.
    pub notes: Vec<String>,
    /// The stops that are not served, each as a trip of the feed and one of its rows.
    pub(super) skipped: BTreeSet<(usize, usize)>,
}

/// When a train has arrived or left, or is about to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sighting {
    /// Index into the instance's trains.
    pub train: usize,
    /// The alternatives for the visit that then starts: a stop, or the run after it.
    pub visits: Vec<usize>,
    /// As reported; it may be before the planned time.
    pub time: Time,
    /// The visit's place in the train's [planned path](planned_path).
    pub(super) position: usize,
}

/// The train on its first choice of tracks, as early as it can.
pub(super) fn planned_path(train: &Train) -> Vec<Step> {
    let starts = train.earliest_starts();
    // Measures add markers, which lead off the planned path, or onto it at the very start.
    let onward =
        |&at: &usize| train.visits[at].next.iter().copied().min_by_key(|&next| train.visits[next].branch.is_some());
    let visits = std::iter::successors(Some(0), onward);
    visits.map(|visit| Step { visit, enter: starts[visit], rank: 0 }).collect()
}

/// The visits that the train may make in place of the one at `position`.
pub(super) fn alternatives(train: &Train, path: &[Step], position: usize) -> Vec<usize> {
    let Some(before) = position.checked_sub(1) else { return vec![0] };
    let next = train.visits[path[before].visit].next.iter().copied();
    next.filter(|&next| next == path[position].visit || !train.visits[next].is_marker()).collect()
}

/// Where on its train's path a passage starts, and where the run after it does, if there is one.
pub(super) fn positions(train: &Train, path: &[Step], passage: &Passage) -> (usize, Option<usize>) {
    let arrival = path.partition_point(|step| step.visit < passage.visit);
    (arrival, (arrival..path.len()).find(|&at| train.visits[path[at].visit].station != Some(passage.station)))
}

impl Realtime {
    /// Matches the updates to the trains of an instance that comes from the same operator's feed.
    ///
    /// # Errors
    /// If the instance comes from no feed, or the snapshot is of another day.
    pub fn news(&self, instance: &Instance) -> Result<News, Error> {
        let fault = |cause: String| Error::new(cause).in_file(&self.file_name);
        let feed = instance.feed.as_deref().ok_or_else(|| fault("realtime updates go with a GTFS feed only".into()))?;
        let now = self.timestamp().map(|time| on_clock_of(feed, time)).transpose().map_err(fault)?;
        let plan = Schedule { trains: instance.trains.iter().map(planned_path).collect() };
        let (directory, passages) = (Directory::of(feed), feed.passages(instance, &plan));
        let (events, news, matched, cancelled, mismatches) = Default::default();
        let mut reading = Reading { instance, feed, plan, passages, events, news, matched, cancelled, mismatches };
        reading.news.now = now;
        self.updates.iter().for_each(|update| reading.add(&directory, update));
        Ok(reading.finish(self))
    }
}

fn on_clock_of(feed: &Feed, posix: i64) -> Result<Time, String> {
    let last = feed.trips.iter().filter_map(|trip| Some(trip.stop_times.last()?.times?.0)).max().unwrap_or(0);
    let time = posix.saturating_sub(feed.origin);
    if (-DAY / 2..=last.max(DAY) + FAR_OFF).contains(&time) {
        return Ok(time);
    }
    let zone = TimeZone::get(&feed.zone).unwrap_or(TimeZone::UTC);
    Err(match Timestamp::from_second(posix) {
        Ok(made) => {
            format!("the updates are of {}, but the trains are those of {}", zone.to_datetime(made).date(), feed.date)
        }
        Err(_) => format!("the timestamp {posix} is not a time in seconds since 1970"),
    })
}

/// The news so far.
struct Reading<'a> {
    instance: &'a Instance,
    feed: &'a Feed,
    plan: Schedule,
    /// For each trip, as planned.
    passages: Vec<Vec<Passage>>,
    /// The reported times, by train and position.
    events: BTreeMap<(usize, usize), Time>,
    news: News,
    matched: BTreeSet<usize>,
    cancelled: BTreeSet<usize>,
    mismatches: BTreeMap<Mismatch, Vec<String>>,
}

impl Reading<'_> {
    fn add(&mut self, directory: &Directory, update: &TripUpdate) {
        let index = match directory.trip(update, self.news.now) {
            Ok(index) => index,
            Err(mismatch) => return self.mismatches.entry(mismatch).or_default().push(quoted(&name_of(&update.trip))),
        };
        let trip = &self.feed.trips[index];
        self.matched.insert(index);
        if [TripDescriptor::CANCELED, TripDescriptor::DELETED].contains(&update.trip.schedule_relationship()) {
            self.cancelled.insert(index);
            return self.news.skipped.extend((0..trip.stop_times.len()).map(|row| (index, row)));
        }
        let (mut next_row, mut has_times) = (0, false);
        for stop in &update.stop_time_update {
            let taken = directory.row(trip, stop, next_row).and_then(|row| {
                next_row = row + 1;
                self.add_stop(index, row, stop)
            });
            has_times |= taken == Ok(true);
            // A trip of the day before lacks the stops that were over by midnight.
            let is_over =
                |&it: &Mismatch| it == Mismatch::UnknownStop && trip.service_date != self.feed.date && next_row == 0;
            if let Some(mismatch) = taken.err().filter(|it| !is_over(it)) {
                let place = stop.stop_id.clone().unwrap_or_else(|| format!("stop {}", stop.stop_sequence()));
                self.mismatches.entry(mismatch).or_default().push(format!(
                    "{} at {}",
                    quoted(&trip.id),
                    quoted(&place)
                ));
            }
        }
        if let Some(delay) = update.delay.filter(|_| !has_times)
            && let Err(mismatch) = self.add_delay(index, delay)
        {
            self.mismatches.entry(mismatch).or_default().push(quoted(&trip.id));
        }
    }

    /// Tells whether the update has a time.
    fn add_stop(&mut self, trip: usize, row: usize, update: &StopTimeUpdate) -> Result<bool, Mismatch> {
        match update.schedule_relationship() {
            StopTimeUpdate::SKIPPED => _ = self.news.skipped.insert((trip, row)),
            StopTimeUpdate::NO_DATA => {}
            _ => return self.add_events(trip, row, [update.arrival, update.departure]),
        }
        Ok(false)
    }

    /// A delay of the whole trip holds at the first stop that the train has not yet left.
    fn add_delay(&mut self, trip: usize, delay: i32) -> Result<bool, Mismatch> {
        let rows = &self.feed.trips[trip].stop_times;
        let is_ahead =
            |(_, departure): (Time, Time)| self.news.now.is_none_or(|now| departure + Time::from(delay) >= now);
        let row = rows.iter().position(|row| row.times.is_some_and(is_ahead)).unwrap_or(rows.len().saturating_sub(1));
        self.add_events(trip, row, [Some(StopTimeEvent { delay: Some(delay), time: None }); 2])
    }

    /// The arrival and the departure at one row. Where `time` and `delay` disagree, `time` is right.
    fn add_events(&mut self, trip: usize, row: usize, events: [Option<StopTimeEvent>; 2]) -> Result<bool, Mismatch> {
        let Some(passage) = self.passages[trip].iter().find(|it| it.row == Some(row)) else { return Ok(false) };
        let (train, path) = (&self.instance.trains[passage.train], &self.plan.trains[passage.train]);
        let (arrives, leaves) = positions(train, path, passage);
        let published = self.feed.trips[trip].stop_times[row].times;
        // Some feeds give only an arrival at the first stop, or only a departure at the last.
        let arrival = events[0].or(events[1].filter(|_| passage.departure.is_none()));
        let departure = events[1].or(events[0].filter(|_| passage.arrival.is_none()));
        let both = [
            (arrival, passage.arrival.and(Some(arrives)), published.map(|times| times.0)),
            (departure, passage.departure.and(leaves), published.map(|times| times.1)),
        ];
        let mut has_time = false;
        for (event, position, published) in both {
            let Some((event, position)) = event.zip(position) else { continue };
            let planned = published.unwrap_or(path[position].enter);
            let stated = event.time.filter(|&time| time != 0).map(|time| time.saturating_sub(self.feed.origin));
            let Some(time) = stated.or(event.delay.map(|delay| planned + Time::from(delay))) else { continue };
            if time.abs_diff(planned) > FAR_OFF.unsigned_abs() {
                return Err(Mismatch::FarOff);
            }
            let known = self.events.entry((passage.train, position)).or_insert(time);
            (*known, has_time) = (time.max(*known), true);
        }
        Ok(has_time)
    }

    fn finish(mut self, realtime: &Realtime) -> News {
        let events: Vec<((usize, usize), Time)> = std::mem::take(&mut self.events).into_iter().collect();
        let mut late = 0;
        for events in events.chunk_by(|a, b| a.0.0 == b.0.0) {
            let index = events[0].0.0;
            let (train, path) = (&self.instance.trains[index], &self.plan.trains[index]);
            let coming = events.iter().position(|&(_, time)| self.news.now.is_none_or(|now| time >= now));
            // With the nearest arrival goes the departure from the same stop.
            let reach = coming.map_or(usize::MAX, |at| {
                let position = events[at].0.1;
                position + usize::from(train.visits[path[position].visit].station.is_some())
            });
            let taken = &events[..events.partition_point(|&((_, position), _)| position <= reach)];
            let planned = |position: usize| train.visits[path[position].visit].aimed.unwrap_or(path[position].enter);
            late += usize::from(taken.last().is_some_and(|&((_, position), time)| time >= planned(position) + 60));
            self.news.sightings.extend(taken.iter().map(|&((_, position), time)| Sighting {
                train: index,
                visits: alternatives(train, path, position),
                time,
                position,
            }));
        }
        self.news.notes = self.notes(realtime, late);
        self.news
    }

    fn notes(&self, realtime: &Realtime, late: usize) -> Vec<String> {
        let time = self.news.now.map_or("without a time".into(), |now| format!("of {}", self.instance.moment(now)));
        let skipped = self.news.skipped.iter().filter(|(trip, _)| !self.cancelled.contains(trip)).count();
        let (matched, all, cancelled) = (self.matched.len(), realtime.updates.len(), self.cancelled.len());
        let mut notes = vec![format!(
            "The updates {time} match {matched} of {all} trips. Late by a minute or more: {late}; cancelled: \
             {cancelled}; stops skipped: {skipped}."
        )];
        if all == 0 && realtime.other_entities > 0 {
            notes.push("The file has no trip updates; vehicle positions and alerts are not read.".into());
        }
        let left_out = |(it, names): (&Mismatch, &Vec<String>)| {
            format!("Left out are {} ({}): {}.", it.words(), names.len(), some_of(names))
        };
        notes.extend(self.mismatches.iter().map(left_out));
        let is_silent = |(index, passages): &(usize, &Vec<Passage>)| {
            let span = passages.first().and_then(|it| it.departure).zip(passages.last().and_then(|it| it.arrival));
            !self.matched.contains(index)
                && span.zip(self.news.now).is_some_and(|((from, to), now)| from < now && now < to)
        };
        let silent = some_of(self.passages.iter().enumerate().filter(is_silent).map(|(at, _)| &self.feed.trips[at].id));
        notes.extend(
            (!silent.is_empty()).then(|| format!("Running trips without an update are taken to be on time: {silent}.")),
        );
        notes
    }
}
