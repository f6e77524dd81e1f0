//! Plays the timetable move by move: each train goes as soon as it may, and a track is the first comer's.

use std::{borrow::Cow, cmp::Reverse, collections::BinaryHeap};

use railsat_model::{
    Event, Instance, Period, Rule, RuleKind, Schedule, Sharing, Side, Spacing, Stay, Step, Time, Train, Use,
};

/// What stays the same from one playback to the next.
pub(super) struct Railway<'a> {
    instance: &'a Instance,
    now: Time,
    sharing: Sharing,
    closures: Vec<Vec<Period>>,
    rules: Vec<Cow<'a, Rule>>,
    /// For each train, the indices of the rules that name it.
    rules_of: Vec<Vec<usize>>,
    /// For each visit of each train, whether the train alone could make it and end its run in time.
    viable: Vec<Vec<bool>>,
}

/// A train does not start `visit` until `other` has got beyond the visit `other_at`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct GiveWay {
    pub visit: usize,
    pub other: usize,
    pub other_at: usize,
}

/// A train that must move before another can.
#[derive(Clone, Copy)]
pub(super) struct Blocker {
    pub train: usize,
    /// Whether it stands in the way, and is not merely waited for.
    pub holds_track: bool,
}

/// The moves until `now`, and those by which the trains that are then under way end their runs.
pub(super) struct Playback<'a> {
    railway: &'a Railway<'a>,
    give_way: &'a [Vec<GiveWay>],
    pub moves: Schedule,
    /// For each train, those that kept it from its last attempt to move.
    pub blockers: Vec<Vec<Blocker>>,
    /// For each resource, the train, position and hold of the occupations that may still matter.
    on: Vec<Vec<(usize, usize, Use)>>,
}

/// When a move can be made, as far as the moves so far tell.
type Readiness = Result<Time, Blocker>;

impl<'a> Railway<'a> {
    pub fn new(instance: &'a Instance, now: Time) -> Self {
        let rules: Vec<_> = instance.all_rules().map(|(_, rule)| rule).collect();
        let mut rules_of = vec![Vec::new(); instance.trains.len()];
        for (index, rule) in rules.iter().enumerate() {
            rule.kind.trains().into_iter().for_each(|train| rules_of[train].push(index));
        }
        let closures = instance.resources.iter().map(|resource| resource.merged_closures()).collect();
        let viable = instance.trains.iter().map(viable_visits).collect();
        Self { instance, now, sharing: Sharing::new(instance), closures, rules, rules_of, viable }
    }
}

fn viable_visits(train: &Train) -> Vec<bool> {
    let (starts, mut viable) = (train.earliest_starts(), vec![false; train.visits.len()]);
    for (at, visit) in train.visits.iter().enumerate().rev() {
        viable[at] = visit.latest.is_none_or(|latest| starts[at] <= latest)
            && (visit.next.is_empty() || visit.next.iter().any(|&next| viable[next]));
    }
    viable
}

