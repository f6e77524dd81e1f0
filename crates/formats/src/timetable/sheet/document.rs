//! The sheets that hold a timetable: one CSV, or some of a workbook's.

use std::borrow::Cow;

use crate::{Error, error::quoted};

/// The lines of each sheet count on from a multiple of this, which is more than a spreadsheet has rows. So one number
/// says where a train stands.
const LINES_OF_A_SHEET: usize = 1 << 21;
const IN_SHEET: &str = "sheet ";

/// The fault, with the sheet to which its line belongs.
pub(crate) fn on_sheet(name: &str, fault: Error) -> Error {
    Error { cause: format!("{IN_SHEET}{}: {}", quoted(name), fault.cause), ..fault }
}

/// Each text with the name of its sheet, if a message needs that.
#[derive(Default)]
pub(crate) struct Document<'a>(pub Vec<(Option<String>, Cow<'a, str>)>);

impl<'a> Document<'a> {
    pub fn of_text(text: &'a str) -> Self {
        Self(vec![(None, text.into())])
    }

    /// Each text with the number of its first line.
    pub fn texts(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.iter().enumerate().map(|(index, (_, text))| (&**text, index * LINES_OF_A_SHEET + 1))
    }

    /// The fault with its sheet and its row in that, unless it names a sheet already.
    pub fn locate(&self, mut fault: Error) -> Error {
        if let Some(line) = fault.line.filter(|_| !fault.cause.starts_with(IN_SHEET))
            && let Some((Some(name), _)) = self.0.get(line / LINES_OF_A_SHEET)
        {
            fault = on_sheet(name, Error { line: Some(line % LINES_OF_A_SHEET), ..fault });
        }
        fault.others = fault.others.into_iter().map(|other| self.locate(other)).collect();
        fault
    }
}
