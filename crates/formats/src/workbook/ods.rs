//! OpenDocument workbooks.

use std::{collections::HashSet, ops::Range};

use jiff::SignedDuration;

use super::{
    UNCALCULATED, Worksheet,
    archive::{Archive, Tag, Xml, damaged},
    grid::{Grid, allow_sheet, append},
    numbers::{Shown, length_of_time},
};
use crate::{Error, calendar::DAY};

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn read(archive: &mut Archive) -> Result<Vec<Worksheet>, Error> {
    let mut reader = BookReader::default();
    archive.walk(CONTENT, |xml| reader.take(xml))?;
    Ok(reader.sheets)
}

/// A cell's value, beside the text that shows it.
#[derive(Default)]
enum Value {
    #[default]
    Text,
    Number(f64),
    Seconds(i64),
    Date(String),
    Uncalculated,
}

/// Equal rows, and equal cells in a row, are stated once with their number.
#[derive(Default)]
struct BookReader {
    sheets: Vec<Worksheet>,
    grid: Grid,
    style: String,
    hiding_styles: HashSet<String>,
    /// The name of the visible sheet that is being read.
    name: Option<String>,
    merged: Vec<(Range<usize>, usize)>,
    rows: Range<usize>,
    columns: Range<usize>,
    value: Value,
    shown: String,
    in_paragraph: bool,
    /// How deep the reader is inside a comment, a drawing or a hidden sheet.
    skipped: usize,
}

impl BookReader {
    fn take(&mut self, xml: Xml) -> Result<(), Error> {
        match xml {
            Xml::Open(..) if self.skipped > 0 => self.skipped += 1,
            Xml::Close(_) if self.skipped > 0 => self.skipped -= 1,
            Xml::Text(_) if self.skipped > 0 => {}
            Xml::Open("annotation" | "shapes" | "frame" | "custom-shape" | "tracked-changes" | "dde-links", _) => {
                self.skipped = 1;
            }
            Xml::Open("style", tag) => self.style = tag.get("name").unwrap_or_default().into(),
            Xml::Open("table-properties", tag) if tag.get("display").is_some_and(|shown| shown == "false") => {
                allow_sheet(self.hiding_styles.len())?;
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            Xml::Open("table", tag) => self.open_sheet(&tag)?,
            Xml::Close("table") => {
                let name = self.name.take().ok_or_else(|| damaged("a sheet lies within another"))?;
                self.sheets.push(self.grid.finish(name, &std::mem::take(&mut self.merged))?);
            }
            Xml::Open("table-row", tag) => {
                self.rows = self.rows.end..self.rows.end + tag.number("number-rows-repeated")?.unwrap_or(1);
                self.columns = 0..0;
            }
            Xml::Open("covered-table-cell", tag) => {
                self.open_cell(&tag)?;
                self.skipped = 1;
            }
            Xml::Open("table-cell", tag) => self.open_cell(&tag)?,
            Xml::Close("table-cell") => {
                let text = self.text();
                if !text.is_empty() {
                    let text = self.grid.store(&text)?;
                    self.grid.fill(self.rows.clone(), self.columns.clone(), &text)?;
                }
            }
            Xml::Open("p" | "h" | "s" | "tab" | "line-break", _) => {
                self.in_paragraph = true;
                append(&mut self.shown, " ");
            }
            Xml::Close("p" | "h") => self.in_paragraph = false,
            Xml::Text(piece) if self.in_paragraph => append(&mut self.shown, piece),
            _ => {}
        }
        Ok(())
    }

    fn open_sheet(&mut self, tag: &Tag) -> Result<(), Error> {
        if tag.get("style-name").is_some_and(|style| self.hiding_styles.contains(&*style)) {
            self.skipped = 1;
            return Ok(());
        }
        allow_sheet(self.sheets.len())?;
        append(self.name.insert(String::new()), &tag.get("name").unwrap_or_default());
        self.rows = 0..0;
        Ok(())
    }

    fn open_cell(&mut self, tag: &Tag) -> Result<(), Error> {
        self.columns = self.columns.end..self.columns.end + tag.number("number-columns-repeated")?.unwrap_or(1);
        if let Some(height @ 2..) = tag.number("number-rows-spanned")? {
            for column in self.columns.clone() {
                self.grid.spend(2, 0)?;
                self.merged.push((self.rows.start..self.rows.start + height, column));
            }
        }
        self.shown.clear();
        let wrong = || damaged(format_args!("a cell in row {} lacks its value", self.rows.start + 1));
        self.value = match tag.get("value-type").as_deref() {
            Some("float" | "percentage" | "currency") => {
                Value::Number(tag.get("value").and_then(|it| it.parse().ok()).ok_or_else(wrong)?)
            }
            Some("time") => Value::Seconds(tag.get("time-value").and_then(|it| seconds(&it)).ok_or_else(wrong)?),
            Some("date") => {
                let mut date = String::new();
                append(&mut date, &tag.get("date-value").ok_or_else(wrong)?);
                Value::Date(date)
            }
            None if tag.get("formula").is_some() => Value::Uncalculated,
            _ => Value::Text,
        };
        Ok(())
    }

    fn text(&mut self) -> String {
        let shown = std::mem::take(&mut self.shown);
        match std::mem::take(&mut self.value) {
            // The shown text keeps the zeros of the train `0101` or the time `8.30`.
            Value::Number(number) if shown.replacen(',', ".", 1).parse() == Ok(number) => shown,
            Value::Number(number) => Shown::Plainly.text(number, 0),
            Value::Seconds(time) => length_of_time(time, shown.matches(':').count() != 1),
            Value::Date(date) => date,
            Value::Uncalculated if shown.is_empty() => UNCALCULATED.into(),
            Value::Text | Value::Uncalculated => shown,
        }
    }
}

/// Reads `PT08H05M00S` and `P1DT0H10M`, to the nearest second.
fn seconds(text: &str) -> Option<i64> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (days, rest) = text.strip_prefix('P')?.split_once('D').unwrap_or(("0", &text[1..]));
    let within_day = if rest.is_empty() { SignedDuration::ZERO } else { format!("P{rest}").parse().ok()? };
    let seconds = (f64::from(days.parse::<u16>().ok()?) * DAY as f64 + within_day.as_secs_f64()).round();
    (seconds < 1e12).then(|| sign * seconds as i64)
}
