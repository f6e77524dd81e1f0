//! On which dates each service runs, and when a date's clock starts.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{Timestamp, ToSpan, civil::Date, tz::TimeZone};
use railsat_model::{Names, Time};

use super::{
    archive::Archive,
    table::{Column, Table},
};
use crate::{
    Error,
    calendar::{DAY, digits},
    error::quoted,
};

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const MAX_ROWS: usize = 10_000_000;

/// A row of `calendar.txt`.
struct Weekly {
    first: Date,
    last: Date,
    /// From Monday on.
    weekdays: [bool; 7],
}

#[derive(Default)]
struct Service {
    weekly: Vec<Weekly>,
    /// Whether it runs on these dates, whatever the weeks say.
    exceptions: BTreeMap<Date, bool>,
}

pub(super) struct Calendar {
    /// The agency's, as the feed names it.
    pub zone_name: String,
    zone: TimeZone,
    services: Vec<Service>,
}

impl Calendar {
    /// Reads the dates of the `services` that rail trips name.
    pub fn read(archive: &mut Archive, services: &Names, remarks: &mut Vec<String>) -> Result<Self, Error> {
        let (zone_name, zone) = zone(archive, remarks)?;
        let mut calendar = Self { zone_name, zone, services: services.iter().map(|_| Service::default()).collect() };
        let weekly = Table::open(archive, "calendar.txt", "service_id")?.map(|it| calendar.add_weeks(it, services));
        let weekly = weekly.transpose()?;
        let dates = Table::open(archive, "calendar_dates.txt", "service_id")?;
        if dates.map(|table| calendar.add_exceptions(table, services)).transpose()?.or(weekly).is_none() {
            return Err(Error::new("the GTFS feed needs calendar.txt or calendar_dates.txt"));
        }
        Ok(calendar)
    }

    fn add_weeks(&mut self, mut table: Table, services: &Names) -> Result<(), Error> {
        let [id, start, end] = table.required(["service_id", "start_date", "end_date"])?;
        let days = table.required(WEEKDAYS)?;
        while table.advance()? {
            let Some(service) = services.find(table.get(id)) else { continue };
            check_row(&table)?;
            let mut weekdays = [false; 7];
            for (runs, &day) in weekdays.iter_mut().zip(&days) {
                *runs = table.filled(day, |table, day| table.parse(day, "0 or 1", |cell| one_of(cell, "1", "0")))?;
            }
            let (first, last) = (table.filled(start, date)?, table.filled(end, date)?);
            self.services[service].weekly.push(Weekly { first, last, weekdays });
        }
        Ok(())
    }

    fn add_exceptions(&mut self, mut table: Table, services: &Names) -> Result<(), Error> {
        let [id, day, kind] = table.required(["service_id", "date", "exception_type"])?;
        while table.advance()? {
            let Some(service) = services.find(table.get(id)) else { continue };
            check_row(&table)?;
            let runs = table.filled(kind, |table, kind| table.parse(kind, "1 or 2", |cell| one_of(cell, "1", "2")))?;
            let day = table.filled(day, date)?;
            if self.services[service].exceptions.insert(day, runs) == Some(!runs) {
                return Err(
                    table.error(format!("service {} is both added and removed on {day}", quoted(table.get(id))))
                );
            }
        }
        Ok(())
    }

    pub fn services(&self) -> usize {
        self.services.len()
    }

    /// Whether neither calendar has a row for the service.
    pub fn lacks(&self, service: usize) -> bool {
        self.services[service].weekly.is_empty() && self.services[service].exceptions.is_empty()
    }

    pub fn runs(&self, service: usize, date: Date) -> bool {
        let Service { weekly, exceptions } = &self.services[service];
        let weekday = date.weekday().to_monday_zero_offset() as usize;
        let in_weeks = || weekly.iter().any(|it| (it.first..=it.last).contains(&date) && it.weekdays[weekday]);
        exceptions.get(&date).copied().unwrap_or_else(in_weeks)
    }

    pub fn has_service(&self, date: Date) -> bool {
        (0..self.services.len()).any(|service| self.runs(service, date))
    }

    /// The dates that the calendars name. Between two of them, every week is alike.
    pub fn changes(&self) -> BTreeSet<Date> {
        let mut changes = BTreeSet::new();
        for service in &self.services {
            changes.extend(service.weekly.iter().flat_map(|weekly| [weekly.first, weekly.last]));
            changes.extend(service.exceptions.keys());
        }
        changes
    }

    /// The date at a POSIX time. If it has no trains of its own, those of the night before may still run.
    pub fn date_at(&self, moment: i64) -> Option<Date> {
        let date = self.zone.to_datetime(Timestamp::from_second(moment).ok()?).date();
        let is_night = moment - self.origin(date) < DAY / 4;
        Some(if is_night && !self.has_service(date) { days_after(date, -1) } else { date })
    }

    /// The POSIX time from which a date's times count: noon less twelve hours, so not midnight when clocks change.
    pub fn origin(&self, date: Date) -> Time {
        let noon = self.zone.to_timestamp(date.at(12, 0, 0, 0));
        noon.map_or(0, |noon| noon.as_second()) - DAY / 2
    }
}

fn check_row(table: &Table) -> Result<(), Error> {
    if table.line > MAX_ROWS {
        return Err(table.error(format!("the table has more than the limit of {MAX_ROWS} rows")));
    }
    table.check_width()
}

fn zone(archive: &mut Archive, remarks: &mut Vec<String>) -> Result<(String, TimeZone), Error> {
    if let Some(mut table) = Table::open(archive, "agency.txt", "agency_timezone")? {
        let column = table.column("agency_timezone");
        while table.advance()? {
            let named = |name: &str| Some((name.to_owned(), TimeZone::get(name).ok()?));
            if let Some(zone) = table.parse(column, "a time zone like Europe/Oslo", named)? {
                return Ok(zone);
            }
        }
    }
    remarks.push("The feed names no time zone, so its times are taken as UTC.".into());
    Ok(("UTC".into(), TimeZone::UTC))
}

fn one_of(cell: &str, yes: &str, no: &str) -> Option<bool> {
    let cell = cell.strip_suffix(".0").unwrap_or(cell);
    (cell == yes || cell == no).then_some(cell == yes)
}

fn date(table: &Table, column: Column) -> Result<Option<Date>, Error> {
    table.parse(column, "a date like 20260311", |cell| parse_date(cell.strip_suffix(".0").unwrap_or(cell)))
}

/// `20260311` or `2026-03-11`.
pub(super) fn parse_date(text: &str) -> Option<Date> {
    let number = match text.as_bytes() {
        [_, _, _, _, b'-', _, _, b'-', _, _] => digits(&text.replace('-', "")),
        bytes => digits(text).filter(|_| bytes.len() == 8),
    };
    let number = number.filter(|&number| number >= 10_000_000)?;
    Date::new((number / 10_000) as i16, (number / 100 % 100) as i8, (number % 100) as i8).ok()
}

pub(super) fn days_after(date: Date, days: i64) -> Date {
    date.saturating_add(days.days())
}
