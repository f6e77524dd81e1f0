//! The journal: a header, a whole state, and then a line for each update that was kept, with the plan that it got.
//!
//! Coming back solves nothing, so the plan is the one that was announced whatever the time limit and the threads.

mod entry;

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    time::Instant,
};

use railsat_model::Instance;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{
    answer::Verdict, fingerprint::fingerprint, history::History, memory::Memory, settings::Terms, state::State,
};
use crate::{Error, Result, Solution, files, json::line};
pub(super) use entry::Entry;

const VERSION: u32 = 1;
/// After so many further lines, or bytes, the file is written anew.
const MOST_LINES: usize = 500;
const MOST_BYTES: u64 = 32 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    railsat_journal: u32,
    /// Its fingerprint.
    #[serde(default)]
    instance: String,
    /// Those that the meaning of the lines depends on.
    #[serde(default)]
    options: String,
}

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    state: Memory,
    result: Verdict,
}

pub(super) struct Journal {
    path: PathBuf,
    header: Header,
    /// The length of the file as this dispatcher has left it.
    length: u64,
    /// The lines and the bytes that have been added since it was written anew.
    added: (usize, u64),
}

impl Journal {
    /// Touches no file yet.
    pub fn new(path: &Path, instance: &Instance, terms: &Terms) -> Self {
        let mut options = format!("--objective {} --measure {}", terms.engine.objective, terms.measure);
        options.extend(terms.engine.then.map(|then| format!(" --then {then}")));
        options.extend(terms.settings.strict.then_some(" --strict"));
        let header = Header { railsat_journal: VERSION, instance: fingerprint(instance), options };
        Self { path: path.to_owned(), header, length: 0, added: (0, 0) }
    }

    pub fn is_at(&self, path: &Path) -> bool {
        fs::canonicalize(path).is_ok_and(|path| fs::canonicalize(&self.path).is_ok_and(|own| own == path))
    }

    /// The last state, its answer and the states before it; `None` if the file is missing or empty.
    pub fn recover(&mut self, terms: &Terms, started: Instant) -> Result<Option<(State, Solution, History)>> {
        if !fs::metadata(&self.path).is_ok_and(|file| file.len() > 0) {
            return Ok(None);
        }
        let bytes = files::read(&self.path)?;
        // A line is answered only once it is whole, so one without its end was never announced.
        let whole = &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1)];
        let mut lines = whole.split(|&byte| byte == b'\n').zip(1..).filter(|(text, _)| !text.trim_ascii().is_empty());
        self.check_header(lines.next().map_or(&bytes[..], |(text, _)| text))?;
        let (text, mut number) = lines.next().ok_or_else(|| self.fault(2, "the state is missing"))?;
        let checkpoint: Checkpoint = self.parse(text, number)?;
        let state = checkpoint
            .state
            .into_state()
            .map_err(|cause| self.fault(number, &format!("the state is damaged: {cause}")))?;
        let (mut last, mut history, mut count) = ((state, checkpoint.result), History::default(), 0);
        for (text, at) in lines {
            let replayed =
                self.parse::<Entry>(text, at)?.replay(String::from_utf8_lossy(text).trim(), last, &mut history, terms);
            (last, number, count) = (replayed.map_err(|cause| self.fault(at, &cause))?, at, count + 1);
        }
        let (state, verdict) = last;
        let restored = verdict.restore(&state, terms, &state, started);
        let mut solution = restored.map_err(|_| self.fault(number, "the plan does not fit the state"))?;
        solution.notes.push(format!("resumed from the journal {}", self.path.display()));
        (self.length, self.added) = (whole.len() as u64, (count, 0));
        if whole.len() < bytes.len() {
            solution.notes.push("its last line was cut off; that update was never answered, and is not kept".into());
            let file = File::options().write(true).open(&self.path);
            file.and_then(|file| file.set_len(self.length)).map_err(|cause| self.unwritable(cause))?;
        }
        Ok(Some((state, solution, history)))
    }

    fn check_header(&self, text: &[u8]) -> Result<()> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let found: Header = serde_json::from_slice(text).map_err(|_| self.fault(1, "this is no journal of railsat"))?;
        let cause = if found.railsat_journal != VERSION {
            format!("the journal has version {}, and this railsat reads version {VERSION}", found.railsat_journal)
        } else if found.instance != self.header.instance {
            "the journal is of another instance, or of other disturbances; give the same, or start a new journal".into()
        } else if found.options != self.header.options {
            format!("the journal was kept with {}; give the same, or start a new journal", found.options)
        } else {
            return Ok(());
        };
        Err(self.fault(1, &cause))
    }

    fn parse<T: DeserializeOwned>(&self, text: &[u8], number: usize) -> Result<T> {
        serde_json::from_slice(text).map_err(|cause| self.fault(number, &format!("the line is damaged: {cause}")))
    }

    fn fault(&self, line: usize, cause: &str) -> Error {
        Error::Invalid(format!("{}:{line}: {cause}", self.path.display()))
    }

    fn unwritable(&self, source: io::Error) -> Error {
        Error::Write { path: self.path.clone(), source }
    }

    /// Returns once the line is on the disk. After an error the file is as it was.
    pub fn append(&mut self, line: &str) -> Result<()> {
        let mut file = File::options().append(true).open(&self.path).map_err(|cause| self.unwritable(cause))?;
        if file.metadata().is_ok_and(|file| file.len() != self.length) {
            return Err(self.unwritable(io::Error::other("another process has changed it")));
        }
        if let Err(cause) = file.write_all(format!("{line}\n").as_bytes()).and_then(|()| file.sync_data()) {
            file.set_len(self.length).ok();
            return Err(self.unwritable(cause));
        }
        let bytes = line.len() as u64 + 1;
        (self.length, self.added) = (self.length + bytes, (self.added.0 + 1, self.added.1 + bytes));
        Ok(())
    }

    /// Replaces the file by the oldest state that `undo` reaches, and the updates since.
    pub fn write_anew(&mut self, history: &History, state: &State, verdict: Verdict) -> Result<()> {
        let (oldest, result) = history.oldest(state, verdict);
        let mut text =
            format!("{}\n{}\n", line(&self.header), line(&Checkpoint { state: Memory::of(&oldest), result }));
        history.lines().for_each(|line| text.extend([line, "\n"]));
        files::write(&self.path, text.as_bytes())?;
        self.length = text.len() as u64;
        Ok(())
    }

    pub fn compact_if_due(&mut self, history: &History, state: &State, verdict: Verdict) {
        if self.added.0 >= MOST_LINES || self.added.1 >= MOST_BYTES {
            // If this fails, the longer file is still whole and right.
            self.write_anew(history, state, verdict).ok();
            self.added = (0, 0);
        }
    }
}
