//! The results of a study: a CSV that grows by one line a run.

use std::{
    collections::HashSet,
    fmt,
    fs::{self, File, OpenOptions},
    io::{self, Write},
    path::{Path, PathBuf},
};

use railsat::{Cost, FileError, Instance, files};
use serde::{Deserialize, Serialize};

use crate::{
    exit::{Result, bad},
    output::unwritable,
    terminal,
};

pub const VERSION: u32 = 1;
/// What a spreadsheet would take for the start of a formula, and the mark that prevents it.
const GUARDED: [char; 7] = ['=', '+', '-', '@', ' ', '"', '\''];

/// Instance, objective and solver.
pub type Key = [String; 3];
/// The time limit, and the other options in words.
pub type Settings = (f64, String);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    #[default]
    Unknown,
    /// The solver does not take this instance.
    Refused,
    /// The solver contradicted itself or the checker.
    Fault,
}

/// One run. No text in it has a control character, so it is one line of the file.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Row {
    version: u32,
    pub instance: String,
    pub objective: String,
    pub solver: String,
    pub status: Status,
    pub cost: Option<Cost>,
    pub lower_bound: Option<Cost>,
    pub seconds: f64,
    pub trains: usize,
    pub resources: usize,
    pub resources_per_train: f64,
    pub conflicting_pairs: Option<u64>,
    pub sat_calls: Option<u64>,
    pub unsat_calls: Option<u64>,
    pub travel_refinements: Option<u64>,
    pub resource_refinements: Option<u64>,
    pub variables: Option<u64>,
    pub clauses: Option<u64>,
    pub message: String,
    pub time_limit: f64,
    pub options: String,
}

impl Row {
    pub fn new([instance, objective, solver]: Key, problem: &Instance, (time_limit, options): Settings) -> Self {
        let used = problem.trains().map(|train| problem.resources_of(train).map_or(0, |held| held.len()));
        let (trains, resources) = (problem.trains().len(), problem.resources().len());
        let resources_per_train = (10.0 * used.sum::<usize>() as f64 / trains.max(1) as f64).round() / 10.0;
        let sizes = Self { version: VERSION, trains, resources, resources_per_train, ..Self::default() };
        Self { instance, objective, solver, time_limit, options, ..sizes }
    }

    pub fn answer(&mut self, cost: Option<Cost>, lower_bound: Cost, is_infeasible: bool) {
        (self.cost, self.lower_bound) = (cost, (!is_infeasible).then_some(lower_bound));
        self.status = match cost {
            Some(cost) if cost == lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None if is_infeasible => Status::Infeasible,
            None => Status::Unknown,
        };
    }

    pub fn key(&self) -> Key {
        [&self.instance, &self.objective, &self.solver].map(String::clone)
    }

    pub fn is_proof(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Infeasible)
    }

    fn texts(&mut self) -> [&mut String; 5] {
        [&mut self.instance, &mut self.objective, &mut self.solver, &mut self.message, &mut self.options]
    }

    /// The header's line, and this row's.
    fn lines(mut self) -> (String, String) {
        let guard = |part: &str| format!("{}{part}", if part.starts_with(GUARDED) { "'" } else { "" });
        self.texts().into_iter().for_each(|text| *text = map_cells(text, guard));
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.serialize(self).expect("a row is flat");
        let text = String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned();
        let (header, line) = text.split_once('\n').expect("the header comes first");
        (format!("{header}\n"), line.into())
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.key().join(" "), self.status)?;
        self.cost.into_iter().try_for_each(|cost| write!(f, ", cost {cost}"))?;
        self.lower_bound.filter(|_| !self.is_proof()).into_iter().try_for_each(|bound| write!(f, ", bound {bound}"))?;
        write!(
            f,
            ", {}{}{}",
            terminal::seconds(self.seconds),
            if self.message.is_empty() { "" } else { ": " },
            self.message
        )
    }
}

