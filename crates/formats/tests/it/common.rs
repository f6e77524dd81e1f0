//! What several test files share.

use std::path::{Path, PathBuf};

use railsat_formats::{Error, ReadOptions, read};
use railsat_model::{Cost, Instance, Measure, Objective, Schedule};
use railsat_testkit::optimum;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/project").join(path)
}

pub fn text_of(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

pub fn try_parse(text: impl AsRef<[u8]>) -> Result<Instance, Error> {
    read(text.as_ref(), "file", &ReadOptions::default())
}

pub fn parse(text: &str) -> Instance {
    try_parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
pub fn assert_refused(text: &str, line: usize, cause: &str) {
    let error = try_parse(text).expect_err(cause);
    assert!(error.file == "file" && error.line == Some(line) && error.cause.contains(cause), "{error}\n{text}");
}

pub fn files_in(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<PathBuf> = all.filter(|path| path.extension().is_some_and(|its| its == ending)).collect();
    assert!(!files.is_empty());
    files
}

/// The files of a public data set; none if the data are not there.
pub fn public_files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let Some(data) = std::env::var_os("RAILSAT_DATA") else {
        println!("skipped: RAILSAT_DATA is not set");
        return Vec::new();
    };
    files_in(&Path::new(&data).join(folder), ending)
}

pub fn best(instance: &Instance, objective: Objective) -> Option<(Cost, Schedule)> {
    optimum(instance, objective, Measure::Final, None).map(|(cost, _, schedule)| (cost, schedule))
}

/// The text with a few bytes dropped, repeated or replaced.
pub fn mutated(text: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
    const INSERTS: [&str; 14] =
        ["0", "-1", "9223372036854775807", "8589934592", "\"", "[]", "{}", "null", ",", "\n", "é", ":", "=", " "];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..3) {
        let start = rng.usize(..bytes.len());
        let end = (start + rng.usize(..4)).min(bytes.len());
        let insert = if rng.bool() { INSERTS[rng.usize(..INSERTS.len())] } else { "" };
        bytes.splice(start..end, insert.bytes());
    }
    bytes
}
