//! Keeps units real: every train that runs has one, and none is used twice.

use super::{
    BranchKind,
    draft::{Draft, Turnaround},
    markers::{Ground, plain},
};
use crate::{KeptPlatform, Link, Purpose, RuleKind, Side, Stay, Time, Use};

/// A unit that may become free.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Unit {
    /// The train that has it.
    pub giver: usize,
    /// At its origin, the giver leaves it unused. At its destination, it has no further trip. Elsewhere it ends early.
    pub call: usize,
}

impl Draft<'_> {
    pub fn station_of(&self, unit: Unit) -> usize {
        self.routes[unit.giver].calls[unit.call].station
    }

    /// When the unit could leave at the earliest, if it met no other train.
    pub fn ready_at(&self, unit: Unit) -> Time {
        let route = &self.routes[unit.giver];
        let turn = if route.calls[unit.call].is_origin { 0 } else { self.turn_time(self.station_of(unit)) };
        route.soonest(route.arrival(unit.call)) + turn
    }

    /// Lets `taker` start at a call with `unit`. Gives the markers by which it does.
    pub fn add_hand_over(&mut self, unit: Unit, taker: usize, call: usize, ground: Ground) -> Vec<usize> {
        let (from, station) = (self.routes[unit.giver].calls[unit.call].clone(), self.station_of(unit));
        let has_ended = !from.is_origin && !from.is_destination;
        let (starts, is_new) = self.add_starts(Some(unit.giver), taker, call, has_ended, ground);
        let give = Stay::of(unit.giver, self.add_give(unit, taker));
        if !is_new {
            return starts;
        }
        let start = Stay { train: taker, visits: starts.clone() };
        let place = &self.instance().stations[station].name;
        let name =
            format!("train {} takes the unit of {} at {place}", self.train(taker).name, self.train(unit.giver).name);
        let route = &self.routes[unit.giver];
        let [arrival, stop] = [route.arrival(unit.call), route.stop(unit.call)]
            .map(|visits| Stay { train: unit.giver, visits: visits.to_vec() });
        // A unit that is left unused is free when its own train would have started, if it has come by then.
        let brought = self.turnarounds.iter().filter(|it| it.departing.train == unit.giver);
        let waits = match from.is_origin {
            true => brought.map(|it| (it.arriving.enter(), it.least)).chain([(give.enter(), 0)]).collect(),
            false => vec![(arrival.enter(), self.turn_time(station))],
        };
        for (there, least) in waits {
            let link = Link { purpose: Purpose::Turnaround, ..Link::new(there, start.leave(), Some(least), None) };
            self.add_rule(&name, RuleKind::Link(link));
        }
        if has_ended && stop.visits.iter().any(|&at| !self.train(unit.giver).visits[at].uses.is_empty()) {
            self.add_rule(&name, RuleKind::KeptPlatform(KeptPlatform { arriving: stop, departing: start.clone() }));
        }
        self.bind_departure(&start, call);
        self.require(&format!("train {} needs a unit", self.train(taker).name), start, vec![give]);
        starts
    }

    /// A unit that has just ended early is held on its track by the giver. Any other comes to a track from a siding.
    pub fn add_starts(
        &mut self,
        giver: Option<usize>,
        taker: usize,
        call: usize,
        has_ended: bool,
        ground: Ground,
    ) -> (Vec<usize>, bool) {
        let (fork, route) = (self.fork(taker), &self.routes[taker]);
        let at = route.calls[call].clone();
        let skips = if at.is_origin { at.stages.end..at.stages.end } else { 0..at.stages.end };
        let branch =
            ground.branch(BranchKind::Start { unit_of: giver.map(|giver| self.train(giver).name.clone()) }, skips);
        let (departure, onward) = (route.departure(self.train(taker), call), self.successors(taker, route.stop(call)));
        let (mut starts, mut any_is_new) = (Vec::new(), false);
        for uses in if has_ended { vec![Vec::new()] } else { self.tracks_to_start_on(taker, call) } {
            let (start, is_new) = self.marker(taker, branch.clone(), Some(at.station), uses);
            if is_new {
                let visit = &mut self.editor.visits(taker)[start];
                (visit.earliest, visit.next) = (visit.earliest.max(Some(departure)), onward.clone());
            }
            self.editor.connect(taker, fork, start);
            starts.push(start);
            any_is_new |= is_new;
        }
        (starts, any_is_new)
    }

    fn tracks_to_start_on(&self, train: usize, call: usize) -> Vec<Vec<Use>> {
        let route = &self.routes[train];
        let station = &self.instance().stations[route.calls[call].station];
        let mut holds: Vec<Vec<Use>> =
            route.stop(call).iter().map(|&at| self.train(train).visits[at].uses.clone()).collect();
        holds.dedup();
        if holds.iter().all(Vec::is_empty) && !station.tracks.is_empty() {
            return station.tracks.iter().map(|&track| vec![Use::exclusive(track, station.headway)]).collect();
        }
        holds
    }

    fn add_give(&mut self, Unit { giver, call }: Unit, taker: usize) -> usize {
        let (from, kind) =
            (self.routes[giver].calls[call].clone(), BranchKind::GiveUnit { to: self.train(taker).name.clone() });
        let (position, before) = match from {
            _ if from.is_origin => (0, vec![self.fork(giver)]),
            _ if from.is_destination => (from.stages.start + 1, self.routes[giver].arrival(call).to_vec()),
            _ => (from.stages.end, self.ends_at(giver, call)),
        };
        let station = Some(from.station).filter(|_| !from.is_origin);
        if from.is_destination && position == self.routes[giver].stages.len() {
            let (exit, _) = self.marker(giver, plain(BranchKind::Exit, position), station, Vec::new());
            before.iter().for_each(|&stop| self.editor.connect(giver, stop, exit));
        }
        let (give, _) = self.marker(giver, plain(kind, position), station, Vec::new());
        before.iter().for_each(|&at| self.editor.connect(giver, at, give));

        give
    }

    /// Connections and separations that bind a train's departure from a call do so too if it starts there.
    pub fn bind_departure(&mut self, start: &Stay, call: usize) {
        let stop = self.routes[start.train].stop(call);
        for rule in &mut self.editor.instance.rules {
            let events = match &mut rule.kind {
                RuleKind::Link(link) if link.purpose != Purpose::Turnaround => [&mut link.from, &mut link.to],
                RuleKind::Separation(rule) => [&mut rule.a, &mut rule.b],
                _ => continue,
            };
            let is_standing = stop.iter().any(|&at| self.routes[start.train].is_past[at]);
            for event in events.into_iter().filter(|it| it.side == Side::Leave && it.stay.train == start.train) {
                if !is_standing
                    && !event.stay.visits.contains(&start.visits[0])
                    && event.stay.visits.iter().any(|visit| stop.contains(visit))
                {
                    event.stay.visits.extend(&start.visits);
                }
            }
        }
    }

    /// Ties the trips of each unit together, once all branches are there.
    pub fn tie_units(&mut self) {
        for train in 0..self.routes.len() {
            let instead = [self.cancels(train), self.starts(train, true)].concat();
            for give in self.gives_at_origin(train) {
                instead.iter().for_each(|&at| self.editor.connect(train, give, at));
            }
        }
        for turnaround in self.turnarounds.clone() {
            let (giver, taker) = (turnaround.arriving.train, turnaround.departing.train);
            if self.train(giver).second_part_of().is_none() && !self.routes[taker].has_started {
                self.tie(&turnaround);
            }
        }
    }

    fn gives_at_origin(&self, train: usize) -> Vec<usize> {
        let visits = &self.train(train).visits;
        let is_give = |at: &usize| matches!(visits[*at].branch_kind(), Some(BranchKind::GiveUnit { .. }));
        (0..visits.len()).filter(is_give).filter(|&at| visits[at].station.is_none()).collect()
    }

    /// The markers by which a train fails to bring its unit to its last stop.
    pub fn failures(&self, train: usize) -> Vec<usize> {
        self.markers(train, |kind| matches!(kind, BranchKind::Cancel | BranchKind::End { is_resumed: false }))
    }

    fn tie(&mut self, Turnaround { arriving, departing, .. }: &Turnaround) {
        let (giver, taker) = (arriving.train, departing.train);
        let may_fail = self
            .train(giver)
            .visits
            .iter()
            .any(|visit| matches!(visit.branch_kind(), Some(BranchKind::Cancel | BranchKind::End { .. })));
        if !may_fail {
            return;
        }
        let (giver_name, taker_name) = (self.train(giver).name.clone(), self.train(taker).name.clone());
        let is_same =
            |it: &&Turnaround| it.departing.train == taker && self.planned_name(it.arriving.train) == giver_name;
        let arrivals: Vec<Stay> = self.turnarounds.iter().filter(is_same).map(|it| it.arriving.clone()).collect();
        let route = &self.routes[taker];
        let origin = route.calls.first().filter(|call| call.is_origin && !call.is_destination);
        let is_at_origin =
            origin.is_some_and(|call| route.stages[call.stages.clone()].concat().contains(&departing.visits[0]));
        // A train may stand at its first stop before its unit is there; it is leaving that needs one.
        let leaving = if is_at_origin { self.successors(taker, route.stop(0)) } else { departing.visits.clone() };
        let [leaving, with_other_unit, passing_on] = [leaving, self.starts(taker, false), self.gives_at_origin(taker)]
            .map(|visits| Stay { train: taker, visits });
        let name = format!("train {taker_name} needs the unit of {giver_name}");
        self.require(&name, leaving, [arrivals.clone(), vec![with_other_unit.clone()]].concat());
        self.require(&name, passing_on, arrivals);
        let name = format!("train {taker_name} takes another unit only if that of {giver_name} does not come");
        self.require(&name, with_other_unit, vec![Stay { train: giver, visits: self.failures(giver) }]);
    }
}
