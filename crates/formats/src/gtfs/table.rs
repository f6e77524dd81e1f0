//! One table of a feed, streamed a row at a time.

use std::{
    borrow::Cow,
    io::{BufRead, BufReader, Cursor, Read},
    ops::Range,
};

use railsat_model::Time;

use super::archive::{Archive, Member};
use crate::{
    Encoding, Error,
    calendar::{DAY, digits},
    error::quoted,
    load_from,
    text::decode_as,
};

/// A file up to this size is decoded whole, so it may have any encoding.
const DECODED_WHOLE: u64 = 4 << 20;
const MAX_ROW_BYTES: usize = 64 << 10;
const MAX_TITLE_ROWS: usize = 20;
/// No trip ends later than this after the start of its service day.
pub(super) const LATEST_TIME: Time = 10 * DAY;

/// A column by its heading. One that the table lacks has only empty cells.
#[derive(Clone, Copy)]
pub(super) struct Column {
    heading: &'static str,
    position: usize,
}

pub(super) struct Table<'a> {
    name: String,
    source: Box<dyn BufRead + 'a>,
    delimiter: char,
    headings: Vec<String>,
    /// The line on which the present row starts.
    pub line: usize,
    lines_read: usize,
    raw: Vec<u8>,
    /// The present row's cells, one after another.
    text: String,
    cells: Vec<Range<usize>>,
}

impl<'a> Table<'a> {
    /// The table `file`, which is known by its column `key`; `None` if the feed lacks it or it is empty.
    pub fn open(archive: &'a mut Archive, file: &str, key: &str) -> Result<Option<Self>, Error> {
        let encoding = archive.encoding;
        let Some(member) = archive.open(file)? else { return Ok(None) };
        let name = member.name.clone();
        let source = lines_of(member, encoding).map_err(|error| error.in_file(&name))?;
        let (headings, raw, text, cells) = Default::default();
        let mut table = Self { name, source, delimiter: ',', headings, line: 0, lines_read: 0, raw, text, cells };
        Ok(table.find_headings(key)?.then_some(table))
    }

    /// As [`Table::open`], for a table that every feed has.
    pub fn needed(archive: &'a mut Archive, file: &str, key: &str) -> Result<Self, Error> {
        let missing =
            Error::new(format!("the GTFS feed needs {file}, which is missing or empty")).in_file(&archive.name);
        Self::open(archive, file, key)?.ok_or(missing)
    }

    fn find_headings(&mut self, key: &str) -> Result<bool, Error> {
        let mut blank = true;
        while self.lines_read < MAX_TITLE_ROWS {
            self.raw.clear();
            self.line = self.lines_read + 1;
            if !self.read_line()? {
                break;
            }
            blank &= self.raw.trim_ascii().is_empty();
            for delimiter in [',', ';', '\t', '|'] {
                self.delimiter = delimiter;
                self.split();
                self.headings = self.cells.iter().map(|cell| as_heading(&self.text[cell.clone()])).collect();
                if self.headings.iter().any(|heading| heading == key) {
                    return self.refuse_repeated_headings().map(|()| true);
                }
            }
        }
        if blank && self.lines_read < MAX_TITLE_ROWS {
            return Ok(false);
        }
        Err(Error::on_line(1, format!("no column is headed `{key}`")).in_file(&self.name))
    }

    fn refuse_repeated_headings(&self) -> Result<(), Error> {
        let mut sorted: Vec<&String> = self.headings.iter().filter(|heading| !heading.is_empty()).collect();
        sorted.sort_unstable();
        match sorted.windows(2).find(|two| two[0] == two[1]) {
            Some(two) => Err(self.error(format!("two columns are headed {}", quoted(two[0])))),
            None => Ok(()),
        }
    }

    pub fn column(&self, heading: &'static str) -> Column {
        Column { heading, position: self.headings.iter().position(|it| it == heading).unwrap_or(usize::MAX) }
    }

