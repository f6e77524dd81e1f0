//! How a user's spreadsheet writes CSV, so that it can open a result in turn.

use crate::{
    Encoding,
    text::decode_quietly,
    timetable::{
        amounts::decimal,
        cells::{Records, delimiters},
        times,
    },
};

const SAMPLE_ROWS: usize = 300;

/// The conventions of a CSV file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub(crate) delimiter: char,
    pub(crate) decimal_mark: char,
    pub(crate) has_byte_order_mark: bool,
    pub(crate) line_end: &'static str,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { delimiter: ',', decimal_mark: '.', has_byte_order_mark: false, line_end: "\n" }
    }
}

impl Dialect {
    /// That of a timetable CSV; the default for any other file.
    ///
    /// Results are UTF-8. They get a byte-order mark if the file has one or is not UTF-8, since a spreadsheet would
    /// else read them in its own code page.
    pub fn of(bytes: &[u8], encoding: Option<Encoding>) -> Self {
        let Ok(text) = decode_quietly(bytes, encoding) else { return Self::default() };
        if crate::Format::by_first_words(&text) != Some(crate::Format::Timetable) {
            return Self::default();
        }
        let sample = |delimiter| {
            let mut records = Records::new(&text, delimiter);
            std::iter::from_fn(move || records.next().ok()?).take(SAMPLE_ROWS).flat_map(|(_, cells)| cells)
        };
        let times = |&delimiter: &char| sample(delimiter).filter(|cell| times::stamp(cell).is_ok()).count();
        let fitness = |delimiter: &char| (times(delimiter), sample(*delimiter).count());
        let delimiter = delimiters(&text).iter().copied().rev().max_by_key(fitness).unwrap_or(',');
        // 8.05 may be a time, which says nothing of numbers.
        let numbers = || sample(delimiter).filter(|cell| decimal(cell).is_some() && times::stamp(cell).is_err());
        let shown = numbers().find_map(|number| number.chars().find(|c| matches!(c, '.' | ',')));
        Self {
            delimiter,
            decimal_mark: shown.unwrap_or(if delimiter == ';' { ',' } else { '.' }),
            has_byte_order_mark: bytes.starts_with("\u{feff}".as_bytes()) || str::from_utf8(bytes).is_err(),
            line_end: if bytes.contains(&b'\r') { "\r\n" } else { "\n" },
        }
    }
}
