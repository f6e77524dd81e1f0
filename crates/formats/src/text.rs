//! The one place where bytes become text.

use std::borrow::Cow;

use crate::Error;

/// The size of the largest file that is read: 128 MiB.
pub const MAX_FILE_BYTES: usize = 128 << 20;

/// What Windows-1252 has at 0x80 to 0x9F. The rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(crate) fn too_large() -> Error {
    Error::new(format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
}

/// The text of a file, without a byte-order mark and with `\n` ending its lines.
///
/// Reads UTF-8, and UTF-16 and UTF-32 with or without a mark. Other text is taken as Windows-1252, with a warning.
///
/// # Errors
/// If the file is too large, is no text, or breaks its own encoding.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Error::new("this is a workbook or an archive; save the sheet as CSV, or unpack the file"));
        }
        [0x1F, 0x8B, ..] => return Err(Error::new("this is a gzip file; unpack it first")),
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes)?.into(),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => narrow(bytes)?,
    };
    if let Some(offset) = text.find('\0') {
        return Err(Error::at_offset(&text, offset, "this is not a text file: it has a zero byte"));
    }
    Ok(match text {
        Cow::Borrowed(text) if !text.contains('\r') => unmarked(text).into(),
        text => unmarked(&text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into(),
    })
}

/// Without byte-order marks, and without the end-of-file character of DOS.
fn unmarked(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')
}

fn narrow(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(text.into());
    }
    // Western text in a code page is hardly ever valid UTF-8 by chance, so this file mixes the two.
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(broken(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()), "UTF-8"));
    }
    if !bytes.contains(&0) {
        log::warn!("the file is not UTF-8; reading it as Windows-1252 (save it as UTF-8 if names look wrong)");
    }
    let character = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    Ok(bytes.iter().map(character).collect())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    gather(char::decode_utf16(units).map(Result::ok), bytes.len().is_multiple_of(2), "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let characters = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
    gather(characters, bytes.len().is_multiple_of(4), "UTF-32")
}

fn gather(characters: impl Iterator<Item = Option<char>>, whole: bool, encoding: &str) -> Result<String, Error> {
    let mut text = String::new();
    for character in characters {
        text.push(character.ok_or_else(|| broken(&text, encoding))?);
    }
    if whole { Ok(text) } else { Err(broken(&text, encoding)) }
}

fn broken(valid: &str, encoding: &str) -> Error {
    let cause =
        format!("this is not {encoding} as elsewhere: the file is cut off or mixes encodings; save it as UTF-8");
    Error::at_offset(valid, valid.len(), cause)
}
