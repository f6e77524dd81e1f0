//! The independent checker: it replays a schedule step by step and shares no code with the engine.

use std::fmt;

use crate::{Event, Instance, Schedule, Stay, Time};

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// A short stable name for the kind of rule: `route`, `window`, `duration`, `resource`, `closure`, `link`,
    /// `separation`, `group` or `order`.
    pub rule: &'static str,
    /// What is wrong, with names and times.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Verifies a schedule against a valid instance.
///
/// # Errors
/// With each broken rule. If a path is not a path of its train, only such faults are listed.
pub fn check(instance: &Instance, schedule: &Schedule) -> Result<(), Vec<Violation>> {
    let mut checker = Checker { instance, schedule, found: Vec::new() };
    checker.routes();
    if checker.found.is_empty() {
        checker.times();
        let occupations = checker.occupations();
        checker.exclusion(&occupations);
        checker.closures(&occupations);
        checker.orders(&occupations);
        checker.links();
        checker.separations();
        checker.groups();
    }
    if checker.found.is_empty() { Ok(()) } else { Err(checker.found) }
}

/// A step's place in the sequence of all steps.
type Moment = (Time, u32, usize, usize);

struct Occupation {
    train: usize,
    start: Moment,
    /// `None` on a last visit.
    end: Option<Moment>,
    release_time: Time,
}

impl Occupation {
    /// The first second at which others may enter.
    fn free_at(&self) -> Time {
        self.end.map_or(Time::MAX, |end| end.0.saturating_add(self.release_time))
    }

    fn precedes(&self, other: &Occupation) -> bool {
        self.end.is_some_and(|end| end < other.start) && self.free_at() <= other.start.0
    }
}

struct Checker<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    found: Vec<Violation>,
}

impl<'a> Checker<'a> {
    fn report(&mut self, rule: &'static str, message: String) {
        self.found.push(Violation { rule, message });
    }

