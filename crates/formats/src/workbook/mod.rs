//! Reads xlsx and ods workbooks into sheets of text, which the readers of CSV then take.
//!
//! Both formats let a few bytes stand for millions of cells. So cells are streamed, and all that is kept is counted.

mod archive;
mod grid;
mod numbers;
mod ods;
mod xlsx;

use self::archive::Archive;
use crate::Error;

/// Parts the cells in the text of a sheet. No cell holds it or a line break, so none needs quotes.
pub(crate) const DELIMITER: char = '\u{1f}';
/// Stands for a formula whose result was never saved, so that it is not taken for an empty cell.
const UNCALCULATED: &str = "#UNCALCULATED!";

/// A visible sheet.
pub(crate) struct Worksheet {
    pub name: String,
    /// A line for each row, which ends in [`DELIMITER`] unless it is empty.
    pub text: String,
}

/// Whether the bytes are an office document, and not some other zip.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
        && Archive::open(bytes).is_ok_and(|zip| zip.has(xlsx::CONTENT_TYPES) || zip.has(ods::CONTENT))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Worksheet>, Error> {
    let mut archive = Archive::open(bytes)?;
    if archive.has(ods::CONTENT) { ods::read(&mut archive) } else { xlsx::read(&mut archive) }
}
