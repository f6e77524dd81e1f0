//! How late each train ends up.

use railsat_model::{Instance, Measure, Schedule, Step, Time, Train, Visit};
use serde::{Deserialize, Serialize};

use super::{
    alone::starts_alone,
    usage::{Closures, floors, reached},
};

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
        let alone = if delay == 0 { 0 } else { soonest_alone(train, path, position, &closures) - aimed };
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
    let last = train.running(path).last();
    let (position, aimed) = timetabled.unwrap_or_else(|| {
        let position = last.unwrap_or(0);
        (position, untimetabled_aim(train, path[position]))
    });
    let delay = if last.is_some() { (path[position].enter - aimed).max(0) } else { 0 };
    Target { position, aimed, delay }
}

/// What a last step is measured against without a timetable: the soonest end, or where the train is cut short, its own
/// earliest time.
fn untimetabled_aim(train: &Train, last: Step) -> Time {
    let target = Measure::Final.targets(train).into_iter().find(|&(visit, _)| visit == last.visit);
    target.map_or_else(|| train.earliest_starts()[last.visit], |(_, aimed)| aimed)
}

/// When the train could make the step at `position`, or the same event on another track, if there were no other train.
fn soonest_alone(train: &Train, path: &[Step], position: usize, closures: &Closures) -> Time {
    let made = &train.visits[path[position].visit];
    let is_same = |other: &Visit| match made.aimed {
        Some(_) => (other.aimed, other.station, &other.next) == (made.aimed, made.station, &made.next),
        None => std::ptr::eq(other, made) || (other.next.is_empty() && !other.is_marker()),
    };
    let starts = train.visits.iter().zip(starts_alone(train, path, closures));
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
    let running = train.running(path);
    // Without a timetable, a slower end than another is late.
    if let Some(last) = running.clone().last().filter(|_| path.iter().all(|it| train.visits[it.visit].aimed.is_none()))
    {
        times[last] = times[last].min(untimetabled_aim(train, path[last]));
    }
    // The markers of measures are late only if they keep the train from starting in time.
    for position in (0..path.len()).rev().filter(|&position| train.visits[path[position].visit].is_marker()) {
        let visit = &train.visits[path[position].visit];
        times[position] =
            if position < running.end { times[position + 1] - visit.min_duration } else { path[position].enter };
    }
    times
}

/// The seconds by which each step is after it was [`due`].
pub fn lateness(train: &Train, path: &[Step]) -> Vec<Time> {
    path.iter().zip(due(train, path)).map(|(step, due)| (step.enter - due).max(0)).collect()
}

/// When each step could be made as far as its own train goes. Nobody waits at a marker until it is due.
pub fn ready_times(train: &Train, path: &[Step]) -> Vec<Time> {
    let mut ready = floors(train, path);
    ready.iter_mut().enumerate().for_each(|(at, time)| *time = reached(train, path, at).max(*time));
    let is_marker = |&at: &usize| train.visits[path[at].visit].is_marker();
    if (0..path.len()).any(|at| is_marker(&at)) {
        let due = due(train, path);
        (0..path.len()).filter(is_marker).for_each(|at| ready[at] = ready[at].max(due[at]));
    }
    ready
}
