//! GTFS-Realtime trip updates: a snapshot of delays in, and our forecast out.

mod delays;
mod forecast;
mod matching;
mod message;
mod news;
mod service;

use prost::Message;
use serde::Deserialize;
use serde_json::value::RawValue;

use self::message::{Entity, Header, TripUpdate};
pub use self::{
    forecast::schedule_to_realtime,
    news::{News, Sighting},
};
use crate::{Error, decode};

const MAX_BYTES: usize = 64 << 20;
/// An empty message takes two bytes in a file and a hundred in memory, so entities are counted as they are read.
const MAX_ENTITY_BYTES: usize = 1 << 20;
const MAX_UPDATES: usize = 2_000_000;
/// The keys of a `FeedMessage`'s header and of its entities, in protobuf.
const HEADER_KEY: usize = 1 << 3 | LENGTH_DELIMITED;
const ENTITY_KEY: usize = 2 << 3 | LENGTH_DELIMITED;
const LENGTH_DELIMITED: usize = 2;

/// One snapshot of a GTFS-Realtime feed.
#[derive(Clone, Debug, Default)]
pub struct Realtime {
    /// Serves messages.
    file_name: String,
    header: Header,
    updates: Vec<TripUpdate>,
    /// Of trips and of their stops.
    size: usize,
    /// Vehicle positions, alerts and whatever else is no trip update.
    other_entities: usize,
}

impl Realtime {
    /// Reads protobuf or its JSON form. `file_name` serves messages only.
    ///
    /// # Errors
    /// If it is neither, or beyond the limits of size.
    pub fn read(bytes: &[u8], file_name: &str) -> Result<Self, Error> {
        let mut realtime = Self { file_name: file_name.to_owned(), ..Self::default() };
        let read = if bytes.len() > MAX_BYTES {
            Err(Error::new(format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20)))
        } else if is_json(bytes) {
            decode(bytes).and_then(|text| realtime.add_json(&text))
        } else {
            realtime.add_protobuf(bytes)
        };
        read.map(|()| realtime).map_err(|fault| fault.in_file(file_name))
    }

    /// The POSIX time at which it was made, if it says so.
    pub fn timestamp(&self) -> Option<i64> {
        let of_trips = || self.updates.iter().filter_map(|update| update.timestamp).max();
        self.header.timestamp.filter(|&time| time != 0).or_else(of_trips).filter(|&time| time != 0)
    }

    fn add_protobuf(&mut self, whole: &[u8]) -> Result<(), Error> {
        let (mut rest, mut has_header) = (whole, false);
        while !rest.is_empty() {
            let at = whole.len() - rest.len();
            let damaged = || Error::new(format!("this is not GTFS-Realtime, or it is damaged or cut off at byte {at}"));
            let (key, field) = take_field(&mut rest).ok_or_else(damaged)?;
            check_length(field)?;
            match key {
                HEADER_KEY => (self.header, has_header) = (Header::decode(field).map_err(|_| damaged())?, true),
                ENTITY_KEY => self.add(Entity::decode(field).map_err(|_| damaged())?)?,
                _ => {}
            }
        }
        if has_header { Ok(()) } else { Err(no_header()) }
    }

    fn add_json(&mut self, text: &str) -> Result<(), Error> {
        #[derive(Deserialize)]
        struct Outline<'a> {
            #[serde(borrow)]
            header: Option<&'a RawValue>,
            #[serde(borrow, alias = "entities")]
            entity: Option<Vec<&'a RawValue>>,
        }
        let outline: Outline = from_json(text, text)?;
        let header = outline.header.ok_or_else(no_header)?;
        for part in outline.entity.iter().flatten().chain([&header]) {
            check_length(part.get().as_bytes())?;
        }
        self.header = from_json(text, header.get())?;
        outline.entity.into_iter().flatten().try_for_each(|entity| self.add(from_json(text, entity.get())?))
    }

    fn add(&mut self, entity: Entity) -> Result<(), Error> {
        match entity.trip_update {
            None => self.other_entities += 1,
            Some(_) if entity.is_deleted == Some(true) => {}
            Some(update) => {
                self.size += 1 + update.stop_time_update.len();
                self.updates.push(update);
            }
        }
        if self.size > MAX_UPDATES {
            return Err(Error::new(format!(
                "there are more than the limit of {MAX_UPDATES} updates of trips and stops"
            )));
        }
        Ok(())
    }
}

/// Protobuf starts with a line feed and the header's length, which may be the code of a brace; a line feed follows.
fn is_json(bytes: &[u8]) -> bool {
    let mut letters = bytes.iter().filter(|&&byte| !matches!(byte, 0 | 0xEF | 0xBB | 0xBF | 0xFE | 0xFF));
    letters.find(|byte| !byte.is_ascii_whitespace()) == Some(&b'{') && !bytes.starts_with(b"\n{\n\x03")
}

/// The key and the bytes of the next field. A `FeedMessage` and its extensions hold nothing but messages.
fn take_field<'a>(rest: &mut &'a [u8]) -> Option<(usize, &'a [u8])> {
    let key = prost::decode_length_delimiter(&mut *rest).ok().filter(|key| key & 7 == LENGTH_DELIMITED)?;
    let length = prost::decode_length_delimiter(&mut *rest).ok()?;
    Some((key, rest.split_off(..length)?))
}

fn check_length(part: &[u8]) -> Result<(), Error> {
    if part.len() > MAX_ENTITY_BYTES {
        return Err(Error::new(format!("an entity is larger than the limit of {} MiB", MAX_ENTITY_BYTES >> 20)));
    }
    Ok(())
}

fn no_header() -> Error {
    Error::new("this is not GTFS-Realtime: it has no `header`")
}

/// Reads `part`, a slice of `text`.
fn from_json<'a, T: Deserialize<'a>>(text: &str, part: &'a str) -> Result<T, Error> {
    serde_json::from_str(part).map_err(|fault| {
        let first_line = Error::at(text, part, "").line.unwrap_or(1);
        let cause = fault.to_string();
        let cause: String = cause.rsplit_once(" at line ").map_or(&*cause, |it| it.0).chars().take(200).collect();
        Error::on_line(first_line + fault.line().saturating_sub(1), cause)
    })
}
