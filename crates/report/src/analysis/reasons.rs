//! Why a train is late: a walk back through the holds to the disturbance.

use std::{
    cell::OnceCell,
    collections::{HashMap, HashSet},
    fmt,
};

use railsat_model::{BranchKind, Instance, Schedule, Time};
use serde::{Deserialize, Serialize};

use super::{
    Account,
    cause::Cause,
    delays::{Target, due, target},
    holds::Wait,
    usage::{At, reached},
};
use crate::words;

/// The chain of trains and resources behind one train's delay. It prints as a few lines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DelayReason {
    /// Whose delay.
    pub train: String,
    /// Seconds late, as in [`delays`](crate::delays).
    pub delay: Time,
    /// From the delay back to the disturbance, which comes last. Empty for a train on time.
    pub chain: Vec<Reason>,
}

/// One link in the chain behind a delay.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reason {
    /// What happens.
    pub kind: ReasonKind,
    /// To whom.
    pub train: String,
    /// Where, with its preposition.
    pub place: String,
    /// When.
    pub time: Time,
    /// The time lost.
    pub seconds: Time,
    /// For a hold, a closure or a conflict in the plan: what the train waits for.
    pub cause: Option<Cause>,
    /// All of this in a sentence.
    pub text: String,
}

/// How time is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReasonKind {
    /// The train waits, because it or the train that it waits for is late already.
    Hold,
    /// Its running and stopping times, on the route that it takes, are longer than planned.
    SlowRun,
    /// It is late from the start.
    LateStart,
    /// The instance keeps it from going on before a time: a reported delay, or a hold by the dispatcher.
    NotBefore,
    /// It waits for a closure to end.
    Closure,
    /// It waits although both trains are on time, or nearly so: the plan has this conflict already.
    PlanConflict,
}

impl fmt::Display for DelayReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = words::harmless(&self.train);
        if self.delay == 0 {
            return write!(f, "Train {name} is on time.");
        }
        write!(f, "Train {name} is {} late. From the delay back to its cause:", words::span(self.delay))?;
        self.chain.iter().try_for_each(|reason| write!(f, "\n  - {}", reason.text))
    }
}

impl Account {
    /// Why the train with this index is late, in the schedule that this is the account of.
    ///
    /// Where a late train waits for another late train, the chain follows the later of the two.
    ///
    /// # Panics
    /// If there is no such train.
    pub fn delay_reason(&self, instance: &Instance, schedule: &Schedule, train: usize) -> DelayReason {
        Tracer::new(instance, schedule, &self.waits).trace(train)
    }
}

pub struct Tracer<'a> {
    instance: &'a Instance,
    schedule: &'a Schedule,
    /// The holds that put off a step, in time order.
    waits: HashMap<At, Vec<&'a Wait>>,
    /// When each step would be made undisturbed, for the trains that a chain has come to.
    due: Vec<OnceCell<Vec<Time>>>,
}

impl<'a> Tracer<'a> {
    pub fn new(instance: &'a Instance, schedule: &'a Schedule, all: &'a [Wait]) -> Self {
        let mut waits: HashMap<At, Vec<&Wait>> = HashMap::new();
        all.iter().for_each(|wait| waits.entry(wait.at).or_default().push(wait));
        Self { instance, schedule, waits, due: vec![OnceCell::new(); instance.trains.len()] }
    }

    pub fn trace(&self, train: usize) -> DelayReason {
        let Target { position, delay, .. } = target(&self.instance.trains[train], &self.schedule.trains[train]);
        let mut chain = Vec::new();
        let mut next = (delay > 0).then_some((At { train, position }, self.late(At { train, position })));
        // Links with a maximum lead forward in time, so the walk could come round again.
        let mut seen = HashSet::new();
        while let Some((at, late)) = next {
            let start = self.stretch_start(at);
            if !seen.insert(start) {
                break;
            }
            let inherited = self.late(start).max(0);
            if late > inherited {
                chain.push(self.slow_run(start, late - inherited));
            }
            next = if inherited > 0 { self.explain(start, &mut chain) } else { None };
        }
        DelayReason { train: self.instance.trains[train].name.clone(), delay, chain }
    }

    /// Whether the step's train takes no measure.
    fn is_as_planned(&self, at: At) -> bool {
        let visits = &self.instance.trains[at.train].visits;
        let mut branches = self.schedule.trains[at.train].iter().filter_map(|step| visits[step.visit].branch_kind());
        branches.all(|kind| *kind == BranchKind::Entrance)
    }

