//! The rows of a timetable, gathered by train.

mod fields;
mod notation;
mod runs;
mod wide;
mod zeros;

use std::collections::{HashMap, HashSet};

pub(super) use self::fields::Field;
use self::{fields::Event, notation::Notation};
use super::{
    MAX_STATIONS,
    amounts::Unit,
    names::{Spellings, folded, some_of},
    sheet::{Document, Named, Row, Sheet},
    times::Stamp,
};
use crate::{Error, error::quoted, faults::Faults};

const TIMES: [Field; 3] = [Field::Arrival, Field::Departure, Field::Time];

/// A timetable with a row for each call or event, whatever its layout was.
pub(super) struct Timetable<'a> {
    pub sheet: Sheet<'a, Field>,
    /// For each row, which run it belongs to, where the layout shows that.
    runs: Vec<Option<usize>>,
}

impl<'a> Timetable<'a> {
    /// The trains of all sheets, as if they stood on one.
    pub fn read_all(document: &'a Document, named: &Named<Field>, notes: &mut Vec<String>) -> Result<Self, Error> {
        let mut sheets = document.texts().map(|(text, line)| Self::read(text, line, named, notes));
        let mut all = sheets.next().ok_or_else(|| Error::new("there is no timetable"))??;
        sheets.try_for_each(|sheet| all.append(sheet?))?;
        notes.dedup();
        Ok(all)
    }

    fn read(text: &'a str, line: usize, named: &Named<Field>, notes: &mut Vec<String>) -> Result<Self, Error> {
        let mut sheet = match Sheet::find(text, line, named) {
            Ok(sheet) => sheet?,
            Err(refusal) => return wide::read(text, line, named, notes).unwrap_or(Err(refusal)),
        };
        // A column `type` is more often that of the train.
        let cells = || sheet.rows.iter().filter_map(|row| row.value(Field::Event));
        if 2 * cells().filter(|cell| Event::of(cell).is_some()).count() <= cells().count()
            || sheet.heading(Field::Time).is_none()
        {
            sheet.disregard(Field::Event);
        }
        // A column `passengers` may only say whether the train carries any.
        let mut counts = sheet.rows.iter().filter_map(|row| row.value(Field::Passengers)).peekable();
        if counts.peek().is_some() && !counts.any(|cell| cell.contains(char::is_numeric)) {
            sheet.disregard(Field::Passengers);
        }
        Ok(Self { runs: vec![None; sheet.rows.len()], sheet })
    }

    /// Whether the text is a timetable in any layout, even a faulty one.
    pub fn is_one(text: &str, named: &Named<Field>) -> bool {
        Sheet::is_headed(text, named) || wide::read(text, 1, named, &mut Vec::new()).is_some()
    }

    fn append(&mut self, other: Self) -> Result<(), Error> {
        let before = self.runs.len();
        self.runs.extend(other.runs.into_iter().map(|run| run.map(|run| run + before)));
        self.sheet.append(other.sheet)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub row: &'a Row<'a, Field>,
    /// If the departure has a row of its own.
    departure_row: Option<&'a Row<'a, Field>>,
    pub station: usize,
    pub arrival: Option<Stamp>,
    pub departure: Option<Stamp>,
}

impl<'a> Call<'a> {
    /// Which of the call's rows speaks on `field`.
    pub fn row_of(&self, field: Field) -> &'a Row<'a, Field> {
        self.departure_row.filter(|row| row.value(field).is_some()).unwrap_or(self.row)
    }
}

/// A train's rows in running order.
pub(super) struct Listing<'a> {
    pub name: String,
    pub calls: Vec<Call<'a>>,
}

/// The rows under one name, with their stations.
struct Group<'a> {
    name: String,
    is_one_run: bool,
    rows: Vec<(&'a Row<'a, Field>, Option<usize>)>,
}

