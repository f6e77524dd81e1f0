//! The files of a feed, in a folder or a zip.

use std::{
    fs::{self, File},
    io::{BufReader, Cursor, Read, Seek},
    path::{Path, PathBuf},
};

use railsat_model::{quoted, some_of};
use zip::ZipArchive;

use crate::{Encoding, Error};

/// A feed is known by any of these files, so that one which lacks another is told so.
const MARKS: [&str; 3] = ["stop_times.txt", "trips.txt", "stops.txt"];
/// The largest file of a feed, unpacked. It is streamed, so this bounds time and not memory.
const MAX_UNPACKED_BYTES: u64 = 8 << 30;
/// Real tables shrink by a factor of 5 to 40. A large file that shrinks by more than this is a zip bomb.
const MAX_RATIO: u64 = 100;
const HARMLESS_BYTES: u64 = 16 << 20;

pub(super) trait Bytes: Read + Seek {}
impl<T: Read + Seek> Bytes for T {}

/// A feed that has been found but not read.
pub(crate) struct Archive<'a> {
    /// Serves messages.
    pub name: String,
    /// That of tables which are not Unicode.
    pub(super) encoding: Option<Encoding>,
    store: Store<'a>,
}

enum Store<'a> {
    Folder(Vec<PathBuf>),
    Zip { zip: ZipArchive<Box<dyn Bytes + 'a>>, paths: Vec<String> },
}

/// One file of a feed, ready to be read.
pub(super) struct Member<'a> {
    pub name: String,
    pub size: u64,
    pub bytes: Box<dyn Read + 'a>,
}

impl<'a> Archive<'a> {
    /// The feed in these bytes, if they are a zip with its tables, or with further zips.
    pub fn in_bytes(bytes: &'a [u8], name: &str) -> Option<Self> {
        bytes.starts_with(b"PK").then(|| Self::in_zip(Box::new(Cursor::new(bytes)), name))?
    }

    /// The feed at `path`, if that is such a zip, or a folder with its tables.
    pub fn at(path: &Path) -> Option<Self> {
        let name = path.display().to_string();
        if path.is_dir() {
            let paths: Vec<PathBuf> = fs::read_dir(path).ok()?.flatten().map(|entry| entry.path()).collect();
            let is_feed = paths.iter().any(|path| is_mark(&path.to_string_lossy()));
            return is_feed.then_some(Self { name, encoding: None, store: Store::Folder(paths) });
        }
        // A pipe can be read only once, so it is left alone.
        let mut file = path.is_file().then(|| File::open(path))?.ok()?;
        let mut mark = [0; 2];
        file.read_exact(&mut mark).ok().filter(|()| &mark == b"PK")?;
        Self::in_zip(Box::new(BufReader::new(file)), &name)
    }

    fn in_zip(bytes: Box<dyn Bytes + 'a>, name: &str) -> Option<Self> {
        let zip = ZipArchive::new(bytes).ok()?;
        let paths: Vec<String> = zip.file_names().map(|path| path.map(String::from).unwrap_or_default()).collect();
        let is_feed = paths.iter().any(|path| is_mark(path)) || !inner_zips(&paths).is_empty();
        is_feed.then(|| Self { name: name.to_owned(), encoding: None, store: Store::Zip { zip, paths } })
    }

    /// What messages call one of its files.
    pub(super) fn name_of(&self, file: &str) -> String {
        if self.name.is_empty() { file.into() } else { format!("{}/{file}", self.name.trim_end_matches('/')) }
    }

    /// The file of this name, if the feed has it.
    pub(super) fn open(&mut self, file: &str) -> Result<Option<Member<'_>>, Error> {
        let name = self.name_of(file);
        let fault = |cause: String| Error::new(cause).in_file(&name);
        let (size, bytes): (u64, Box<dyn Read>) = match &mut self.store {
            Store::Folder(paths) => {
                let Some(path) = paths.iter().find(|path| is_named(&path.to_string_lossy(), file)) else {
                    return Ok(None);
                };
                let opened = File::open(path).and_then(|opened| Ok((opened.metadata()?.len(), opened)));
                let (size, opened) = opened.map_err(|cause| fault(format!("cannot open it: {cause}")))?;
                (size, Box::new(opened))
            }
            Store::Zip { zip, paths } => {
                let mut found = (0..paths.len()).filter(|&index| is_named(&paths[index], file));
                let Some(index) = found.next() else {
                    let inner = some_of(inner_zips(paths));
                    let cause =
                        format!("the zip holds further zips: {inner}; unpack it and name the one with the trains");
                    return if inner.is_empty() { Ok(None) } else { Err(Error::new(cause).in_file(&self.name)) };
                };
                if let Some(other) = found.next() {
                    let (one, other) = (&paths[index], &paths[other]);
                    return Err(fault(format!("the zip holds both {one} and {other}; unpack it and name one feed")));
                }
                let entry = zip.by_index(index).map_err(|cause| fault(format!("cannot unpack it: {cause}")))?;
                if entry.size() > HARMLESS_BYTES && entry.size() / MAX_RATIO > entry.compressed_size() {
                    return Err(fault(format!("it would unpack to more than the limit of {MAX_RATIO} times its size")));
                }
                (entry.size(), Box::new(entry))
            }
        };
        if size > MAX_UNPACKED_BYTES {
            return Err(fault(format!("it is larger than the limit of {} GiB", MAX_UNPACKED_BYTES >> 30)));
        }
        Ok(Some(Member { name, size, bytes: Box::new(Declared { bytes, left: size }) }))
    }
}

fn is_mark(path: &str) -> bool {
    MARKS.iter().any(|mark| is_named(path, mark))
}

/// Some operators publish a zip with a zip for each mode, and nothing else.
fn inner_zips(paths: &[String]) -> Vec<String> {
    let files = paths.iter().filter(|path| !path.ends_with('/'));
    let are_all_zips =
        files.clone().all(|path| Path::new(path).extension().is_some_and(|it| it.eq_ignore_ascii_case("zip")));
    files.filter(|_| are_all_zips).map(|path| quoted(path)).collect()
}

fn is_named(path: &str, file: &str) -> bool {
    path.rsplit(['/', '\\']).next().is_some_and(|last| last.eq_ignore_ascii_case(file))
}

/// Holds a file to its stated size, on which the limits were tested.
struct Declared<R> {
    bytes: R,
    left: u64,
}

impl<R: Read> Read for Declared<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| std::io::Error::other("it is longer than its stated size"))?;
        Ok(count)
    }
}
