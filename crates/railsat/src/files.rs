//! Bounded reading and atomic writing, for programs that keep files of their own beside railsat's.

use std::{io::Read, path::Path};

use railsat_formats as formats;

use crate::{Error, Result};

/// The size of the largest file that is read.
pub const MAX_BYTES: usize = formats::MAX_FILE_BYTES;

/// The bytes of a file.
///
/// # Errors
/// [`Error::Read`] if it cannot be read, or has more than [`MAX_BYTES`].
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    Ok(formats::load(path.as_ref())?)
}

/// The bytes of a stream, which messages call `name`.
///
/// # Errors
/// As [`read`].
pub fn read_stream(stream: impl Read, name: &str) -> Result<Vec<u8>> {
    Ok(formats::load_from(stream, name)?)
}

/// The text of a file in any encoding that railsat tells by itself, with `\n` ending its lines.
///
/// # Errors
/// As [`read`], or if the file is no text.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let name = path.as_ref().display().to_string();
    Ok(formats::decode(&read(path)?).map_err(|fault| fault.in_file(&name))?.into_owned())
}

/// Replaces a file in one step, so that it is never seen half written. It keeps its owner and its permissions.
///
/// # Errors
/// [`Error::Write`]; an existing file is then unchanged.
pub fn write(path: impl AsRef<Path>, content: &[u8]) -> Result<()> {
    let path = path.as_ref();
    formats::write_atomically(path, content).map_err(|source| Error::Write { path: path.to_owned(), source })
}