/// The trains that can be read; the others go to `faults`.
pub(super) fn listings<'a>(
    timetable: &'a Timetable,
    stations: &mut Spellings,
    faults: &mut Faults,
    notes: &mut Vec<String>,
) -> Result<Vec<Listing<'a>>, Error> {
    let sheet = &timetable.sheet;
    let notation = Notation::of(sheet.rows.iter().flat_map(|row| TIMES.map(|field| row.value(field))).flatten());
    notes.extend(notation.assumption().map(String::from));
    let groups = groups(timetable, stations)?;
    let read = groups.iter().filter_map(|group| Some((group, faults.keep(group.calls(sheet, notation))?)));
    let (mut trains, bare): (Vec<_>, Vec<_>) = read.partition(|(_, calls)| !calls.is_empty());
    if bare.len() == groups.len() {
        return Err(Error::on_line(sheet.line, "no train follows the heading row"));
    }
    mention(notes, "These have no station and no time, and are not trains", bare.iter().map(|it| &it.0.name));
    if zeros::remove(&mut trains.iter_mut().map(|(_, calls)| calls).collect::<Vec<_>>()) {
        notes.push("A time of 00:00 stands for no time, unless the train is under way at midnight.".into());
    }
    let mut listings = Vec::new();
    for (group, mut calls) in trains {
        runs::join_rows(&mut calls);
        let runs = if group.is_one_run {
            vec![calls]
        } else {
            runs::restore_running_order(&mut calls);
            runs::split(&calls)
        };
        listings.extend(runs.into_iter().map(|calls| Listing { name: group.name.clone(), calls }));
    }
    number_namesakes(&mut listings, notes);
    listings.retain(|listing| faults.keep(listing.check(stations)).is_some());
    let returning = listings.iter().filter(|listing| listing.may_be_several()).map(|listing| &listing.name);
    mention(notes, "These come to a station twice or pause, and are taken as one run each", returning);
    Ok(listings)
}

/// Adds a sentence that ends in the names, if there are any.
pub(super) fn mention(notes: &mut Vec<String>, words: &str, names: impl IntoIterator<Item = impl AsRef<str>>) {
    let names = some_of(names.into_iter().map(|name| quoted(name.as_ref())));
    notes.extend((!names.is_empty()).then(|| format!("{words}: {names}.")));
}

fn groups<'a>(timetable: &'a Timetable, stations: &mut Spellings) -> Result<Vec<Group<'a>>, Error> {
    let (mut trains, mut places) = (Spellings::default(), HashMap::new());
    let mut groups: Vec<Group> = Vec::new();
    let mut current = None;
    for (row, &run) in timetable.sheet.rows.iter().zip(&timetable.runs) {
        if [Field::Train, Field::Station].iter().any(|&it| row.get(it).is_some_and(|cell| cell.starts_with("# "))) {
            continue;
        }
        if let Some(train) = row.get(Field::Train).map(|name| trains.number(name)) {
            current = Some(*places.entry((train, run)).or_insert_with(|| {
                groups.push(Group { name: trains.names[train].clone(), is_one_run: run.is_some(), rows: Vec::new() });
                groups.len() - 1
            }));
        }
        let station = row.get(Field::Station).map(|name| stations.number(name));
        if station == Some(MAX_STATIONS) {
            return Err(row.error(format!("there are more than the limit of {MAX_STATIONS} stations")));
        }
        match current {
            Some(group) => groups[group].rows.push((row, station)),
            None if station.is_none() && TIMES.iter().all(|&field| row.value(field).is_none()) => {}
            None => return Err(row.error("the first row names no train")),
        }
    }
    Ok(groups)
}

impl<'a> Group<'a> {
    fn calls(&self, sheet: &Sheet<Field>, notation: Notation) -> Result<Vec<Call<'a>>, Error> {
        let mut calls: Vec<Call> = Vec::new();
        for &(row, station) in &self.rows {
            let [arrival, departure] = times(sheet, row, notation).map_err(|fault| of_train(&self.name, fault))?;
            let is_event = row.value(Field::Event).is_some() && arrival.is_none();
            let arrived = calls.last().filter(|call| is_event && call.departure.is_none()).map(|call| call.station);
            match station.or(arrived) {
                Some(station) => calls.push(Call { row, departure_row: None, station, arrival, departure }),
                None if arrival.or(departure).is_none() => {}
                None => return Err(of_train(&self.name, row.error("the row has a time but no station"))),
            }
        }
        runs::sort_by_sequence(&mut calls);
        Ok(calls)
    }
}

