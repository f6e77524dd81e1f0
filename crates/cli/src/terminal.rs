//! Standard error: the log, and one line of live progress under it.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    sync::atomic::{AtomicBool, Ordering},
};

use log::{Level, LevelFilter, Log, Metadata, Record};

const ERASE_LINE: &str = "\r\x1b[K";
static IS_LIVE: AtomicBool = AtomicBool::new(false);

struct Logger;

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record) {
        let label = match record.level() {
            Level::Error => "error: ",
            Level::Warn => "warning: ",
            Level::Info => "info: ",
            Level::Debug | Level::Trace => "debug: ",
        };
        say(format_args!("{label}{}", record.args()));
    }

    fn flush(&self) {}
}

pub fn start_log(verbose: u8, quiet: bool) {
    log::set_logger(&Logger).expect("the log is started once");
    log::set_max_level(match verbose {
        _ if quiet => LevelFilter::Error,
        0 => LevelFilter::Warn,
        1 => LevelFilter::Info,
        _ => LevelFilter::Trace,
    });
}

/// Something that the user should know, though nothing is wrong.
pub fn note(text: impl Display) {
    tell(format_args!("note: {text}"));
}

/// A line that `--quiet` silences.
pub fn tell(text: impl Display) {
    if log::log_enabled!(Level::Warn) {
        say(text);
    }
}

/// Whether a person watches standard error, and no log scrolls past.
pub fn is_watched() -> bool {
    log::max_level() == LevelFilter::Warn
        && io::stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Replaces the live line; an empty text removes it.
pub fn show_live(text: &str) {
    if IS_LIVE.swap(!text.is_empty(), Ordering::Relaxed) || !text.is_empty() {
        write(&format!("{ERASE_LINE}{text}"));
    }
}

/// `text` without the characters by which a name from a file could steer a terminal or turn a line round.
pub fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "\u{fffd}")
}

/// "0.42 ms" or "3.1 s".
pub fn seconds(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.2} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.1} s"),
    }
}

fn say(text: impl Display) {
    show_live("");
    write(&(plain(&text.to_string()) + "\n"));
}

/// If standard error is closed, there is nowhere left to complain.
fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
