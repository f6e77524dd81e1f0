//! Where, when, how long and between whom the unchanged plan conflicts.

use std::collections::HashMap;

use railsat_model::{Event, Instance, Schedule, Stay, Time};
use serde::{Deserialize, Serialize};

use super::{
    plan::plan,
    swaps::swaps,
    usage::{At, Network, Occupation, occupations},
};
use crate::words;

/// A rule that the trains would break if each ran at its earliest times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conflict {
    /// Which kind of rule.
    pub kind: ConflictKind,
    /// Where, with its preposition: "at Moss" or "on T3".
    pub place: String,
    /// The resources involved; none for a link, a separation or a group.
    pub resources: Vec<String>,
    /// When it begins.
    pub from: Time,
    /// How long it lasts, or by how much a rule is missed. `None` if it never ends.
    pub seconds: Option<Time>,
    /// The trains involved; on a resource, the one that is there first comes first.
    pub trains: Vec<String>,
    /// The name of the link, separation or group, if it has one.
    pub rule: Option<String>,
    /// All of this in a sentence.
    pub text: String,
}

/// The kind of rule that a conflict breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ConflictKind {
    /// Two trains hold one resource, or two that exclude each other. Release times count.
    Resource,
    /// Trains would have to swap places within one second.
    Swap,
    /// A train is on a closed resource.
    Closure,
    /// The time between two linked events is too short or too long.
    Link,
    /// Two events are too close.
    Separation,
    /// The members of a group do not cover the same time.
    Group,
    /// An imposed order is not kept.
    Order,
}

impl Conflict {
    /// What goes wrong, without the place and the time.
    pub(crate) fn words(&self) -> String {
        let trains = words::trains(&self.trains);
        let rule = |kind: &str| self.rule.clone().unwrap_or_else(|| format!("a {kind}"));
        match self.kind {
            ConflictKind::Resource => format!("{trains} both need {}", self.needed()),
            ConflictKind::Swap => format!("{trains} would have to swap places"),
            ConflictKind::Closure => format!("{trains} needs {}, which is closed", self.needed()),
            ConflictKind::Link => format!("{trains} would break {}", rule("link")),
            ConflictKind::Separation => format!("{trains} would break {}", rule("separation")),
            ConflictKind::Group => format!("{trains} would break {}", rule("group")),
            ConflictKind::Order => format!("{trains} would go against the imposed order"),
        }
    }

    /// What follows "for".
    pub(crate) fn length(&self) -> String {
        self.seconds.map_or("ever".into(), words::span)
    }

    fn needed(&self) -> String {
        match self.resources.as_slice() {
            [first, rest @ ..] if rest.len() > 2 => format!("{first} and {} more", rest.len()),
            few => few.join(", "),
        }
    }
}

/// The conflicts if nobody acts, in time order.
///
/// Each train runs at its earliest times on a route that loses no time, and takes a free track where it has the
/// choice. Overlapping clashes of the same two trains are one conflict.
pub fn conflicts(instance: &Instance) -> Vec<Conflict> {
    clashes(instance, &plan(instance)).iter().map(|clash| clash.describe(instance)).collect()
}

/// A conflict in indices.
pub struct Clash {
    pub kind: ConflictKind,
    /// One step of each train involved.
    pub steps: Vec<At>,
    pub resources: Vec<usize>,
    pub from: Time,
    /// `Time::MAX` if it never ends.
    pub until: Time,
    rule: Option<String>,
    place: String,
}

impl Clash {
    pub fn describe(&self, instance: &Instance) -> Conflict {
        let mut trains: Vec<String> = self.steps.iter().map(|at| instance.trains[at.train].name.clone()).collect();
        trains.dedup();
        let mut conflict = Conflict {
            kind: self.kind,
            place: self.place.clone(),
            resources: self.resources.iter().map(|&resource| instance.resources[resource].name.clone()).collect(),
            from: self.from,
            seconds: (self.until < Time::MAX).then(|| self.until - self.from),
            trains,
            rule: self.rule.clone(),
            text: String::new(),
        };
        let (when, length) = (words::moment(instance, self.from), conflict.length());
        conflict.text = words::harmless(&format!("{when} {}, for {length}: {}", self.place, conflict.words()));
        conflict
    }
}

pub fn clashes(instance: &Instance, plan: &Schedule) -> Vec<Clash> {
    let (network, on) = (Network::new(instance), occupations(instance, plan));
    let mut search = Search { instance, plan, found: Vec::new() };
    search.overlaps(&network, &on);
    search.join_overlaps();
    for ring in swaps(instance, plan, &network) {
        let time = search.time(ring[0].0);
        let (steps, resources) = ring.into_iter().unzip();
        search.add(ConflictKind::Swap, steps, resources, (time, time), None);
    }
    search.orders(&on);
    search.gaps();
    search.groups();
    let mut found = search.found;
    found.sort_by(|a, b| (a.from, &a.steps).cmp(&(b.from, &b.steps)));
    for clash in &mut found {
        let At { train, position } = clash.steps[clash.steps.len() - 1];
        let at_station = instance.trains[train].visits[plan.trains[train][position].visit].station.is_some();
        clash.place = match clash.resources.first() {
            Some(&resource) if !at_station => format!("on {}", instance.resources[resource].name),
            _ => words::during(instance, train, &plan.trains[train], position),
        };
    }
    found
}

struct Search<'a> {
    instance: &'a Instance,
    plan: &'a Schedule,
    found: Vec<Clash>,
}

