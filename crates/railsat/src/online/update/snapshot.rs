//! A GTFS-Realtime snapshot within an update.

use std::{borrow::Cow, fmt::Write, path::PathBuf};

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Value, json};

use crate::{Result, files};

/// The snapshot of [`Update::Realtime`](crate::Update::Realtime).
///
/// In JSON it is the path of a file, a `FeedMessage` in its JSON form, or `{"hex": "…"}` with the bytes of a file.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub struct Snapshot(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Content(Vec<u8>),
}

impl Snapshot {
    /// Its bytes, and what messages call it.
    pub(in crate::online) fn load(&self) -> Result<(Cow<'_, [u8]>, String)> {
        Ok(match &self.0 {
            Origin::File(path) => (files::read(path)?.into(), path.display().to_string()),
            Origin::Content(bytes) => (bytes.into(), String::new()),
        })
    }
}

/// The content of a file.
impl From<Vec<u8>> for Snapshot {
    fn from(content: Vec<u8>) -> Self {
        Self(Origin::Content(content))
    }
}

impl TryFrom<Value> for Snapshot {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        match (&value, value.get("hex")) {
            (Value::String(path), _) => Ok(Self(Origin::File(path.into()))),
            (_, Some(digits)) => {
                digits.as_str().and_then(from_hex).map(Self::from).ok_or("`hex` has two digits a byte")
            }
            (Value::Object(_), None) => Ok(value.to_string().into_bytes().into()),
            _ => Err("a snapshot is the path of a file, or a GTFS-Realtime message as JSON"),
        }
    }
}

fn from_hex(digits: &str) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    digits.as_bytes().chunks(2).map(|two| u8::try_from(digit(&two[0])? * 16 + digit(two.get(1)?)?).ok()).collect()
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Origin::File(path) => path.serialize(output),
            Origin::Content(bytes) => {
                let mut digits = String::with_capacity(2 * bytes.len());
                bytes.iter().for_each(|byte| _ = write!(digits, "{byte:02x}"));
                json!({ "hex": digits }).serialize(output)
            }
        }
    }
}
