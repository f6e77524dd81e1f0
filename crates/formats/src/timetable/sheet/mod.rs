//! A sheet's cells by what their columns mean.

mod columns;
mod dialect;
mod document;
mod headings;
mod meaning;

use std::borrow::Cow;

pub use self::{columns::Columns, dialect::Dialect};
pub(crate) use self::{
    columns::Named,
    document::{Document, on_sheet},
    meaning::{Column, is_among, words},
};
use self::{
    headings::{Heading, HeadingRow},
    meaning::Fit,
};
use super::{amounts::Unit, cells::Record};
use crate::{Error, error::quoted};

pub(super) const MAX_ROWS: usize = 200_000;
const MAX_CELL_BYTES: usize = 200;

pub(super) struct Sheet<'a, C> {
    pub line: usize,
    pub rows: Vec<Row<'a, C>>,
    headings: Vec<Heading<C>>,
    unread: Vec<String>,
    /// The headings that were understood in part, with what they were taken for.
    guesses: Vec<(C, String)>,
}

pub(super) struct Row<'a, C> {
    pub line: usize,
    /// Why the cells cannot be trusted.
    pub fault: Option<String>,
    /// Those that are not empty.
    cells: Vec<(C, Cow<'a, str>)>,
}

impl<'a, C: Column> Row<'a, C> {
    pub fn new(line: usize, mut cells: Vec<(C, Cow<'a, str>)>) -> Self {
        cells.retain(|(_, cell)| !cell.is_empty());
        Self { line, fault: cells.iter().find_map(|(_, cell)| fault_of(cell)), cells }
    }

    pub fn get(&self, column: C) -> Option<&str> {
        self.cells.iter().find(|(of, _)| *of == column).map(|(_, cell)| &**cell)
    }

    /// A cell that is not a name: there a dash and its like stand for nothing.
    pub fn value(&self, column: C) -> Option<&str> {
        const NOTHING: [&str; 12] = ["n/a", "na", "#n/a", "null", "none", "nan", "pass", "|", "/", "...", "…", "\\n"];
        let dashes = |cell: &str| cell.chars().all(|c| matches!(c, '-' | '–' | '—' | ':'));
        self.get(column).filter(|cell| !dashes(cell) && !NOTHING.iter().any(|word| cell.eq_ignore_ascii_case(word)))
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::on_line(self.line, cause)
    }
}

fn fault_of(cell: &str) -> Option<String> {
    let is_failure = cell == "#NAME?" || (cell.starts_with('#') && cell.ends_with('!') && !cell.contains(' '));
    let cause = match cell {
        _ if cell.len() > MAX_CELL_BYTES => &format!("is longer than the limit of {MAX_CELL_BYTES} bytes"),
        _ if cell.contains('\n') => "runs over several lines; is a quotation mark missing?",
        _ if is_failure => "stands for a formula without a result; have a spreadsheet calculate and save it",
        _ => return None,
    };
    Some(format!("{} {cause}", quoted(cell)))
}

pub(super) fn too_many_rows(line: usize) -> Error {
    Error::on_line(line, format!("the sheet has more than the limit of {MAX_ROWS} rows"))
}

impl<'a, C: Column> Sheet<'a, C> {
    /// A sheet with known headings, in which no row is at fault.
    pub fn read(text: &'a str) -> Result<Self, Error> {
        let sheet = Self::find(text, 1, &Named::default())??;
        let fault = sheet.rows.iter().find_map(|row| Some(row.error(row.fault.as_ref()?)));
        fault.map_or(Ok(sheet), Err)
    }

    /// A sheet whose rows keep their faults. The outer error says that the text has no headings of this kind.
    pub fn find(text: &'a str, first_line: usize, named: &Named<C>) -> Result<Result<Self, Error>, Error> {
        let (heading_row, mut records) = headings::find(text, first_line, named)?;
        Ok(Self::with_headings(&heading_row).and_then(|mut sheet| {
            let width = if records.are_of_workbook() { usize::MAX } else { heading_row.cells.len() };
            while let Some(record) = records.next()? {
                if sheet.rows.len() == MAX_ROWS {
                    return Err(too_many_rows(record.0));
                }
                if !heading_row.rows.iter().any(|headings| sheet.is_alike(headings, &record.1)) {
                    sheet.rows.push(sheet.row(record, width));
                }
            }
            Ok(sheet)
        }))
    }

    /// Whether the text has the headings of this kind of sheet.
    pub fn is_headed(text: &str, named: &Named<C>) -> bool {
        headings::find(text, 1, named).is_ok()
    }

