//! GTFS feeds: a published timetable, with the railway inferred from it.
//!
//! The trains of all days are put together and fitted to one layout. The day that is asked for is then picked out.

mod archive;
mod calendar;
mod day;
mod days;
mod feed;
mod geometry;
mod map;
mod network;
mod options;
mod realtime;
mod routes;
mod stop_times;
mod stops;
mod table;
mod trains;
mod transfers;
mod working;

use std::{collections::BTreeSet, sync::Arc};

use jiff::civil::Date;
use railsat_model::{Instance, Time, quoted};

pub(crate) use self::archive::Archive;
use self::{day::Day, days::Kinds, feed::Feed, map::Map, trains::Trains};
pub use self::{
    options::FeedOptions,
    realtime::{News, Realtime, Sighting, schedule_to_realtime},
};
use crate::{
    Error, Inferred, Infrastructure, ReadOptions,
    calendar::DAY,
    faults::{Faults, left_out_note},
    timetable::{
        Course, Days, Inference, Layout, Plotter, Railway, Spellings, read_layout, recovery_note, turnarounds,
    },
};

/// Feeds round their times to minutes, and mostly give the departure for the arrival too.
const EARLY_ARRIVAL: Time = 60;
/// The stations that the trains of all days stop at or pass.
const MAX_POINTS: usize = 5_000_000;

/// The trains of all days, on the railway that they show.
struct Survey {
    feed: Feed,
    kinds: Kinds,
    trains: Trains,
    /// For each working.
    courses: Vec<Course>,
    stations: Spellings,
    neighbours: Vec<BTreeSet<usize>>,
    layout: Layout,
}

/// The instance of one day, and what had to be assumed.
pub(crate) fn read(mut archive: Archive, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    let name = archive.name.clone();
    instance(&mut archive, options).map_err(|fault| fault.in_file(&name))
}

/// The infrastructure on which every day of the feed runs as published.
pub(crate) fn infer(mut archive: Archive, options: &ReadOptions) -> Result<Inferred, Error> {
    let name = archive.name.clone();
    let mut remarks = Vec::new();
    let survey = date_of(&options.feed).and_then(|date| {
        let feed = Feed::read(&mut archive, options, &mut remarks)?;
        remarks.extend(unread_trips(&feed, |_| true));
        let kinds = Kinds::of(&feed.calendar, feed.latest_arrival() / DAY, date)?;
        Survey::of(feed, kinds, options, &mut remarks)
    });
    let survey = survey.map_err(|fault| fault.in_file(&name))?;
    Ok(survey.railway().inferred(&survey.courses, remarks))
}

fn instance(archive: &mut Archive, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    let (date, mut remarks) = (date_of(&options.feed)?, Vec::new());
    let feed = Feed::read(archive, options, &mut remarks)?;
    let date = date.or_else(|| feed.calendar.date_at(options.moment?));
    let kinds = Kinds::of(&feed.calendar, feed.latest_arrival() / DAY, date)?;
    let covered = match kinds.covered {
        Some((first, last)) => format!("the feed has trains from {first} to {last}"),
        None => "the feed's calendars have no day with a train".into(),
    };
    let date = date.ok_or_else(|| Error::new(format!("choose a day with --date; {covered}")))?;
    if !feed.calendar.has_service(date) {
        return Err(idle(format!("no train runs on {date}; {covered}"), &remarks));
    }
    let mut faults = Faults::default();
    let is_asked_for = |trip: &routes::Trip| trip.chosen && feed.calendar.runs(trip.service, date);
    feed.faults(is_asked_for).for_each(|fault| _ = faults.keep::<()>(Err(fault)));
    remarks.extend(faults.finish(options.skip_bad_trains)?.iter().map(left_out_note));
    remarks.extend(unread_trips(&feed, |trip| !is_asked_for(trip)));

    let survey = Survey::of(feed, kinds, options, &mut remarks)?;
    let day = Day::of(&survey.feed, &survey.trains, &survey.courses, survey.kinds.chosen, options.feed.hours);
    if day.courses.is_empty() {
        return Err(idle(format!("none of the chosen trains runs on {date}"), &remarks));
    }
    let certainty = survey.railway().certainty(&day.courses);
    let mut notes = vec![day.summary(date), certainty.clone()];
    notes.push(recovery_note(options.recovery));
    notes.push("Passing times are estimated, and a train may arrive a minute before its published time.".into());
    let mut waits = turnarounds(&day.courses, &survey.layout, &mut notes);
    waits.extend(day.couplings());
    if options.feed.connections {
        waits.extend(transfers::connections(archive, &survey.feed, &day, &mut notes)?);
    }
    let built = survey.railway().instance(&day.courses, &waits);
    let mut instance = built.map_err(|fault| fault.in_file(&archive.name_of("stop_times.txt")))?;
    instance.feed = Some(Arc::new(day.published(date, certainty)));
    Ok((instance, [notes, remarks].concat()))
}

