//! Puts clock times on their days, as seconds since the timetable's first midnight.

use railsat_model::Time;

use super::{
    rows::{Field, Listing},
    sheet::Sheet,
    times::{self, Date, Stamp},
};
use crate::{Error, calendar::DAY, error::quoted, faults::Faults, format_time};

/// A time before the one above it is the next day's only within this. It is short of twelve hours, so that an
/// afternoon without `PM` is a fault.
pub(super) const LONGEST_GAP: Time = 10 * 3600;
/// Only trains that start before this can belong to the night after the rest.
const MORNING: Time = 6 * 3600;

/// For each call of a train, its arrival and departure; one stands for both. `None` if it has neither.
pub(super) type Times = Vec<Option<(Time, Time)>>;

/// The trains whose times can be placed, and those times; the others go to `faults`.
pub(super) fn resolve<'a>(
    sheet: &Sheet<Field>,
    mut listings: Vec<Listing<'a>>,
    faults: &mut Faults,
    assumptions: &mut Vec<String>,
) -> Result<(Vec<Listing<'a>>, Vec<Times>), Error> {
    listings.retain_mut(|listing| faults.keep(date_first_call(sheet, listing)).is_some());
    let calls = listings.iter().flat_map(|listing| &listing.calls);
    let stamps: Vec<Stamp> = calls.flat_map(|call| [call.arrival, call.departure]).flatten().collect();
    let calendar = Calendar::of(&stamps).map_err(|cause| Error::on_line(sheet.line, cause))?;
    let mut times = Vec::new();
    listings.retain(|listing| faults.keep(calendar.times(listing)).map(|placed| times.push(placed)).is_some());
    if stamps.iter().all(|stamp| stamp.date.is_none() && stamp.seconds < DAY) {
        assumptions.extend(doubt_afternoon(&listings, &stamps));
        assumptions.extend(move_night_trains(&mut times));
    }
    Ok((listings, times))
}

/// Later rows may repeat the day on which the train set out, so only its first takes the date column.
fn date_first_call(sheet: &Sheet<Field>, listing: &mut Listing) -> Result<(), Error> {
    let date = listing.parse(sheet, &listing.calls[0], Field::Date, |text, _| times::date(text))?;
    let first = &mut listing.calls[0];
    for stamp in [&mut first.arrival, &mut first.departure].into_iter().flatten() {
        stamp.date = stamp.date.or(date);
    }
    Ok(())
}

/// Printed timetables of twelve hours show the afternoon in bold type, which a sheet loses.
fn doubt_afternoon(listings: &[Listing], stamps: &[Stamp]) -> Option<String> {
    let hour = |listing: &Listing| listing.calls[0].departure.or(listing.calls[0].arrival).map(|it| it.seconds / 3600);
    let turns = |pair: &&[Listing]| matches!((hour(&pair[0]), hour(&pair[1])), (Some(10..), Some(..=3)));
    let is_on_a_dial = stamps.iter().all(|stamp| (1..=12).contains(&(stamp.seconds / 3600)));
    let name = quoted(&listings.windows(2).find(turns).filter(|_| is_on_a_dial)?[1].name);
    Some(format!("Times are on the 24-hour clock; if {name} runs in the afternoon, its times need `PM`."))
}

struct Calendar {
    /// Which reading of a [`Date`] holds.
    reading: usize,
    first_day: i64,
    zone: Option<Time>,
}

impl Calendar {
    /// Only the days between dates matter, so `01/02` and `02/02` are read the way that puts them closest.
    fn of(stamps: &[Stamp]) -> Result<Self, &'static str> {
        let dates: Vec<Date> = stamps.iter().filter_map(|stamp| stamp.date).collect();
        let span = |reading: usize| {
            let days: Vec<i64> = dates.iter().map(|date| date[reading]).collect::<Option<_>>()?;
            let (first, last) = (days.iter().min().unwrap_or(&0), days.iter().max().unwrap_or(&0));
            Some((last - first, reading, *first))
        };
        match [0, 1].into_iter().filter_map(span).min() {
            None => Err("some dates have the day first and others the month; write them like 2024-05-17"),
            Some((367.., ..)) => Err("the dates are more than a year apart"),
            Some((_, reading, first_day)) => {
                Ok(Self { reading, first_day, zone: stamps.iter().find_map(|stamp| stamp.zone) })
            }
        }
    }

    fn times(&self, listing: &Listing) -> Result<Times, Error> {
        let mut previous: Option<Time> = None;
        let mut midnight = 0;
        let mut resolve = |stamp: Stamp| {
            let day = stamp.date.and_then(|date| date[self.reading]);
            midnight = day.map_or(midnight, |day| (day - self.first_day) * DAY);
            let mut time = midnight + stamp.seconds + self.zone.zip(stamp.zone).map_or(0, |(ours, its)| ours - its);
            match previous {
                Some(before) if time < before && !(0..=LONGEST_GAP).contains(&(time + DAY - before)) => {
                    return Err(format!(
                        "goes back in time, from {} to {}; its rows must be in running order, in 24-hour times or \
                         with AM and PM",
                        format_time(before, true),
                        format_time(time, true)
                    ));
                }
                Some(before) if time < before => (time, midnight) = (time + DAY, midnight + DAY),
                // 24:20 after 00:10 is the same night.
                Some(before) if day.is_none() && stamp.seconds >= DAY && time - before >= DAY && midnight > 0 => {
                    time -= DAY;
                }
                _ => {}
            }
            previous = Some(time);
            Ok(time)
        };
        let times = listing.calls.iter().map(|call| {
            let [arrival, departure] = [call.arrival, call.departure].map(|stamp| stamp.map(&mut resolve).transpose());
            let located = |cause: String| listing.error(call.row, cause);
            let (arrival, departure) = (arrival.map_err(located)?, departure.map_err(located)?);
            Ok(arrival.or(departure).zip(departure.or(arrival)))
        });
        times.collect()
    }
}

/// A train at 00:20 follows those at 23:40 if the night's longest pause comes after it.
fn move_night_trains(trains: &mut [Times]) -> Option<String> {
    let start = |times: &Times| times[0].map_or(0, |(arrival, _)| arrival);
    let mut starts: Vec<Time> = trains.iter().map(start).collect();
    starts.sort_unstable();
    let across_midnight = starts.first()? + DAY - starts.last()?;
    let pauses = starts.windows(2).filter(|pair| pair[0] < MORNING).map(|pair| (pair[1] - pair[0], pair[0]));
    let (_, last) = pauses.max().filter(|&(pause, _)| pause > across_midnight)?;
    for times in trains.iter_mut().filter(|times| start(times) <= last) {
        times
            .iter_mut()
            .flatten()
            .for_each(|(arrival, departure)| (*arrival, *departure) = (*arrival + DAY, *departure + DAY));
    }
    Some(format!("Trains that start from 00:00 to {} run in the night after the others.", format_time(last, true)))
}
