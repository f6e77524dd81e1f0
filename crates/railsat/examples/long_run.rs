//! 24 hours with 5,000 updates of all kinds: do time and memory stay level?
//!
//!     cargo run --release -p railsat --example long_run [SEED]

mod line;

use std::time::Instant;

use fastrand::Rng;
use railsat::{Dispatcher, Error, Objective, Options, Solution, Status, Time, Update};

const UPDATES: Time = 5000;
const DAY: Time = 24 * 3600;
/// Trains are added this long before they start.
const NOTICE: Time = 3600;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = Rng::with_seed(std::env::args().nth(1).map_or(Ok(1), |seed| seed.parse())?);
    // The first trains are under way at midnight, so that all quarters have the same traffic.
    let mut timetable = line::timetable(-1..25).into_iter().peekable();
    let mut due = |now: Time| timetable.next_if(|service| service.start() <= now + NOTICE).map(|s| s.train(|d| d.time));
    let instance = std::iter::from_fn(|| due(0)).fold(line::network(), railsat::Builder::train).build()?;
    let mut dispatcher = Dispatcher::new(&instance, &Options::new().objective(Objective::Linear))?;
    dispatcher.apply(&Update::advance(0))?;

    println!("| hours | updates | proved | trains | median | 99th percentile | memory |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for quarter in 0..4 {
        let (mut times, mut proved, mut trains) = (Vec::new(), 0, 0);
        while times.len() < UPDATES as usize / 4 {
            let now = (quarter * UPDATES / 4 + times.len() as Time) * DAY / UPDATES;
            let update = match dispatcher.solution() {
                plan if plan.objective().is_none() => Update::undo(),
                plan => due(now).map_or_else(|| random_update(&mut rng, plan, now), Update::add_train),
            };
            let started = Instant::now();
            let answer = match dispatcher.apply(&update) {
                Err(Error::Refused(_)) => continue,
                answer => answer?,
            };
            times.push(started.elapsed().as_secs_f64() * 1000.0);
            proved += usize::from(matches!(answer.status(), Status::Optimal | Status::Infeasible));
            trains = trains.max(answer.instance().trains().len());
        }
        times.sort_by(f64::total_cmp);
        let (count, hour) = (times.len(), quarter * 6);
        let (median, high) = (times[count / 2], times[count * 99 / 100]);
        println!(
            "| {hour}–{} | {count} | {proved} | {trains} | {median:.2} ms | {high:.2} ms | {} |",
            hour + 6,
            memory()
        );
    }
    Ok(())
}

fn random_update(rng: &mut Rng, plan: &Solution, now: Time) -> Update {
    let trains: Vec<_> = plan.trains().collect();
    let (train, other) = (&trains[rng.usize(..trains.len())], &trains[rng.usize(..trains.len())]);
    let clock = plan.instance().now().unwrap_or(now);
    // The section that the train is on or takes next.
    let mut runs = train.visits.iter().filter(|visit| visit.station.is_none() && visit.leave > Some(clock));
    let Some((run, &section)) = runs.next().and_then(|run| Some((run, run.resources.first()?))) else {
        return Update::advance(now);
    };
    match rng.u8(..100) {
        0..30 if run.enter < clock => Update::position(train.id, section, (run.enter + rng.i64(-5..15)).min(clock)),
        30..38 => Update::hold(train.id, section, run.enter + rng.i64(10..180)),
        38..44 => Update::running_time(train.id, section, rng.i64(270..450)),
        44..48 => Update::priority(train.id, rng.i64(1..4)),
        48..52 => Update::what_if(Update::hold(train.id, section, run.enter + 600)),
        52 if rng.bool() => Update::close(section, now + 900..now + 900 + rng.i64(120..600)),
        53 => Update::reopen(section),
        54 if train.id != other.id && train.visits[0].enter < other.visits[0].enter => {
            Update::order(train.id, other.id, Some(section))
        }
        55..58 if train.id != other.id => Update::lift_order(train.id, other.id, None),
        _ => Update::advance(now),
    }
}

/// The resident memory of the process, where Linux tells it.
fn memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse().ok());
    kilobytes.map_or("unknown".into(), |size: f64| format!("{:.1} MB", size / 1024.0))
}