#[derive(Default)]
pub struct Results {
    rows: Vec<Row>,
    /// What has been claimed, and by whom. The same claim again adds nothing; another is kept for the audit.
    claims: HashSet<(Key, String, Option<Cost>, Option<Cost>)>,
    settings: Option<Settings>,
    file: Option<(PathBuf, Option<File>)>,
}

impl Results {
    /// Takes over what `path` has. The file is not touched until there is something to add.
    pub fn open(path: Option<&Path>, settings: Option<Settings>) -> Result<Self> {
        let mut results = Self { settings, ..Self::default() };
        if let Some(path) = path.filter(|path| path.exists()) {
            results.merge(path)?;
        }
        results.file = path.map(|path| (path.to_owned(), None));
        Ok(results)
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn add(&mut self, row: Row) -> Result<()> {
        if !self.claims.insert((row.key(), row.status.to_string(), row.cost, row.lower_bound)) {
            return Ok(());
        }
        if let Some((path, file)) = &mut self.file {
            append(path, file, row.clone()).map_err(|cause| unwritable(path, cause))?;
        }
        self.rows.push(row);
        Ok(())
    }

    /// Adds the rows of a file.
    pub fn merge(&mut self, path: &Path) -> Result<()> {
        let (bytes, name) = (files::read(path)?, path.display().to_string());
        let (whole, header) = (whole_lines(&bytes), Row::default().lines().0);
        let start = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        if !start.iter().zip(header.trim_end().as_bytes()).all(|(found, wanted)| found == wanted) {
            return Err(bad(format!("{name}:1: these are not the results of `railsat bench`")));
        }
        if whole < bytes.len() {
            terminal::note(format_args!("the last line of {name} is cut off, and is passed over"));
        }
        let mut reader = csv::Reader::from_reader(&bytes[..whole]);
        for (line, record) in (2..).zip(reader.records()) {
            let fault = |cause: String| FileError::on_line(line, cause).in_file(&name);
            // Files that were joined by hand, or begun by two shards at once, repeat the header.
            if record.as_ref().is_ok_and(|record| record.iter().eq(header.trim_end().split(','))) {
                continue;
            }
            let row = record.and_then(|record| record.deserialize::<Row>(None));
            let mut row = row.map_err(|error| fault(error.to_string()))?;
            for text in row.texts() {
                *text = map_cells(text, |part| terminal::plain(part.strip_prefix('\'').unwrap_or(part)));
            }
            if row.version > VERSION {
                return Err(fault("these results need a newer railsat".into()).into());
            }
            let (limit, options) = self.settings.get_or_insert_with(|| (row.time_limit, row.options.clone()));
            if (*limit, &*options) != (row.time_limit, &row.options) {
                let (theirs, ours) = (describe(row.time_limit, &row.options), describe(*limit, options));
                return Err(
                    fault(format!("this result is from another study ({theirs}) than this one ({ours})")).into()
                );
            }
            self.add(row)?;
        }
        Ok(())
    }
}

pub fn describe(time_limit: f64, options: &str) -> String {
    format!("time limit {time_limit} s, {options}")
}

/// Changes each part of `text` that a spreadsheet would show as a cell if it took semicolons for the delimiter.
fn map_cells(text: &str, change: impl Fn(&str) -> String) -> String {
    text.split(';').map(change).collect::<Vec<_>>().join(";")
}

/// The length of `bytes` without a last line that is cut off.
fn whole_lines(bytes: &[u8]) -> usize {
    bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)
}

/// One write a line, so that an interruption can at most cut off the last one.
fn append(path: &Path, file: &mut Option<File>, row: Row) -> io::Result<()> {
    let (header, line) = row.lines();
    let file = match file {
        Some(file) => file,
        None => {
            let mut opened = OpenOptions::new().create(true).append(true).open(path)?;
            // Read anew, since another shard may have appended meanwhile.
            let bytes = fs::read(path)?;
            let whole = whole_lines(&bytes);
            if whole < bytes.len() {
                opened.set_len(whole as u64)?;
            }
            opened.write_all(if whole == 0 { header.as_bytes() } else { &[] })?;
            file.insert(opened)
        }
    };
    file.write_all(line.as_bytes())
}
