//! Closures that find a train on the track. It runs on, and no other enters.

use railsat_model::{Instance, Occupation, Period, Schedule, Time};

use super::{freeze::not_before, run::reachable, state::State};

impl State {
    /// A train that is on a resource and cannot be clear of it by `time`, if it keeps to the plan.
    fn caught_on(&self, resource: usize, time: Time, now: Time) -> Option<usize> {
        let is_on_it = |&train: &usize| self.current(train).is_some_and(|visit| visit.holds(resource));
        (0..self.runs.len()).filter(is_on_it).find(|&train| self.expected_release(train, resource, now) > time)
    }

    /// When a train that is on a resource gives it up: as planned, or as soon as it can if that is later.
    fn expected_release(&self, train: usize, resource: usize, now: Time) -> Time {
        let (visits, run) = (&self.base.trains[train].visits, &self.runs[train]);
        let soonest = self.soonest(train, now);
        let planned = |visit: usize| run.announced.iter().find(|step| step.visit == visit).map(|step| step.enter);
        let mut at = run.current().unwrap_or_default();
        let mut released = now;
        while let Some(hold) = visits[at].uses.iter().find(|hold| hold.resource == resource) {
            let next = visits[at].next.iter().copied().min_by_key(|&next| (planned(next).is_none(), next));
            let Some(next) = next else { return Time::MAX };
            released = released.max(planned(next).unwrap_or(now).max(soonest[next]) + hold.release_time);
            at = next;
        }
        released
    }

    /// Where a train cannot be clear of a resource before it closes, lets the closure count as begun.
    pub fn let_train_out_of(&mut self, resource: usize, now: Time, notes: &mut Vec<String>) {
        for at in 0..self.base.resources[resource].closures.len() {
            let period = self.base.resources[resource].closures[at];
            if let Some(train) = self.caught_on(resource, period.from, now).filter(|_| period.until > now) {
                self.begin_closure(resource, at, train, now, notes);
            }
        }
    }

    /// The same for the next closure of every track with a train on it, since others may hold that train up.
    pub fn let_trains_out(&mut self, now: Time, notes: &mut Vec<String>) {
        /// A train that is on a track now is taken to be off it by then.
        const HORIZON: Time = 3600;
        for train in 0..self.runs.len() {
            for hold in self.current(train).map_or_else(Vec::new, |visit| visit.uses.clone()) {
                let closures = self.base.resources[hold.resource].closures.iter().zip(0..);
                if let Some((_, at)) = closures.filter(|(it, _)| now < it.from && it.from < now + HORIZON).min() {
                    self.begin_closure(hold.resource, at, train, now, notes);
                }
            }
        }
    }

    fn begin_closure(&mut self, resource: usize, at: usize, train: usize, now: Time, notes: &mut Vec<String>) {
        if self.base.resources[resource].closures[at].from > now {
            self.base_mut().resources[resource].closures[at].from = now;
        }
        let (place, train) = (&self.base.resources[resource].name, &self.base.trains[train].name);
        let note = format!("{place} is not closed until train {train} has left it");
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
}

/// Makes the closures of `instance` agree with `past`. Other trains are kept out just as before.
pub(super) fn spare_the_past(instance: &mut Instance, past: &Schedule, on: &[Vec<Occupation>], now: Time) {
    for (resource, held) in on.iter().enumerate() {
        for Period { from, until } in std::mem::take(&mut instance.resources[resource].closures) {
            let entered = || held.iter().filter(|it| it.enter < until);
            let is_occupied = from <= now && now < until && entered().any(|it| it.leave.is_none());
            if is_occupied {
                bar_entries(instance, past, resource, until);
                continue;
            }
            let released = |it: &Occupation| it.free_at().or((until <= now).then_some(until));
            let from = entered().filter_map(released).fold(from, Time::max);
            instance.resources[resource].closures.extend((from < until).then_some(Period { from, until }));
        }
    }
}

/// No train enters `resource` before `until`, though one that is on it may go on to further visits that hold it.
fn bar_entries(instance: &mut Instance, past: &Schedule, resource: usize, until: Time) {
    for (train, steps) in instance.trains.iter_mut().zip(&past.trains) {
        if !train.visits.iter().any(|visit| visit.holds(resource)) {
            continue;
        }
        let current = steps.last().map(|step| step.visit);
        let ahead = current.map(|current| reachable(train, &[current]));
        let mut stays_on: Vec<usize> = Vec::from_iter(current);
        for (at, visit) in train.visits.iter_mut().enumerate().filter(|(_, visit)| visit.holds(resource)) {
            if stays_on.contains(&at) {
                stays_on.extend(&visit.next);
            } else if ahead.as_ref().is_none_or(|ahead| ahead[at]) {
                not_before(visit, until);
            }
        }
    }
}
