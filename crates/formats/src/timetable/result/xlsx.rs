//! Writes cells as a workbook of one sheet.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::{Cell, clock};
use crate::calendar::DAY;

/// In characters. The least has room for a time with seconds.
const COLUMN_WIDTHS: (usize, usize) = (8, 40);

pub(super) fn write(rows: &[Vec<Cell>], with_seconds: bool) -> Result<Vec<u8>, XlsxError> {
    // With this format, text stays text even when its cell is edited.
    let plain = Format::new().set_num_format("@");
    let bold = plain.clone().set_bold();
    let hours = Format::new().set_num_format(if with_seconds { "[hh]:mm:ss" } else { "[hh]:mm" });
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("schedule")?.set_freeze_panes(1, 2)?;
    let mut widths: Vec<usize> = Vec::new();
    for (row, cells) in (0..).zip(rows) {
        widths.resize(widths.len().max(cells.len()), COLUMN_WIDTHS.0);
        for ((column, cell), width) in (0..).zip(cells).zip(&mut widths) {
            match cell {
                Cell::Empty => {}
                Cell::Heading(text) | Cell::Text(text) => {
                    *width = text.chars().count().clamp(*width, COLUMN_WIDTHS.1);
                    write_text(sheet, (row, column), text, if matches!(cell, Cell::Text(_)) { &plain } else { &bold })?;
                }
                // A spreadsheet cannot show a negative time.
                Cell::Time(time @ ..0) => write_text(sheet, (row, column), &clock(*time, with_seconds), &plain)?,
                Cell::Time(time) => {
                    _ = sheet.write_number_with_format(row, column, *time as f64 / DAY as f64, &hours)?
                }
                Cell::Number(number) => _ = sheet.write_number(row, column, *number)?,
            }
        }
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, (width + 2) as f64)?;
    }
    workbook.save_to_buffer()
}

fn write_text(sheet: &mut Worksheet, (row, column): (u32, u16), text: &str, format: &Format) -> Result<(), XlsxError> {
    match text.strip_prefix("<r>") {
        // The writer takes a string that starts so for markup, but escapes the pieces of a rich one.
        Some(rest) if !rest.is_empty() => {
            sheet.write_rich_string_with_format(row, column, &[(format, "<r>"), (format, rest)], format).map(drop)
        }
        _ => sheet.write_string_with_format(row, column, text, format).map(drop),
    }
}
