//! What keeps a step from being made sooner, and which of those things causes most of the wait.

use railsat_model::{Group, Instance, Occupation, Period, Rule, RuleKind, Schedule, Sharing, Spacing, Time, Use};

use super::{
    cause::Cause,
    delays::ready_times,
    gaps::Gap,
    ruled::Ruled,
    usage::{At, Closures, free_at, occupations_in_the_way},
};

/// How many occupations before a step are searched for the trains that it let pass.
const LOOK_BACK: usize = 32;
const MOST_OTHERS: usize = 3;

/// The explained part of a wait.
pub struct Blame {
    pub until: Time,
    /// The step of another train that `cause` stands for.
    pub after: Option<At>,
    pub cause: Cause,
    pub then: Option<Cause>,
}

/// Something that keeps a step from being made before `until`.
#[derive(Clone, Copy)]
struct Obstacle<'a> {
    until: Time,
    kind: Kind<'a>,
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    /// From `since` on, the train could no longer have got through before the closure.
    Closure {
        resource: usize,
        period: Period,
        since: Time,
    },
    Rule {
        after: At,
        cause: &'a Cause,
    },
    Train {
        after: At,
        resource: usize,
        is_followed: bool,
    },
}

impl Obstacle<'_> {
    fn after(&self) -> Option<At> {
        match self.kind {
            Kind::Closure { .. } => None,
            Kind::Rule { after, .. } | Kind::Train { after, .. } => Some(after),
        }
    }

    fn train(&self) -> Option<usize> {
        self.after().filter(|_| matches!(self.kind, Kind::Train { .. })).map(|after| after.train)
    }
}

pub struct Blamer<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    sharing: Sharing,
    closures: Closures,
    on: Vec<Vec<Occupation>>,
    /// When each step could be made as far as its own train goes.
    ready: Vec<Vec<Time>>,
    ruled: Ruled,
}

impl<'a> Blamer<'a> {
    pub fn new(instance: &'a Instance, schedule: &'a Schedule) -> Self {
        let ready = instance.trains.iter().zip(&schedule.trains).map(|(train, path)| ready_times(train, path));
        let (ready, sharing, closures) = (Vec::from_iter(ready), Sharing::new(instance), Closures::new(instance));
        let waits =
            |&train: &usize| schedule.trains[train].iter().zip(&ready[train]).any(|(step, &at)| step.enter > at);
        let on = occupations_in_the_way(instance, schedule, &sharing, (0..ready.len()).filter(waits));
        let ruled = Ruled::new(instance, schedule, &sharing);
        let mut blamer = Self { instance, schedule, sharing, closures, on, ready, ruled };
        for rule in &instance.rules {
            if let RuleKind::Group(group) = &rule.kind {
                blamer.add_group(rule, group);
            }
        }
        blamer
    }

    pub fn ready(&self, at: At) -> Time {
        self.ready[at.train][at.position]
    }

    /// Whether the step is the one by which a unit gives up the platform that it has kept.
    pub fn ends_layover(&self, at: At) -> bool {
        self.ruled.layovers.contains(&at)
    }

    /// A closure or a rule is blamed if it alone would have caused half of the wait. Otherwise it is the train that
    /// was the next to clear for longest.
    pub fn blame(&self, at: At) -> Option<Blame> {
        let (ready, obstacles) = (self.ready(at), self.obstacles(at));
        let last = obstacles.last()?;
        let alone = |obstacle: &&Obstacle| match obstacle.kind {
            Kind::Closure { since, .. } => obstacle.until - since.max(ready),
            Kind::Rule { .. } => obstacle.until - ready,
            Kind::Train { .. } => 0,
        };
        let fixed = obstacles.iter().filter(|it| it.train().is_none()).max_by_key(alone);
        let starts = [ready].into_iter().chain(obstacles.iter().map(|it| it.until));
        let trains = obstacles.iter().zip(starts).filter(|(it, _)| it.train().is_some());
        let train = trains.max_by_key(|(it, start)| it.until - start).map(|(it, _)| it);
        let main = fixed.filter(|it| 2 * alone(it) >= last.until - ready).or(train).or(fixed)?;
        let ends_otherwise = main.until < last.until && (main.train().is_none() || last.train().is_none());
        let then = ends_otherwise.then(|| self.cause(at, last, &[]));
        Some(Blame { until: last.until, after: main.after(), cause: self.cause(at, main, &obstacles), then })
    }

    fn time(&self, at: At) -> Time {
        at.step(self.schedule).enter
    }

    fn cause(&self, at: At, obstacle: &Obstacle, all: &[Obstacle]) -> Cause {
        let train_name = |train: usize| self.instance.trains[train].name.clone();
        let resource_name = |resource: usize| self.instance.resources[resource].name.clone();
        match obstacle.kind {
            Kind::Rule { cause, .. } => cause.clone(),
            Kind::Closure { resource, period: Period { from, until }, .. } => {
                Cause::Closure { resource: resource_name(resource), from, until }
            }
            Kind::Train { after, resource: on, is_followed } => {
                let (train, resource) = (train_name(after.train), resource_name(on));
                let is_there = |it: &&Obstacle| matches!(it.kind, Kind::Train { resource, .. } if resource == on);
                let mut others: Vec<usize> = all.iter().filter(is_there).filter_map(Obstacle::train).collect();
                others.retain(|&other| other != after.train);
                others.dedup();
                others.drain(..others.len().saturating_sub(MOST_OTHERS));
                if [None, Some(on)].iter().any(|&on| self.ruled.orders.contains(&(after.train, at.train, on))) {
                    Cause::Order { train, resource }
                } else if is_followed && others.is_empty() {
                    Cause::Following { train, resource }
                } else {
                    Cause::Train { train, resource, others: others.into_iter().map(train_name).collect() }
                }
            }
        }
    }

