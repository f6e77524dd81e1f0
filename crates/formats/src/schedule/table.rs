//! A schedule of any instance as CSV, a visit a row.

use std::collections::{HashMap, HashSet};

use csv::{ReaderBuilder, StringRecord, Trim};
use railsat_model::{Instance, Names, Schedule, Time};

use super::paths::{ListedTrain, ListedVisit};
use crate::{Error, error::quoted, format_time, parse_time};

/// What a spreadsheet would take for the start of a formula, and the mark that prevents it.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// A user's text as one CSV cell. If a spreadsheet could take it for a formula, an apostrophe is put before it.
pub fn csv_cell(text: &str) -> String {
    let is_padded = text.trim() != text;
    let guard = if text.trim_start().starts_with(GUARDED) || text.starts_with(char::is_whitespace) { "'" } else { "" };
    if is_padded || text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// A schedule that the checker accepts as CSV, which [`read_schedule`](crate::read_schedule) reads back.
pub fn schedule_to_csv(instance: &Instance, schedule: &Schedule) -> String {
    // A spreadsheet takes "-00:05" for a formula, but -300 for a number.
    let time =
        |time: Option<Time>| time.map_or_else(String::new, |time| format_time(time, instance.clock && time >= 0));
    let mut text = String::from("train,station,resources,enter,leave,aimed,delay,visit,rank\n");
    for (index, (train, steps)) in instance.trains.iter().zip(&schedule.trains).enumerate() {
        for (at, step) in steps.iter().enumerate() {
            let visit = &train.visits[step.visit];
            let cells = [
                csv_cell(&train.name),
                visit.station.map_or_else(String::new, |station| csv_cell(&instance.stations[station].name)),
                csv_cell(&held(instance, index, step.visit).join("+")),
                time(Some(step.enter)),
                time(schedule.leave(index, at)),
                time(visit.aimed),
                visit.aimed.map_or_else(String::new, |aimed| (step.enter - aimed).max(0).to_string()),
                step.visit.to_string(),
                step.rank.to_string(),
            ];
            text.extend([&cells.join(","), "\n"]);
        }
    }
    text
}

fn held(instance: &Instance, train: usize, visit: usize) -> Vec<&str> {
    let uses = instance.trains[train].visits.get(visit).map_or(&[][..], |visit| &visit.uses);
    uses.iter().map(|hold| instance.resources[hold.resource].name.as_str()).collect()
}

struct Row<'a> {
    text: &'a str,
    header: &'a [String],
    record: StringRecord,
    offset: usize,
}

impl Row<'_> {
    fn error(&self, cause: String) -> Error {
        Error { column: None, ..Error::at_offset(self.text, self.offset, cause) }
    }

    fn cell(&self, column: &str) -> Option<&str> {
        self.record.get(self.header.iter().position(|name| name == column)?).filter(|cell| !cell.is_empty())
    }

    /// The cell as it was before [`csv_cell`].
    fn name(&self, column: &str) -> Option<&str> {
        let cell = self.cell(column)?;
        let guarded = |rest: &&str| rest.starts_with(|c: char| c.is_whitespace() || GUARDED.contains(&c));
        Some(cell.strip_prefix('\'').filter(guarded).unwrap_or(cell))
    }

    /// Data frames write a column that has empty cells as decimals: `140.0`.
    fn whole(&self, column: &str) -> Option<&str> {
        let cell = self.cell(column)?;
        Some(cell.strip_suffix(".0").unwrap_or(cell))
    }

    fn time(&self, column: &str) -> Result<Option<Time>, Error> {
        self.whole(column).map(parse_time).transpose().map_err(|error| self.error(format!("{column}: {}", error.cause)))
    }

    fn number<T: std::str::FromStr>(&self, column: &str) -> Result<Option<T>, Error> {
        let parse = |cell: &str| {
            cell.parse().map_err(|_| self.error(format!("{column}: {} is not a whole number", quoted(cell))))
        };
        self.whole(column).map(parse).transpose()
    }
}

/// The delimiter, the columns, and where the rows begin. Titles may come before the header.
fn header(text: &str) -> Result<(u8, Vec<String>, usize), Error> {
    let mut end = 0;
    for line in text.split_inclusive('\n').take(50) {
        end += line.len();
        for delimiter in [b',', b';', b'\t', b'|'] {
            let cells = line.split(char::from(delimiter)).take(1000);
            let columns: Vec<String> = cells.map(|cell| cell.trim().trim_matches('"').trim().to_lowercase()).collect();
            if ["train", "resources", "enter"].iter().all(|&needed| columns.iter().any(|column| column == needed)) {
                return Ok((delimiter, columns, end));
            }
        }
    }
    let kinds = "a result object, a DISPLIB solution, or a CSV with the columns train, resources, enter and leave";
    Err(Error::on_line(1, format!("this is not a schedule: expected {kinds}")))
}

pub(super) fn read(text: &str, instance: &Instance) -> Result<Vec<ListedTrain>, Error> {
    let (delimiter, header, start) = header(text)?;
    let body = &text[start..];
    let mut reader = ReaderBuilder::new();
    reader.has_headers(false).flexible(true).trim(Trim::All).delimiter(delimiter);
    let known = Known::new(instance);
    let (mut ids, mut trains) = (Names::default(), Vec::<ListedTrain>::new());
    for record in reader.from_reader(body.as_bytes()).into_records() {
        let record = record.map_err(|cause| Error::new(cause.to_string()))?;
        if record.iter().all(str::is_empty) {
            continue;
        }
        let after_last = start + record.position().map_or(0, |position| position.byte() as usize);
        let offset = text.len() - text[after_last..].trim_start_matches('\n').len();
        let row = Row { text, header: &header, record, offset };
        let id = row.name("train").ok_or_else(|| row.error("the row names no train".into()))?;
        let train = known.trains.get(id).copied();
        let number = ids.number(id);
        if number == trains.len() {
            let id = train.map_or(id, |train| &instance.trains[train].name);
            trains.push(ListedTrain { offset, id: id.into(), visits: Vec::new() });
        }
        trains[number].visits.push(known.visit(&row, train)?);
    }
    Ok(trains)
}

/// The instance's names as they come out of cells, which lose their trailing spaces.
struct Known<'a> {
    instance: &'a Instance,
    trains: HashMap<&'a str, usize>,
    resources: HashSet<&'a str>,
}

impl<'a> Known<'a> {
    fn new(instance: &'a Instance) -> Self {
        let trains = instance.trains.iter().map(|train| train.name.trim_end()).zip(0..).collect();
        Self { instance, trains, resources: instance.resources.iter().map(|r| r.name.as_str()).collect() }
    }

    fn visit(&self, row: &Row, train: Option<usize>) -> Result<ListedVisit, Error> {
        let visit = row.number("visit")?;
        // Names may have a `+` themselves, so what the numbered visit holds is tried first.
        let expected = train.zip(visit).map(|(train, visit)| held(self.instance, train, visit));
        let resources = match (row.name("resources").unwrap_or(""), expected) {
            (cell, Some(expected)) if expected.join("+").trim_end() == cell => expected,
            ("", _) => Vec::new(),
            (cell, _) if self.resources.contains(cell) => vec![cell],
            (cell, _) => cell.split('+').map(str::trim).collect(),
        };
        Ok(ListedVisit {
            offset: row.offset,
            visit,
            station: row.name("station").map(String::from),
            resources: resources.into_iter().map(String::from).collect(),
            enter: row.time("enter")?.ok_or_else(|| row.error("the row has no `enter` time".into()))?,
            leave: row.time("leave")?,
            rank: row.number("rank")?,
        })
    }
}
