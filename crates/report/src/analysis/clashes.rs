//! Finds where, when, how long and between whom a plan conflicts.

use std::collections::HashMap;

use railsat_model::{Group, Instance, Occupation, Order, Rule, RuleKind, Schedule, Sharing, Spacing, Stay, Time};

use super::{
    conflicts::{Conflict, ConflictKind},
    gaps::Gaps,
    swaps::swaps,
    usage::{At, Closures, free_at, reach, shortfall},
};
use crate::words;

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
}

impl Clash {
    /// The first and the last of its trains, the lower number first.
    pub fn parties(&self) -> (usize, usize) {
        let (a, b) = (self.steps[0].train, self.steps[self.steps.len() - 1].train);
        (a.min(b), a.max(b))
    }

    /// Whether it is the same train too close behind the same one as in `before`, a stop and a section later.
    fn trails_on(&self, before: &Self) -> bool {
        let next = |at: &At| At { position: at.position + 2 * before.resources.len(), ..*at };
        self.kind == ConflictKind::Following && before.steps.iter().map(next).eq(self.steps.iter().copied())
    }

    /// `plan` is the one in which it was found.
    pub fn describe(&self, instance: &Instance, plan: &Schedule) -> Conflict {
        let mut trains: Vec<String> = self.steps.iter().map(|at| instance.trains[at.train].name.clone()).collect();
        trains.dedup();
        let last = self.steps[self.steps.len() - 1];
        let place = match self.resources.first() {
            Some(&resource) if last.visit(instance, plan).station.is_none() => {
                format!("on {}", instance.resources[resource].name)
            }
            _ => words::during(instance, last.train, &plan.trains[last.train], last.position),
        };
        let conflict = Conflict {
            kind: self.kind,
            place,
            resources: self.resources.iter().map(|&resource| instance.resources[resource].name.clone()).collect(),
            from: self.from,
            seconds: (self.until < Time::MAX).then(|| self.until - self.from),
            trains,
            rule: self.rule.clone(),
            text: String::new(),
        };
        conflict.with_text(&instance.moment(self.from))
    }
}

/// All conflicts of `plan`, in time order.
pub fn clashes(instance: &Instance, plan: &Schedule) -> Vec<Clash> {
    let (sharing, on) = (Sharing::new(instance), plan.occupations(instance));
    let mut search = Search { instance, plan, sharing: &sharing, found: Vec::new() };
    search.overlaps(&on);
    search.join_overlaps();
    for ring in swaps(instance, plan, &sharing, &on) {
        let time = search.time(ring[0].0);
        let (steps, resources) = ring.into_iter().unzip();
        search.add(ConflictKind::Swap, steps, resources, (time, time), None);
    }
    let mut orders = Vec::new();
    for (_, rule) in instance.all_rules() {
        match &rule.kind {
            RuleKind::Link(_) => search.gap(ConflictKind::Link, &rule),
            RuleKind::Separation(_) => search.gap(ConflictKind::Separation, &rule),
            RuleKind::Requirement(_) => search.gap(ConflictKind::Requirement, &rule),
            RuleKind::Group(group) => search.group(&rule, group),
            RuleKind::Order(order) => orders.push(*order),
            // A plan lets the unit stand until it leaves, so this shows as a conflict on its track.
            RuleKind::KeptPlatform(_) => {}
        }
    }
    search.orders(&orders, &on);
    search.found.sort_by(|a, b| (a.from, &a.steps).cmp(&(b.from, &b.steps)));
    search.found
}

struct Search<'a> {
    instance: &'a Instance,
    plan: &'a Schedule,
    sharing: &'a Sharing,
    found: Vec<Clash>,
}

