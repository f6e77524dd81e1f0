//! The elements of a snapshot that matter, each taken from its proper place. The rest is passed over unstored.

use std::borrow::Cow;

use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};

use crate::{Error, error::quoted};

const ROOT: &str = "RailwayDispatchingInstance";
const MAX_DEPTH: usize = 64;
const MAX_ELEMENTS: usize = 500_000;
const MAX_TAG_BYTES: usize = 16 << 10;
const MAX_VALUE_BYTES: usize = 200;

/// Whether a `child` of a kept `parent` is kept.
fn matters(parent: &str, child: &str) -> bool {
    matches!(
        (parent, child),
        (ROOT, "Network" | "TimeTable" | "Snapshots" | "Objective" | "RunningTimes")
            | ("Network", "Stations" | "Tracks")
            | ("Stations", "Station")
            | ("Station", "InternalTracks")
            | ("InternalTracks", "InternalTrack")
            | ("Tracks", "Track")
            | ("TimeTable", "TrainSchedules")
            | ("TrainSchedules", "TrainSchedule")
            | ("TrainSchedule", "ScheduledStop")
            | ("Snapshots", "Snapshot")
            | ("Snapshot", "TrainInfos")
            | ("TrainInfos", "TrainInfo")
            | ("Objective", "TrainDelayPenalties")
            | ("TrainDelayPenalties", "DelayPenalty")
            | ("RunningTimes", "SpeedClass")
            | ("SpeedClass", "Tracks")
    )
}

pub(super) struct Element<'a> {
    document: &'a str,
    offset: usize,
    tag: BytesStart<'a>,
    children: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    /// The root of `document`.
    pub fn parse(document: &'a str) -> Result<Self, Error> {
        let mut reader = Reader::from_str(document);
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<Self> = Vec::new();
        let (mut root, mut skipped, mut kept) = (None, 0, 0);
        loop {
            let offset = reader.buffer_position() as usize;
            let fault = |cause: String| Err(Error::at_offset(document, offset, cause));
            match reader.read_event() {
                Err(error) => return fault(format!("the XML is broken or cut off here: {}", brief(&error))),
                Ok(Event::Start(tag)) => {
                    let name = tag.local_name().into_inner();
                    match open.last() {
                        _ if open.len() + skipped == MAX_DEPTH => {
                            return fault(format!("elements are nested deeper than the limit of {MAX_DEPTH}"));
                        }
                        None if root.is_some() => return fault("a second document starts here".into()),
                        None if name != ROOT => {
                            return fault(format!("the root is {}, but a snapshot's is `{ROOT}`", quoted(name)));
                        }
                        Some(parent) if skipped > 0 || !matters(parent.name(), name) => skipped += 1,
                        _ if kept == MAX_ELEMENTS => {
                            return fault(format!("the snapshot has more than the limit of {MAX_ELEMENTS} elements"));
                        }
                        _ if tag.len() > MAX_TAG_BYTES => {
                            return fault(format!("the tag is longer than the limit of {MAX_TAG_BYTES} bytes"));
                        }
                        _ => {
                            if let Some(error) = tag.attributes().find_map(Result::err) {
                                return fault(format!("the attributes of `{name}` are broken: {error}"));
                            }
                            kept += 1;
                            open.push(Self { document, offset, tag, children: Vec::new() });
                        }
                    }
                }
                Ok(Event::End(_)) if skipped > 0 => skipped -= 1,
                Ok(Event::End(_)) => {
                    let closed = open.pop();
                    match open.last_mut() {
                        Some(parent) => parent.children.extend(closed),
                        None => root = closed,
                    }
                }
                Ok(Event::DocType(declaration)) if declaration.contains("<!ENTITY") => {
                    return fault("the file declares entities, which are not expanded; remove its DOCTYPE".into());
                }
                Ok(Event::Eof) => {
                    return match (root, open.last()) {
                        (Some(root), _) => Ok(root),
                        (None, Some(inner)) => fault(format!("the file is cut off: `{}` is not closed", inner.name())),
                        (None, None) => fault(format!("the file has no `{ROOT}` element")),
                    };
                }
                Ok(_) => {}
            }
        }
    }

    fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// The elements at a path such as `Network/Tracks/Track` below this one.
    pub fn all(&self, path: &str) -> Vec<&Self> {
        path.split('/').fold(vec![self], |parents, name| {
            parents.into_iter().flat_map(|parent| &parent.children).filter(|child| child.name() == name).collect()
        })
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::at_offset(self.document, self.offset, cause)
    }

    /// An attribute without the spaces around it. An empty one is absent.
    pub fn optional(&self, key: &str) -> Result<Option<Cow<'_, str>>, Error> {
        let mut attributes = self.tag.attributes();
        let found = attributes.with_checks(false).flatten().find(|attribute| attribute.key.into_inner() == key);
        let Some(attribute) = found else { return Ok(None) };
        let value = match attribute.normalized_value(XmlVersion::Implicit1_0) {
            Ok(Cow::Borrowed(value)) => Cow::Borrowed(value.trim()),
            Ok(Cow::Owned(value)) => Cow::Owned(value.trim().to_owned()),
            Err(error) => return Err(self.error(format!("`{key}` cannot be read: {}", brief(&error)))),
        };
        if value.len() > MAX_VALUE_BYTES {
            return Err(self.error(format!("`{key}` is longer than the limit of {MAX_VALUE_BYTES} bytes")));
        }
        Ok(Some(value).filter(|value| !value.is_empty()))
    }

    pub fn required(&self, key: &str) -> Result<Cow<'_, str>, Error> {
        self.optional(key)?.ok_or_else(|| self.lacks(key))
    }

    pub fn lacks(&self, key: &str) -> Error {
        self.error(format!("`{}` has no `{key}`", self.name()))
    }

    /// An optional attribute that `parse` reads; `wanted` says what it should have been.
    pub fn parsed<T>(&self, key: &str, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Error> {
        let wrong = |text: &str| self.error(format!("`{key}` is {}, which is not {wanted}", quoted(text)));
        self.optional(key)?.map(|text| parse(&text).ok_or_else(|| wrong(&text))).transpose()
    }
}

/// The parser quotes names of any length.
fn brief(error: &quick_xml::Error) -> String {
    error.to_string().chars().take(200).collect()
}
