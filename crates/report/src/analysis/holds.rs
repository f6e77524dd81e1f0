//! The decisions in a schedule: each wait beyond the train's own times, and what it waits for.

use std::collections::{HashMap, HashSet};

use railsat_model::{Event, Instance, Schedule, Time};
use serde::{Deserialize, Serialize};

use super::usage::{At, Network, Occupation, floors, occupations, reached};
use crate::words;

/// How many occupations before a step are searched for the trains that it let pass.
const LOOK_BACK: usize = 32;
const MOST_OTHERS: usize = 3;

/// A train waits longer than its timetable and running times require.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hold {
    /// Who waits.
    pub train: String,
    /// Where, with its preposition: "at Moss", "on T3" or "before T4".
    pub place: String,
    /// When it could have gone on.
    pub from: Time,
    /// For how long.
    pub seconds: Time,
    /// What ends the wait.
    pub cause: Cause,
    /// All of this in a sentence.
    pub text: String,
}

/// What a train waits for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Cause {
    /// `train` has to clear `resource`. Up to three `others` went before it during the same wait.
    Train { train: String, resource: String, others: Vec<String> },
    /// `train` has to clear `resource`, and was ordered to go first.
    Order { train: String, resource: String },
    /// `resource` is closed.
    Closure { resource: String, from: Time, until: Time },
    /// The link called `rule` ties it to an event of `train`.
    Link { train: String, rule: String },
    /// The separation called `rule` keeps it from an event of `train`.
    Separation { train: String, rule: String },
    /// The group called `rule` makes it keep time with `train`.
    Group { train: String, rule: String },
    /// Nothing: the schedule could let it go sooner.
    Nothing,
}

impl Cause {
    /// What follows "waits for".
    pub(crate) fn words(&self, instance: &Instance) -> String {
        match self {
            Self::Train { train, resource, others } => {
                format!("{} on {resource}", words::trains(&[others.as_slice(), std::slice::from_ref(train)].concat()))
            }
            Self::Order { train, resource } => format!("train {train} on {resource} (imposed order)"),
            Self::Closure { resource, until, .. } => {
                format!("{resource} to reopen at {}", words::moment(instance, *until))
            }
            Self::Link { train, rule } | Self::Separation { train, rule } | Self::Group { train, rule } => {
                format!("train {train} ({rule})")
            }
            Self::Nothing => "nothing that a rule requires".into(),
        }
    }
}

/// The holds of a schedule in time order. Waiting for the timetable is no hold.
pub fn holds(instance: &Instance, schedule: &Schedule) -> Vec<Hold> {
    waits(instance, schedule).into_iter().map(|wait| wait.hold).collect()
}

/// A hold with its place in the schedule.
pub struct Wait {
    /// The step that is put off.
    pub at: At,
    /// The step that lets it go.
    pub after: Option<At>,
    pub hold: Hold,
}

/// A time before which a step cannot be made, given the steps before it.
#[derive(Clone)]
struct Bound {
    time: Time,
    after: Option<At>,
    cause: Cause,
}

pub fn waits(instance: &Instance, schedule: &Schedule) -> Vec<Wait> {
    let finder = Finder::new(instance, schedule);
    let mut found = Vec::new();
    for (train, path) in schedule.trains.iter().enumerate() {
        for (position, step) in path.iter().enumerate() {
            let (at, ready) = (At { train, position }, finder.ready[train][position]);
            if step.enter <= ready {
                continue;
            }
            let mut add = |from: Time, Bound { time, after, cause }: Bound| {
                let (name, place) = (&instance.trains[train].name, words::awaiting(instance, train, path, position));
                let (length, start) = (words::span(time - from), words::moment(instance, from));
                let text = format!("train {name} waits {length} {place} from {start} for {}", cause.words(instance));
                let text = words::harmless(&text);
                let hold = Hold { train: name.clone(), place, from, seconds: time - from, cause, text };
                found.push(Wait { at, after, hold });
            };
            let mut explained = ready;
            if let Some(bound) = finder.binding(at, ready) {
                explained = bound.time;
                add(ready, bound);
            }
            if explained < step.enter {
                add(explained, Bound { time: step.enter, after: None, cause: Cause::Nothing });
            }
        }
    }
    found.sort_by_key(|wait| (wait.hold.from, wait.at));
    found
}

struct Finder<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    network: Network,
    on: Vec<Vec<Occupation>>,
    /// When each step could be made as far as its own train goes.
    ready: Vec<Vec<Time>>,
    /// The latest bound that a link, separation or group puts on a step.
    ruled: HashMap<At, Bound>,
    orders: HashSet<(usize, usize, Option<usize>)>,
}

impl<'a> Finder<'a> {
    fn new(instance: &'a Instance, schedule: &'a Schedule) -> Self {
        let ready = instance.trains.iter().zip(&schedule.trains).map(|(train, path)| {
            floors(train, path).into_iter().enumerate().map(|(at, floor)| floor.max(reached(train, path, at))).collect()
        });
        let mut finder = Self {
            instance,
            schedule,
            network: Network::new(instance),
            on: occupations(instance, schedule),
            ready: ready.collect(),
            ruled: HashMap::new(),
            orders: instance.orders().map(|order| (order.first, order.second, order.resource)).collect(),
        };
        finder.add_gaps();
        finder.add_groups();
        finder
    }

