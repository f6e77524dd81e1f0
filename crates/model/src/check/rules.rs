//! The checker's own reading of each kind of rule.

use super::{
    Checker,
    resources::{Moment, Occupation},
};
use crate::{Event, Group, KeptPlatform, Link, Order, Requirement, Rule, RuleKind, Schedule, Separation, Stay, Time};

/// The time from one event to another, if both happen.
fn time_between(schedule: &Schedule, from: &Event, to: &Event) -> Option<Time> {
    Some(schedule.time_of(to)?.saturating_sub(schedule.time_of(from)?))
}

/// Whether both events of the link happen, too close together or too far apart.
pub(crate) fn breaks_link(schedule: &Schedule, link: &Link) -> bool {
    let allowed = link.min.unwrap_or(Time::MIN)..=link.max.unwrap_or(Time::MAX);
    time_between(schedule, &link.from, &link.to).is_some_and(|time| !allowed.contains(&time))
}

impl Checker<'_> {
    pub(super) fn rules(&mut self, on: &[Vec<Occupation>]) {
        let mut groups_so_far = 0;
        for rule in self.instance.rules.iter().filter(|rule| rule.price.is_none()) {
            match &rule.kind {
                RuleKind::Link(link) => self.link(rule, link),
                RuleKind::Separation(separation) => self.separation(rule.label(), separation),
                RuleKind::Group(group) => {
                    groups_so_far += 1;
                    self.group(&rule.name.clone().unwrap_or_else(|| format!("group {groups_so_far}")), group);
                }
                RuleKind::Order(order) => self.order(order, on),
                RuleKind::KeptPlatform(kept) => self.kept_platform(rule, kept),
                RuleKind::Requirement(requirement) => self.requirement(rule, requirement),
            }
        }
    }

    fn report_time(&mut self, rule: &'static str, name: &str, ends: [&Event; 2], time: Time, wanted: String) {
        let [from, to] = ends.map(|event| self.instance.describe(event));
        self.report(rule, format!("{name}: from {from} to {to} there are {time} s, but there must be {wanted}"));
    }

    fn link(&mut self, rule: &Rule, link: &Link) {
        let Some(time) = time_between(self.schedule, &link.from, &link.to) else { return };
        let short = link.min.filter(|&min| time < min).map(|min| format!("at least {min} s"));
        let long = link.max.filter(|&max| time > max).map(|max| format!("at most {max} s"));
        if let Some(wanted) = short.or(long) {
            self.report_time("link", rule.label(), [&link.from, &link.to], time, wanted);
        }
    }

    pub(super) fn separation(&mut self, name: &str, Separation { a, b, after_a, after_b }: &Separation) {
        if let Some(time) = time_between(self.schedule, a, b).filter(|&time| time < *after_a && time > -after_b) {
            let wanted = format!("at least {after_a} s, or {after_b} s the other way");
            self.report_time("separation", name, [a, b], time, wanted);
        }
    }

    /// The seconds that a member covers, as disjoint periods in order.
    fn cover(&self, member: &[Stay]) -> Vec<(Time, Time)> {
        let period = |stay: &Stay| {
            let at = self.schedule.position_of(stay)?;
            Some((self.schedule.trains[stay.train][at].enter, self.schedule.leave(stay.train, at)?))
        };
        let mut periods: Vec<(Time, Time)> = member.iter().filter_map(period).filter(|(a, b)| a < b).collect();
        periods.sort_unstable();
        let mut cover: Vec<(Time, Time)> = Vec::new();
        for (from, until) in periods {
            match cover.last_mut() {
                Some(last) if from <= last.1 => last.1 = last.1.max(until),
                _ => cover.push((from, until)),
            }
        }
        cover
    }

    fn group(&mut self, name: &str, group: &Group) {
        let covers: Vec<_> = group.members.iter().map(|member| self.cover(member)).collect();
        if let Some(other) = covers.iter().position(|cover| *cover != covers[0]) {
            let (first, differing) = (&covers[0], &covers[other]);
            self.report("group", format!("{name}: member 1 covers {first:?}, but member {} {differing:?}", other + 1));
        }
    }

    fn order(&mut self, order: &Order, on: &[Vec<Occupation>]) {
        for resource in order.resource.map_or(0..on.len(), |resource| resource..resource + 1) {
            let of = |train: usize| on[resource].iter().filter(move |occupation| occupation.train == train);
            if of(order.first).any(|first| of(order.second).any(|second| second.start < first.start)) {
                let (first, second) = (self.name(order.first), self.name(order.second));
                let place = &self.instance.resources[resource].name;
                self.report("order", format!("train {first} must use {place} before train {second}"));
            }
        }
    }

    fn end_of(&self, stay: &Stay) -> Option<Moment> {
        let next = self.schedule.position_of(stay)? + 1;
        self.schedule.trains[stay.train].get(next).map(|step| (step.enter, step.rank, stay.train, next))
    }

    fn kept_platform(&mut self, rule: &Rule, kept: &KeptPlatform) {
        let Some((freed, departure)) = self.end_of(&kept.arriving).zip(self.end_of(&kept.departing)) else { return };
        if freed < departure {
            let (demand, freed) = (rule.describe(self.instance), freed.0);
            self.report("platform", format!("{demand}; it gives the track up at {freed}, before that"));
        }
    }

    fn requirement(&mut self, rule: &Rule, Requirement { when, one_of }: &Requirement) {
        let is_made = |stay: &Stay| self.schedule.position_of(stay).is_some();
        if is_made(when) && !one_of.iter().any(is_made) {
            self.report("requirement", rule.describe(self.instance));
        }
    }
}
