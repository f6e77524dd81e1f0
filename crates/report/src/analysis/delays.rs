//! How late each train ends up.

use railsat_model::{Instance, Schedule, Step, Time, Train, Visit};
use serde::{Deserialize, Serialize};

use super::{alone::starts_alone, usage::Closures};

/// A train's delay at its last timetabled event; without a timetable, at its last visit against its earliest time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrainDelay {
    /// Whose.
    pub train: String,
    /// Seconds late; 0 if early.
    pub delay: Time,
    /// The part of it that the train would have even if it ran alone, waiting for closures only.
    pub alone: Time,
}

/// The delay of every train, in the order of the instance.
pub fn delays(instance: &Instance, schedule: &Schedule) -> Vec<TrainDelay> {
    let closures = Closures::new(instance);
    let delay = |(train, path): (&Train, &Vec<Step>)| {
        let Target { aimed, delay, position } = target(train, path);
        let alone = if delay == 0 { 0 } else { soonest_alone(train, path[position].visit, &closures) - aimed };
        TrainDelay { train: train.name.clone(), delay, alone: alone.clamp(0, delay) }
    };
    instance.trains.iter().zip(&schedule.trains).map(delay).collect()
}

/// Where a train's delay is taken.
pub struct Target {
    /// In its path.
    pub position: usize,
    pub aimed: Time,
    pub delay: Time,
}

pub fn target(train: &Train, path: &[Step]) -> Target {
    let mut steps = path.iter().enumerate().rev();
    let timetabled = steps.find_map(|(position, step)| Some((position, train.visits[step.visit].aimed?)));
    let (position, aimed) = timetabled.unwrap_or_else(|| (path.len() - 1, soonest_end(train)));
    Target { position, aimed, delay: (path[position].enter - aimed).max(0) }
}

fn soonest_end(train: &Train) -> Time {
    let starts = train.earliest_starts();
    train.last_visits().map(|last| starts[last]).min().unwrap_or_default()
}

/// When the train could make `visit`, or the same event on another track, if there were no other train.
fn soonest_alone(train: &Train, visit: usize, closures: &Closures) -> Time {
    let made = &train.visits[visit];
    let is_same = |other: &Visit| match made.aimed {
        Some(_) => (other.aimed, other.station, &other.next) == (made.aimed, made.station, &made.next),
        None => other.next.is_empty(),
    };
    let starts = train.visits.iter().zip(starts_alone(train, closures));
    starts.filter(|(other, _)| is_same(other)).map(|(_, start)| start).min().unwrap_or_default()
}

/// The timetable's time for each step. A step without one keeps its running time from the nearest that has one,
/// behind it if possible. `None` if the path has no timetable.
pub fn timetable(train: &Train, path: &[Step]) -> Option<Vec<Time>> {
    let visits = || path.iter().map(|step| &train.visits[step.visit]);
    let lead: Time = visits().take_while(|visit| visit.aimed.is_none()).map(|visit| visit.min_duration).sum();
    let mut time = visits().find_map(|visit| visit.aimed)? - lead;
    let times = visits().map(|visit| {
        let start = visit.aimed.unwrap_or(time);
        time = start + visit.min_duration;
        start
    });
    Some(times.collect())
}

/// When each step would be made undisturbed: by the timetable, or as early as it can if that is sooner.
///
/// Between timetabled events the train runs on. A window there belongs to the timetable as far as it leaves time
/// to reach the next event; beyond that it is a disturbance.
pub fn due(train: &Train, path: &[Step]) -> Vec<Time> {
    let mut in_time = vec![Time::MAX; train.visits.len()];
    for (index, visit) in train.visits.iter().enumerate().rev() {
        let ahead = visit.next.iter().map(|&next| in_time[next]).max().unwrap_or(Time::MAX);
        in_time[index] = visit.aimed.unwrap_or(ahead - visit.min_duration);
    }
    let (earliest, mut reached) = (train.earliest_starts(), Time::MIN);
    let due = |step: &Step| {
        let visit = &train.visits[step.visit];
        let window = visit.earliest.map_or(Time::MIN, |window| window.min(in_time[step.visit]));
        let start = visit.aimed.unwrap_or(reached.max(window));
        reached = start + visit.min_duration;
        start.min(earliest[step.visit])
    };
    let mut times: Vec<Time> = path.iter().map(due).collect();
    // Without a timetable, a slower end than another is late.
    if path.iter().all(|step| train.visits[step.visit].aimed.is_none()) {
        times[path.len() - 1] = times[path.len() - 1].min(soonest_end(train));
    }
    times
}
