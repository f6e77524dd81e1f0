//! The cells of a wide timetable, told apart as times and labels.

use std::borrow::Cow;

use crate::{
    Error,
    timetable::{
        cells::{Record, Records, delimiters},
        rows::{
            fields::{Event, Field, is_no_time, is_passing},
            notation::Notation,
        },
        sheet::{MAX_ROWS, Named, is_among, too_many_rows, words},
    },
};

/// Empty cells count too.
const MAX_CELLS: usize = 2_000_000;
/// The delimiter is chosen by so many rows.
const SAMPLE_ROWS: usize = 150;
const MAX_TIME_BYTES: usize = 40;

/// Labels of rows and columns that hold numbers, but neither a station's nor a train's times.
const ASIDES: &str = "km kms mile miles mi distance distancekm platform platforms plat track gleis voie spoor spor \
    zone fare headway following code note notes remarks journeytime duration 番線 営業キロ 里程";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Empty, or a dash and its like.
    Nothing,
    /// A time, or an attempt at one.
    Time,
    Passing,
    /// `arr`, `dep` and their like.
    Event,
    Text,
}

#[derive(Clone)]
pub(super) struct Cell<'a> {
    pub line: usize,
    pub text: Cow<'a, str>,
    pub kind: Kind,
}

/// All rows of a grid are of one length.
pub(super) type Strip<'a> = Vec<Cell<'a>>;

impl Cell<'_> {
    pub fn field(&self, named: &Named<Field>) -> Option<Field> {
        named.meaning(&self.text).map(|meaning| meaning.column)
    }

    pub fn is_aside(&self) -> bool {
        is_among(&words(&self.text).concat(), ASIDES)
    }

    /// Trains are mostly called by a number or a letter, and stations by words.
    pub fn is_like_a_train(&self) -> bool {
        self.text.contains(char::is_numeric) || matches!(self.text.as_bytes(), [b'A'..=b'Z'])
    }
}

fn too_large(line: usize) -> Error {
    Error::on_line(line, format!("the table has more than the limit of {MAX_CELLS} cells"))
}

/// `None` if no delimiter brings out times.
pub(super) fn read<'a>(text: &'a str, first_line: usize) -> Option<Result<Vec<Strip<'a>>, Error>> {
    let samples = delimiters(text).iter().rev().map(|&delimiter| {
        let records = Records::new(text, delimiter).starting_at(first_line);
        let mut sample = records.clone();
        let rows = std::iter::from_fn(|| sample.next().ok()?).take(SAMPLE_ROWS);
        let times: Vec<Cow<str>> = rows.flat_map(|(_, cells)| cells).filter(|cell| is_time(cell)).collect();
        (times, records)
    });
    let (times, records) = samples.max_by_key(|(times, _)| times.len()).filter(|(times, _)| times.len() >= 2)?;
    // The train 1205 reads as a time too, but lacks the mark that the times have.
    let is_common = |&mark: &char| 4 * times.iter().filter(|time| time.contains(mark)).count() >= times.len();
    let mark = [':', '.', ',', 'h'].into_iter().find(is_common);
    Some(all(records).map(|records| {
        let width = records.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let strip = |(line, mut cells): Record<'a>| {
            cells.resize(width, Cow::Borrowed(""));
            cells.into_iter().map(|text| Cell { line, kind: kind(&text, mark), text }).collect()
        };
        records.into_iter().map(strip).collect()
    }))
}

fn all(mut records: Records<'_>) -> Result<Vec<Record<'_>>, Error> {
    let (mut all, mut width) = (Vec::new(), 0);
    let mut numbers = 0;
    while let Some((line, cells)) = records.next()? {
        width = cells.len().max(width);
        numbers += cells.iter().filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit())).count();
        match all.len() {
            // A call has two times at most, so this is known before the slow work of reading them.
            _ if numbers > 2 * MAX_ROWS => return Err(too_many_rows(line)),
            MAX_ROWS => return Err(too_many_rows(line)),
            rows if rows * width > MAX_CELLS => return Err(too_large(line)),
            _ => all.push((line, cells)),
        }
    }
    Ok(all)
}

/// The time in a cell, as far as that can be known without the rest of the sheet.
pub(super) fn seconds(cell: &str) -> Option<i64> {
    let is_possible = cell.len() <= MAX_TIME_BYTES && cell.contains(char::is_numeric);
    is_possible.then(|| Notation::of([cell].into_iter()).read(cell).ok())?.map(|stamp| stamp.seconds)
}

fn is_time(cell: &str) -> bool {
    seconds(cell).is_some()
}

fn kind(cell: &str, mark: Option<char>) -> Kind {
    let is_marked = mark.is_none_or(|mark| cell.contains([mark, ':', '：', '時']));
    let is_mistyped = cell.starts_with(|c: char| c.is_ascii_digit()) && cell.contains(':') && !cell.contains(' ');
    match cell {
        "" => Kind::Nothing,
        _ if is_marked && (is_mistyped || is_time(cell)) => Kind::Time,
        _ if cell.contains(char::is_numeric) => Kind::Text,
        _ if is_passing(cell) => Kind::Passing,
        _ if !cell.contains(char::is_alphabetic) && is_no_time(cell) || cell == "ー" => Kind::Nothing,
        _ if is_event(cell) => Kind::Event,
        _ => Kind::Text,
    }
}

/// A capital letter is rather a train or a station, and so is `End`.
fn is_event(word: &str) -> bool {
    let may_be_name =
        matches!(word.as_bytes(), [b'A'..=b'Z']) || is_among(&word.to_lowercase(), "start end origin destination pass");
    !may_be_name && Event::of(word).is_some()
}

/// `Oakby` of `Oakby arr` and `Oakby (dep)`.
pub(super) fn without_event(label: &str) -> &str {
    let split = label.trim_end_matches([')', '.']).rsplit_once([' ', '(', '\u{3000}']);
    let name = split.filter(|(_, word)| is_event(word)).map(|(name, _)| name.trim_end_matches([' ', ',', '-', ':']));
    name.filter(|name| !name.is_empty()).unwrap_or(label)
}