    fn due(&self, At { train, position }: At) -> Time {
        self.due[train].get_or_init(|| due(&self.instance.trains[train], &self.schedule.trains[train]))[position]
    }

    fn late(&self, at: At) -> Time {
        at.step(self.schedule).enter - self.due(at)
    }

    /// Goes back from a step for as long as the train is late and runs as fast as it can.
    fn stretch_start(&self, mut at: At) -> At {
        let (train, path) = (&self.instance.trains[at.train], &self.schedule.trains[at.train]);
        while self.late(at) > 0 && path[at.position].enter == reached(train, path, at.position) {
            at.position -= 1;
        }
        at
    }

    /// Adds why a late step is not made sooner. Returns the step to go on from and how late it is, if any.
    fn explain(&self, at: At, chain: &mut Vec<Reason>) -> Option<(At, Time)> {
        let Some(waits) = self.waits.get(&at) else {
            chain.push(self.window(at, at.step(self.schedule).enter));
            return None;
        };
        let (wait, idle) = (waits[0], &waits[1..]);
        chain.extend(idle.iter().map(|idle| self.held(idle, ReasonKind::Hold)));
        let own = wait.hold.from - self.due(at);
        let other = wait.after.map_or(0, |after| self.late(after));
        let closure = matches!(wait.hold.cause, Cause::Closure { .. });
        let is_inherent = wait.hold.from_timetable && 2 * own.max(other) <= wait.hold.seconds;
        let kind = match wait.after {
            _ if closure => ReasonKind::Closure,
            _ if is_inherent => ReasonKind::PlanConflict,
            Some(after) if own <= 0 && other <= 0 && self.is_as_planned(at) && self.is_as_planned(after) => {
                ReasonKind::PlanConflict
            }
            _ => ReasonKind::Hold,
        };
        chain.push(self.held(wait, kind));
        if is_inherent {
            return None;
        }
        if other > 0 && other >= own {
            return wait.after.map(|after| (after, other));
        }
        if own <= 0 || (closure && own <= wait.hold.seconds) {
            return None;
        }
        if wait.hold.from > reached(&self.instance.trains[at.train], &self.schedule.trains[at.train], at.position) {
            chain.push(self.window(at, wait.hold.from));
            return None;
        }
        Some((At { position: at.position - 1, ..at }, own))
    }

    fn held(&self, wait: &Wait, kind: ReasonKind) -> Reason {
        let hold = wait.hold.clone();
        let note = if kind == ReasonKind::PlanConflict { "; this conflict is in the plan already" } else { "" };
        let (time, seconds, text) = (hold.from, hold.seconds, hold.text + note);
        Reason { kind, train: hold.train, place: hold.place, time, seconds, cause: Some(hold.cause), text }
    }

    /// The step may not be made before `time`.
    fn window(&self, at: At, time: Time) -> Reason {
        let path = &self.schedule.trains[at.train];
        let start = self.instance.trains[at.train].running(path).start;
        let place = words::during(self.instance, at.train, path, at.position.saturating_sub(1).max(start));
        let seconds = time - self.due(at);
        let (late, when) = (words::span(seconds), self.instance.moment(time));
        let (kind, what) = match at.position.saturating_sub(start) {
            0 => (ReasonKind::LateStart, format!("starts {late} late {place}, at {when}")),
            _ => (ReasonKind::NotBefore, format!("has to stay {place} until {when}, {late} late")),
        };
        self.own_reason(kind, at, place, time, seconds, &what)
    }

    fn slow_run(&self, from: At, seconds: Time) -> Reason {
        let place = words::during(self.instance, from.train, &self.schedule.trains[from.train], from.position);
        let time = from.step(self.schedule).enter;
        let (lost, when) = (words::span(seconds), self.instance.moment(time));
        let what = format!("needs {lost} more than planned for its run from {when} {place}");
        self.own_reason(ReasonKind::SlowRun, from, place, time, seconds, &what)
    }

    fn own_reason(&self, kind: ReasonKind, at: At, place: String, time: Time, seconds: Time, what: &str) -> Reason {
        let train = self.instance.trains[at.train].name.clone();
        let text = words::harmless(&format!("train {train} {what}"));
        Reason { kind, train, place, time, seconds, cause: None, text }
    }
}
