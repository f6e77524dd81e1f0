//! Corrects the assumed past by a report of where a train is.
//!
//! The report is a fact. The other trains are taken to have kept the announced routes and orders as far as that fact
//! allows: those behind a late train were late too, and one that stood where the train is has made room.

use railsat_model::{Event, Schedule, Side, Step, Time, Train};

use super::state::{Run, State, rivals};

/// Corrected steps come after those of the plan within their second, so that a resource is left before it is taken.
const CORRECTED: u32 = u32::MAX / 2;
/// The time of a step that has not happened.
const NOT_YET: Time = Time::MAX / 2;

impl State {
    /// Takes it that `train` is in one of `visits` at `now`, or has not started if there are none.
    ///
    /// Returns for each train whether its past changed.
    pub fn place(&mut self, train: usize, visits: &[usize], since: Option<Time>, now: Time) -> Vec<bool> {
        let assumed = self.past();
        let run = &mut self.runs[train];
        run.past = reported_past(&self.base.trains[train], run, visits, since, now);
        run.reported = run.past.len();
        if run.past != assumed.trains[train] {
            self.delay_followers(train, &assumed, now);
            self.make_room(train, now);
        }
        self.runs.iter().zip(&assumed.trains).map(|(run, assumed)| run.past != *assumed).collect()
    }

    /// Replays the assumed steps in their order, each as soon as its train, resources and links now allow.
    fn delay_followers(&mut self, reported: usize, assumed: &Schedule, now: Time) {
        let (base, rivals) = (&*self.base, rivals(&self.base));
        let fact = &self.runs[reported].past;
        // When the reported train started or ended a visit; `None` for one that it passed by.
        let actual = |visit: usize, side: Side| match fact.iter().position(|step| step.visit == visit) {
            Some(at) => Some(fact.get(at + usize::from(side == Side::Leave)).map_or(NOT_YET, |step| step.enter)),
            None => fact.last().is_none_or(|last| last.visit < visit).then_some(NOT_YET),
        };
        let mut replay = assumed.clone();
        let time_of = |replay: &Schedule, event: &Event| match event.stay.train == reported {
            true => event.stay.visits.iter().filter_map(|&visit| actual(visit, event.side)).min(),
            false => replay.time_of(event),
        };
        // For each resource, when and by whom it is released.
        let mut free = vec![(Time::MIN, usize::MAX); base.resources.len()];
        for (order, (train, at)) in assumed.sequence().into_iter().enumerate() {
            let (visits, steps) = (&base.trains[train].visits, &assumed.trains[train]);
            let before = at.checked_sub(1);
            if train != reported && at >= self.runs[train].reported {
                let running = before.map(|before| {
                    let took = steps[at].enter - steps[before].enter;
                    replay.trains[train][before].enter + visits[steps[before].visit].min_duration.min(took)
                });
                let wanted = visits[steps[at].visit].uses.iter().flat_map(|hold| &rivals[hold.resource]);
                let released = wanted.map(|&rival| free[rival]).filter(|&(_, by)| by != train).map(|(time, _)| time);
                let is_this_step = |event: &Event| {
                    event.stay.train == train
                        && assumed.position_of(&event.stay).map(|p| p + usize::from(event.side == Side::Leave))
                            == Some(at)
                };
                let links = base.links().map(|(_, link)| link).filter(|link| is_this_step(&link.to));
                let connected =
                    links.filter_map(|link| Some(time_of(&replay, &link.from)? + link.min.filter(|&min| min >= 0)?));
                if let Some(time) =
                    released.chain(running).chain(connected).max().filter(|&time| time > steps[at].enter)
                {
                    let step = &mut replay.trains[train][at];
                    step.enter = if time < now { time } else { NOT_YET };
                    step.rank = CORRECTED + 1 + order as u32;
                }
            }
            let Some(left) = before.map(|before| steps[before].visit) else { continue };
            let leave =
                if train == reported { actual(left, Side::Leave) } else { Some(replay.trains[train][at].enter) };
            for (hold, leave) in visits[left].uses.iter().filter_map(|hold| Some((hold, leave?))) {
                free[hold.resource] = free[hold.resource].max((leave + hold.release_time, train));
            }
        }
        for (train, mut steps) in replay.trains.into_iter().enumerate().filter(|&(train, _)| train != reported) {
            steps.truncate(steps.iter().position(|step| step.enter == NOT_YET).unwrap_or(steps.len()));
            self.runs[train].past = steps;
        }
    }

