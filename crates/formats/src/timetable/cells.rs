//! Splits CSV into rows of cells. A quote that is never closed is a fault, since it would swallow the rows after it.

use std::borrow::Cow;

use crate::{Error, workbook};

const MAX_COLUMNS: usize = 1000;

/// What may part the cells of `text`, the likeliest first.
pub(super) fn delimiters(text: &str) -> &'static [char] {
    if text.ends_with(workbook::DELIMITER) { &[workbook::DELIMITER] } else { &[',', ';', '\t', '|'] }
}

/// The line on which a row starts, and its cells without the last empty ones.
pub(super) type Record<'a> = (usize, Vec<Cow<'a, str>>);

/// The rows that are not empty.
#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    delimiter: char,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: char) -> Self {
        Self { rest: text, line: 1, delimiter }
    }

    /// Counts lines from `line`, and not from 1.
    pub fn starting_at(self, line: usize) -> Self {
        Self { line, ..self }
    }

    /// Whether the cells were apart from the start, so that none can have slipped into the next column.
    pub fn are_of_workbook(&self) -> bool {
        self.delimiter == workbook::DELIMITER
    }

    pub fn next(&mut self) -> Result<Option<Record<'a>>, Error> {
        let (mut line, mut cells, mut column) = (self.line, Vec::new(), 0);
        while !self.rest.is_empty() {
            let cell = self.cell()?;
            if !cell.is_empty() {
                if column >= MAX_COLUMNS {
                    return Err(Error::on_line(
                        line,
                        format!("the row has more than the limit of {MAX_COLUMNS} cells"),
                    ));
                }
                cells.resize(column, Cow::Borrowed(""));
                cells.push(cell);
            }
            column += 1;
            let row_ends = self.rest.starts_with('\n');
            self.rest = self.rest.get(1..).unwrap_or("");
            if row_ends {
                self.line += 1;
                if !cells.is_empty() {
                    break;
                }
                (line, column) = (self.line, 0);
            }
        }
        Ok((!cells.is_empty()).then_some((line, cells)))
    }

    /// Reads up to the next delimiter or line end.
    fn cell(&mut self) -> Result<Cow<'a, str>, Error> {
        let ends = [self.delimiter, '\n'];
        if let Some(inner) = self.rest.trim_start_matches(' ').strip_prefix('"').filter(|_| !self.are_of_workbook()) {
            let unclosed = || Error::on_line(self.line, "a quotation mark opens a cell here, but none closes it");
            let length = quoted_length(inner).ok_or_else(unclosed)?;
            let after = inner[length + 1..].trim_start_matches(' ');
            // Otherwise the marks are part of the text, as in `"Old" Quay`.
            if after.is_empty() || after.starts_with(ends) {
                self.line += inner[..length].matches('\n').count();
                self.rest = after;
                return Ok(Cow::Owned(tidy(&inner[..length].replace("\"\"", "\"")).to_owned()));
            }
        }
        let (cell, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(Cow::Borrowed(if self.are_of_workbook() { without_margins(cell) } else { tidy(cell) }))
    }
}

/// The length of the text before the first quotation mark that is not doubled.
fn quoted_length(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let mark = from + text[from..].find('"')?;
        if !text[mark + 1..].starts_with('"') {
            return Some(mark);
        }
        from = mark + 2;
    }
}

fn without_margins(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}'))
}

/// Without invisible margins, and without the marks that keep a spreadsheet from evaluating a cell.
fn tidy(cell: &str) -> &str {
    let cell = without_margins(cell);
    let guarded = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '\'']));
    let literal = || cell.strip_prefix("=\"")?.strip_suffix('"').filter(|inner| !inner.contains('"'));
    guarded.or_else(literal).unwrap_or(cell)
}
