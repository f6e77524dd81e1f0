//! Steps of a schedule, closures, and what it takes for two occupations to get in each other's way.

use railsat_model::{
    Event, Instance, Occupation, Period, Schedule, Sharing, Side, Spacing, Stay, Step, Time, Train, Visit,
};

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

    pub fn visit<'a>(self, instance: &'a Instance, schedule: &Schedule) -> &'a Visit {
        &instance.trains[self.train].visits[self.step(schedule).visit]
    }

    pub fn of_occupation(held: &Occupation) -> Self {
        Self { train: held.train, position: held.position }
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

/// By resource: its closures in time order, joined where they touch.
pub struct Closures(Vec<Vec<Period>>);

impl Closures {
    pub fn new(instance: &Instance) -> Self {
        Self(instance.resources.iter().map(|resource| resource.merged_closures()).collect())
    }

    /// Those that are not over at `time`.
    pub fn after(&self, resource: usize, time: Time) -> &[Period] {
        let closures = &self.0[resource];
        &closures[closures.partition_point(|closed| closed.until <= time)..]
    }

    /// Those that an occupation of `from..until` reaches into.
    pub fn within(&self, resource: usize, from: Time, until: Time) -> impl Iterator<Item = &Period> {
        self.after(resource, from).iter().take_while(move |closed| closed.from < until)
    }
}

/// [`Schedule::occupations`], but only of the resources that can hinder `trains`. In a network those are few.
pub fn occupations_in_the_way(
    instance: &Instance,
    schedule: &Schedule,
    sharing: &Sharing,
    trains: impl Iterator<Item = usize>,
) -> Vec<Vec<Occupation>> {
    let along = |train: usize| Occupation::along(train, &instance.trains[train], &schedule.trains[train]);
    let mut is_wanted = vec![false; instance.resources.len()];
    trains
        .flat_map(along)
        .flat_map(|held| sharing.rivals(held.hold.resource))
        .for_each(|&rival| is_wanted[rival] = true);
    let mut on = vec![Vec::new(); instance.resources.len()];
    if is_wanted.contains(&true) {
        let wanted = (0..instance.trains.len()).flat_map(along).filter(|held| is_wanted[held.hold.resource]);
        wanted.for_each(|held| on[held.hold.resource].push(held));
    }
    on.iter_mut().for_each(|list| list.sort_unstable_by_key(|held| (held.enter, held.rank, At::of_occupation(held))));
    on
}

/// When a train that cannot follow may enter; `Time::MAX` if never.
pub fn free_at(held: &Occupation) -> Time {
    held.free_at().unwrap_or(Time::MAX)
}

/// No occupation that starts at this time or later is hindered by `held`.
pub fn reach(sharing: &Sharing, held: &Occupation) -> Time {
    let margin = held.hold.release_time.max(sharing.following(held.hold).unwrap_or(0));
    held.leave.map_or(Time::MAX, |leave| leave + margin)
}

/// How much later `second` would have to be, to keep behind `first`, which starts no later. 0 or less if it does.
pub fn shortfall(sharing: &Sharing, first: &Occupation, second: &Occupation) -> Time {
    match (sharing.spacing(first.hold, second.hold), first.leave.zip(second.leave)) {
        (Spacing::Following(least), Some((ahead, behind))) => {
            // Of two that enter together, the faster can go first.
            let at_exit = if first.enter == second.enter { (behind - ahead).abs() } else { behind - ahead };
            least - at_exit.min(second.enter - first.enter)
        }
        _ if free_at(second) <= first.enter => 0,
        _ => free_at(first).saturating_sub(second.enter),
    }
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
