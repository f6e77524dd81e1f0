//! JSON text laid out for people: small objects on one line, long lists an item a line.

use std::fmt::{Display, Write};

/// An object on one line. Values are JSON already.
#[derive(Default)]
pub(crate) struct Fields(String);

impl Fields {
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        let comma = if self.0.is_empty() { "" } else { ", " };
        _ = write!(self.0, "{comma}\"{key}\": {value}");
        self
    }

    pub fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    /// With the members of `other` after its own.
    pub fn and(mut self, other: Self) -> Self {
        self.0.extend([if self.is_empty() || other.is_empty() { "" } else { ", " }, &other.0]);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn end(self) -> String {
        format!("{{{}}}", self.0)
    }
}

pub(crate) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A list on one line.
pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// A list with an item a line, whose closing bracket is indented by `indent`.
pub(crate) fn block(items: &[String], indent: usize) -> String {
    let margin = " ".repeat(indent);
    if items.is_empty() {
        return "[]".into();
    }
    format!("[\n{margin}  {}\n{margin}]", items.join(&format!(",\n{margin}  ")))
}
