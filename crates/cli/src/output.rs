//! Standard output and output files. A path is tried before the work, and replaced in one step after it.

use std::{
    fs,
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use railsat::Format;
use serde::Serialize;

use crate::{
    exit::{Failure, Result, bad},
    interrupt::at_a_stream,
};

/// Whether `path` stands for standard output.
pub fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path.as_os_str() == *name)
}

/// Writes to standard output at once. `false` if its reader has gone, which is no error.
pub fn try_print(content: &(impl AsRef<[u8]> + ?Sized)) -> Result<bool> {
    let mut stdout = io::stdout().lock();
    match at_a_stream(|| stdout.write_all(content.as_ref()).and_then(|()| stdout.flush())) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(bad(format!("cannot write to standard output: {error}"))),
    }
}

pub fn print(content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    try_print(content).map(drop)
}

/// One line of JSON.
pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings") + "\n"
}

/// Writes a file atomically; `-` is standard output.
pub fn write(path: &Path, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
    if is_stdout(path) {
        return print(content);
    }
    let write = || Ok(railsat::files::write(path, content.as_ref())?);
    if fs::metadata(path).is_ok_and(|about| !about.is_file()) { at_a_stream(write) } else { write() }
}

pub fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    bad(format!("cannot write {}: {cause}", path.display()))
}

/// The format that was `chosen`; else that of the file's ending, or the `usual` one on standard output.
pub fn format_of<F: Format>(path: &Path, chosen: Option<F>, usual: Option<F>) -> Result<F> {
    let by_ending = || F::of_path(path).map_err(|error| bad(format!("{error}, or give --output-format")));
    chosen.or(usual.filter(|_| is_stdout(path))).map_or_else(by_ending, Ok)
}

/// What the ending of `path` stands for, where no option chooses a format.
pub fn by_ending<T: Copy>(path: &Path, endings: &[(&str, T)]) -> Result<T> {
    let ending = path.extension().unwrap_or_default();
    endings.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known)).map(|&(_, format)| format).ok_or_else(|| {
        let known: Vec<String> = endings.iter().map(|(ending, _)| format!(".{ending}")).collect();
        bad(format!("cannot tell the format of {}: end its name in {}", path.display(), known.join(" or ")))
    })
}

/// Refuses outputs that could not be written, or that would replace an input or each other.
pub fn try_paths(outputs: &[Option<&Path>], inputs: &[&Path]) -> Result<()> {
    let mut taken: Vec<PathBuf> = inputs.iter().filter_map(|input| fs::canonicalize(input).ok()).collect();
    for &path in outputs.iter().flatten().filter(|path| !is_stdout(path)) {
        let Some(target) = target_of(path).map_err(|cause| unwritable(path, cause))? else { continue };
        if taken.contains(&target) {
            return Err(unwritable(path, "this command also reads it, or writes something else to it"));
        }
        taken.push(target);
    }
    Ok(())
}

/// The regular file that writing to `path` would replace or create; `None` for a device, pipe or open descriptor.
fn target_of(path: &Path) -> io::Result<Option<PathBuf>> {
    let refuse = |cause: &str| Err(io::Error::other(cause));
    let is_descriptor = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"].iter().any(|root| path.starts_with(root));
    let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let target = match (fs::metadata(path), path.file_name()) {
        (Ok(about), _) if about.is_dir() => return refuse("it is a directory"),
        (Ok(about), _) if !about.is_file() || is_descriptor => return Ok(None),
        (Ok(about), _) if about.permissions().readonly() => return refuse("the file is read-only"),
        (Ok(_), _) => fs::canonicalize(path)?,
        (Err(cause), _) if cause.kind() != ErrorKind::NotFound => return Err(cause),
        (Err(_), Some(name)) if !ends_as_folder => match fs::canonicalize(Path::new(".").join(path).with_file_name(""))
        {
            Ok(folder) => folder.join(name),
            Err(_) => return refuse("its directory does not exist"),
        },
        (Err(_), _) => return refuse("that names no file"),
    };
    // Only making a file shows that one can be made.
    tempfile::tempfile_in(target.parent().unwrap_or(&target))?;
    Ok(Some(target))
}