impl Search<'_> {
    fn time(&self, at: At) -> Time {
        at.step(self.plan).enter
    }

    fn add(&mut self, kind: ConflictKind, steps: Vec<At>, on: Vec<usize>, when: (Time, Time), rule: Option<String>) {
        let (from, until) = when;
        self.found.push(Clash { kind, steps, resources: on, from, until, rule, place: String::new() });
    }

    fn overlaps(&mut self, network: &Network, on: &[Vec<Occupation>]) {
        for (held, first) in on.iter().enumerate().flat_map(|(held, list)| list.iter().map(move |o| (held, o))) {
            for closed in network.closed(held, first.enter, first.free) {
                let when = (closed.from.max(first.enter), closed.until.min(first.free));
                self.add(ConflictKind::Closure, vec![first.at], vec![held], when, None);
            }
            for &taken in &network.rivals[held] {
                let later = &on[taken][on[taken].partition_point(|o| (o.enter, o.at) <= (first.enter, first.at))..];
                for second in later.iter().take_while(|second| second.enter < first.free) {
                    if second.at.train != first.at.train && first.enter < second.free {
                        let when = (second.enter, first.free.min(second.free));
                        self.add(ConflictKind::Resource, vec![first.at, second.at], vec![held, taken], when, None);
                    }
                }
            }
        }
    }

    /// Joins the clashes of the same trains that overlap in time, or follow each other on one resource.
    fn join_overlaps(&mut self) {
        let parties = |clash: &Clash| {
            let (a, b) = (clash.steps[0].train, clash.steps[clash.steps.len() - 1].train);
            (a.min(b), a.max(b))
        };
        self.found.iter_mut().for_each(|clash| clash.resources.dedup());
        self.found.sort_by_key(|clash| (parties(clash), clash.from));
        self.found.dedup_by(|later, kept| {
            let goes_on = later.from == kept.until && later.resources.iter().any(|r| kept.resources.contains(r));
            let joins = parties(later) == parties(kept) && (later.from < kept.until || goes_on);
            if joins {
                kept.until = kept.until.max(later.until);
                later.resources.retain(|resource| !kept.resources.contains(resource));
                kept.resources.append(&mut later.resources);
            }
            joins
        });
    }

    /// Reports each imposed order where it is first broken.
    fn orders(&mut self, on: &[Vec<Occupation>]) {
        if self.instance.orders().next().is_none() {
            return;
        }
        let mut first_use: HashMap<(usize, usize), At> = HashMap::new();
        for (resource, list) in on.iter().enumerate() {
            first_use.extend(list.iter().rev().map(|o| ((o.at.train, resource), o.at)));
        }
        for order in self.instance.orders() {
            let train = order.first;
            let uses = self.plan.trains[train].iter().enumerate().flat_map(|(position, step)| {
                let uses = &self.instance.trains[train].visits[step.visit].uses;
                uses.iter().map(move |hold| (At { train, position }, hold.resource))
            });
            let broken = uses
                .filter(|&(_, resource)| order.resource.is_none_or(|only| only == resource))
                .filter_map(|(first, resource)| Some((*first_use.get(&(order.second, resource))?, first, resource)))
                .filter(|&(second, first, _)| self.time(second) < self.time(first))
                .min_by_key(|&(second, ..)| self.time(second));
            if let Some((second, first, resource)) = broken {
                let when = (self.time(second), self.time(first));
                self.add(ConflictKind::Order, vec![second, first], vec![resource], when, None);
            }
        }
    }

    fn gaps(&mut self) {
        for (rule, link) in self.instance.links() {
            let missed = |gap: Time| link.min.map_or(0, |min| min - gap).max(link.max.map_or(0, |max| gap - max));
            self.gap(ConflictKind::Link, [&link.from, &link.to], &rule.name, missed);
        }
        for (name, rule) in self.instance.all_separations() {
            let missed = |gap: Time| (rule.after_a - gap).min(rule.after_b + gap);
            self.gap(ConflictKind::Separation, [&rule.a, &rule.b], &name, missed);
        }
    }

    fn gap(&mut self, kind: ConflictKind, ends: [&Event; 2], name: &Option<String>, missed: impl Fn(Time) -> Time) {
        let [Some(a), Some(b)] = ends.map(|event| At::of_event(self.plan, event)) else { return };
        let (from, missed) = (self.time(b), missed(self.time(b) - self.time(a)));
        if missed > 0 {
            let stays = ends.iter().filter_map(|event| At::of_stay(self.plan, &event.stay)).collect();
            self.add(kind, stays, Vec::new(), (from, from + missed), name.clone());
        }
    }

    /// Reports the first period that some members of a group cover and others do not.
    fn groups(&mut self) {
        for (rule, group) in self.instance.groups() {
            let made = |stay: &Stay| At::of_stay(self.plan, stay);
            let mut changes: Vec<(Time, usize, i32)> = Vec::new();
            for (member, stays) in group.members.iter().enumerate() {
                let ends = |at: At| [(self.time(at), member, 1), (self.time(at.next()), member, -1)];
                changes.extend(stays.iter().filter_map(made).flat_map(ends));
            }
            changes.sort_unstable();
            let mut depth = vec![0; group.members.len()];
            let mut states = changes.chunk_by(|a, b| a.0 == b.0).map(|together| {
                together.iter().for_each(|&(_, member, change)| depth[member] += change);
                (together[0].0, depth.contains(&0) && depth.iter().any(|&stays| stays > 0))
            });
            let Some((from, _)) = states.find(|&(_, uneven)| uneven) else { continue };
            let until = states.find(|&(_, uneven)| !uneven).map_or(from, |(time, _)| time);
            let steps = group.members.iter().filter_map(|stays| stays.iter().find_map(made)).collect();
            self.add(ConflictKind::Group, steps, Vec::new(), (from, until), rule.name.clone());
        }
    }
}