/// A day without trains. What was left out in reading may be why.
fn idle(cause: String, remarks: &[String]) -> Error {
    Error::new(if remarks.is_empty() { cause } else { format!("{cause}. {}", remarks.join(" ")) })
}

fn date_of(options: &FeedOptions) -> Result<Option<Date>, Error> {
    let parse = |text: &String| {
        calendar::parse_date(text.trim())
            .ok_or_else(|| Error::new(format!("{} is not a date like 2026-03-11", quoted(text))))
    };
    options.date.as_ref().map(parse).transpose()
}

/// A sentence on the faulty trips among those that only serve as evidence.
fn unread_trips(feed: &Feed, among: impl Fn(&routes::Trip) -> bool) -> Option<String> {
    let mut faults = feed.faults(among);
    let first = faults.next()?;
    Some(match faults.count() {
        0 => format!("The tracks are inferred without a trip that cannot be read: {first}."),
        more => format!("The tracks are inferred without {} trips that cannot be read; the first: {first}.", more + 1),
    })
}

impl Survey {
    fn of(feed: Feed, kinds: Kinds, options: &ReadOptions, remarks: &mut Vec<String>) -> Result<Self, Error> {
        if !options.columns.is_empty() || !options.sheets.is_empty() {
            return Err(Error::new("a GTFS feed has no columns to name and no sheets to choose from"));
        }
        let mut stations = feed.stations.spellings.clone();
        let facts = match &options.infrastructure {
            Infrastructure::Simple | Infrastructure::Inferred => Layout::default(),
            Infrastructure::Full => return Err(Error::new("a feed holds no infrastructure; leave out `full`")),
            Infrastructure::Sheet { file_name, bytes } => {
                read_layout(bytes, options, &mut stations, remarks).map_err(|fault| fault.in_file(file_name))?
            }
        };
        let trains = Trains::of(&feed, &kinds.layers);
        let mut map = Map::of(&feed, stations.names.len(), &facts);
        let mut plotter = Plotter::new(&mut map, options.recovery, MAX_POINTS)?;
        let courses = plotter.courses(trains.workings.iter().map(|working| working.service(&feed)));
        let mut courses = courses.map_err(|fault| Error::new(fault.cause))?;
        let days: Vec<Days> = trains.workings.iter().map(|working| working.days.clone()).collect();
        let neighbours = map.network.neighbours;
        let inference = Inference { days: &days, neighbours: &neighbours, facts: &facts, early: EARLY_ARRIVAL };
        let layout = inference.complete(&mut courses)?;
        let survey = Self { feed, kinds, trains, courses, stations, neighbours, layout };
        remarks.extend(survey.railway().unused(&survey.courses, survey.feed.stations.positions.len()));
        Ok(survey)
    }

    fn railway(&self) -> Railway<'_> {
        let positions = &self.feed.stations.positions;
        Railway { names: &self.stations.names, positions, neighbours: &self.neighbours, layout: &self.layout }
    }
}

pub(crate) fn only_for_feeds() -> Error {
    Error::new("only a GTFS feed has dates, routes, trips and hours to choose from")
}

/// Whether a text is the `stop_times.txt` of a feed, which looks like a timetable but is only a part of one.
pub(crate) fn is_stop_times(text: &str) -> bool {
    let headings = text.lines().next().unwrap_or("").split([',', ';', '\t']);
    let has = |wanted: &str| headings.clone().any(|heading| heading.trim_matches([' ', '"']) == wanted);
    // A sheet that someone made from a feed names its stations, and one of our results does too.
    ["trip_id", "stop_id", "stop_sequence", "departure_time"].into_iter().all(has)
        && !has("stop_name")
        && !has("station")
}