impl<'a> Playback<'a> {
    pub fn run(railway: &'a Railway<'a>, give_way: &'a [Vec<GiveWay>]) -> Self {
        let (instance, count) = (railway.instance, railway.instance.trains.len());
        let (moves, on) = (Schedule { trains: vec![Vec::new(); count] }, vec![Vec::new(); instance.resources.len()]);
        let mut playback = Self { railway, give_way, moves, blockers: vec![Vec::new(); count], on };
        // Within a second, trains take their first choices before any settles for another track.
        let mut attempts: BinaryHeap<_> = (0..count).map(|train| Reverse((Time::MIN, false, train))).collect();
        attempts.extend((0..count).map(|train| Reverse((railway.now, false, train))));
        let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); count];
        let mut last_move = (Time::MIN, 0);
        while let Some(Reverse(attempt @ (time, takes_any, train))) = attempts.pop() {
            if attempts.peek() == Some(&Reverse(attempt)) {
                continue;
            }
            match playback.best_move(train, time) {
                Some((ready, ..)) if ready > time => attempts.push(Reverse((ready, false, train))),
                Some((_, choice, _)) if choice > 0 && !takes_any => attempts.push(Reverse((time, true, train))),
                Some((_, _, visit)) => {
                    last_move = (time, if last_move.0 == time { last_move.1 + 1 } else { 0 });
                    playback.make(train, Step { visit, enter: time, rank: last_move.1 });
                    attempts.extend(waiting[train].drain(..).chain([train]).map(|it| Reverse((time, false, it))));
                }
                None => {}
            }
            playback.blockers[train].iter().for_each(|blocker| waiting[blocker.train].push(train));
        }
        playback
    }

    /// The soonest move from `time` on: when, the how-manieth choice it is, and to which visit.
    fn best_move(&mut self, train: usize, time: Time) -> Option<(Time, usize, usize)> {
        let (visits, viable) = (&self.railway.instance.trains[train].visits, &self.railway.viable[train]);
        let choices: &[usize] = match self.moves.trains[train].last() {
            Some(step) => &visits[step.visit].next,
            None if time < self.railway.now => &[0],
            None => &[],
        };
        let any_is_viable = choices.iter().any(|&next| viable[next]);
        let (mut best, mut blockers) = (None::<(Time, usize, usize)>, Vec::new());
        for (choice, &next) in choices.iter().filter(|&&next| viable[next] || !any_is_viable).enumerate() {
            match self.readiness(train, next, time) {
                Ok(ready) if best.is_none_or(|(soonest, ..)| ready < soonest) => best = Some((ready, choice, next)),
                Ok(_) => {}
                Err(blocker) => blockers.push(blocker),
            }
        }
        self.blockers[train] = blockers;
        best
    }

    fn readiness(&self, train: usize, next: usize, time: Time) -> Readiness {
        let (railway, visits) = (self.railway, &self.railway.instance.trains[train].visits);
        let stayed = self.moves.trains[train].last().map(|step| step.enter + visits[step.visit].min_duration);
        let mut ready = time.max(stayed.max(visits[next].earliest).unwrap_or(time));
        if ready > time {
            return Ok(ready);
        }
        let is_pending = |way: &&GiveWay| way.visit == next && self.current(way.other) <= Some(way.other_at);
        if let Some(way) = self.give_way[train].iter().find(is_pending) {
            return Err(Blocker { train: way.other, holds_track: false });
        }
        ready = ready.max(self.behind_leaders(train)?);
        for &hold in &visits[next].uses {
            ready = ready.max(self.free_for(train, hold)?);
            let closed = railway.closures[hold.resource].iter().find(|it| (it.from..it.until).contains(&time));
            ready = ready.max(closed.map_or(time, |period| period.until));
        }
        // What comes after `now` only shows whether the trains can get out of each other's way.
        for &rule in railway.rules_of[train].iter().filter(|_| time < railway.now) {
            ready = ready.max(self.allowed_by(&railway.rules[rule].kind, train, next)?);
        }
        Ok(ready)
    }

    fn free_for(&self, train: usize, wanted: Use) -> Readiness {
        let sharing = &self.railway.sharing;
        let held = sharing.rivals(wanted.resource).iter().flat_map(|&rival| &self.on[rival]);
        held.filter(|held| held.0 != train).try_fold(Time::MIN, |free, &(other, position, hold)| {
            Ok(free.max(match sharing.spacing(hold, wanted) {
                Spacing::Following(gap) => self.moves.trains[other][position].enter + gap,
                Spacing::Clear(release) => self.left(other, position)? + release,
            }))
        })
    }

    /// When the trains that this one follows on its present track let it leave.
    fn behind_leaders(&self, train: usize) -> Readiness {
        let mut ready = Time::MIN;
        let Some(visit) = self.current(train) else { return Ok(ready) };
        for &own in &self.railway.instance.trains[train].visits[visit].uses {
            for &(other, position, hold) in self.on[own.resource].iter().take_while(|held| held.0 != train) {
                if let Spacing::Following(gap) = self.railway.sharing.spacing(hold, own) {
                    ready = ready.max(self.left(other, position)? + gap);
                }
            }
        }
        Ok(ready)
    }

    fn left(&self, train: usize, position: usize) -> Readiness {
        self.moves.leave(train, position).ok_or(Blocker { train, holds_track: true })
    }

    /// Only a rule that makes one train wait for another holds a move up. The others give way later, if they must.
    fn allowed_by(&self, rule: &RuleKind, train: usize, next: usize) -> Readiness {
        let is_this_move = |Event { stay, side }: &Event| {
            let visit = if *side == Side::Enter { Some(next) } else { self.current(train) };
            stay.train == train && visit.is_some_and(|visit| stay.visits.contains(&visit))
        };
        let after = |event: &Event, gap: Time| self.moves.time_of(event).map(|time| time + gap);
        let awaited = |event: &Event, gap: Time| match after(event, gap) {
            None if event.stay.train != train && !self.has_bypassed(&event.stay) => {
                Err(Blocker { train: event.stay.train, holds_track: false })
            }
            time => Ok(time.unwrap_or(Time::MIN)),
        };
        match rule {
            RuleKind::Link(link) => match link.min {
                Some(min) if is_this_move(&link.to) && (min > 0 || min == 0 && link.max.is_none()) => {
                    awaited(&link.from, min)
                }
                _ => Ok(Time::MIN),
            },
            RuleKind::Separation(rule) if is_this_move(&rule.a) => {
                Ok(after(&rule.b, rule.after_b).unwrap_or(Time::MIN))
            }
            RuleKind::Separation(rule) if is_this_move(&rule.b) => {
                Ok(after(&rule.a, rule.after_a).unwrap_or(Time::MIN))
            }
            RuleKind::KeptPlatform(kept) if is_this_move(&kept.arriving.leave()) => awaited(&kept.departing.leave(), 0),
            RuleKind::Order(order) if order.second == train => {
                let trains = &self.railway.instance.trains;
                let to_come = &trains[order.first].visits[self.current(order.first).map_or(0, |at| at + 1)..];
                let must_wait = trains[train].visits[next].uses.iter().any(|hold| {
                    order.resource.is_none_or(|only| only == hold.resource)
                        && to_come.iter().any(|visit| visit.holds(hold.resource))
                });
                if must_wait { Err(Blocker { train: order.first, holds_track: false }) } else { Ok(Time::MIN) }
            }
            RuleKind::Separation(_)
            | RuleKind::KeptPlatform(_)
            | RuleKind::Order(_)
            | RuleKind::Group(_)
            | RuleKind::Requirement(_) => Ok(Time::MIN),
        }
    }

    fn has_bypassed(&self, stay: &Stay) -> bool {
        let is_over = |at: usize| self.railway.instance.trains[stay.train].visits[at].next.is_empty();
        self.current(stay.train).is_some_and(|at| is_over(at) || stay.visits.iter().all(|&visit| visit < at))
    }

    pub fn current(&self, train: usize) -> Option<usize> {
        self.moves.trains[train].last().map(|step| step.visit)
    }

    fn make(&mut self, train: usize, step: Step) {
        let position = self.moves.trains[train].len();
        self.moves.trains[train].push(step);
        self.blockers[train].clear();
        for &hold in &self.railway.instance.trains[train].visits[step.visit].uses {
            let (moves, sharing) = (&self.moves, &self.railway.sharing);
            self.on[hold.resource].retain(|&(other, at, held)| {
                let binds_for = held.release_time.max(sharing.following(held).unwrap_or(0));
                moves.leave(other, at).is_none_or(|left| left + binds_for > step.enter)
            });
            self.on[hold.resource].push((train, position, hold));
        }
    }
}
