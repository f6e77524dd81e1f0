//! Parts a wide sheet into its tables, and turns each so that stations run down and trains across.

use std::collections::HashSet;

use super::grid::{Cell, Kind, Strip, without_event};
use crate::timetable::{rows::Field, sheet::Named};

/// One direction or one page of a timetable.
pub(super) struct Table<'a> {
    pub rows: Vec<Strip<'a>>,
    /// The row that names the trains.
    pub names: usize,
    /// The rows that hold times.
    pub places: Vec<usize>,
    pub was_turned: bool,
}

/// The first cell with words, which says what the row is.
pub(super) fn label<'r, 'a>(row: &'r Strip<'a>) -> Option<&'r Cell<'a>> {
    row.iter()
        .take_while(|cell| cell.kind != Kind::Time || cell.text.len() < 5)
        .find(|cell| cell.kind == Kind::Text && cell.text.contains(char::is_alphabetic))
}

fn holds_times(row: &Strip, named: &Named<Field>) -> bool {
    let times = || row.iter().filter(|cell| matches!(cell.kind, Kind::Time | Kind::Passing));
    if times().next().is_none() {
        return false;
    }
    let Some(label) = label(row) else { return true };
    match label.field(named) {
        Some(Field::MinRun | Field::MinStop | Field::Delay) => false,
        // Zug and Date are stations too.
        Some(_) => times().all(|cell| cell.kind == Kind::Passing || cell.text.contains([':', '.'])),
        None => !label.is_aside(),
    }
}

/// How surely a row without times names the columns below it: by what it holds, or better by its label.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    None,
    Words,
    Numbers,
    TrainName,
    Station,
    /// With the label's rank.
    Train(u8),
}

fn merit(row: &Strip, first_times: &Strip, named: &Named<Field>) -> Merit {
    let written = || row.iter().zip(first_times).filter(|(cell, _)| matches!(cell.kind, Kind::Text | Kind::Time));
    let names = written().filter(|(cell, below)| below.kind != Kind::Text && cell.field(named).is_none());
    let names: Vec<&Cell> = names.map(|(cell, _)| cell).filter(|cell| !cell.is_aside()).collect();
    let labelled = written().filter_map(|(cell, _)| named.meaning(&cell.text)).map(|meaning| match meaning.column {
        Field::Train if meaning.rank >= 2 => Merit::Train(meaning.rank),
        Field::Train => Merit::TrainName,
        Field::Station => Merit::Station,
        _ => Merit::None,
    });
    match labelled.max() {
        _ if names.is_empty() => Merit::None,
        Some(merit) => merit,
        // A title has a cell or two, and stands over no time.
        None if label(row).is_some_and(Cell::is_aside) || written().all(|it| it.1.kind != Kind::Time) => Merit::None,
        None if 2 * names.iter().filter(|name| name.is_like_a_train()).count() > names.len() => Merit::Numbers,
        None => Merit::Words,
    }
}

/// The rows before the first table, and the tables. `None` if the sheet is no wide timetable.
pub(super) fn split<'a>(mut rows: Vec<Strip<'a>>, named: &Named<Field>) -> Option<(Vec<Strip<'a>>, Vec<Table<'a>>)> {
    let mut is_place: Vec<bool> = rows.iter().map(|row| holds_times(row, named)).collect();
    // Where times have no mark, only its place tells a first row of train numbers from them.
    is_place[0] &= label(&rows[0]).is_some() && is_place.iter().any(|&is| !is);
    let (mut starts, mut seen, mut gap) = (Vec::new(), HashSet::new(), 0);
    for at in (0..rows.len()).filter(|&at| is_place[at]) {
        let station = label(&rows[at]).map(|label| without_event(&label.text));
        let best = (gap..at).rev().map(|row| (merit(&rows[row], &rows[at], named), row)).max_by_key(|it| it.0);
        // Without a label, names start a further table only if the stations start again.
        let least = if starts.is_empty() || station.is_none_or(|name| seen.contains(name)) {
            Merit::Words
        } else {
            Merit::TrainName
        };
        if let Some((_, names)) = best.filter(|&(merit, _)| merit >= least) {
            let is_apart = |&row: &usize| row == 0 || rows[row][0].line > rows[row - 1][0].line + 1;
            let top = (gap..=names).rev().find(is_apart).unwrap_or(names);
            starts.push((if starts.is_empty() { gap } else { top }, names));
        }
        seen.extend(station);
        gap = at + 1;
    }
    let mut tables = Vec::new();
    for (top, names) in starts.into_iter().rev() {
        let places = (top..rows.len()).filter(|&at| is_place[at]).map(|at| at - top).collect();
        tables.push(Table { rows: rows.split_off(top), names: names - top, places, was_turned: false }.upright(named)?);
    }
    tables.reverse();
    (!tables.is_empty()).then_some((rows, tables))
}

