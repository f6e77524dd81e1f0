//! Which sheets of a workbook hold the timetable, and which the infrastructure.

use super::{
    layout::Layout,
    names::{Spellings, folded, some_of},
    rows::{Timetable, mention},
    sheet::{Document, Named, on_sheet},
};
use crate::{
    Error, Infrastructure, ReadOptions,
    error::quoted,
    text::decode_as,
    workbook::{self, Worksheet},
};

/// A timetable file.
pub(crate) struct Book<'a> {
    pub timetable: Document<'a>,
    infrastructure: Vec<Worksheet>,
    /// Which sheets are read.
    pub notes: Vec<String>,
}

impl<'a> Book<'a> {
    pub fn of_text(text: &'a str) -> Self {
        Self { timetable: Document::of_text(text), infrastructure: Vec::new(), notes: Vec::new() }
    }

    pub fn of_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Self, Error> {
        let (sheets, named) = (filled_sheets(bytes)?, Named::new(&options.columns)?);
        let is_chosen = |sheet: &Worksheet| options.sheets.iter().any(|name| folded(name) == folded(&sheet.name));
        if let Some(name) = options.sheets.iter().find(|it| sheets.iter().all(|s| folded(&s.name) != folded(it))) {
            return Err(Error::new(format!("no sheet is called {}; there are {}", quoted(name), names(&sheets))));
        }
        let has_several = sheets.len() > 1;
        let (mut timetables, others): (Vec<_>, Vec<_>) =
            sheets.into_iter().partition(|sheet| Timetable::is_one(&sheet.text, &named));
        let (mut infrastructure, mut unread): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|sheet| Layout::is_headed(&sheet.text));
        // A sheet that was asked for, or the only candidate, is read so that its refusal says what it lacks.
        timetables.extend(unread.extract_if(.., |sheet| is_chosen(sheet)));
        if timetables.is_empty() {
            let largest = (0..unread.len()).max_by_key(|&at| unread[at].text.len());
            timetables.push(largest.map_or_else(|| infrastructure.remove(0), |at| unread.remove(at)));
        }
        for kind in [&mut timetables, &mut infrastructure].into_iter().filter(|kind| kind.iter().any(is_chosen)) {
            unread.extend(kind.extract_if(.., |sheet| !is_chosen(sheet)));
        }
        if timetables.len() > 1 && !timetables.iter().any(is_chosen) {
            return Err(Error::new(format!(
                "the sheets {} each hold a timetable; give --sheet for each one whose trains run on the day",
                names(&timetables)
            )));
        }
        if matches!(options.infrastructure, Infrastructure::Sheet { .. }) {
            unread.append(&mut infrastructure);
        }
        let mut notes = Vec::new();
        mention(&mut notes, "The infrastructure is on this sheet", infrastructure.iter().map(|it| &it.name));
        mention(&mut notes, "These sheets play no part", unread.iter().map(|it| &it.name));
        let texts = timetables.into_iter().map(|sheet| (has_several.then_some(sheet.name), sheet.text.into()));
        Ok(Self { timetable: Document(texts.collect()), infrastructure, notes })
    }

    /// The infrastructure that the workbook brings, if any.
    pub(super) fn layout(&self, stations: &mut Spellings, notes: &mut Vec<String>) -> Result<Option<Layout>, Error> {
        (!self.infrastructure.is_empty()).then(|| layout_on(&self.infrastructure, stations, notes)).transpose()
    }
}

/// An infrastructure file: a CSV, or a workbook with one such sheet.
pub(crate) fn read_layout(
    bytes: &[u8],
    options: &ReadOptions,
    stations: &mut Spellings,
    notes: &mut Vec<String>,
) -> Result<Layout, Error> {
    if !workbook::is_workbook(bytes) {
        return Layout::read(&decode_as(bytes, options.encoding)?, stations, notes);
    }
    let is_layout = |it: &Worksheet| Layout::is_headed(&it.text) && !Timetable::is_one(&it.text, &Named::default());
    let (layouts, others): (Vec<_>, Vec<_>) = filled_sheets(bytes)?.into_iter().partition(is_layout);
    layout_on(if layouts.is_empty() { &others[..1] } else { &layouts }, stations, notes)
}

fn layout_on(sheets: &[Worksheet], stations: &mut Spellings, notes: &mut Vec<String>) -> Result<Layout, Error> {
    let [sheet] = sheets else {
        return Err(Error::new(format!("the sheets {} each hold an infrastructure; put it on one", names(sheets))));
    };
    Layout::read(&sheet.text, stations, notes).map_err(|fault| on_sheet(&sheet.name, fault))
}

/// One or more.
fn filled_sheets(bytes: &[u8]) -> Result<Vec<Worksheet>, Error> {
    let mut sheets = workbook::read(bytes)?;
    sheets.retain(|sheet| !sheet.text.is_empty());
    if sheets.is_empty() { Err(Error::new("the workbook is empty, or its sheets are hidden")) } else { Ok(sheets) }
}

fn names(sheets: &[Worksheet]) -> String {
    some_of(sheets.iter().map(|sheet| quoted(&sheet.name)))
}
