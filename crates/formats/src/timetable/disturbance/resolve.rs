//! Chooses the reading whose names the instance has.

use std::{cmp::Reverse, collections::HashMap};

use railsat_model::{Instance, UnknownName};

use super::{
    grammar::{Reading, readings},
    nearest::nearest,
    phrases::Verb,
    place::Place,
    subject::Subject,
    words::Words,
};

/// A reading with its names looked up.
pub(super) struct Statement<'a> {
    pub reading: Reading<'a>,
    pub subjects: Vec<Subject>,
    pub place: Option<Place>,
    pub towards: Option<usize>,
}

/// Looks each name up once.
pub(super) struct Finder<'a> {
    pub instance: &'a Instance,
    subjects: HashMap<String, Result<Vec<Subject>, UnknownName>>,
    places: HashMap<(String, bool), Result<Place, UnknownName>>,
}

impl Finder<'_> {
    pub fn subjects(&mut self, typed: &str) -> Result<Vec<Subject>, UnknownName> {
        self.subjects.entry(typed.to_owned()).or_insert_with(|| Subject::find_all(self.instance, typed)).clone()
    }

    pub fn place(&mut self, typed: &str, station_first: bool) -> Result<Place, UnknownName> {
        let entry = self.places.entry((typed.to_owned(), station_first));
        entry.or_insert_with(|| Place::find(self.instance, typed, station_first)).clone()
    }

    fn statement<'a>(&mut self, reading: Reading<'a>) -> Result<Statement<'a>, UnknownName> {
        let is_of_train = reading.topic().is_of_train();
        let (subject, place) = if is_of_train { (reading.subject, reading.place) } else { (None, reading.site()) };
        Ok(Statement {
            reading,
            subjects: subject.map(|typed| self.subjects(typed)).transpose()?.unwrap_or_default(),
            place: place.map(|typed| self.place(typed, is_of_train)).transpose()?,
            towards: reading.towards.map(|typed| self.instance.find_station(typed)).transpose()?,
        })
    }

    /// Whether a name that was not found is a known one with other words around it, as in `R1 is very`.
    fn holds_known_name(&mut self, unknown: &UnknownName) -> bool {
        let words: Vec<&str> = unknown.name.split(' ').collect();
        let parts = (1..words.len()).flat_map(|cut| [words[..cut].join(" "), words[cut..].join(" ")]);
        let mut is_known = |part: String| self.subjects(&part).is_ok() || self.place(&part, true).is_ok();
        !unknown.hint.contains("did you mean") && parts.into_iter().any(&mut is_known)
    }
}

impl Verb {
    pub fn is_of_train(self) -> bool {
        matches!(self, Self::Late | Self::Cancelled | Self::Terminates)
    }
}

/// What `text` says; or else why it is not understood, and the nearest sentence that would be.
pub(super) fn understand<'a>(instance: &Instance, text: &'a str) -> Result<Statement<'a>, String> {
    let mut finder = Finder { instance, subjects: HashMap::new(), places: HashMap::new() };
    let mut readings = readings(&Words::new(text));
    let names = |reading: &Reading<'a>| [reading.subject, reading.place, reading.towards].into_iter().flatten();
    let letters = |reading: &Reading<'a>| names(reading).map(str::len).sum::<usize>();
    // People start with the name, and `Line 1` is rather the train of that name than train `1`.
    readings.sort_by_key(|reading| (names(reading).map(str::as_ptr).min(), Reverse(letters(reading))));
    if let Some(statement) = readings.iter().find_map(|&reading| finder.statement(reading).ok()) {
        return Ok(statement);
    }
    let plainest = readings.into_iter().min_by_key(letters);
    let unknown = plainest.and_then(|reading| finder.statement(reading).err());
    let unknown = unknown.filter(|unknown| !finder.holds_known_name(unknown));
    let (sentence, has_own_names) = nearest(&mut finder, text);
    Err(match unknown {
        Some(unknown) if has_own_names && unknown.hint.ends_with('?') => {
            format!("{unknown} The nearest sentence that is understood is `{sentence}`")
        }
        Some(unknown) => unknown.to_string(),
        None => format!("expected words like these, the nearest that are understood: `{sentence}`"),
    })
}