    /// Columns that the table must have. Call it before the first row is read.
    pub fn required<const N: usize>(&self, headings: [&'static str; N]) -> Result<[Column; N], Error> {
        let columns = headings.map(|heading| self.column(heading));
        match columns.iter().find(|column| column.position == usize::MAX) {
            Some(column) => Err(self.error(format!("no column is headed `{}`", column.heading))),
            None => Ok(columns),
        }
    }

    /// Moves to the next row that is neither empty nor a repeated heading row; `false` at the end.
    pub fn advance(&mut self) -> Result<bool, Error> {
        loop {
            self.raw.clear();
            self.line = self.lines_read + 1;
            if !self.read_line()? {
                return Ok(false);
            }
            while !self.split() {
                if !self.read_line()? {
                    return Err(self.error("a quotation mark opens a cell here, but none closes it"));
                }
            }
            let mut cells = self.cells.iter().map(|cell| &self.text[cell.clone()]).zip(&self.headings);
            if !self.text.is_empty() && !cells.all(|(cell, heading)| cell.eq_ignore_ascii_case(heading)) {
                return Ok(true);
            }
        }
    }

    /// Adds a line to the row.
    fn read_line(&mut self) -> Result<bool, Error> {
        let room = (MAX_ROW_BYTES + 1 - self.raw.len()) as u64;
        let read = self.source.by_ref().take(room).read_until(b'\n', &mut self.raw);
        let count = read.map_err(|cause| Error::new(format!("cannot read it: {cause}")).in_file(&self.name))?;
        if self.raw.len() > MAX_ROW_BYTES {
            let limit = MAX_ROW_BYTES >> 10;
            return Err(self.error(format!("the row is longer than the limit of {limit} KiB; is a quote left open?")));
        }
        self.lines_read += 1;
        Ok(count > 0)
    }

    /// Splits the row into cells; `false` if it ends within quotes.
    fn split(&mut self) -> bool {
        self.text.clear();
        self.cells.clear();
        let row = match str::from_utf8(&self.raw) {
            Ok(row) => Cow::Borrowed(row),
            Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(&self.raw).0,
        };
        let mut rest = Some(row.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']));
        while let Some(ahead) = rest {
            let start = self.text.len();
            let Some(after) = take_cell(ahead, self.delimiter, &mut self.text) else { return false };
            self.cells.push(start..self.text.len());
            rest = after.strip_prefix(self.delimiter);
        }
        true
    }

    /// Refuses a row whose cells may have slipped out of their columns.
    pub fn check_width(&self) -> Result<(), Error> {
        match self.cells.iter().skip(self.headings.len()).find(|cell| !cell.is_empty()) {
            Some(cell) => Err(self.error(format!(
                "{} stands in a column without a heading; a cell with the delimiter in it needs quotes",
                quoted(&self.text[cell.clone()])
            ))),
            None => Ok(()),
        }
    }

    pub fn get(&self, column: Column) -> &str {
        self.cells.get(column.position).map_or("", |cell| &self.text[cell.clone()])
    }

    /// The value of a cell that is not empty. `wanted` completes "… is not".
    pub fn parse<T>(
        &self,
        column: Column,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        match self.get(column) {
            "" => Ok(None),
            cell => parse(cell)
                .map(Some)
                .ok_or_else(|| self.error(format!("{} under `{}` is not {wanted}", quoted(cell), column.heading))),
        }
    }

    /// What `read` makes of a cell that must be filled.
    pub fn filled<T>(&self, column: Column, read: fn(&Self, Column) -> Result<Option<T>, Error>) -> Result<T, Error> {
        read(self, column)?.ok_or_else(|| self.error(format!("`{}` is empty", column.heading)))
    }

    pub fn number(&self, column: Column) -> Result<Option<u32>, Error> {
        // Tools that hold a column as floats write `2.0`.
        self.parse(column, "a whole number", |cell| cell.strip_suffix(".0").unwrap_or(cell).parse().ok())
    }

    pub fn time(&self, column: Column) -> Result<Option<Time>, Error> {
        self.parse(column, "a time like 08:05:00 or 25:10:00", clock_time)
    }

    /// A fault in the present row.
    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::on_line(self.line, cause).in_file(&self.name)
    }
}

/// A file's lines. A large one is streamed, unless it is in UTF-16 or in an `encoding` that the user names.
fn lines_of(member: Member<'_>, encoding: Option<Encoding>) -> Result<Box<dyn BufRead + '_>, Error> {
    let mut stream = BufReader::with_capacity(MAX_ROW_BYTES, member.bytes);
    let start = stream.fill_buf().map_err(|cause| Error::new(format!("cannot read it: {cause}")))?;
    let is_plain = encoding.is_none() && !start.contains(&0) && (start.contains(&b'\n') || !start.contains(&b'\r'));
    if member.size > DECODED_WHOLE && is_plain {
        return Ok(Box::new(stream));
    }
    let text = decode_as(&load_from(stream, "")?, encoding)?.into_owned();
    Ok(Box::new(Cursor::new(text)))
}

fn as_heading(cell: &str) -> String {
    cell.to_ascii_lowercase().replace(' ', "_")
}

/// Appends the cell at the start of `row` to `text`, and gives what follows it; `None` if its quotes stay open.
fn take_cell<'r>(row: &'r str, delimiter: char, text: &mut String) -> Option<&'r str> {
    if let Some(inner) = row.trim_start_matches(' ').strip_prefix('"') {
        let mut length = inner.find('"')?;
        while inner[length + 1..].starts_with('"') {
            length += 2 + inner[length + 2..].find('"')?;
        }
        let after = inner[length + 1..].trim_start_matches(' ');
        // Otherwise the marks are part of the text, as in `"Old" Quay`.
        if after.is_empty() || after.starts_with(delimiter) {
            text.push_str(&inner[..length].trim().replace("\"\"", "\""));
            return Some(after);
        }
    }
    let (cell, after) = row.split_at(row.bytes().position(|byte| byte == delimiter as u8).unwrap_or(row.len()));
    text.push_str(cell.trim());
    Some(after)
}

/// `8:05:00`, or `8:05` as a spreadsheet leaves it.
pub(super) fn clock_time(text: &str) -> Option<Time> {
    let sixtieths = |part: &str| digits(part).filter(|&number| part.len() == 2 && number < 60);
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    Some(digits(hours)? * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds)?).filter(|&time| time <= LATEST_TIME)
}
