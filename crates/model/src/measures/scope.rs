//! Which trains are offered a cancellation or a short turn, and where: those near a disturbance in place and time.

use std::collections::BTreeSet;

use super::{Setting, draft::Draft};
use crate::{Period, Station, Time};

/// An instance with no more trains and calls than these is offered every choice.
const FEW_TRAINS: usize = 8;
const FEW_CALLS: usize = 64;
/// A train is near a closure if, running alone, it would be there from this long before it until this long after.
const BEFORE_CLOSURE: Time = 10 * 60;
const AFTER_CLOSURE: Time = 30 * 60;
/// A train is disturbed by a delay of this much.
const LATE: Time = 10 * 60;
/// How many turning stations are offered on each side of a closure, and before a late train's last stop.
const STATIONS: usize = 2;
/// How many trains a unit is offered to, besides its own later trips.
pub(super) const TAKERS: usize = 4;

/// The choices of each train.
pub(super) struct Scope {
    pub trains: Vec<Choices>,
    /// Whether some choices that the measures allow are left out.
    pub is_narrow: bool,
}

#[derive(Clone, Default)]
pub(super) struct Choices {
    pub may_be_cancelled: bool,
    /// The calls where it may end early, and where it may start part-way.
    pub ends: BTreeSet<usize>,
    pub starts: BTreeSet<usize>,
    /// The last call before the first closure in its way.
    pub blocked_after: Option<usize>,
}

impl Scope {
    pub fn of(draft: &Draft) -> Self {
        let is_planned = |train: &usize| draft.train(*train).second_part_of().is_none();
        let planned: Vec<usize> = (0..draft.routes.len()).filter(is_planned).collect();
        let calls: usize = planned.iter().map(|&train| draft.routes[train].calls.len()).sum();
        let is_narrow = planned.len() > FEW_TRAINS || calls > FEW_CALLS;
        let mut scope = Self { trains: vec![Choices::default(); draft.routes.len()], is_narrow };
        if draft.instance().measures.allows_any() {
            planned.iter().for_each(|&train| {
                scope.trains[train] = Choices::of(draft, train, is_narrow).before_closures(draft, train)
            });
            scope.follow_units(draft);
        }
        // Where nothing stands out as the disturbance, any train may be part of it.
        let is_aimless = scope.trains.iter().all(|choices| !choices.may_be_cancelled);
        planned.iter().for_each(|&train| scope.trains[train].may_be_cancelled |= is_aimless);
        scope
    }

    /// A disturbed train takes its unit's trip before and its trip after with it.
    fn follow_units(&mut self, draft: &Draft) {
        let own = self.trains.clone();
        for turnaround in &draft.turnarounds {
            let (before, after) = (turnaround.arriving.train, turnaround.departing.train);
            if [before, after].iter().any(|&train| draft.train(train).second_part_of().is_some()) {
                continue;
            }
            self.trains[before].may_be_cancelled |= own[after].may_be_cancelled;
            self.trains[after].may_be_cancelled |= own[before].may_be_cancelled;
            let stations: Vec<usize> =
                own[before].ends.iter().map(|&at| draft.routes[before].calls[at].station).collect();
            let is_there = |&call: &usize| stations.contains(&draft.routes[after].calls[call].station);
            self.trains[after].starts.extend(turning_calls(draft, after).into_iter().filter(is_there));
        }
    }

    pub fn notes(&self, draft: &Draft) -> Vec<String> {
        let instance = draft.instance();
        let any = |pick: fn(super::Allowed) -> Setting| {
            let mut all = instance.measures.by_train.values().chain([&instance.measures.allowed]);
            all.any(|&allowed| pick(allowed).seconds().is_some())
        };
        let (turns, crosses) =
            (any(|it| it.short_turn), any(|it| it.wrong_track) || !instance.measures.single_line.is_empty());
        let mut notes = Vec::new();
        if turns && instance.stations.iter().all(|station| station.turn == Setting::Unstated) {
            notes.push(format!(
                "Trains are taken to be able to turn at any station, in {} minutes.",
                Station::USUAL_TURN / 60
            ));
        }
        if turns {
            notes.push("A unit that ends early and is not taken over is taken to leave its track for a siding.".into());
        }
        if crosses && instance.sections.is_empty() {
            notes.push("No train can take another track, since the instance has no sections.".into());
        } else if crosses && instance.stations.iter().all(|station| station.crossover == Setting::Unstated) {
            notes.push("Trains are taken to be able to change track at any station, without losing time.".into());
        }
        if self.is_narrow && (turns || any(|it| it.cancel)) {
            notes.push(
                "Only trains near a closure or a delay may be cancelled or turned, and only at the nearest stations. \
                 The bound, and `optimal`, hold among those choices."
                    .into(),
            );
        }
        notes
    }
}

