//! Finds the heading row among titles, and decides which column has which meaning.

use std::borrow::Cow;

use super::{
    columns::Named,
    meaning::{Column, Fit, Meaning, after_prefix, is_qualifier, meaning, words},
};
use crate::{
    Error,
    error::quoted,
    timetable::{
        amounts::Unit,
        cells::{Record, Records, delimiters},
    },
};

const MAX_TITLE_ROWS: usize = 100;
const MAX_HEADINGS_SHOWN: usize = 40;

pub(crate) struct Heading<C> {
    pub column: C,
    pub unit: Option<Unit>,
    pub(super) position: usize,
    pub(super) text: String,
}

/// A row that may be the headings, or two rows taken together.
pub(super) struct HeadingRow<'a, C> {
    pub line: usize,
    /// As they stand in the sheet, where they may be repeated on each page.
    pub rows: Vec<Vec<Cow<'a, str>>>,
    pub cells: Vec<(String, Option<Meaning<C>>)>,
}

/// The headings, and the records after them.
pub(super) fn find<'a, C: Column>(
    text: &'a str,
    first_line: usize,
    named: &Named<C>,
) -> Result<(HeadingRow<'a, C>, Records<'a>), Error> {
    let mut nearest: Option<HeadingRow<C>> = None;
    for &delimiter in delimiters(text) {
        let mut records = Records::new(text, delimiter).starting_at(first_line);
        let mut above: Option<Record> = None;
        for _ in 0..MAX_TITLE_ROWS {
            let Ok(Some(record)) = records.next() else { break };
            let single = HeadingRow::single(&record, named);
            let is_complete = single.lacks(named).is_empty();
            let mut further = records.clone();
            if is_complete
                && let Ok(Some(below)) = further.next()
                && single.is_narrowed_by(&below.1)
            {
                let double = HeadingRow::double(&record, &below, named);
                return Ok((if double.lacks(named).is_empty() { double } else { single }, further));
            }
            if !is_complete || single.choose().is_err() {
                let upper = above.filter(|_| !record.1.iter().any(|cell| has_digit(cell)));
                let double = upper.map(|upper| HeadingRow::double(&upper, &record, named));
                if let Some(double) = double.filter(|it| it.lacks(named).is_empty() && it.choose().is_ok()) {
                    return Ok((double, records));
                }
            }
            if is_complete {
                return Ok((single, records));
            }
            if nearest.as_ref().is_none_or(|nearest| single.likeness() > nearest.likeness()) {
                nearest = Some(single);
            }
            above = Some(record);
        }
    }
    Err(nearest.map_or_else(|| Error::on_line(first_line, format!("found no {}", C::EXAMPLE)), |it| it.refusal(named)))
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}

impl<'a, C: Column> HeadingRow<'a, C> {
    fn single((line, row): &Record<'a>, named: &Named<C>) -> Self {
        // Exports put the name of their table before every heading: `tt_train`, `tt_station`.
        let all_words: Vec<Vec<String>> = row.iter().map(|cell| words(cell)).collect();
        let is_shared = |word: &String| all_words.iter().filter(|words| words.first() == Some(word)).count() >= 3;
        let cells = row.iter().zip(&all_words).map(|(cell, words)| {
            let unprefixed = || {
                let (prefix, rest) = words.split_at_checked(1)?;
                after_prefix(prefix, rest).filter(|_| is_shared(&prefix[0]))
            };
            (cell.to_string(), named.or_else(cell, || meaning(cell).or_else(unprefixed)))
        });
        Self { line: *line, cells: cells.collect(), rows: vec![row.clone()] }
    }

