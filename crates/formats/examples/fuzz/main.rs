//! A seeded mutation fuzzer for the readers of files and sentences. A panic or a hang fails it.
//!
//! ```sh
//! CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true \
//!     cargo run --release -p railsat-formats --example fuzz -- READER SECONDS [SEED [FILE…]]
//! ```
//!
//! It runs for that much processor time, where the system tells that. The files are further inputs to start from. A failing input is saved as `fuzz-failure-*`.

mod archive;
mod campaign;
mod mutate;
mod samples;

use std::{
    env, fs,
    process::{self, ExitCode},
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use campaign::{Campaign, Input};

const HANG: Duration = Duration::from_secs(10);

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some((mut campaign, duration)) = parse(&arguments) else {
        eprintln!("usage: fuzz {} SECONDS [SEED [FILE…]], with files that can be read", samples::READERS);
        return ExitCode::from(2);
    };
    let start = Instant::now();
    let spent = move || processor_time().unwrap_or_else(|| start.elapsed());
    let current = Arc::new(Mutex::new((Duration::ZERO, Input::default())));
    let watched = Arc::clone(&current);
    thread::spawn(move || {
        loop {
            thread::sleep(HANG / 10);
            let (since, input) = &*watched.lock().expect("no panic holds the lock");
            if spent().saturating_sub(*since) > HANG {
                fail("a hang", input);
            }
        }
    });
    let mut slowest = Duration::ZERO;
    while spent() < duration {
        let (input, since) = (campaign.next_input(), spent());
        *current.lock().expect("no panic holds the lock") = (since, input.clone());
        if campaign.run(&input).is_err() {
            fail("a panic", &input);
        }
        slowest = slowest.max(spent().saturating_sub(since));
    }
    let Campaign { runs, accepted, outcomes, .. } = campaign;
    println!("{runs} inputs, {accepted} accepted, {} kinds of outcome, the slowest in {slowest:.1?}", outcomes.len());
    ExitCode::SUCCESS
}

/// That of the main thread, on Linux.
fn processor_time() -> Option<Duration> {
    fs::read_to_string("/proc/self/schedstat").ok()?.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}

fn parse(arguments: &[String]) -> Option<(Campaign, Duration)> {
    let [reader, seconds, rest @ ..] = arguments else { return None };
    let seed = rest.first().map_or(Some(1), |seed| seed.parse().ok())?;
    let files = rest.iter().skip(1).map(|path| fs::read(path).ok()).collect::<Option<_>>()?;
    Some((Campaign::new(reader, seed, files)?, Duration::from_secs(seconds.parse().ok()?)))
}

fn fail(fault: &str, input: &Input) -> ! {
    for (part, bytes) in ["file", "infrastructure", "disturbance"].iter().zip(input.as_read()) {
        fs::write(format!("fuzz-failure-{part}"), bytes).expect("the working directory is writable");
    }
    let option = if input.skips_bad_trains { "with" } else { "without" };
    eprintln!("{fault}, {option} --skip-bad-trains; the input is saved as fuzz-failure-*");
    process::exit(1)
}