    /// A group ties together the starts and ends of its stays that fall in the same second.
    fn add_group(&mut self, rule: &Rule, group: &Group) {
        let schedule = self.schedule;
        let stays = group.members.iter().flatten().filter_map(|stay| At::of_stay(schedule, stay));
        let mut ends: Vec<At> = stays.flat_map(|at| [at, at.next()]).collect();
        // Within a second, the step that has most reason to be so late leads.
        ends.sort_by_cached_key(|&at| {
            (self.time(at), -self.obstacles(at).last().map_or(self.ready(at), |it| it.until))
        });
        for together in ends.chunk_by(|a, b| a.step(schedule).enter == b.step(schedule).enter) {
            let (from, train) = (together[0], &self.instance.trains[together[0].train].name);
            for &to in together.iter().filter(|&&at| at != from) {
                let cause = || Cause::Group { train: train.clone(), rule: rule.label().into() };
                self.ruled.add(schedule, Gap { from, to, least: 0 }, cause);
            }
        }
    }

    /// All that is in a step's way after it is ready, in the order in which it clears. A train that may not take
    /// longer over a visit waits before it for what blocks its end, so the search goes on through such visits.
    fn obstacles(&self, mut at: At) -> Vec<Obstacle<'_>> {
        let (start, ready, mut found) = (self.time(at), self.ready(at), Vec::new());
        loop {
            let ahead = self.time(at) - start;
            let here = self.obstacles_at(at, ready + ahead).into_iter().filter(|it| it.until > ready + ahead);
            found.extend(here.map(|mut obstacle| {
                obstacle.until -= ahead;
                if let Kind::Closure { since, .. } = &mut obstacle.kind {
                    *since -= ahead;
                }
                obstacle
            }));
            let longest = at.visit(self.instance, self.schedule).max_duration;
            let is_stretched = longest.is_some_and(|longest| self.time(at.next()) == self.time(at) + longest);
            if !is_stretched || found.iter().any(|it| it.until == start) {
                found.sort_by_key(|it| it.until);
                return found;
            }
            at = at.next();
        }
    }

    fn obstacles_at(&self, at: At, ready: Time) -> Vec<Obstacle<'_>> {
        let (visit, mut found) = (at.visit(self.instance, self.schedule), Vec::new());
        for &hold in &visit.uses {
            let passed = self.closures.after(hold.resource, ready).iter().take_while(|it| it.until <= self.time(at));
            found.extend(passed.map(|&period| {
                let since = period.from - visit.min_duration - hold.release_time;
                Obstacle { until: period.until, kind: Kind::Closure { resource: hold.resource, period, since } }
            }));
            let rivals = self.sharing.rivals(hold.resource).iter();
            found.extend(rivals.flat_map(|&rival| self.ahead_of(at, rival)).map(|held| self.to_enter(held, hold)));
        }
        if let Some(before) = at.position.checked_sub(1).map(|position| At { position, ..at }) {
            for &hold in &before.visit(self.instance, self.schedule).uses {
                let leader = self.sharing.following(hold).and_then(|_| self.ahead_of(before, hold.resource).next());
                found.extend(leader.and_then(|held| self.to_leave(held, hold)));
            }
        }
        let ruled = self.ruled.bounds.get(&at);
        found.extend(
            ruled.map(|(until, after, cause)| Obstacle { until: *until, kind: Kind::Rule { after: *after, cause } }),
        );
        found
    }

    /// The occupations of other trains that start on `resource` before the step, the nearest first.
    fn ahead_of(&self, at: At, resource: usize) -> impl Iterator<Item = &Occupation> {
        let (step, list) = (at.step(self.schedule), &self.on[resource]);
        let earlier =
            list.partition_point(|it| (it.enter, it.rank, At::of_occupation(it)) < (step.enter, step.rank, at));
        list[..earlier].iter().rev().filter(move |it| it.train != at.train).take(LOOK_BACK)
    }

    fn to_enter(&self, held: &Occupation, wanted: Use) -> Obstacle<'a> {
        let (at, resource) = (At::of_occupation(held), held.hold.resource);
        let (until, after, is_followed) = match self.sharing.spacing(held.hold, wanted) {
            Spacing::Clear(_) => (free_at(held), at.next(), false),
            Spacing::Following(least) => (held.enter + least, at, true),
        };
        Obstacle { until, kind: Kind::Train { after, resource, is_followed } }
    }

    /// A train that has caught up with `held` stays behind it to the end of the track.
    fn to_leave(&self, held: &Occupation, own: Use) -> Option<Obstacle<'a>> {
        let Spacing::Following(least) = self.sharing.spacing(held.hold, own) else { return None };
        let kind = Kind::Train { after: At::of_occupation(held).next(), resource: own.resource, is_followed: true };
        Some(Obstacle { until: held.leave? + least, kind })
    }
}