    fn name(&self, train: usize) -> &'a str {
        &self.instance.trains[train].name
    }

    fn routes(&mut self) {
        let (given, wanted) = (self.schedule.trains.len(), self.instance.trains.len());
        if given != wanted {
            return self.report("route", format!("the schedule has {given} trains, the instance {wanted}"));
        }
        for (train, steps) in self.instance.trains.iter().zip(&self.schedule.trains) {
            let leads = |from: usize, to: usize| train.visits.get(from).is_some_and(|visit| visit.next.contains(&to));
            let fault = if steps.first().is_none_or(|step| step.visit != 0) {
                "does not start with its first visit"
            } else if !steps.windows(2).all(|pair| leads(pair[0].visit, pair[1].visit)) {
                "leaves its possible routes"
            } else if steps.last().is_some_and(|step| step.visit + 1 != train.visits.len()) {
                "does not reach its last visit"
            } else {
                continue;
            };
            self.report("route", format!("train {} {fault}", train.name));
        }
    }

    fn times(&mut self) {
        let instance = self.instance;
        for (index, (train, steps)) in instance.trains.iter().zip(&self.schedule.trains).enumerate() {
            for (at, step) in steps.iter().enumerate() {
                let visit = &train.visits[step.visit];
                let mut fault = |rule: &'static str, verb: &str, rest: String| {
                    self.report(
                        rule,
                        format!("train {} {verb} {} {rest}", train.name, instance.place(index, step.visit)),
                    );
                };
                let enter = step.enter;
                if let Some(earliest) = visit.earliest.filter(|&t| enter < t) {
                    fault("window", "enters", format!("at {enter}, before its earliest time {earliest}"));
                }
                if let Some(latest) = visit.latest.filter(|&t| enter > t) {
                    fault("window", "enters", format!("at {enter}, after its latest time {latest}"));
                }
                let Some(next) = steps.get(at + 1) else { continue };
                let spent = next.enter.saturating_sub(enter);
                if spent < visit.min_duration {
                    fault("duration", "leaves", format!("after {spent} s, but needs {} s", visit.min_duration));
                } else if let Some(max) = visit.max_duration.filter(|&max| spent > max) {
                    fault("duration", "leaves", format!("after {spent} s, but may take only {max} s"));
                } else if spent == 0 && next.rank < step.rank {
                    fault("duration", "leaves", format!("before it enters, within the second {enter}"));
                }
            }
        }
    }

    /// For each resource, its occupations in the order in which they start.
    fn occupations(&self) -> Vec<Vec<Occupation>> {
        let mut on: Vec<Vec<Occupation>> = self.instance.resources.iter().map(|_| Vec::new()).collect();
        for (train, steps) in self.schedule.trains.iter().enumerate() {
            let moment = |at: usize| (steps[at].enter, steps[at].rank, train, at);
            for (at, step) in steps.iter().enumerate() {
                let (start, end) = (moment(at), (at + 1 < steps.len()).then(|| moment(at + 1)));
                for hold in &self.instance.trains[train].visits[step.visit].uses {
                    on[hold.resource].push(Occupation { train, start, end, release_time: hold.release_time });
                }
            }
        }
        on.iter_mut().for_each(|list| list.sort_unstable_by_key(|occupation| occupation.start));
        on
    }

    fn exclusion(&mut self, on: &[Vec<Occupation>]) {
        let same = (0..on.len()).map(|resource| (resource, resource));
        let different = self.instance.conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        for (held, taken) in same.chain(different) {
            for first in &on[held] {
                let later = &on[taken][on[taken].partition_point(|other| other.start <= first.start)..];
                // The list is in order of starts, so once one keeps clear of `first`, all the rest do.
                for second in later.iter().take_while(|second| !first.precedes(second)) {
                    if second.train != first.train {
                        self.clash(first, held, second, taken);
                    }
                }
            }
        }
    }

    fn clash(&mut self, first: &Occupation, held: usize, second: &Occupation, taken: usize) {
        let (holder, taker, time) = (self.name(first.train), self.name(second.train), second.start.0);
        let (held, taken) = (&self.instance.resources[held].name, &self.instance.resources[taken].name);
        let cause = match first.end {
            None => format!("train {holder} holds {held} for good"),
            Some(end) if end.0 > time => format!("train {holder} holds {held} until {}", end.0),
            Some(_) if first.free_at() > time => {
                format!("{held} is not released by train {holder} until {}", first.free_at())
            }
            Some(_) => format!("train {holder} leaves {held} only later in that second (trains cannot swap places)"),
        };
        self.report("resource", format!("train {taker} enters {taken} at {time}, but {cause}"));
    }

    fn closures(&mut self, on: &[Vec<Occupation>]) {
        for (resource, occupations) in self.instance.resources.iter().zip(on) {
            for closed in resource.merged_closures() {
                for inside in occupations.iter().filter(|o| o.start.0 < closed.until && o.free_at() > closed.from) {
                    let (train, from, until) = (self.name(inside.train), closed.from, closed.until);
                    self.report(
                        "closure",
                        format!("train {train} is on {}, closed from {from} to {until}", resource.name),
                    );
                }
            }
        }
    }

    fn orders(&mut self, on: &[Vec<Occupation>]) {
        for order in &self.instance.orders {
            for resource in order.resource.map_or(0..on.len(), |resource| resource..resource + 1) {
                let of = |train: usize| on[resource].iter().filter(move |occupation| occupation.train == train);
                if of(order.first).any(|first| of(order.second).any(|second| second.start < first.start)) {
                    let (first, second) = (self.name(order.first), self.name(order.second));
                    let place = &self.instance.resources[resource].name;
                    self.report("order", format!("train {first} must use {place} before train {second}"));
                }
            }
        }
    }

    fn gap(&self, from: &Event, to: &Event) -> Option<Time> {
        Some(self.schedule.time_of(to)?.saturating_sub(self.schedule.time_of(from)?))
    }

    fn report_gap(&mut self, rule: &'static str, name: &Option<String>, ends: [&Event; 2], gap: Time, wanted: String) {
        let [from, to] = ends.map(|event| self.instance.describe(event));
        let name = name.as_deref().unwrap_or(rule);
        self.report(rule, format!("{name}: from {from} to {to} there are {gap} s, but there must be {wanted}"));
    }

    fn links(&mut self) {
        for link in &self.instance.links {
            let Some(gap) = self.gap(&link.from, &link.to) else { continue };
            let short = link.min.filter(|&min| gap < min).map(|min| format!("at least {min} s"));
            let long = link.max.filter(|&max| gap > max).map(|max| format!("at most {max} s"));
            if let Some(wanted) = short.or(long) {
                self.report_gap("link", &link.name, [&link.from, &link.to], gap, wanted);
            }
        }
    }

    fn separations(&mut self) {
        for rule in self.instance.all_separations() {
            if let Some(gap) = self.gap(&rule.a, &rule.b).filter(|&gap| gap < rule.after_a && gap > -rule.after_b) {
                let wanted = format!("at least {} s, or {} s the other way", rule.after_a, rule.after_b);
                self.report_gap("separation", &rule.name, [&rule.a, &rule.b], gap, wanted);
            }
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

    fn groups(&mut self) {
        for (index, group) in self.instance.groups.iter().enumerate() {
            let covers: Vec<_> = group.members.iter().map(|member| self.cover(member)).collect();
            if let Some(other) = covers.iter().position(|cover| *cover != covers[0]) {
                let name = group.name.clone().unwrap_or_else(|| format!("group {}", index + 1));
                let (first, differing) = (&covers[0], &covers[other]);
                self.report(
                    "group",
                    format!("{name}: member 1 covers {first:?}, but member {} {differing:?}", other + 1),
                );
            }
        }
    }
}
