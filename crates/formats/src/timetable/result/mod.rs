//! A schedule as a sheet of planned times, new times and delays.

mod calls;
mod notes;
mod trips;
mod wide;
mod xlsx;

use std::collections::HashSet;

use railsat_model::{Instance, Schedule, Time};

use self::{
    calls::{Call, calls, left_out},
    notes::{CANCELLED, NOT_SERVED, Notes},
};
use super::sheet::Dialect;
use crate::{Error, calendar::DAY, csv_cell, format_time};

#[derive(Clone, Debug)]
enum Cell {
    Empty,
    Heading(String),
    Text(String),
    Time(Time),
    Number(f64),
}

/// A schedule that the checker accepts, laid out for a spreadsheet.
///
/// With a clock, times are clock times and delays minutes; otherwise both are seconds. No cell can be taken for a
/// formula.
#[derive(Clone, Debug)]
pub struct ResultSheet {
    rows: Vec<Vec<Cell>>,
}

/// [`ResultSheet::of_calls`] as plain CSV.
pub fn write_csv(instance: &Instance, schedule: &Schedule) -> String {
    ResultSheet::of_calls(instance, schedule).to_csv(Dialect::default())
}

impl ResultSheet {
    /// A row for each call at a station, with its planned times, new times and delays.
    pub fn of_calls(instance: &Instance, schedule: &Schedule) -> Self {
        let unit = delay_unit(instance);
        let headings = format!(
            "train,station,planned arrival,new arrival,arrival delay ({unit}),\
             planned departure,new departure,departure delay ({unit}),track"
        );
        let mut rows: Vec<Vec<Cell>> = vec![headings.split(',').map(|heading| Cell::Heading(heading.into())).collect()];
        let (notes, mut published) = (Notes::of(instance, schedule), HashSet::new());
        if let Some(feed) = &instance.feed {
            rows[0].extend(trips::HEADINGS.map(|heading| Cell::Heading(heading.into())));
            rows.extend(trips::rows(instance, feed, schedule, &notes));
            published.extend(feed.trips.iter().flat_map(|trip| &trip.portions).map(|portion| &*portion.train));
        } else if !notes.is_empty() {
            rows[0].push(Cell::Heading("note".into()));
        }
        for (index, (train, calls)) in instance.trains.iter().zip(calls(instance, schedule)).enumerate() {
            if published.contains(train.second_part_of().unwrap_or(&train.name)) {
                continue;
            }
            let unserved = Some(if calls.is_empty() { CANCELLED } else { NOT_SERVED });
            let [before, after] = left_out(instance, index, &schedule.trains[index]);
            for (calls, unserved) in [(before, unserved), (calls, None), (after, unserved)] {
                for call in calls {
                    let mut row = row(instance, index, call, unserved, &notes);
                    row.resize(rows[0].len(), Cell::Empty);
                    rows.push(row);
                }
            }
        }
        Self { rows }
    }

    /// The new times with stations down and trains across, in a table for each direction and route.
    pub fn wide(instance: &Instance, schedule: &Schedule) -> Self {
        Self { rows: wide::rows(instance, &calls(instance, schedule)) }
    }

    /// As text, in UTF-8.
    pub fn to_csv(&self, dialect: Dialect) -> String {
        let with_seconds = self.has_seconds();
        let written = |cell: &Cell| {
            let text = match cell {
                Cell::Empty => String::new(),
                Cell::Heading(text) | Cell::Text(text) => csv_cell(text),
                Cell::Time(time) => clock(*time, with_seconds),
                Cell::Number(number) => number.to_string().replace('.', &dialect.decimal_mark.to_string()),
            };
            if text.contains(dialect.delimiter) && !text.starts_with('"') { format!("\"{text}\"") } else { text }
        };
        let mut csv = String::from(if dialect.has_byte_order_mark { "\u{feff}" } else { "" });
        for row in &self.rows {
            csv += &row.iter().map(written).collect::<Vec<_>>().join(&dialect.delimiter.to_string());
            csv += dialect.line_end;
        }
        csv
    }

    /// As a workbook, in which times are times and names are text.
    ///
    /// # Errors
    /// If the schedule has more rows, or a longer name, than a workbook can hold.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        xlsx::write(&self.rows, self.has_seconds())
            .map_err(|cause| Error::new(format!("the schedule does not fit a workbook: {cause}")))
    }

    fn has_seconds(&self) -> bool {
        self.rows.iter().flatten().any(|cell| matches!(cell, Cell::Time(time) if time % 60 != 0))
    }
}

/// `unserved` is the note of a call that is left out.
fn row(instance: &Instance, train: usize, call: Call, unserved: Option<&str>, notes: &Notes) -> Vec<Cell> {
    let mut row = vec![Cell::Text(instance.trains[train].name.clone()), Cell::Text(call.place)];
    for moment in call.moments {
        let (planned, new) = (moment.and_then(|it| it.0), moment.map(|it| it.1).filter(|_| unserved.is_none()));
        let late = planned.zip(new).map(|(planned, new)| delay(instance, new - planned));
        let [planned, new] = [planned, new].map(|it| it.map(|it| time(instance, it)));
        row.extend([planned, new, late].map(|cell| cell.unwrap_or(Cell::Empty)));
    }
    row.extend(match unserved {
        Some(note) => [Cell::Empty, Cell::Text(note.into())],
        None => [call.track, notes.at(train, call.station, call.moments.map(|it| Some(it?.1)))].map(Cell::Text),
    });
    row
}

fn time(instance: &Instance, time: Time) -> Cell {
    if instance.clock { Cell::Time(time) } else { Cell::Number(time as f64) }
}

/// Minutes are given to two decimals.
fn delay(instance: &Instance, seconds: Time) -> Cell {
    Cell::Number(if instance.clock { (seconds as f64 / 0.6).round() / 100.0 } else { seconds as f64 })
}

fn delay_unit(instance: &Instance) -> &'static str {
    if instance.clock { "min" } else { "s" }
}

/// A time before the first midnight is marked by its day, since a minus sign would start a formula.
fn clock(time: Time, with_seconds: bool) -> String {
    if time < 0 {
        return format!("{} ({})", clock(time.rem_euclid(DAY), with_seconds), time.div_euclid(DAY));
    }
    format_time(time, true) + if with_seconds && time % 60 == 0 { ":00" } else { "" }
}
