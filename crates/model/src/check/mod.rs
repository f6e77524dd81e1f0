//! The independent checker: it replays a schedule step by step and shares no code with the engine.

mod resources;
mod rules;
mod stations;

use std::fmt;

use crate::{Instance, Schedule};
pub(crate) use rules::breaks_link;

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// A short stable name for the kind of rule: `route`, `window`, `duration`, `resource`, `closure`, `link`,
    /// `separation`, `group`, `order`, `following`, `platform` or `requirement`.
    pub rule: &'static str,
    /// What is wrong, with names and times.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Verifies a schedule against a valid instance. A rule with a price may be broken; [`Schedule::cost`] counts that.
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
        checker.rules(&occupations);
        checker.stations();
    }
    if checker.found.is_empty() { Ok(()) } else { Err(checker.found) }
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
            } else if steps.last().is_some_and(|step| !train.visits[step.visit].next.is_empty()) {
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
}
