//! The user's word on which column is which.

use std::str::FromStr;

use super::meaning::{Column, Fit, Meaning, meaning, unit, words};
use crate::{
    Error,
    error::{quoted, suggestion},
    timetable::names::folded,
};

/// The headings of a timetable's columns, where they are not the known ones: `train=Working,station=Point`.
///
/// A column with no heading after it, as in `unit=`, is not read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(Vec<(String, String)>);

impl Columns {
    /// Says that `column`, such as `train`, is the one under `heading`.
    pub fn name(&mut self, column: &str, heading: &str) {
        self.0.push((column.trim().to_owned(), heading.trim().to_owned()));
    }

    /// Whether no column is named.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut columns = Self::default();
        for piece in text.trim_end_matches(',').split(',') {
            match (piece.split_once('='), columns.0.last_mut()) {
                (Some((column, heading)), _) => columns.name(column, heading),
                // A heading may hold a comma.
                (None, Some((_, heading))) => heading.extend([",", piece]),
                (None, None) => {
                    return Err(Error::new(format!("{} is not like `train=Working,station=Point`", quoted(text))));
                }
            }
        }
        Ok(columns)
    }
}

/// [`Columns`] for one kind of sheet.
pub(crate) struct Named<C>(Vec<(Meaning<C>, String)>);

impl<C> Default for Named<C> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<C: Column> Named<C> {
    pub fn new(columns: &Columns) -> Result<Self, Error> {
        let mut named = Self::default();
        for (column, heading) in &columns.0 {
            let known: Meaning<C> = meaning(column).ok_or_else(|| {
                let names = || C::HEADINGS.iter().map(|(column, _)| column.name());
                let (all, nearest) = (names().collect::<Vec<_>>().join(", "), suggestion(column, names()));
                Error::new(format!("--columns: {} is none of {all}{nearest}", quoted(column)))
            })?;
            let is_taken = |(other, its): &(Meaning<C>, String)| {
                other.column == known.column || (!heading.is_empty() && is_same(its, heading))
            };
            if named.0.iter().any(is_taken) {
                return Err(Error::new(format!("--columns: {} or its heading is named twice", quoted(column))));
            }
            named.0.push((Meaning { fit: Fit::Named, unit: known.unit.or(unit(heading)), ..known }, heading.clone()));
        }
        Ok(named)
    }

    pub fn meaning(&self, heading: &str) -> Option<Meaning<C>> {
        self.or_else(heading, || meaning(heading))
    }

    /// What the user says of the heading, or else a `guess` that does not go against the user.
    pub(super) fn or_else(&self, heading: &str, guess: impl Fn() -> Option<Meaning<C>>) -> Option<Meaning<C>> {
        if heading.is_empty() {
            return None;
        }
        let given = self.0.iter().find(|(_, named)| is_same(named, heading)).map(|&(meaning, _)| meaning);
        given.or_else(|| guess().filter(|guess| self.0.iter().all(|(named, _)| named.column != guess.column)))
    }

    /// Each column that must be there, with its heading.
    pub fn wanted(&self) -> impl Iterator<Item = (C, &str)> {
        self.0.iter().filter(|(_, heading)| !heading.is_empty()).map(|(it, heading)| (it.column, heading.as_str()))
    }
}

/// Letter case, spacing and punctuation make no difference, unless they are all there is.
fn is_same(named: &str, heading: &str) -> bool {
    match words(named) {
        none if none.is_empty() => folded(named) == folded(heading),
        named => named == words(heading),
    }
}
