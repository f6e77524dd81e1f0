//! A zip archive as one text, in which a line `--- NAME` starts each part. So mutations reach what is inside.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

const MARK: &[u8] = b"--- ";

/// The archive; or the text itself, if it has no parts.
pub fn packed(text: &[u8], method: CompressionMethod) -> Vec<u8> {
    if !text.starts_with(MARK) {
        return text.to_vec();
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(method);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        // A name that is refused, since it is taken, leaves its lines to the part before.
        match line.strip_prefix(MARK) {
            Some(name) => _ = zip.start_file(String::from_utf8_lossy(name).trim(), options),
            None => _ = zip.write_all(line),
        }
    }
    zip.finish().map(Cursor::into_inner).unwrap_or_default()
}