    fn time(&self, at: At) -> Time {
        at.step(self.schedule).enter
    }

    fn name(&self, at: At) -> String {
        self.instance.trains[at.train].name.clone()
    }

    /// Notes that `at` comes at least `gap` after `after`.
    fn rule(&mut self, at: At, after: At, gap: Time, cause: impl FnOnce(String) -> Cause) {
        let time = self.time(after) + gap;
        if time <= self.time(at) && self.ruled.get(&at).is_none_or(|known| known.time < time) {
            self.ruled.insert(at, Bound { time, after: Some(after), cause: cause(self.name(after)) });
        }
    }

    fn add_gaps(&mut self) {
        let (instance, schedule) = (self.instance, self.schedule);
        let ends = |a: &Event, b: &Event| At::of_event(schedule, a).zip(At::of_event(schedule, b));
        for (rule, link) in instance.links() {
            let Some((from, to)) = ends(&link.from, &link.to) else { continue };
            let cause = |train| Cause::Link { train, rule: rule.label().into() };
            link.min.into_iter().for_each(|min| self.rule(to, from, min, cause));
            link.max.into_iter().for_each(|max| self.rule(from, to, -max, cause));
        }
        for (name, rule) in instance.all_separations() {
            let Some((a, b)) = ends(&rule.a, &rule.b) else { continue };
            let cause = |train| Cause::Separation { train, rule: name.clone().unwrap_or_else(|| "separation".into()) };
            self.rule(b, a, rule.after_a, cause);
            self.rule(a, b, rule.after_b, cause);
        }
    }

    /// A group ties together the starts and ends of its stays that fall in the same second.
    fn add_groups(&mut self) {
        let (instance, schedule) = (self.instance, self.schedule);
        for (rule, group) in instance.groups() {
            let stays = group.members.iter().flatten().filter_map(|stay| At::of_stay(schedule, stay));
            let mut ends: Vec<At> = stays.flat_map(|at| [at, at.next()]).collect();
            // Within a second, the step that has most reason to be so late leads.
            ends.sort_by_cached_key(|&at| {
                let ready = self.ready[at.train][at.position];
                (self.time(at), -self.binding(at, ready).map_or(ready, |bound| bound.time))
            });
            let cause = |train| Cause::Group { train, rule: rule.label().into() };
            for together in ends.chunk_by(|a, b| a.step(schedule).enter == b.step(schedule).enter) {
                together.iter().filter(|&&at| at != together[0]).for_each(|&at| self.rule(at, together[0], 0, cause));
            }
        }
    }

    /// The latest bound on a step that lies after `ready`. A train that may not take longer over a visit waits
    /// before it for what blocks its end, so the search goes on through such visits.
    fn binding(&self, mut at: At, ready: Time) -> Option<Bound> {
        let start = self.time(at);
        let mut best: Option<Bound> = None;
        loop {
            let (step, ahead) = (at.step(self.schedule), self.time(at) - start);
            let visit = &self.instance.trains[at.train].visits[step.visit];
            let closures = visit.uses.iter().filter_map(|hold| self.closure(hold.resource, step.enter));
            let rivals = visit.uses.iter().flat_map(|hold| &self.network.rivals[hold.resource]);
            let trains = rivals.filter_map(|&resource| self.predecessor(at, resource, ready + ahead));
            for bound in closures.chain(trains).chain(self.ruled.get(&at).cloned()) {
                if bound.time - ahead > best.as_ref().map_or(ready, |best| best.time) {
                    best = Some(Bound { time: bound.time - ahead, ..bound });
                }
            }
            let stretched = visit.max_duration.is_some_and(|max| self.time(at.next()) == step.enter + max);
            if !stretched || best.as_ref().is_some_and(|best| best.time == start) {
                return best;
            }
            at = at.next();
        }
    }

    fn closure(&self, resource: usize, time: Time) -> Option<Bound> {
        let closed = self.network.closure_before(resource, time)?;
        let resource = self.instance.resources[resource].name.clone();
        let cause = Cause::Closure { resource, from: closed.from, until: closed.until };
        Some(Bound { time: closed.until, after: None, cause })
    }

    /// The other train that is the last to free `resource` before the step, if it does so after `ready`.
    fn predecessor(&self, at: At, resource: usize, ready: Time) -> Option<Bound> {
        let (step, list) = (at.step(self.schedule), &self.on[resource]);
        let earlier = &list[..list.partition_point(|o| (o.enter, o.rank, o.at) < (step.enter, step.rank, at))];
        let passed = earlier.iter().rev().filter(|o| o.at.train != at.train).take(LOOK_BACK).filter(|o| o.free > ready);
        let last = passed.clone().min_by_key(|o| -o.free)?;
        let (train, name) = (self.name(last.at), self.instance.resources[resource].name.clone());
        let imposed = [None, Some(resource)].iter().any(|&on| self.orders.contains(&(last.at.train, at.train, on)));
        let cause = if imposed {
            Cause::Order { train, resource: name }
        } else {
            let mut others: Vec<String> = passed.map(|o| self.name(o.at)).filter(|other| *other != train).collect();
            others.dedup();
            others.truncate(MOST_OTHERS);
            others.reverse();
            Cause::Train { train, resource: name, others }
        };
        Some(Bound { time: last.free, after: Some(last.at.next()), cause })
    }
}