/// A row's arrival and departure.
fn times(sheet: &Sheet<Field>, row: &Row<Field>, notation: Notation) -> Result<[Option<Stamp>; 2], Error> {
    if let Some(cause) = &row.fault {
        return Err(row.error(cause));
    }
    let read = |text: &str, _| if fields::is_no_time(text) { Ok(None) } else { notation.read(text).map(Some) };
    let time = |field| sheet.parse(row, field, read).map(Option::flatten);
    let given = [time(Field::Arrival)?, time(Field::Departure)?];
    if given != [None, None] {
        return Ok(given);
    }
    let event = sheet.parse(row, Field::Event, |text, _| Event::of(text).ok_or("is not arrival, departure or pass"))?;
    Ok(if event == Some(Event::Arrival) { [time(Field::Time)?, None] } else { [None, time(Field::Time)?] })
}

/// The fault of a cell, with the train that it spoils.
fn of_train(name: &str, fault: Error) -> Error {
    Error { cause: format!("{} (train {})", fault.cause, quoted(name)), ..fault }
}

/// Calls the runs of `S1` `S1/1` and `S1/2`. None keeps the name, lest a disturbance meet the wrong one.
fn number_namesakes(listings: &mut [Listing], notes: &mut Vec<String>) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    listings.iter().for_each(|listing| *counts.entry(folded(&listing.name)).or_default() += 1);
    let (mut numbers, mut renamed) = (HashMap::new(), Vec::new());
    for listing in listings.iter_mut().filter(|listing| counts[&folded(&listing.name)] > 1) {
        let (name, number) = (listing.name.clone(), numbers.entry(listing.name.clone()).or_insert(0));
        while counts.contains_key(&folded(&listing.name)) {
            *number += 1;
            listing.name = format!("{name}/{number}");
        }
        renamed.push(listing.name.clone());
    }
    mention(notes, "Runs that share a name are separate trains, numbered as they are listed", renamed);
}

impl Listing<'_> {
    pub fn error(&self, row: &Row<Field>, cause: impl AsRef<str>) -> Error {
        row.error(format!("train {} {}", quoted(&self.name), cause.as_ref()))
    }

    /// As [`Sheet::parse`], for one of the train's calls.
    pub fn parse<T>(
        &self,
        sheet: &Sheet<Field>,
        call: &Call,
        field: Field,
        parse: impl Fn(&str, Option<Unit>) -> Result<T, &'static str>,
    ) -> Result<Option<T>, Error> {
        sheet.parse(call.row_of(field), field, parse).map_err(|fault| of_train(&self.name, fault))
    }

    fn check(&self, stations: &Spellings) -> Result<(), Error> {
        let name = |call: &Call| quoted(&stations.names[call.station]);
        if let Some(pair) = self.calls.windows(2).find(|pair| pair[0].station == pair[1].station) {
            return Err(self.error(pair[1].row, format!("is at {} on two rows in succession", name(&pair[1]))));
        }
        let (first, last) = (&self.calls[0], &self.calls[self.calls.len() - 1]);
        if self.calls.len() == 1 {
            return Err(self.error(first.row, format!("has only one station, {}; it needs two or more", name(first))));
        }
        match [first, last].into_iter().find(|call| call.arrival.or(call.departure).is_none()) {
            Some(call) => Err(self.error(call.row, format!("has no time at {}, where it starts or ends", name(call)))),
            None => Ok(()),
        }
    }

    /// Whether it comes to a station twice, or seems to end at one station and start at the next.
    fn may_be_several(&self) -> bool {
        let mut seen = HashSet::new();
        let breaks_off = |pair: &[Call]| {
            matches!(
                [pair[0].arrival, pair[0].departure, pair[1].arrival, pair[1].departure],
                [Some(_), None, None, Some(_)]
            )
        };
        !self.calls.iter().all(|call| seen.insert(call.station))
            || self.calls[1..self.calls.len() - 1].windows(2).any(breaks_off)
    }
}
