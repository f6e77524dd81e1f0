//! Finds a sheet's delimiter and heading row, and gives its cells by what their columns mean.

use std::borrow::Cow;

use super::{amounts::Unit, cells::Records, names::folded};
use crate::{Error, error::quoted};

const MAX_ROWS: usize = 200_000;
const MAX_TITLE_ROWS: usize = 100;
const MAX_CELL_BYTES: usize = 200;

/// Words around a heading that do not change what it means.
const PREFIXES: [&str; 9] = ["", "planned", "plan", "scheduled", "sched", "aimed", "current", "numberof", "noof"];
const SUFFIXES: [&str; 12] =
    ["", "time", "id", "no", "nr", "number", "nummer", "name", "code", "planned", "scheduled", "count"];

/// The meanings that the columns of one kind of sheet can have.
pub(super) trait Column: Copy + PartialEq + 'static {
    /// Each with its headings: lower case, letters only, parted by spaces. The first is the one in messages.
    const HEADINGS: &[(Self, &str)];
    /// A sheet needs one column of each of these sets.
    const REQUIRED: &[&[Self]];
    /// Of two such columns, like a number and a name, the first counts.
    const MAY_REPEAT: &[Self];
    /// Completes "found no …".
    const EXAMPLE: &str;

    fn name(self) -> &'static str {
        let headings = Self::HEADINGS.iter().find(|(column, _)| *column == self);
        headings.and_then(|(_, headings)| headings.split(' ').next()).unwrap_or("")
    }
}

pub(super) struct Heading<C> {
    pub column: C,
    pub unit: Option<Unit>,
    position: usize,
    text: String,
}

pub(super) struct Sheet<'a, C> {
    pub line: usize,
    pub rows: Vec<Row<'a, C>>,
    headings: Vec<Heading<C>>,
    unread: Vec<String>,
}

pub(super) struct Row<'a, C> {
    pub line: usize,
    /// Those that are not empty.
    cells: Vec<(C, Cow<'a, str>)>,
}

impl<C: Column> Row<'_, C> {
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

impl<'a, C: Column> Sheet<'a, C> {
    pub fn read(text: &'a str) -> Result<Self, Error> {
        let (mut sheet, mut records, width) = Self::find_headings(text)?;
        while let Some((line, mut cells)) = records.next()? {
            if sheet.rows.len() == MAX_ROWS {
                return Err(Error::on_line(line, format!("the sheet has more than the limit of {MAX_ROWS} rows")));
            }
            if cells.len() > width {
                let cause = format!(
                    "{} stands in a column without a heading; a name or number with the delimiter in it needs quotes",
                    quoted(&cells[cells.len() - 1])
                );
                return Err(Error::on_line(line, cause));
            }
            cells.resize(width, Cow::Borrowed(""));
            if sheet.headings.iter().all(|heading| cells[heading.position] == heading.text) {
                continue;
            }
            let taken = sheet.headings.iter().map(|at| (at.column, std::mem::take(&mut cells[at.position])));
            let row = Row { line, cells: taken.filter(|(_, cell)| !cell.is_empty()).collect() };
            if let Some((_, cell)) = row.cells.iter().find(|(_, cell)| cell.len() > MAX_CELL_BYTES) {
                return Err(row.error(format!("{} is longer than the limit of {MAX_CELL_BYTES} bytes", quoted(cell))));
            }
            if let Some((_, cell)) = row.cells.iter().find(|(_, cell)| cell.contains('\n')) {
                let cause = format!("{} runs over several lines; is a quotation mark missing?", quoted(cell));
                return Err(row.error(cause));
            }
            sheet.rows.push(row);
        }
        Ok(sheet)
    }

    /// The sheet without rows, the records after its heading row, and that row's width.
    fn find_headings(text: &'a str) -> Result<(Self, Records<'a>, usize), Error> {
        let mut nearest = (0, Error::on_line(1, format!("found no {}", C::EXAMPLE)));
        for delimiter in [',', ';', '\t', '|'] {
            let mut records = Records::new(text, delimiter);
            for _ in 0..MAX_TITLE_ROWS {
                let Ok(Some((line, cells))) = records.next() else { break };
                let meanings: Vec<_> = cells.iter().map(|cell| meaning::<C>(cell)).collect();
                let has = |set: &[C]| meanings.iter().flatten().any(|(column, _)| set.contains(column));
                let Some(missing) = C::REQUIRED.iter().find(|set| !has(set)) else {
                    return Ok((Self::with_headings(line, &cells, meanings)?, records, cells.len()));
                };
                let known = meanings.iter().flatten().count();
                if known > nearest.0 {
                    let names: Vec<&str> = missing.iter().take(2).map(|column| column.name()).collect();
                    let cause = format!("no column is headed `{}`; expected a {}", names.join("` or `"), C::EXAMPLE);
                    nearest = (known, Error::on_line(line, cause));
                }
            }
        }
        Err(nearest.1)
    }

    fn with_headings(line: usize, cells: &[Cow<str>], meanings: Vec<Option<(C, Option<Unit>)>>) -> Result<Self, Error> {
        let mut sheet = Self { line, rows: Vec::new(), headings: Vec::new(), unread: Vec::new() };
        for (position, (cell, meaning)) in cells.iter().zip(meanings).enumerate() {
            match meaning.map(|(column, unit)| (column, unit, sheet.heading(column))) {
                Some((column, unit, None)) => {
                    sheet.headings.push(Heading { column, unit, position, text: cell.to_string() });
                }
                Some((column, _, Some(first))) if !C::MAY_REPEAT.contains(&column) => {
                    let (first, second) = (quoted(&first.text), quoted(cell));
                    return Err(Error::on_line(line, format!("{first} and {second} mean the same; rename one")));
                }
                _ if cell.is_empty() => {}
                _ => sheet.unread.push(quoted(cell)),
            }
        }
        Ok(sheet)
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
}

fn meaning<C: Column>(heading: &str) -> Option<(C, Option<Unit>)> {
    if heading.is_empty() || heading.len() > 80 {
        return None;
    }
    let lower = folded(heading);
    let words: Vec<&str> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let key = words.concat();
    let units = [
        ("hhmmss", Unit::Minutes),
        ("mmss", Unit::MinutesAndSeconds),
        ("hhmm", Unit::HoursAndMinutes),
        ("hmm", Unit::HoursAndMinutes),
        ("minutes", Unit::Minutes),
        ("mins", Unit::Minutes),
        ("min", Unit::Minutes),
        ("seconds", Unit::Seconds),
        ("secs", Unit::Seconds),
        ("sec", Unit::Seconds),
        // A lone `s` is a unit; that of a plural is not.
        (if words.last() == Some(&"s") { "s" } else { "sek" }, Unit::Seconds),
    ];
    let measured = units.iter().filter_map(|&(name, unit)| Some((key.strip_suffix(name)?, Some(unit))));
    let stems = measured.flat_map(|(stem, unit)| [(stem, unit), (stem.strip_suffix("in").unwrap_or(stem), unit)]);
    stems.chain([(key.as_str(), None)]).find_map(|(stem, unit)| {
        let starts = PREFIXES.iter().filter_map(|prefix| stem.strip_prefix(prefix));
        let mut cores = starts.flat_map(|rest| SUFFIXES.iter().filter_map(|suffix| rest.strip_suffix(suffix)));
        let column = |core: &str| C::HEADINGS.iter().find(|(_, headings)| headings.split(' ').any(|it| it == core));
        cores.find_map(column).map(|&(column, _)| (column, unit))
    })
}