    /// A sheet of rows that stood in another layout.
    pub fn of_rows(line: usize, rows: Vec<Row<'a, C>>, units: &[(C, Option<Unit>)]) -> Self {
        let used = C::HEADINGS.iter().map(|it| it.0).filter(|&it| rows.iter().any(|row| row.get(it).is_some()));
        let headings = used.map(|column| {
            let unit = units.iter().find(|(of, _)| *of == column).and_then(|&(_, unit)| unit);
            Heading { column, unit, position: 0, text: column.name().to_owned() }
        });
        Self { line, headings: headings.collect(), rows, unread: Vec::new(), guesses: Vec::new() }
    }

    fn with_headings(row: &HeadingRow<C>) -> Result<Self, Error> {
        let (headings, mut unread, mut guesses) = (row.choose()?, Vec::new(), Vec::new());
        for (position, (text, meaning)) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.0.is_empty()) {
            match meaning.filter(|_| headings.iter().any(|heading| heading.position == position)) {
                None => unread.push(quoted(text)),
                Some(it) if it.fit == Fit::Loose => guesses.push((it.column, quoted(text))),
                Some(_) => {}
            }
        }
        Ok(Self { line: row.line, rows: Vec::new(), headings, unread, guesses })
    }

    fn is_alike(&self, headings: &[Cow<str>], cells: &[Cow<str>]) -> bool {
        let text = |cells: &[Cow<str>], at: usize| cells.get(at).filter(|cell| !cell.is_empty()).is_some();
        self.headings
            .iter()
            .map(|heading| heading.position)
            .all(|at| if text(headings, at) { headings.get(at) == cells.get(at) } else { !text(cells, at) })
    }

    fn row(&self, (line, mut cells): Record<'a>, width: usize) -> Row<'a, C> {
        let stray = cells.last().filter(|_| cells.len() > width).map(|cell| {
            let cell = quoted(cell);
            format!(
                "{cell} stands in a column without a heading; a name or number with the delimiter in it needs quotes"
            )
        });
        let mut take = |at: &Heading<C>| Some((at.column, std::mem::take(cells.get_mut(at.position)?)));
        let row = Row::new(line, self.headings.iter().filter_map(&mut take).collect());
        Row { fault: stray.or(row.fault), ..row }
    }

    /// Adds the rows of a further sheet.
    pub fn append(&mut self, other: Self) -> Result<(), Error> {
        for heading in other.headings {
            match self.heading(heading.column) {
                None => self.headings.push(heading),
                Some(first) if first.unit == heading.unit => {}
                Some(first) => {
                    let (first, second) = (quoted(&first.text), quoted(&heading.text));
                    return Err(Error::on_line(other.line, format!("{second} has another unit than {first} before")));
                }
            }
        }
        if self.rows.len() + other.rows.len() > MAX_ROWS {
            return Err(too_many_rows(other.line));
        }
        self.rows.extend(other.rows);
        let unread: Vec<String> = other.unread.into_iter().filter(|text| !self.unread.contains(text)).collect();
        self.unread.extend(unread);
        Ok(())
    }

    /// Takes back the meaning of a column whose cells belie its heading.
    pub fn disregard(&mut self, column: C) {
        if let Some(at) = self.headings.iter().position(|heading| heading.column == column) {
            self.unread.push(quoted(&self.headings.remove(at).text));
            self.guesses.retain(|(of, _)| *of != column);
            self.rows.iter_mut().for_each(|row| row.cells.retain(|(of, _)| *of != column));
        }
    }

    pub fn heading(&self, column: C) -> Option<&Heading<C>> {
        self.headings.iter().find(|heading| heading.column == column)
    }

    /// A cell's value. `parse` is given the unit in the column's heading, and completes "the cell …" on a fault.
    pub fn parse<T>(
        &self,
        row: &Row<C>,
        column: C,
        parse: impl Fn(&str, Option<Unit>) -> Result<T, &'static str>,
    ) -> Result<Option<T>, Error> {
        let Some((cell, heading)) = row.value(column).zip(self.heading(column)) else { return Ok(None) };
        let fault = |cause| row.error(format!("{} under {} {cause}", quoted(cell), quoted(&heading.text)));
        parse(cell, heading.unit).map(Some).map_err(fault)
    }

    /// A sentence on the columns that mean nothing here, since one may be misspelt.
    pub fn unread(&self, sheet: &str) -> Option<String> {
        (!self.unread.is_empty())
            .then(|| format!("These columns of the {sheet} play no part: {}.", self.unread.join(", ")))
    }

    /// A sentence on the headings that were understood in part.
    pub fn guesses(&self) -> Option<String> {
        let guesses: Vec<String> = self.guesses.iter().map(|(it, text)| format!("{text} as {}", it.name())).collect();
        (!guesses.is_empty()).then(|| format!("The columns are read so: {}.", guesses.join(", ")))
    }
}
