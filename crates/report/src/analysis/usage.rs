//! Who is on which resource when, and where in a schedule the events of rules fall.

use railsat_model::{Event, Instance, Period, Schedule, Side, Stay, Step, Time, Train};

/// A step of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct At {
    pub train: usize,
    pub position: usize,
}

impl At {
    pub fn step(self, schedule: &Schedule) -> Step {
        schedule.trains[self.train][self.position]
    }

    pub fn next(self) -> Self {
        Self { position: self.position + 1, ..self }
    }

    /// The step that makes a stay, if it is made.
    pub fn of_stay(schedule: &Schedule, stay: &Stay) -> Option<Self> {
        let path = &schedule.trains[stay.train];
        let position = stay.visits.iter().find_map(|visit| path.binary_search_by_key(visit, |s| s.visit).ok())?;
        Some(Self { train: stay.train, position })
    }

    /// The step that starts at an event, if it happens.
    pub fn of_event(schedule: &Schedule, event: &Event) -> Option<Self> {
        Self::of_stay(schedule, &event.stay).map(|at| if event.side == Side::Leave { at.next() } else { at })
    }
}

/// One step's hold on one resource.
#[derive(Clone, Copy)]
pub struct Occupation {
    pub at: At,
    pub enter: Time,
    pub rank: u32,
    /// When others may enter; `Time::MAX` on a last visit.
    pub free: Time,
}

/// What does not depend on a schedule, by resource.
pub struct Network {
    /// The resource itself, then those in conflict with it.
    pub rivals: Vec<Vec<usize>>,
    closures: Vec<Vec<Period>>,
}

impl Network {
    pub fn new(instance: &Instance) -> Self {
        let mut rivals: Vec<Vec<usize>> = (0..instance.resources.len()).map(|resource| vec![resource]).collect();
        for &(a, b) in &instance.conflicts {
            rivals[a].push(b);
            rivals[b].push(a);
        }
        Self { rivals, closures: instance.resources.iter().map(|resource| resource.merged_closures()).collect() }
    }

    /// The closures that an occupation of `from..until` reaches into.
    pub fn closed(&self, resource: usize, from: Time, until: Time) -> impl Iterator<Item = &Period> {
        let closures = &self.closures[resource];
        closures[closures.partition_point(|c| c.until <= from)..].iter().take_while(move |c| c.from < until)
    }

    /// The last closure that is over at `time`.
    pub fn closure_before(&self, resource: usize, time: Time) -> Option<Period> {
        let closures = &self.closures[resource];
        closures[..closures.partition_point(|c| c.until <= time)].last().copied()
    }
}

/// For each resource, its occupations in the order in which they start.
pub fn occupations(instance: &Instance, schedule: &Schedule) -> Vec<Vec<Occupation>> {
    let mut on = vec![Vec::new(); instance.resources.len()];
    for (train, position) in schedule.sequence() {
        let at = At { train, position };
        let Step { visit, enter, rank } = at.step(schedule);
        for hold in &instance.trains[train].visits[visit].uses {
            let free = schedule.leave(train, position).map_or(Time::MAX, |leave| leave + hold.release_time);
            on[hold.resource].push(Occupation { at, enter, rank, free });
        }
    }
    on
}

/// The earliest time that the windows allow each step. A maximum duration passes a window back to the step before.
pub fn floors(train: &Train, path: &[Step]) -> Vec<Time> {
    let mut floors = vec![Time::MIN; path.len()];
    let mut ahead = Time::MIN;
    for (floor, step) in floors.iter_mut().zip(path).rev() {
        let visit = &train.visits[step.visit];
        let passed_back = visit.max_duration.map_or(Time::MIN, |max| ahead.saturating_sub(max));
        ahead = passed_back.max(visit.earliest.unwrap_or(Time::MIN));
        *floor = ahead;
    }
    floors
}

/// When the train could make the step at `position` if no window bound it; `Time::MIN` for the first.
pub fn reached(train: &Train, path: &[Step], position: usize) -> Time {
    path[..position].last().map_or(Time::MIN, |step| step.enter + train.visits[step.visit].min_duration)
}
