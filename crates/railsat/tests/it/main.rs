//! The library as its users see it.

mod as_of;
mod builder;
mod clock;
mod journal;
mod measures;
mod protocol;
mod railway;
mod random_updates;
mod reasons;
mod released;
mod reports;
mod service;
mod simulation;
mod solving;
mod steady;
mod tools;
mod updates;

use railsat::{Dispatcher, Instance, Objective, Options, Solution, Station, Time, Train, Update};

fn linear() -> Options {
    Options::new().objective(Objective::Linear).threads(1)
}

/// A train from A over B to C, with 100 s on each section.
fn eastbound(id: &str, start: Time) -> Train {
    Train::new(id, start).stop("A", 0).run("AB", 100).stop("B", 0).run("BC", 100).stop("C", 0)
}

fn westbound(id: &str, start: Time) -> Train {
    Train::new(id, start).stop("C", 0).run("BC", 100).stop("B", 0).run("AB", 100).stop("A", 0)
}

/// A single-track line on which B has two tracks.
fn line(trains: impl IntoIterator<Item = Train>) -> railsat::Builder {
    trains.into_iter().fold(Instance::builder().station(Station::new("B").tracks(2)), railsat::Builder::train)
}

fn dispatch(builder: railsat::Builder) -> Dispatcher {
    Dispatcher::new(&builder.build().unwrap(), &linear()).unwrap()
}

/// When a train enters and leaves a resource or station.
fn stay(solution: &Solution, train: &str, place: &str) -> (Time, Time) {
    let plan = solution.train(train).unwrap();
    let visit = plan.visits.iter().find(|visit| visit.resources.contains(&place) || visit.station == Some(place));
    visit.map(|visit| (visit.enter, visit.leave.unwrap_or(Time::MAX))).unwrap()
}

/// The answer to the last of some updates.
fn after(dispatcher: &mut Dispatcher, updates: impl IntoIterator<Item = Update>) -> Solution {
    updates.into_iter().map(|update| dispatcher.apply(&update).unwrap()).last().unwrap()
}

/// A path where no file is.
fn scratch(name: &str) -> std::path::PathBuf {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::remove_file(&path).ok();
    path
}

/// `RAILSAT_SEEDS` asks for another number.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("RAILSAT_SEEDS").map_or(count, |count| count.parse().unwrap())
}
