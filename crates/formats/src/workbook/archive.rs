//! The XML parts of a workbook's zip, within a limit on what is unpacked.

use std::{
    borrow::Cow,
    fmt::Display,
    io::{Cursor, Read},
};

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_predefined_entity,
    events::{BytesStart, Event},
};
use zip::ZipArchive;

use crate::{Error, MAX_FILE_BYTES, decode};

const MAX_DEPTH: usize = 64;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

pub(super) fn damaged(cause: impl Display) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::new(format!("the workbook is damaged or cut off: {cause}"))
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        Ok(Self { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, allowance: MAX_FILE_BYTES as u64 })
    }

    pub fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    /// Shows each tag and text of a part to `visit`, in order.
    pub fn walk(&mut self, name: &str, visit: impl FnMut(Xml) -> Result<(), Error>) -> Result<(), Error> {
        let bytes = self.unpack(name)?;
        let text = str::from_utf8(&bytes).map(Cow::Borrowed).or_else(|_| decode(&bytes));
        walk(&text.map_err(|error| damaged(error.cause))?, visit)
    }

    fn unpack(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let part = self.zip.by_name(name).map_err(|cause| damaged(format_args!("{name}: {cause}")))?;
        let size = part.size();
        self.allowance = self.allowance.checked_sub(size).ok_or_else(|| {
            Error::new(format!("the workbook unpacks to more than the limit of {} MiB", MAX_FILE_BYTES >> 20))
        })?;
        // The stated size may be a lie. Reading past it also has the checksum verified.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        let length = part.take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        if length as u64 == size { Ok(bytes) } else { Err(damaged(format_args!("{name} is not of its stated size"))) }
    }
}

/// Names are without their namespace.
pub(super) enum Xml<'a> {
    Open(&'a str, Tag<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// The first attribute of this name, in any namespace.
    pub fn get(&self, key: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let mut sound = attributes.with_checks(false).map_while(Result::ok);
        sound.find(|it| it.key.local_name().into_inner() == key)?.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    /// # Errors
    /// If the attribute is there, but is no whole number.
    pub fn number(&self, key: &str) -> Result<Option<usize>, Error> {
        let parse = |text: Cow<str>| text.parse::<u32>().map_err(|_| damaged(format_args!("`{key}` is `{text}`")));
        Ok(self.get(key).map(parse).transpose()?.map(|number| number as usize))
    }
}

fn walk(text: &str, mut visit: impl FnMut(Xml) -> Result<(), Error>) -> Result<(), Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth: usize = 0;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(_) if depth == MAX_DEPTH => return Err(damaged("its elements are nested too deeply")),
            Event::Start(tag) => {
                depth += 1;
                visit(Xml::Open(tag.local_name().into_inner(), Tag(&tag)))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Xml::Close(tag.local_name().into_inner()))?;
            }
            Event::Text(text) => visit(Xml::Text(&text))?,
            Event::CData(text) => visit(Xml::Text(&text))?,
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                Some(character) => visit(Xml::Text(character.encode_utf8(&mut [0; 4])))?,
                None => visit(Xml::Text(resolve_predefined_entity(&entity).ok_or_else(|| damaged("an entity"))?))?,
            },
            Event::Eof if depth > 0 => return Err(damaged("an element is not closed")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
