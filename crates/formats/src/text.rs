//! The one place where bytes become text.

use std::{borrow::Cow, str::FromStr};

use crate::{Error, error::quoted};

/// The size of the largest file that is read: 128 MiB.
pub const MAX_FILE_BYTES: usize = 128 << 20;

/// An XML declaration ends within this many bytes.
const MAX_DECLARATION_BYTES: usize = 200;

/// A character encoding, by a name like `windows-1250`, `shift_jis` or `gbk`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.trim().to_lowercase().replace('_', "-");
        // The names that Windows and Python use, where the web's differ.
        let label = match lower.as_str() {
            "cp932" | "windows-932" => "shift_jis",
            "cp936" | "windows-936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "cp874" => "windows-874",
            "mac-roman" | "macroman" => "macintosh",
            "utf-8-sig" => "utf-8",
            "utf-16-le" => "utf-16le",
            "utf-16-be" => "utf-16be",
            other => other,
        };
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known(name).or_else(|| known(label)).or_else(|| known(&label.replace('-', ""))).map(Self).ok_or_else(|| {
            let examples = "utf-8, windows-1250, iso-8859-2, koi8-r, shift_jis, gbk, big5 or euc-kr";
            Error::new(format!("{} is not a known encoding like {examples}", quoted(name)))
        })
    }
}

pub(crate) fn too_large() -> Error {
    Error::new(format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
}

/// The text of a file, without a byte-order mark and with `\n` ending its lines.
///
/// Reads UTF-8, and UTF-16 and UTF-32 with or without a mark. Other text is in the encoding that its XML declaration
/// names, or else is taken as Windows-1252, with a warning.
///
/// # Errors
/// If the file is too large, is no text, or breaks its own encoding.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    decode_as(bytes, None)
}

/// As [`decode`], in the user's encoding. A file that is plainly Unicode is still read so, since a timetable and its
/// infrastructure are often saved by different programs.
pub(crate) fn decode_as(bytes: &[u8], encoding: Option<Encoding>) -> Result<Cow<'_, str>, Error> {
    let advice = "if names look wrong, give its --encoding";
    decode_with(bytes, encoding, || log::warn!("the file is not UTF-8; reading it as Windows-1252 ({advice})"))
}

/// As [`decode_as`], for a second look at a file.
pub(crate) fn decode_quietly(bytes: &[u8], encoding: Option<Encoding>) -> Result<Cow<'_, str>, Error> {
    decode_with(bytes, encoding, || {})
}

fn decode_with(bytes: &[u8], encoding: Option<Encoding>, on_guess: impl Fn()) -> Result<Cow<'_, str>, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] => {
            return Err(Error::new(
                "this is a workbook or an archive that is damaged, cut off or of another kind than is needed here",
            ));
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Error::new("this is an xls workbook, or one with a password; save it as plain xlsx or CSV"));
        }
        [0x1F, 0x8B, ..] => return Err(Error::new("this is a gzip file; unpack it first")),
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes)?.into(),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => narrow(bytes, encoding, on_guess)?,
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

fn narrow(bytes: &[u8], given: Option<Encoding>, on_guess: impl Fn()) -> Result<Cow<'_, str>, Error> {
    // Text in a code page is hardly ever valid UTF-8 by chance, whereas editors keep an outdated declaration. Only
    // ISO-2022-JP hides in ASCII.
    if let Ok(text) = str::from_utf8(bytes)
        && !(text.is_ascii() && text.contains("\u{1b}$"))
    {
        return Ok(text.into());
    }
    if let Some(Encoding(encoding)) = given.map_or_else(|| declared(bytes), |given| Ok(Some(given)))? {
        return strictly(bytes, encoding);
    }
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(broken(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()), "UTF-8"));
    }
    if !bytes.contains(&0) {
        on_guess();
    }
    Ok(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The code page that an XML declaration names. A Unicode encoding is none: the bytes have already belied it.
fn declared(bytes: &[u8]) -> Result<Option<Encoding>, Error> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_DECLARATION_BYTES)]);
    let declaration = start.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let name = declaration.and_then(|it| it.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let name = name.filter(|name| !name.to_lowercase().starts_with("utf"));
    name.map(str::parse).transpose().map_err(|error: Error| Error::on_line(1, error.cause))
}

fn strictly<'a>(bytes: &'a [u8], encoding: &'static encoding_rs::Encoding) -> Result<Cow<'a, str>, Error> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    match text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_malformed) {
        Some(offset) => Err(Error::at_offset(&text, offset, format!("this is not {} text", encoding.name()))),
        None => Ok(text),
    }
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
    let cause = format!(
        "this is not {encoding} as elsewhere: the file is cut off or mixes encodings; save it as UTF-8, or give its \
         --encoding"
    );
    Error::at_offset(valid, valid.len(), cause)
}
