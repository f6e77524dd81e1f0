//! Bounded reading and atomic writing.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering},
};

use crate::{Error, MAX_FILE_BYTES, text::too_large};

/// The bytes of a file.
///
/// # Errors
/// If it cannot be read, or is larger than [`MAX_FILE_BYTES`].
pub fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| Error::new(format!("cannot open it: {cause}")).in_file(&name))?;
    if file.metadata().is_ok_and(|about| about.len() > MAX_FILE_BYTES as u64) {
        return Err(too_large().in_file(&name));
    }
    load_from(file, &name)
}

/// The bytes of a stream such as standard input.
///
/// # Errors
/// If it cannot be read, or is longer than [`MAX_FILE_BYTES`].
pub fn load_from(stream: impl Read, file_name: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut limited = stream.take(MAX_FILE_BYTES as u64);
    let beyond = limited.read_to_end(&mut bytes).and_then(|length| match length {
        MAX_FILE_BYTES => limited.into_inner().read(&mut [0]),
        _ => Ok(0),
    });
    match beyond {
        Ok(0) => Ok(bytes),
        Ok(_) => Err(too_large().in_file(file_name)),
        Err(cause) => Err(Error::new(format!("cannot read it: {cause}")).in_file(file_name)),
    }
}

/// Replaces a file in one step, so that it is never seen half written.
///
/// A symbolic link is followed and stays, and so do an existing file's owner and permissions. Devices, pipes and open
/// descriptors such as `/dev/stdout` are written in place. So is another user's file, if no new file can be given to
/// that user, once a draft has shown that there is room.
///
/// # Errors
/// If the file cannot be written; an existing file is then unchanged.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let target = link_target(path)?.filter(|_| existing.as_ref().is_none_or(fs::Metadata::is_file));
    let Some(target) = target else {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    };
    if existing.as_ref().is_some_and(|about| about.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let (draft, mut file) = create_beside(&target)?;
    // The owner comes first, since a change of owner clears some permissions.
    let is_owned_alike = existing.as_ref().is_none_or(|about| take_owner(&file, about));
    let filled = existing
        .map_or(Ok(()), |about| file.set_permissions(about.permissions()))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_data());
    drop(file);
    if filled.is_ok() && !is_owned_alike {
        return fs::remove_file(&draft).and_then(|()| fs::write(&target, bytes));
    }
    filled.and_then(|()| fs::rename(&draft, &target)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Gives `file` the owner and, if it may, the group of `old`. Says whether the owner is now the same.
#[cfg(unix)]
fn take_owner(file: &File, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(file, Some(old.uid()), Some(old.gid())).is_ok() || file.metadata().is_ok_and(|new| new.uid() == old.uid())
}

#[cfg(not(unix))]
fn take_owner(_: &File, _: &fs::Metadata) -> bool {
    true
}

/// Where the links from `path` end, even if nothing is there yet; `None` if they lead to an open descriptor.
fn link_target(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    loop {
        let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
        let draft = target.with_file_name(format!(".railsat-{}-{number}.tmp", std::process::id()));
        match File::create_new(&draft) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            created => return created.map(|file| (draft, file)),
        }
    }
}
