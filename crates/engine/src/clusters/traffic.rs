//! A path for every train, indexed so that it is quick to say whom another path would run into.

use std::sync::Arc;

use railsat_model::{Alternative, Disjunction, Instance, Occupation, Schedule, Sharing, Spacing, Stay, Step, Time};

/// An occupation that never ends counts as one of a day, where lengths are compared.
const ENDLESS: Time = 86_400;
/// How much a broken rule weighs that no change of times would mend.
const WRONG_ROUTE: Time = 600;

/// What ties trains to each other, apart from their paths.
pub struct Ties<'a> {
    instance: &'a Instance,
    sharing: Sharing,
    rules: Vec<Disjunction>,
    /// For each train, the indices of the rules that name it and another.
    rules_of: Vec<Vec<usize>>,
}

impl<'a> Ties<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let sharing = Sharing::new(instance);
        let rules: Vec<Disjunction> =
            instance.all_rules().flat_map(|(_, rule)| rule.lower(instance, &sharing)).collect();
        let mut rules_of = vec![Vec::new(); instance.trains.len()];
        for (index, rule) in rules.iter().enumerate() {
            let trains = trains_of(rule);
            trains.iter().filter(|_| trains.len() > 1).for_each(|&train| rules_of[train].push(index));
        }
        Self { instance, sharing, rules, rules_of }
    }
}

fn trains_of(rule: &Disjunction) -> Vec<usize> {
    let stays = rule.when.iter().chain(rule.one_of.iter().flat_map(|alternative| &alternative.made));
    let mut trains: Vec<usize> = stays.map(|stay| stay.train).collect();
    trains.sort_unstable();
    trains.dedup();
    trains
}

/// One train's path gets in the way of another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collision {
    pub other: usize,
    /// The least time by which one of the two must give way. With 0 they only hand something over within one second,
    /// which may or may not be part of a deadlock.
    pub seconds: Time,
}

/// The paths need not fit together.
#[derive(Clone)]
pub struct Traffic<'a> {
    ties: Arc<Ties<'a>>,
    schedule: Schedule,
    /// For each resource, its occupations by their start.
    on: Vec<Vec<Occupation>>,
    /// For each resource, how long after its start an occupation can still be in the way.
    reach: Vec<Time>,
}

impl<'a> Traffic<'a> {
    pub fn new(ties: Arc<Ties<'a>>, schedule: Schedule) -> Self {
        let on = schedule.occupations(ties.instance);
        let longest = |list: &Vec<Occupation>| list.iter().map(|held| reach(&ties.sharing, held)).max().unwrap_or(0);
        Self { reach: on.iter().map(longest).collect(), ties, on, schedule }
    }

    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub fn path(&self, train: usize) -> &[Step] {
        &self.schedule.trains[train]
    }

    /// Gives `train` this path, and returns whether more than its ranks changed. Those shift with any change elsewhere.
    pub fn update(&mut self, train: usize, path: Vec<Step>) -> bool {
        let placed = |step: &Step| (step.visit, step.enter);
        let has_moved = !self.path(train).iter().map(placed).eq(path.iter().map(placed));
        if has_moved {
            self.replace(train, path);
        } else {
            self.schedule.trains[train] = path;
        }
        has_moved
    }

    /// The paths of some trains, as a schedule of their own.
    pub fn paths(&self, trains: &[usize]) -> Schedule {
        Schedule { trains: trains.iter().map(|&train| self.path(train).to_vec()).collect() }
    }

    /// Gives `train` another path, and returns the one that it had.
    pub fn replace(&mut self, train: usize, path: Vec<Step>) -> Vec<Step> {
        let old = std::mem::replace(&mut self.schedule.trains[train], path);
        let by_resource = |path: &[Step]| {
            let mut held: Vec<Occupation> = Occupation::along(train, &self.ties.instance.trains[train], path).collect();
            held.sort_by_key(|held| held.hold.resource);
            held.into_iter().peekable()
        };
        let (mut gone, mut come) = (by_resource(&old), by_resource(&self.schedule.trains[train]));
        while let Some(resource) = gone.peek().into_iter().chain(come.peek()).map(|held| held.hold.resource).min() {
            let is_here = |held: &Occupation| held.hold.resource == resource;
            self.exchange(resource, gone.next_if(is_here), come.next_if(is_here));
        }
        old
    }

