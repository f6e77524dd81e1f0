//! Timetables as they are printed: stations down and trains across, or the other way round.

mod grid;
mod tables;

use std::{borrow::Cow, ops::Range};

use self::{
    grid::{Cell, Kind, Strip, without_event},
    tables::{Table, label},
};
use super::{Field, Timetable, fields::is_no_time, mention};
use crate::{
    Error,
    calendar::DAY,
    timetable::{
        amounts::Unit,
        days::LONGEST_GAP,
        names::folded,
        sheet::{MAX_ROWS, Named, Row, Sheet, too_many_rows},
    },
};

/// What a row can say of each train.
const ATTRIBUTES: [Field; 5] = [Field::Priority, Field::Passengers, Field::Unit, Field::Delay, Field::Date];

/// `None` if the text is no such timetable.
pub(super) fn read<'a>(
    text: &'a str,
    first_line: usize,
    named: &Named<Field>,
    notes: &mut Vec<String>,
) -> Option<Result<Timetable<'a>, Error>> {
    let (titles, tables) = match grid::read(text, first_line)? {
        Ok(rows) => tables::split(rows, named)?,
        Err(fault) => return Some(Err(fault)),
    };
    let mut reader = Reader::default();
    titles.iter().for_each(|row| reader.pass_over(row));
    if let Err(fault) = tables.iter().try_for_each(|table| reader.table(table, named)) {
        return Some(Err(fault));
    }
    let layout = if tables[0].was_turned { "trains down and stations" } else { "stations down and trains" };
    notes.push(format!("The timetable has {layout} across."));
    mention(notes, "These trains are read from the end of the table to its start", &reader.backward);
    reader.unread.dedup();
    mention(notes, "These rows and columns of the timetable play no part", &reader.unread);
    let line = tables[0].rows[tables[0].names][0].line;
    Some(Ok(Timetable { sheet: Sheet::of_rows(line, reader.rows, &reader.units), runs: reader.runs }))
}

/// Gathers a row for each call.
#[derive(Default)]
struct Reader<'a> {
    rows: Vec<Row<'a, Field>>,
    runs: Vec<Option<usize>>,
    units: Vec<(Field, Option<Unit>)>,
    backward: Vec<String>,
    unread: Vec<String>,
}

/// The times of a train at one station.
struct Stop<'t, 'a> {
    station: &'t str,
    /// None if it passes.
    times: Vec<&'t Cell<'a>>,
    line: usize,
}

impl<'a> Reader<'a> {
    /// A row of one cell is a title, and needs no mention.
    fn pass_over(&mut self, row: &Strip) {
        let mut filled = row.iter().filter(|cell| matches!(cell.kind, Kind::Text | Kind::Time));
        if let (Some(first), Some(_)) = (filled.next(), filled.next()) {
            self.unread.push(first.text.to_string());
        }
    }

    fn table(&mut self, table: &Table<'a>, named: &Named<Field>) -> Result<(), Error> {
        let heads = &table.rows[table.names];
        let stations = station_columns(table, named);
        let Some(&first) = stations.first() else {
            return Err(Error::on_line(heads[0].line, "no column of this table names stations; head it `station`"));
        };
        let labels: Vec<Vec<&str>> = stations.iter().map(|&column| station_names(table, column)).collect();
        let attributes = self.attributes(table, named)?;
        for columns in self.trains(table, &stations, named) {
            // Tables may stand side by side, or on both sides of their stations.
            let side = stations.iter().rposition(|&at| at < columns.start).unwrap_or(0);
            let head = &heads[columns.start];
            let mut stops = stops(table, &labels[side], columns.clone());
            if is_backward(&stops) {
                stops.reverse();
                stops.iter_mut().filter(|_| columns.len() == 1).for_each(|stop| stop.times.reverse());
                self.backward.push(head.text.to_string());
            }
            if head.text.is_empty() {
                let (line, place) = (stops.first().map_or(head.line, |stop| stop.line), heads[first].line);
                return Err(Error::on_line(
                    line,
                    format!("these times belong to no train; see the names from line {place}"),
                ));
            }
            let cell = |row: usize| table.rows[row][columns.start].text.clone();
            self.train(without_event(&head.text), &stops, attributes.iter().map(|&(field, row)| (field, cell(row))))?;
        }
        Ok(())
    }

    /// The rows that give each train's priority and the like.
    fn attributes(&mut self, table: &Table, named: &Named<Field>) -> Result<Vec<(Field, usize)>, Error> {
        let mut attributes: Vec<(Field, usize)> = Vec::new();
        let others = (0..table.rows.len()).filter(|at| *at != table.names && table.places.binary_search(at).is_err());
        for (at, row) in others.map(|at| (at, &table.rows[at])) {
            let meaning = label(row).and_then(|label| named.meaning(&label.text));
            let Some(meaning) = meaning.filter(|meaning| ATTRIBUTES.contains(&meaning.column)) else {
                self.pass_over(row);
                continue;
            };
            let is_other_unit = |&(field, unit): &(Field, _)| field == meaning.column && unit != meaning.unit;
            if attributes.iter().any(|it| it.0 == meaning.column) || self.units.iter().any(is_other_unit) {
                return Err(Error::on_line(row[0].line, "this is said of the trains twice, or in two units"));
            }
            if !self.units.contains(&(meaning.column, meaning.unit)) {
                self.units.push((meaning.column, meaning.unit));
            }
            attributes.push((meaning.column, at));
        }
        Ok(attributes)
    }