    /// A heading that is merged over several columns stands in the first, and each has a heading of its own below.
    fn double((_, upper): &Record<'a>, (line, lower): &Record<'a>, named: &Named<C>) -> Self {
        let mut spanning = "";
        let cells = (0..upper.len().max(lower.len())).map(|at| {
            let [own, below] = [upper, lower].map(|row| row.get(at).map_or("", |cell| &**cell));
            let above = if own.is_empty() && !below.is_empty() { spanning } else { own };
            spanning = if below.is_empty() || below == above { "" } else { above };
            if spanning.is_empty() {
                let text = if above.is_empty() { below } else { above };
                return (text.to_owned(), named.meaning(text));
            }
            let text = format!("{above}: {below}");
            let given = [&text, below, own].into_iter().filter_map(|it| named.meaning(it));
            let given = given.into_iter().find(|meaning| meaning.fit == Fit::Named);
            let explained =
                || meaning(own).filter(|_| !is_qualifier(below)).map(|it| Meaning { fit: Fit::Loose, ..it });
            let meaning = given.or_else(|| named.or_else(&text, || meaning(&text).or_else(explained)));
            (text, meaning)
        });
        Self { line: *line, cells: cells.collect(), rows: vec![upper.clone(), lower.clone()] }
    }

    /// Whether the next row holds further headings, and not data: it has words like `planned`, and no name of its own
    /// in the column that names a row.
    fn is_narrowed_by(&self, below: &[Cow<str>]) -> bool {
        let is_key = |meaning: &Meaning<C>| C::REQUIRED[0].contains(&meaning.column);
        let mut keys = self.cells.iter().zip(below).filter(|((_, meaning), _)| meaning.as_ref().is_some_and(is_key));
        !below.iter().any(|cell| has_digit(cell))
            && below.iter().any(|cell| is_qualifier(cell))
            && keys.all(|((text, _), cell)| cell.is_empty() || cell == text || is_qualifier(cell))
    }

    fn meanings(&self) -> impl Iterator<Item = Meaning<C>> {
        self.cells.iter().filter_map(|&(_, meaning)| meaning)
    }

    /// The headings that would have to be added.
    fn lacks(&self, named: &Named<C>) -> Vec<String> {
        let has = |set: &[C]| self.meanings().any(|meaning| set.contains(&meaning.column));
        let is_named = |set: &[C]| named.wanted().any(|(column, _)| set.contains(&column));
        let required = C::REQUIRED.iter().filter(|set| !has(set) && !is_named(set));
        let required =
            required.map(|set| set.iter().take(2).map(|it| quoted(it.name())).collect::<Vec<_>>().join(" or "));
        let wanted = named.wanted().filter(|&(column, _)| !has(&[column])).map(|(_, heading)| quoted(heading));
        required.chain(wanted).collect()
    }

    /// Higher for a row that is more like headings.
    fn likeness(&self) -> (usize, usize) {
        let wordy = self.cells.iter().filter(|(text, _)| !text.is_empty() && !has_digit(text));
        (self.meanings().count(), wordy.count())
    }

    fn refusal(&self, named: &Named<C>) -> Error {
        let seen: Vec<String> = self.cells.iter().filter(|it| !it.0.is_empty()).map(|it| quoted(&it.0)).collect();
        let more = if seen.len() > MAX_HEADINGS_SHOWN { " and more" } else { "" };
        let cause = format!(
            "no column is headed {}; this row has {}{more}; expected a {}",
            self.lacks(named).join(", nor "),
            seen[..seen.len().min(MAX_HEADINGS_SHOWN)].join(", "),
            C::EXAMPLE
        );
        Error::on_line(self.line, cause)
    }

    /// The best column for each meaning.
    pub fn choose(&self) -> Result<Vec<Heading<C>>, Error> {
        let merit = |it: Meaning<C>| (if C::MAY_REPEAT.contains(&it.column) { it.rank } else { 0 }, it.fit);
        let mut chosen: Vec<Heading<C>> = Vec::new();
        for (position, (text, meaning)) in self.cells.iter().enumerate() {
            let Some(meaning @ Meaning { column, unit, .. }) = *meaning else { continue };
            if self.meanings().any(|other| other.column == column && merit(other) > merit(meaning)) {
                continue;
            }
            match chosen.iter().find(|first| first.column == column) {
                None => chosen.push(Heading { column, unit, position, text: text.clone() }),
                Some(_) if C::MAY_REPEAT.contains(&column) => {}
                Some(first) => {
                    let (first, second) = (quoted(&first.text), quoted(text));
                    return Err(Error::on_line(self.line, format!("{first} and {second} mean the same; rename one")));
                }
            }
        }
        Ok(chosen)
    }
}
