//! How late each train ends up.

use railsat_model::{Instance, Schedule, Step, Time, Train};
use serde::{Deserialize, Serialize};

/// A train's delay at its last timetabled event; without a timetable, at its last visit against its earliest time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrainDelay {
    /// Whose.
    pub train: String,
    /// Seconds late; 0 if early.
    pub delay: Time,
    /// The part of it that the train would have even if it ran alone, with nothing closed.
    pub alone: Time,
}

/// The delay of every train, in the order of the instance.
pub fn delays(instance: &Instance, schedule: &Schedule) -> Vec<TrainDelay> {
    instance.trains.iter().zip(&schedule.trains).map(|(train, path)| measure(train, path).1).collect()
}

/// Where in its path a train's delay is measured, and the delay.
pub fn measure(train: &Train, path: &[Step]) -> (usize, TrainDelay) {
    let position = path.iter().rposition(|step| train.visits[step.visit].aimed.is_some()).unwrap_or(path.len() - 1);
    let Step { visit, enter, .. } = path[position];
    let earliest = train.earliest_starts()[visit];
    let aimed = train.visits[visit].aimed.unwrap_or(earliest);
    (
        position,
        TrainDelay { train: train.name.clone(), delay: (enter - aimed).max(0), alone: (earliest - aimed).max(0) },
    )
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
    path.iter().map(due).collect()
}
