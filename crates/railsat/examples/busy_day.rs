//! What an update costs on a large day: position reports with the clock advancing, answered with only what changed.
//!
//!     cargo run --release -p railsat --example busy_day                       # 300 generated trains
//!     cargo run --release -p railsat --example busy_day -- FEED 2019-08-07    # a GTFS feed
//!
//! The updates are spread over an hour from when a quarter of the trains have started: one a second, unless a further
//! argument sets their number.

use std::time::{Duration, Instant};

use fastrand::Rng;
use railsat::{Dispatcher, GenerateOptions, Instance, Objective, Options, ReadOptions, Solution, Status, Time};
use serde_json::{Value, json};

const SPAN: Time = 3600;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    let count: Time = if words.len() % 2 == 1 { words.pop().unwrap_or_default().parse()? } else { SPAN };
    let options = Options::new().threads(1).time_limit(Duration::from_secs(10)).only_changes(true);
    let (instance, options) = match &words[..] {
        [feed, date] => (Instance::read_with(feed, &ReadOptions::new().date(date))?, options),
        _ => {
            let mut day = GenerateOptions::default();
            (day.trains, day.limited_stations) = (300, true);
            (Instance::generate(&day)?, options.objective(Objective::Linear))
        }
    };
    let mut dispatcher = Dispatcher::new(&instance, &options)?;
    let mut starts: Vec<Time> = dispatcher.solution().trains().map(|train| train.visits[0].enter).collect();
    starts.sort_unstable();
    let (start, mut rng) = (*starts.get(starts.len() / 4).ok_or("there is no plan")?, Rng::with_seed(1));
    dispatcher.answer(&json!({"op": "advance", "to": start}).to_string());

    let (mut times, mut reports, mut solves, mut proved, mut bytes) = (Vec::new(), Vec::new(), Vec::new(), 0, 0);
    for number in 1..=count {
        let now = start + number * SPAN / count;
        let report = report(&mut rng, dispatcher.solution(), now).filter(|_| number % 4 != 0);
        let line = report.clone().unwrap_or_else(|| json!({"op": "advance", "to": now})).to_string();
        let started = Instant::now();
        let answer = dispatcher.answer(&line);
        times.push(started.elapsed());
        if answer.starts_with(r#"{"error""#) {
            return Err(format!("{line}: {answer}").into());
        }
        reports.extend(report.and(times.last()));
        solves.extend(times.last().filter(|_| dispatcher.solution().changed_trains().next().is_some()));
        proved += usize::from(dispatcher.solution().status() == Status::Optimal);
        bytes += answer.len();
    }
    let trains = instance.trains().len();
    println!(
        "{trains} trains; {proved} of {count} answers proved; {} bytes an answer; {}",
        bytes / times.len(),
        peak_memory()
    );
    for (name, mut times) in [("updates", times), ("reports", reports), ("that change the plan", solves)] {
        times.sort_unstable();
        let at = |percent: usize| times.get(times.len() * percent / 100).copied().unwrap_or_default();
        println!("{} {name}: median {:.1?}, 99th percentile {:.1?}", times.len(), at(50), at(99));
    }
    Ok(())
}

/// Where some running train is at `now`. Half of them are on time, and the others up to a minute late.
fn report(rng: &mut Rng, plan: &Solution, now: Time) -> Option<Value> {
    let running = plan.trains().filter_map(|train| {
        let visit = train.visits.into_iter().rfind(|visit| visit.enter <= now).filter(|it| it.leave.is_some())?;
        Some((train.id, *visit.resources.first()?, visit.enter))
    });
    let (train, resource, planned) = rng.choice(running.collect::<Vec<_>>())?;
    let is_new = plan.instance().now() < Some(planned + 60);
    let since = if is_new && rng.bool() { (planned + rng.i64(1..=60)).min(now) } else { planned };
    Some(json!({"op": "position", "train": train, "resource": resource, "since": since, "at": now}))
}

/// The most resident memory of the process, where Linux tells it.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    kilobytes.map_or("memory unknown".into(), |size: f64| format!("at most {:.0} MB", size / 1024.0))
}