    /// Moves trains on or back until no two stand on one resource. The better a position is known, the firmer it is.
    fn make_room(&mut self, reported: usize, now: Time) {
        let rivals = rivals(&self.base);
        let mut trains: Vec<usize> = (0..self.runs.len()).collect();
        trains.sort_by_key(|&train| (train != reported, self.runs[train].reported < self.runs[train].past.len()));
        let mut holder: Vec<Option<usize>> = vec![None; rivals.len()];
        for train in trains {
            let in_the_way_of = |state: &Self| {
                state
                    .current(train)?
                    .uses
                    .iter()
                    .flat_map(|hold| &rivals[hold.resource])
                    .find_map(|&rival| holder[rival])
            };
            let stood = self.runs[train].past.len();
            while let Some(other) = in_the_way_of(self) {
                let (taken, is_as_planned) = self.runs[other].entry();
                let run = &mut self.runs[train];
                let (own, follows_plan) = run.entry();
                let came_first = run.reported >= run.past.len() || (is_as_planned && own.enter <= taken.enter);
                match run.announced.get(run.past.len()) {
                    Some(next) if follows_plan && (came_first || run.past.len() > stood) => {
                        let enter = next.enter.min(taken.enter).clamp(own.enter, now);
                        run.past.push(Step { visit: next.visit, enter, rank: own.rank });
                    }
                    _ => break,
                }
            }
            if in_the_way_of(self).is_some() {
                self.runs[train].past.truncate(stood);
            }
            while in_the_way_of(self).is_some() {
                let run = &mut self.runs[train];
                run.past.pop();
                run.reported = run.reported.min(run.past.len());
            }
            self.current(train)
                .iter()
                .flat_map(|visit| &visit.uses)
                .for_each(|hold| holder[hold.resource] = Some(train));
        }
    }
}

impl Run {
    /// The last step of a train that has started, and whether the plan has it at the same position.
    fn entry(&self) -> (Step, bool) {
        let at = self.past.len() - 1;
        (self.past[at], self.announced.get(at).is_some_and(|planned| planned.visit == self.past[at].visit))
    }

    /// The step at `visit` as assumed so far, else as planned.
    fn expected(&self, visit: usize) -> Option<&Step> {
        self.past.iter().chain(&self.announced).find(|step| step.visit == visit)
    }
}

/// The past that ends in one of `visits` and is otherwise closest to what was expected.
fn reported_past(train: &Train, run: &Run, visits: &[usize], since: Option<Time>, now: Time) -> Vec<Step> {
    let earliest = train.earliest_starts();
    let is_current = |visit: usize| run.past.last().is_some_and(|step| step.visit == visit);
    let likeliest = visits.iter().copied().min_by_key(|&visit| {
        let expected = run.expected(visit).map(|step| step.enter);
        let miss = (expected.unwrap_or(earliest[visit]) - since.unwrap_or(now)).abs();
        (since.is_some() || !is_current(visit), expected.is_none(), miss)
    });
    let Some(target) = likeliest else { return Vec::new() };

    // For each visit, the best path to it: fewest unexpected visits, then most expected ones.
    let mut best = vec![((usize::MAX, 0_isize), None); target + 1];
    best[0].0 = (0, 0);
    for at in 0..target {
        let ((unexpected, expected), _) = best[at];
        let score = if run.expected(at).is_some() { (unexpected, expected - 1) } else { (unexpected + 1, expected) };
        for &next in train.visits[at].next.iter().filter(|&&next| next <= target) {
            best[next] = best[next].min((score, Some(at)));
        }
    }

    let assumed = |visit: usize| run.past.iter().find(|step| step.visit == visit);
    let corrected = |visit: usize, enter: Time| match assumed(visit) {
        Some(step) if step.enter == enter => *step,
        _ => Step { visit, enter, rank: CORRECTED },
    };
    let mut next = corrected(target, since.or(assumed(target).map(|step| step.enter)).unwrap_or(now));
    let mut past = vec![next];
    while let Some(visit) = best[next.visit].1 {
        let at_full_speed = next.enter - train.visits[visit].min_duration;
        let enter = match assumed(visit) {
            Some(step) if step.enter <= next.enter => step.enter,
            _ => run.expected(visit).map_or(at_full_speed, |step| step.enter.min(at_full_speed)),
        };
        let mut step = corrected(visit, enter);
        if step.enter == next.enter {
            step.rank = step.rank.min(next.rank);
        }
        past.push(step);
        next = step;
    }
    past.reverse();
    past
}
