//! The filled cells of a workbook, within limits that hold for all its sheets together.

use std::ops::Range;

use super::{DELIMITER, Worksheet};
use crate::Error;

/// The last row that a spreadsheet has.
const MAX_ROW: usize = 1 << 20;
const MAX_COLUMNS: usize = 1000;
const MAX_SHEETS: usize = 500;
const MAX_CELLS: usize = 4_000_000;
const MAX_TEXT_BYTES: usize = 48 << 20;
/// Longer text is cut. It is still too long for a name, so no cut name is ever taken for a whole one.
const KEPT_BYTES: usize = 256;

/// Adds a piece to the text of a cell.
pub(super) fn append(cell: &mut String, piece: &str) {
    for character in piece.chars() {
        if cell.len() >= KEPT_BYTES {
            // Padding must not make the cut text look short.
            if cell.ends_with(char::is_whitespace) {
                cell.push('…');
            }
            return;
        }
        if !cell.is_empty() || !character.is_whitespace() {
            cell.push(if character.is_control() { ' ' } else { character });
        }
    }
}

/// A place in [`Grid`]'s store of text.
#[derive(Clone, Default)]
pub(super) struct Stored(Range<u32>);

/// Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Grid {
    store: String,
    /// The sheet that is being read: row, column and text.
    cells: Vec<(u32, u32, Stored)>,
    cells_spent: usize,
    bytes_spent: usize,
}

fn beyond(limit: impl std::fmt::Display) -> Error {
    Error::new(format!("the workbook has more than the limit of {limit}"))
}

impl Grid {
    pub fn store(&mut self, text: &str) -> Result<Stored, Error> {
        self.spend(1, 0)?;
        let start = self.store.len() as u32;
        self.store.push_str(text.trim());
        if self.store.len() > MAX_TEXT_BYTES {
            return Err(beyond(format_args!("{} MiB of text", MAX_TEXT_BYTES >> 20)));
        }
        Ok(Stored(start..self.store.len() as u32))
    }

    /// Gives one text to a block of cells.
    pub fn fill(&mut self, rows: Range<usize>, columns: Range<usize>, text: &Stored) -> Result<(), Error> {
        if text.0.is_empty() {
            return Ok(());
        }
        if rows.end > MAX_ROW {
            return Err(beyond(format_args!("{MAX_ROW} rows")));
        }
        if columns.end > MAX_COLUMNS {
            return Err(beyond(format_args!("{MAX_COLUMNS} columns: row {} has a cell past them", rows.start + 1)));
        }
        self.spend(rows.len() * columns.len(), 0)?;
        for row in rows {
            self.cells.extend(columns.clone().map(|column| (row as u32, column as u32, text.clone())));
        }
        Ok(())
    }

    /// Ends a sheet. A cell that is `merged` down its column counts in each of those rows, as a train's name does
    /// beside its stops. One merged along a row is a title or a heading, and counts once.
    pub fn finish(&mut self, name: String, merged: &[(Range<usize>, usize)]) -> Result<Worksheet, Error> {
        self.cells.sort_by_key(|&(row, column, _)| (row, column));
        let (filled, end) = (self.cells.len(), self.cells.last().map_or(0, |cell| cell.0 as usize + 1));
        for (rows, column) in merged {
            let place = |cell: &(u32, u32, Stored)| (cell.0 as usize, cell.1 as usize);
            if let Ok(top) = self.cells[..filled].binary_search_by_key(&(rows.start, *column), place) {
                self.fill(rows.start + 1..rows.end.min(end), *column..column + 1, &self.cells[top].2.clone())?;
            }
        }
        let mut cells = std::mem::take(&mut self.cells);
        // What a merged cell hides gives way to what it shows.
        cells.reverse();
        cells.sort_by_key(|&(row, column, _)| (row, column));
        cells.dedup_by_key(|&mut (row, column, _)| (row, column));
        let (mut text, mut next_row, mut next_column) = (String::new(), 0, 0);
        for (row, column, Stored(range)) in cells {
            let before = text.len();
            if row > next_row {
                text.extend((next_row..row).map(|_| '\n'));
                (next_row, next_column) = (row, 0);
            }
            text.extend((next_column..column).map(|_| DELIMITER));
            text.push_str(&self.store[range.start as usize..range.end as usize]);
            text.push(DELIMITER);
            next_column = column + 1;
            self.spend(0, text.len() - before)?;
        }
        Ok(Worksheet { name, text })
    }

    /// Counts cells, or things that take as much room, and the bytes of finished sheets.
    pub fn spend(&mut self, cells: usize, bytes: usize) -> Result<(), Error> {
        self.cells_spent += cells;
        self.bytes_spent += bytes;
        // A cell counts twice if its text is its own: once for the text, and once for its place.
        if self.cells_spent > 2 * MAX_CELLS || self.cells.len() + cells > MAX_CELLS {
            return Err(beyond(format_args!("{MAX_CELLS} cells")));
        }
        if self.bytes_spent > MAX_TEXT_BYTES {
            return Err(beyond(format_args!("{} MiB of text", MAX_TEXT_BYTES >> 20)));
        }
        Ok(())
    }
}

/// # Errors
/// If one more sheet would be too many.
pub(super) fn allow_sheet(count: usize) -> Result<(), Error> {
    if count < MAX_SHEETS { Ok(()) } else { Err(beyond(format_args!("{MAX_SHEETS} sheets"))) }
}