impl Table<'_> {
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &Cell<'_>> {
        self.places.iter().map(move |&row| &self.rows[row][column])
    }

    pub fn has_times(&self, column: usize) -> bool {
        self.cells(column).any(|cell| cell.kind == Kind::Time)
    }

    /// `None` if this is rather a sheet with a row for each call, whose headings are not known.
    fn upright(self, named: &Named<Field>) -> Option<Self> {
        let heads = &self.rows[self.names];
        let key = (0..heads.len()).find(|&at| heads[at].field(named) == Some(Field::Train) && self.is_filled(at));
        let key = key.or_else(|| (0..heads.len()).find(|&at| !heads[at].is_aside() && self.is_filled(at)))?;
        let over_times = || (0..heads.len()).filter(|&at| at != key && self.has_times(at)).map(|at| &heads[at]);
        let is_time = |cell: &Cell| matches!(cell.field(named), Some(Field::Arrival | Field::Departure | Field::Time));
        if over_times().any(is_time) {
            return None;
        }
        let keys: Vec<&Cell> = self.cells(key).filter(|cell| !cell.text.is_empty()).collect();
        let names: Vec<&Cell> = over_times().filter(|cell| !cell.text.is_empty() && !cell.is_aside()).collect();
        let [down, across] = [&keys, &names]
            .map(|cells| 100 * cells.iter().filter(|cell| cell.is_like_a_train()).count() / cells.len().max(1));
        let is_headed_station = heads.iter().any(|cell| cell.field(named) == Some(Field::Station));
        let is_headed_train = heads[key].field(named) == Some(Field::Train);
        if down > across && !is_headed_station || down == across && down < 50 && is_headed_train {
            return (self.is_varied(key) && down >= 50).then(|| self.turned(key, named));
        }
        // In a sheet of calls, a second column of names has the trains, each several times.
        let is_names = |&at: &usize| self.is_filled(at) && !self.has_times(at) && !heads[at].is_aside();
        let is_station = |at: usize| heads[at].field(named) == Some(Field::Station) || !is_headed_station && at == key;
        let others: Vec<usize> = (0..heads.len()).filter(|at| !is_station(*at) && is_names(at)).collect();
        let is_wide = match (is_headed_station, across >= 50) {
            (true, true) => others.iter().all(|&at| self.is_varied(at) || heads[at].is_like_a_train()),
            (false, false) => false,
            _ => others.iter().all(|&at| heads[at].text.is_empty()),
        };
        is_wide.then_some(self)
    }

    /// Whether most rows have a name of their own in the column.
    fn is_varied(&self, column: usize) -> bool {
        let distinct: HashSet<&str> = self.cells(column).map(|cell| &*cell.text).filter(|it| !it.is_empty()).collect();
        2 * distinct.len() > self.places.len()
    }

    fn is_filled(&self, column: usize) -> bool {
        3 * self.cells(column).filter(|cell| matches!(cell.kind, Kind::Text | Kind::Time)).count() > self.places.len()
    }

    /// For a table with a row for each train, named in column `key`. The row of stations becomes the first column.
    fn turned(self, key: usize, named: &Named<Field>) -> Self {
        let has_events = |&row: &usize| self.rows[row].iter().any(|cell| cell.kind == Kind::Event);
        let events = (self.names + 1..self.places[0]).filter(has_events).take(1);
        let kept: Vec<usize> = [self.names].into_iter().chain(events).chain(self.places.iter().copied()).collect();
        let column = |at: usize| kept.iter().map(|&row| self.rows[row][at].clone()).collect();
        let mut rows: Vec<Strip> = (0..self.rows[0].len()).map(column).collect();
        rows[key][0] = Cell { text: "station".into(), kind: Kind::Text, line: rows[key][0].line };
        let places = (0..rows.len()).filter(|&at| at != key && holds_times(&rows[at], named)).collect();
        Self { rows, names: key, places, was_turned: true }
    }
}
