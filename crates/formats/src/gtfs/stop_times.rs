//! `stop_times.txt` and `frequencies.txt`: when the trips run. A fault spoils only its own trip.

use std::collections::BTreeSet;

use railsat_model::{Time, some_of};

use super::{
    archive::Archive,
    routes::{Trip, Trips},
    stops::Stops,
    table::{Column, LATEST_TIME, Table},
};
use crate::{Error, calendar::DAY, error::quoted, format_time};

/// Rows of trips by rail, each counted as often as `frequencies.txt` repeats it.
const MAX_ROWS: usize = 5_000_000;
/// `pickup_type` and `drop_off_type` where nobody gets on or off.
const NOBODY: Option<u32> = Some(1);

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub line: usize,
    pub stop: usize,
    pub sequence: u32,
    /// Arrival and departure; one stands for both.
    pub times: Option<(Time, Time)>,
    pub passes: bool,
}

/// Gives the trips their rows, in order, or else a fault.
pub(super) fn read(
    archive: &mut Archive,
    trips: &mut Trips,
    stops: &Stops,
    remarks: &mut Vec<String>,
) -> Result<(), Error> {
    let mut table = Table::needed(archive, "stop_times.txt", "trip_id")?;
    let [id, stop, sequence, arrival, departure] =
        table.required(["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"])?;
    let columns = [stop, sequence, arrival, departure, table.column("pickup_type"), table.column("drop_off_type")];
    let (mut rows, mut strays) = (0, BTreeSet::new());
    // A trip's rows mostly stand together, so the last look-up is kept.
    let mut last: (String, Option<usize>) = ("\n".into(), None);
    while table.advance()? {
        let id = table.get(id);
        if id != last.0 {
            last = (id.to_owned(), trips.by_id.get(id).copied());
            if last.1.is_none() && !trips.is_other(id) && strays.len() < 1000 {
                strays.insert(quoted(id));
            }
        }
        let Some(trip) = last.1.map(|trip| &mut trips.list[trip]) else { continue };
        rows += 1;
        if rows > MAX_ROWS {
            return Err(too_many(&table));
        }
        match row(&table, columns, stops) {
            Ok(row) => trip.rows.push(row),
            Err(fault) => drop(trip.fault.get_or_insert(fault)),
        }
    }
    if !strays.is_empty() {
        remarks.push(format!("stop_times.txt has trips that trips.txt lacks; they are left out: {}.", some_of(strays)));
    }
    let file = table.error("").file;
    drop(table);
    let mut wrapped = Vec::new();
    for trip in trips.list.iter_mut().filter(|trip| trip.fault.is_none()) {
        match put_in_order(&mut trip.rows) {
            Ok(wraps) => wrapped.extend(wraps.then_some(trip.id.as_str())),
            Err(fault) => trip.fault = Some(fault.in_file(&file)),
        }
    }
    if !wrapped.is_empty() {
        remarks.push(format!("Times that start again from 00:00 are on the next day, in {}.", some_of(wrapped)));
    }
    read_frequencies(archive, trips, rows)
}

fn too_many(table: &Table) -> Error {
    table.error(format!("the trains make more than the limit of {MAX_ROWS} calls; leave out some routes"))
}

fn row(table: &Table, columns: [Column; 6], stops: &Stops) -> Result<Row, Error> {
    let [stop, sequence, arrival, departure, pickup, drop_off] = columns;
    table.check_width()?;
    let unknown = || table.error(format!("stop {} is not in stops.txt", quoted(table.get(stop))));
    let (arrival, departure) = (table.time(arrival)?, table.time(departure)?);
    Ok(Row {
        line: table.line,
        stop: stops.ids.find(table.get(stop)).ok_or_else(unknown)?,
        sequence: table.filled(sequence, Table::number)?,
        times: arrival.or(departure).zip(departure.or(arrival)),
        passes: table.number(pickup)? == NOBODY && table.number(drop_off)? == NOBODY,
    })
}

/// Sorts and checks a trip's rows. Tells whether its times wrap round at midnight, which is mended.
fn put_in_order(rows: &mut Vec<Row>) -> Result<bool, Error> {
    rows.sort_by_key(|row| row.sequence);
    rows.dedup_by_key(|row| (row.sequence, row.stop, row.times));
    if let Some(two) = rows.windows(2).find(|two| two[0].sequence == two[1].sequence) {
        return Err(Error::on_line(two[1].line, format!("`stop_sequence` {} is given twice", two[1].sequence)));
    }
    let Some(last) = rows.len().checked_sub(1).filter(|&last| last > 0) else { return Ok(false) };
    // What a feed says of the time before a trip and after it is often a filler, such as 00:00:00.
    let untimed = |row: &Row| Error::on_line(row.line, "its first and last stops need a time");
    let (departure, arrival) =
        (rows[0].times.ok_or_else(|| untimed(&rows[0]))?.1, rows[last].times.ok_or_else(|| untimed(&rows[last]))?.0);
    (rows[0].times, rows[last].times) = (Some((departure, departure)), Some((arrival, arrival)));
    let (mut before, mut wraps) = (departure, false);
    for row in rows {
        for time in row.times.iter_mut().flat_map(|(arrival, departure)| [arrival, departure]) {
            if *time < before - DAY / 2 && *time + DAY >= before && *time + DAY <= LATEST_TIME {
                (*time, wraps) = (*time + DAY, true);
            }
            if *time < before {
                let [time, before] = [*time, before].map(|time| format_time(time, true));
                return Err(Error::on_line(row.line, format!("its times go backwards, from {before} to {time}")));
            }
            before = *time;
        }
    }
    Ok(wraps)
}

fn read_frequencies(archive: &mut Archive, trips: &mut Trips, mut rows: usize) -> Result<(), Error> {
    let Some(mut table) = Table::open(archive, "frequencies.txt", "trip_id")? else { return Ok(()) };
    let [id, start, end, headway] = table.required(["trip_id", "start_time", "end_time", "headway_secs"])?;
    while table.advance()? {
        let Some(trip) = trips.by_id.get(table.get(id)).map(|&trip| &mut trips.list[trip]) else { continue };
        let known = trip.starts.len();
        if let Err(fault) = add_starts(&table, [start, end, headway], trip) {
            trip.fault.get_or_insert(fault);
        }
        rows += (trip.starts.len() - known) * trip.rows.len().max(1);
        if rows > MAX_ROWS {
            return Err(too_many(&table));
        }
    }
    for trip in &mut trips.list {
        trip.starts.sort_unstable();
        trip.starts.dedup();
    }
    Ok(())
}

fn add_starts(table: &Table, [start, end, headway]: [Column; 3], trip: &mut Trip) -> Result<(), Error> {
    table.check_width()?;
    let (start, end) = (table.filled(start, Table::time)?, table.filled(end, Table::time)?);
    let headway = table.filled(headway, Table::number)?;
    if headway == 0 || end < start {
        return Err(table.error("a frequency needs a headway above 0, and cannot end before it starts"));
    }
    // A period of no length is how some feeds give a single departure.
    trip.starts.extend((start..end.max(start + 1)).step_by(headway as usize));
    Ok(())
}
