//! The `railsat` binary, used as people and scripts use it: `cargo test -p railsat-cli`.

#![cfg(unix)]

mod bench;
mod check;
mod examples;
mod export;
mod feeds;
mod files;
mod names;
mod online;
mod process;
mod public_data;
mod released;
mod reports;
mod setup;
mod solve;

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
};

use serde_json::Value;
use tempfile::TempDir;

/// Every command that reads an instance, with what else it needs.
const READERS: [&str; 8] = [
    "solve FILE",
    "check FILE none.json",
    "online FILE",
    "conflicts FILE",
    "filter FILE",
    "convert FILE -o out.json",
    "export FILE -o out.lp",
    "bench FILE",
];

/// Both trains must be on the bridge from 0 to 100.
const INFEASIBLE: &str = r#"{"railsat": 1, "resources": ["bridge"], "trains": [
  {"id": "a", "visits": [{"resource": "bridge", "earliest": 0, "latest": 10, "duration": 100}]},
  {"id": "b", "visits": [{"resource": "bridge", "earliest": 0, "latest": 10, "duration": 100}]},
  {"id": "c", "visits": [{"resource": "bridge", "earliest": 500, "duration": 100}]}]}"#;

/// Makes `hard.json`, on which `--objective linear` is far from a proof.
const MAKE_HARD: &str = "railsat generate --trains 120 --double-track 0 --delayed 1 --delay 1h -o hard.json";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/project")
}

/// A scratch directory with the example instances, and a shell that has `railsat` on its path.
struct Desk(TempDir);

struct Ran {
    line: String,
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        copy_folder(&root().join("instances"), desk.0.path());
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn shell(&self, line: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_railsat")).parent().unwrap();
        let mut command = Command::new("/bin/sh");
        command.args(["-c", line]).current_dir(self.0.path());
        command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.shell(line).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let output = thread::scope(|scope| {
            // A command may well end without reading it all.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{line}: {stderr}");
        Ran { line: line.into(), code: output.status.code(), stdout, stderr }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}{}", self.line, self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "{}: no {text:?} in\n{}{}", self.line, self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{}: no {text:?} in\n{}", self.line, self.stderr);
        self
    }

    /// Bad input or usage: exit code 2, the cause on standard error, and no result.
    #[track_caller]
    fn refuses(self, cause: &str) {
        assert_eq!(self.exits(2).says(cause).stdout, "");
    }

    #[track_caller]
    fn json(&self) -> Value {
        parse(&self.stdout)
    }
}

#[track_caller]
fn parse(text: &str) -> Value {
    match serde_json::from_str(text) {
        Ok(value) => value,
        Err(error) => panic!("{error}: {text}"),
    }
}
