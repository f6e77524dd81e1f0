//! Why a file cannot be read or written.

use std::fmt::{self, Write};

pub(crate) use railsat_model::{quoted, suggestion};

/// A fault in a file. It prints as `file:line:column: cause`, with control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The file's name; empty if the text came from elsewhere.
    pub file: String,
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// Further faults of the file, each of another train. They print on lines of their own.
    pub others: Vec<Error>,
}

impl Error {
    /// A fault of the whole file.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { file: String::new(), line: None, column: None, cause: cause.into(), others: Vec::new() }
    }

    /// A fault on a line, counted from 1.
    pub fn on_line(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// A fault at a byte offset into `text`.
    pub(crate) fn at_offset(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
        let characters = before.iter().rev().take_while(|&&byte| byte != b'\n').filter(|&&byte| byte & 0xC0 != 0x80);
        Self { column: Some(characters.count() + 1), ..Self::on_line(line, cause) }
    }

    /// A fault where `part`, a slice of `text`, begins.
    pub(crate) fn at(text: &str, part: &str, cause: impl Into<String>) -> Self {
        Self::at_offset(text, part.as_ptr().addr().saturating_sub(text.as_ptr().addr()), cause)
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        if self.file.is_empty() {
            file.clone_into(&mut self.file);
        }
        self.others = self.others.into_iter().map(|other| other.in_file(file)).collect();
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = &self.file;
        let place = match (file.is_empty(), self.line, self.column) {
            (true, None, _) => String::new(),
            (true, Some(line), None) => format!("line {line}: "),
            (true, Some(line), Some(column)) => format!("line {line}, column {column}: "),
            (false, None, _) => format!("{file}: "),
            (false, Some(line), None) => format!("{file}:{line}: "),
            (false, Some(line), Some(column)) => format!("{file}:{line}:{column}: "),
        };
        let mut characters = place.chars().chain(self.cause.chars());
        characters
            .try_for_each(|c| if c.is_control() { write!(f, "{}", c.escape_default()) } else { f.write_char(c) })?;
        self.others.iter().try_for_each(|other| write!(f, "\n{other}"))
    }
}

impl std::error::Error for Error {}