    /// The columns of each train: one, or one for arrivals and one for departures.
    fn trains(&mut self, table: &Table, stations: &[usize], named: &Named<Field>) -> Vec<Range<usize>> {
        let heads = &table.rows[table.names];
        let has_event = |column: usize| {
            without_event(&heads[column].text) != heads[column].text
                || table.rows[..table.places[0]].iter().any(|row| row[column].kind == Kind::Event)
        };
        let mut trains: Vec<Range<usize>> = Vec::new();
        for (column, head) in heads.iter().enumerate().filter(|(column, _)| !stations.contains(column)) {
            let is_label = head.is_aside() || head.field(named).is_some();
            let is_written = table.cells(column).any(|cell| cell.kind == Kind::Text);
            let continues = |train: &&mut Range<usize>| {
                let is_same = |name| head.text.is_empty() || without_event(name) == without_event(&head.text);
                **train == (column - 1..column) && is_same(&heads[column - 1].text) && has_event(column)
            };
            if let Some(train) = trains.last_mut().filter(continues) {
                train.end += 1;
            } else if !is_label && (table.has_times(column) || head.is_like_a_train() && is_written) {
                trains.push(column..column + 1);
            } else if !head.text.is_empty() {
                self.unread.push(head.text.to_string());
            }
        }
        trains
    }

    fn train(
        &mut self,
        name: &str,
        stops: &[Stop<'_, 'a>],
        attributes: impl Iterator<Item = (Field, Cow<'a, str>)>,
    ) -> Result<(), Error> {
        let (run, mut attributes) = (self.rows.len(), Some(attributes));
        for stop in stops {
            let mut cells =
                vec![(Field::Train, name.to_owned().into()), (Field::Station, stop.station.to_owned().into())];
            cells.extend(attributes.take().into_iter().flatten());
            let fields: &[Field] =
                if stop.times.len() == 1 { &[Field::Time] } else { &[Field::Arrival, Field::Departure] };
            cells.extend(fields.iter().zip(&stop.times).map(|(&field, cell)| (field, cell.text.clone())));
            if self.rows.len() == MAX_ROWS {
                return Err(too_many_rows(stop.line));
            }
            self.rows.push(Row::new(stop.line, cells));
            self.runs.push(Some(run));
        }
        Ok(())
    }
}

/// Those headed so, or else those of words, where a column of codes or notes beside one is not another.
fn station_columns(table: &Table, named: &Named<Field>) -> Vec<usize> {
    let width = table.rows[0].len();
    let heads = || table.rows[..table.places.first().copied().unwrap_or(0).max(table.names + 1)].iter();
    let is_wordy = |&column: &usize| {
        let words = table.cells(column).filter(|it| it.kind == Kind::Text && it.text.contains(char::is_alphabetic));
        let head = &table.rows[table.names][column];
        3 * words.count() > table.places.len() && !table.has_times(column) && !head.is_aside()
    };
    let is_headed = |&column: &usize| heads().any(|row| row[column].field(named) == Some(Field::Station));
    let mut columns: Vec<usize> = (0..width).filter(|&column| is_headed(&column) && !table.has_times(column)).collect();
    if columns.is_empty() {
        let is_train = |&column: &usize| table.rows[table.names][column].is_like_a_train() && column > 0;
        columns.extend((0..width).filter(|column| is_wordy(column) && !is_train(column)));
    }
    columns.dedup_by(|next, kept| !(*kept..*next).any(|column| table.has_times(column)));
    columns
}

/// For each row of times. A departure below its arrival need not name the station again.
fn station_names<'t>(table: &'t Table, column: usize) -> Vec<&'t str> {
    let mut above = "";
    let names = table.places.iter().map(|&row| {
        let (row, cell) = (&table.rows[row], &table.rows[row][column]);
        let is_unnamed = cell.text.is_empty() || cell.kind == Kind::Event && !above.is_empty();
        if is_unnamed && row.iter().any(|cell| cell.kind == Kind::Event) {
            return std::mem::take(&mut above);
        }
        above = without_event(&cell.text);
        above
    });
    names.collect()
}

/// From the train's first time to its last. An empty cell may be on another branch, so it says nothing of the route.
fn stops<'t, 'a>(table: &'t Table<'a>, stations: &[&'t str], columns: Range<usize>) -> Vec<Stop<'t, 'a>> {
    let mut stops: Vec<Stop> = Vec::new();
    for (&row, &station) in table.places.iter().zip(stations) {
        for cell in &table.rows[row][columns.clone()] {
            let is_time = !is_no_time(&cell.text);
            if !is_time && (cell.kind != Kind::Passing || stops.is_empty() || station.is_empty()) {
                continue;
            }
            if !stops.last().is_some_and(|stop| stop.times.len() < 2 && folded(stop.station) == folded(station)) {
                stops.push(Stop { station, times: Vec::new(), line: cell.line });
            }
            stops.last_mut().filter(|_| is_time).into_iter().for_each(|stop| stop.times.push(cell));
        }
    }
    stops.truncate(stops.iter().rposition(|stop| !stop.times.is_empty()).map_or(0, |last| last + 1));
    stops
}

/// Whether the times run on from the last station to the first, and not from the first to the last.
fn is_backward(stops: &[Stop]) -> bool {
    let times: Vec<i64> = stops.iter().filter_map(|stop| grid::seconds(&stop.times.first()?.text)).collect();
    let runs = |sign: i64| times.windows(2).all(|pair| (sign * (pair[1] - pair[0])).rem_euclid(DAY) <= LONGEST_GAP);
    !runs(1) && runs(-1)
}