impl Choices {
    /// A train that has sat out a closure goes on. Ending it then would only trade its delay for a lower price.
    fn before_closures(mut self, draft: &Draft, train: usize) -> Self {
        if let Some(&last) = blocked_legs(draft, train, true).last() {
            self.ends.retain(|&call| call <= last);
        }
        self
    }

    fn of(draft: &Draft, train: usize, is_narrow: bool) -> Self {
        let (turning, blocked) = (turning_calls(draft, train), blocked_legs(draft, train, is_narrow));
        let mut choices = Self { blocked_after: blocked.first().copied(), ..Self::default() };
        // Whoever names a train means it.
        if !is_narrow || draft.instance().measures.by_train.contains_key(&draft.train(train).name) {
            let all: BTreeSet<usize> = turning.into_iter().collect();
            return Self { may_be_cancelled: true, ends: all.clone(), starts: all, ..choices };
        }
        for &leg in &blocked {
            choices.ends.extend(turning.iter().rev().filter(|&&call| call <= leg).take(STATIONS));
            choices.starts.extend(turning.iter().filter(|&&call| call > leg).take(STATIONS));
        }
        let (route, visits) = (&draft.routes[train], &draft.train(train).visits);
        let is_late =
            route.stages.iter().any(|it| visits[it[0]].aimed.is_some_and(|at| route.soonest(it) >= at + LATE));
        if is_late && draft.next_trips(train).next().is_some() {
            choices.ends.extend(turning.iter().rev().take(STATIONS));
        }
        // The unit of a train that a fact ends early can serve the trains that come the other way.
        let ends = &draft.instance().measures.ends;
        choices.starts.extend(turning.iter().filter(|&&call| ends.values().any(|&at| at == route.calls[call].station)));
        choices.may_be_cancelled = is_late
            || !blocked.is_empty()
            || (route.calls.is_empty() && is_blocked(draft, train, 0..route.stages.len(), true));
        choices
    }
}

/// The calls on the way where a train could end or start.
fn turning_calls(draft: &Draft, train: usize) -> Vec<usize> {
    let route = &draft.routes[train];
    if draft.allowed(train).short_turn.seconds().is_none() || draft.is_cancelled(train) {
        return Vec::new();
    }
    let is_open = |&at: &usize| {
        let call = &route.calls[at];
        !call.is_origin && !call.is_destination && route.is_before_leaving(at) && draft.can_turn_at(call.station)
    };
    (0..draft.stated_end(train).unwrap_or(route.calls.len())).filter(is_open).collect()
}

/// The calls from which the way to the next one, or that station, is closed.
fn blocked_legs(draft: &Draft, train: usize, is_narrow: bool) -> Vec<usize> {
    let route = &draft.routes[train];
    let is_closed = |&leg: &usize| {
        let stages = route.calls[leg].stages.end..route.calls[leg + 1].stages.end;
        route.is_before_leaving(leg) && is_blocked(draft, train, stages, is_narrow)
    };
    (0..route.calls.len().saturating_sub(1)).filter(is_closed).collect()
}

/// Whether a track of these stages is closed about when the train comes; or, if not `is_narrow`, at any later time.
fn is_blocked(draft: &Draft, train: usize, stages: std::ops::Range<usize>, is_narrow: bool) -> bool {
    let (route, instance) = (&draft.routes[train], draft.instance());
    route.stages[stages].iter().flatten().any(|&at| {
        let visit = &draft.train(train).visits[at];
        let enter = route.starts[at].max(instance.now.unwrap_or(Time::MIN));
        let is_near = |closed: &Period| {
            enter < closed.until + AFTER_CLOSURE
                && (!is_narrow || enter + visit.min_duration > closed.from - BEFORE_CLOSURE)
        };
        visit.uses.iter().any(|hold| instance.resources[hold.resource].closures.iter().any(is_near))
    })
}