impl Search<'_> {
    fn time(&self, at: At) -> Time {
        at.step(self.plan).enter
    }

    fn add(&mut self, kind: ConflictKind, steps: Vec<At>, on: Vec<usize>, when: (Time, Time), rule: Option<String>) {
        let (from, until) = when;
        self.found.push(Clash { kind, steps, resources: on, from, until, rule });
    }

    fn overlaps(&mut self, on: &[Vec<Occupation>]) {
        let closures = Closures::new(self.instance);
        for first in on.iter().flatten() {
            let (held, at, reach) = (first.hold.resource, At::of_occupation(first), reach(self.sharing, first));
            for closed in closures.within(held, first.enter, free_at(first)) {
                let when = (closed.from.max(first.enter), closed.until.min(free_at(first)));
                self.add(ConflictKind::Closure, vec![at], vec![held], when, None);
            }
            for &taken in self.sharing.rivals(held) {
                let earlier = on[taken].partition_point(|o| (o.enter, At::of_occupation(o)) <= (first.enter, at));
                let near = on[taken][earlier..].iter().take_while(|second| second.enter < reach);
                near.filter(|second| second.train != first.train).for_each(|second| self.overlap(first, second));
            }
        }
    }

    fn overlap(&mut self, first: &Occupation, second: &Occupation) {
        let missed = shortfall(self.sharing, first, second);
        if missed <= 0 {
            return;
        }
        let (kind, until) = match self.sharing.spacing(first.hold, second.hold) {
            Spacing::Following(_) if first.leave.is_some() && second.leave.is_some() => {
                (ConflictKind::Following, second.enter + missed)
            }
            _ => (ConflictKind::Resource, free_at(first).min(free_at(second))),
        };
        let steps = [first, second].map(At::of_occupation).into();
        self.add(kind, steps, vec![first.hold.resource, second.hold.resource], (second.enter, until), None);
    }

    /// Joins the clashes of the same trains that overlap in time, or follow each other on one resource. A train
    /// that is too close behind another over several sections has one conflict, by the most that it is too close.
    fn join_overlaps(&mut self) {
        let parties = |clash: &Clash| (clash.parties(), clash.kind);
        self.found.iter_mut().for_each(|clash| clash.resources.dedup());
        self.found.sort_by_key(|clash| (parties(clash), clash.from));
        self.found.dedup_by(|later, kept| {
            let goes_on = later.from == kept.until && later.resources.iter().any(|r| kept.resources.contains(r));
            let joins =
                parties(later) == parties(kept) && (later.from < kept.until || goes_on || later.trails_on(kept));
            if joins {
                let is_following = kept.kind == ConflictKind::Following;
                kept.until = kept.until.max(later.until - if is_following { later.from - kept.from } else { 0 });
                later.resources.retain(|resource| !kept.resources.contains(resource));
                kept.resources.append(&mut later.resources);
            }
            joins
        });
    }

    /// Reports each imposed order where it is first broken.
    fn orders(&mut self, orders: &[Order], on: &[Vec<Occupation>]) {
        if orders.is_empty() {
            return;
        }
        let mut first_use: HashMap<(usize, usize), At> = HashMap::new();
        for (resource, list) in on.iter().enumerate() {
            first_use.extend(list.iter().rev().map(|o| ((o.train, resource), At::of_occupation(o))));
        }
        for order in orders {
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

    /// Reports a rule of which no alternative holds, with the least time by which one is missed.
    fn gap(&mut self, kind: ConflictKind, rule: &Rule) {
        for lowered in rule.lower(self.instance, self.sharing) {
            let Some(gaps) = Gaps::new(self.plan, &lowered) else { continue };
            let missed = gaps.missed(self.plan).unwrap_or(Time::MAX);
            if missed > 0 {
                let from = gaps.last_event().map_or(self.time(gaps.stays[0]), |at| self.time(at));
                let until = if missed == Time::MAX { missed } else { from + missed };
                self.add(kind, gaps.stays, Vec::new(), (from, until), rule.name.clone());
            }
        }
    }

    /// Reports the first period that some members of a group cover and others do not.
    fn group(&mut self, rule: &Rule, group: &Group) {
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
        let Some((from, _)) = states.find(|&(_, uneven)| uneven) else { return };
        let until = states.find(|&(_, uneven)| !uneven).map_or(from, |(time, _)| time);
        let steps = group.members.iter().filter_map(|stays| stays.iter().find_map(made)).collect();
        self.add(ConflictKind::Group, steps, Vec::new(), (from, until), rule.name.clone());
    }
}