    /// Most occupations move by a few places at most, so the new one takes the slot of the old where it can.
    fn exchange(&mut self, resource: usize, gone: Option<Occupation>, come: Option<Occupation>) {
        let list = &mut self.on[resource];
        let slot = gone.map(|held| {
            let first = list.partition_point(|other| other.enter < held.enter);
            let offset = list[first..].iter().position(|other| Occupation { rank: held.rank, ..*other } == held);
            first + offset.expect("every occupation is indexed")
        });
        let Some(held) = come else {
            slot.map(|slot| list.remove(slot));
            return;
        };
        let place = list.partition_point(|other| other.enter <= held.enter);
        match slot {
            None => list.insert(place, held),
            Some(slot) if slot < place => {
                list[slot] = held;
                list[slot..place].rotate_left(1);
            }
            Some(slot) => {
                list[slot] = held;
                list[place..=slot].rotate_right(1);
            }
        }
        self.reach[resource] = self.reach[resource].max(reach(&self.ties.sharing, &held));
    }

    /// The trains that `train` collides with, each once with its worst collision, in increasing order.
    pub fn collisions(&self, train: usize) -> Vec<Collision> {
        let Ties { instance, sharing, rules, rules_of } = &*self.ties;
        let mut found = Vec::new();
        for own in Occupation::along(train, &instance.trains[train], self.path(train)) {
            let until = own.enter.saturating_add(reach(sharing, &own));
            for &rival in sharing.rivals(own.hold.resource) {
                let (list, from) = (&self.on[rival], own.enter.saturating_sub(self.reach[rival]));
                let near = list[list.partition_point(|other| other.enter < from)..].iter();
                for other in near.take_while(|other| other.enter <= until).filter(|other| other.train != train) {
                    let seconds = too_soon(sharing, &own, other).min(too_soon(sharing, other, &own));
                    found.extend((seconds >= 0).then_some(Collision { other: other.train, seconds }));
                }
            }
        }
        for rule in rules_of[train].iter().map(|&index| &rules[index]) {
            if let Some(seconds) = self.missed_by(rule) {
                let others = trains_of(rule).into_iter().filter(|&other| other != train);
                found.extend(others.map(|other| Collision { other, seconds }));
            }
        }
        found.sort_unstable_by_key(|collision| (collision.other, -collision.seconds));
        found.dedup_by_key(|collision| collision.other);
        found
    }

    /// By how much the paths miss the nearest way to keep a rule; `None` if they clearly keep it.
    fn missed_by(&self, rule: &Disjunction) -> Option<Time> {
        let is_made = |stay: &Stay| self.schedule.position_of(stay).is_some();
        if !rule.when.iter().all(is_made) {
            return None;
        }
        let miss = |alternative: &Alternative| {
            let misses = alternative.differences.iter().filter_map(|difference| {
                let time = self.schedule.time_of(&difference.to)? - self.schedule.time_of(&difference.from)?;
                let may_be_in_wrong_order = difference.strict && time == 0;
                (time < difference.least || may_be_in_wrong_order).then_some(difference.least - time)
            });
            if alternative.made.iter().all(is_made) { misses.max() } else { Some(WRONG_ROUTE) }
        };
        rule.one_of.iter().map(miss).min().unwrap_or(Some(WRONG_ROUTE))
    }
}

fn reach(sharing: &Sharing, held: &Occupation) -> Time {
    let after = held.hold.release_time.max(sharing.following(held.hold).unwrap_or(0));
    held.leave.map_or(Time::MAX, |leave| leave - held.enter + after)
}

/// How much later `second` would have to be to go behind `first`: 0 if that needs their order within a second, and
/// negative if it is clearly behind.
fn too_soon(sharing: &Sharing, first: &Occupation, second: &Occupation) -> Time {
    let Some(left) = first.leave else { return ENDLESS };
    let (short_by, spacing) = match sharing.spacing(first.hold, second.hold) {
        Spacing::Clear(time) => (left + time - second.enter, time),
        Spacing::Following(time) => {
            ((first.enter - second.enter).max(left - second.leave.unwrap_or(left)) + time, time)
        }
    };
    if short_by == 0 && spacing > 0 { -1 } else { short_by }
}
