//! Offers cancellations and short turns, and pairs the units that they set free with the trains that need one.

use super::{
    draft::Draft,
    markers::Ground,
    scope::{Scope, TAKERS},
    units::Unit,
};
use crate::Time;

/// In a narrow scope, a unit is not offered to a train that would have to wait longer than this for it.
const LONGEST_WAIT: Time = 20 * 60;

/// A train that could start at one of its calls with a unit that is not its own.
#[derive(Clone, Copy)]
struct Taker {
    train: usize,
    call: usize,
    price: Time,
}

impl Draft<'_> {
    pub fn offer_cancellations(&mut self, scope: &Scope) {
        for (train, choices) in scope.trains.iter().enumerate() {
            let is_open = choices.may_be_cancelled && !self.routes[train].has_started && !self.is_cancelled(train);
            if let Some(price) = self.allowed(train).cancel.seconds().filter(|_| is_open) {
                self.add_cancel(train, Ground::Choice(price));
            }
        }
    }

    pub fn offer_short_turns(&mut self, scope: &Scope) {
        let (mut takers, price) = (Vec::new(), |draft: &Self, train: usize| draft.allowed(train).short_turn.seconds());
        for (train, choices) in scope.trains.iter().enumerate() {
            let Some(price) = price(self, train) else { continue };
            choices.ends.iter().for_each(|&call| _ = self.add_end(train, call, None, Ground::Choice(price)));
            if !self.routes[train].has_started {
                takers.extend(choices.starts.iter().map(|&call| Taker { train, call, price }));
            }
        }
        let units = self.units_that_end_early();
        let mut parts = Vec::new();
        for (train, choices) in scope.trains.iter().enumerate() {
            let Some(price) = price(self, train) else { continue };
            let has_unit = |draft: &Self, call: usize| {
                let station = draft.routes[train].calls[call].station;
                units.iter().any(|&unit| unit.giver != train && draft.station_of(unit) == station)
            };
            let starts: Vec<usize> = choices.starts.iter().copied().filter(|&call| has_unit(self, call)).collect();
            if let Some((part, calls)) = self.offer_second_part(train, choices, &starts, price) {
                takers.extend(calls.into_iter().map(|call| Taker { train: part, call, price }));
                parts.push((train, part));
            }
        }
        units.into_iter().for_each(|unit| self.offer_unit(unit, &takers, scope));
        parts.into_iter().for_each(|(train, part)| self.tie_second_part(train, part));
    }

    /// Offers the units that stand free at a station to the trains there whose own unit may not come.
    pub fn offer_other_units(&mut self, scope: &Scope) {
        let needs_unit = |&train: &usize| {
            let (route, allowed) = (&self.routes[train], self.allowed(train));
            let mut before = self.previous_trips(train).filter(|&it| self.train(it).second_part_of().is_none());
            before.next().is_some_and(|previous| !self.failures(previous).is_empty() && before.next().is_none())
                && route.calls.first().is_some_and(|call| call.is_origin && !call.is_destination)
                && !route.has_started
                && !self.is_cancelled(train)
                && self.train(train).second_part_of().is_none()
                && (allowed.cancel.seconds().is_some()
                    || allowed.short_turn.seconds().is_some()
                    || self.may_lose_unit(train))
        };
        let takers: Vec<Taker> =
            (0..self.routes.len()).filter(needs_unit).map(|train| Taker { train, call: 0, price: 0 }).collect();
        if takers.is_empty() {
            return;
        }
        let mut units = self.units_that_end_early();
        for giver in (0..self.routes.len()).filter(|&train| self.train(train).second_part_of().is_none()) {
            let route = &self.routes[giver];
            let (Some(first), Some(last)) = (route.calls.first(), route.calls.last()) else { continue };
            let may_stay = !self.cancels(giver).is_empty() || !self.starts(giver, true).is_empty();
            if first.is_origin && may_stay && !route.has_started {
                units.push(Unit { giver, call: 0 });
            }
            let is_spare = self.next_trips(giver).next().is_none()
                && !self.is_cancelled(giver)
                && self.stated_end(giver).is_none();
            let stays_for_good = last.stages.start + 1 == route.stages.len()
                && self.holds_any(giver, route.arrival(route.calls.len() - 1));
            let can_give = !route.is_over && route.entered <= last.stages.start + 1 && !stays_for_good;
            if last.is_destination && !last.is_origin && is_spare && can_give {
                units.push(Unit { giver, call: route.calls.len() - 1 });
            }
        }
        units.into_iter().for_each(|unit| self.offer_unit(unit, &takers, scope));
    }

    fn holds_any(&self, train: usize, visits: &[usize]) -> bool {
        visits.iter().any(|&at| !self.train(train).visits[at].uses.is_empty())
    }

    /// Whether a measure, and not a fact, may keep its unit away.
    fn may_lose_unit(&self, train: usize) -> bool {
        self.previous_trips(train).any(|previous| {
            let is_choice = |&at: &usize| self.train(previous).visits[at].branch.as_ref().is_some_and(|it| !it.is_fact);
            self.failures(previous).iter().any(is_choice)
        })
    }

    fn units_that_end_early(&self) -> Vec<Unit> {
        let mut units = Vec::new();
        for (giver, route) in self.routes.iter().enumerate().filter(|(_, route)| !route.is_over) {
            if !self.failures(giver).is_empty() {
                let calls = (0..route.calls.len()).filter(|&call| !self.ends_at(giver, call).is_empty());
                units.extend(calls.map(|call| Unit { giver, call }));
            }
        }
        units
    }

    fn offer_unit(&mut self, unit: Unit, takers: &[Taker], scope: &Scope) {
        let departure = |it: &Taker| self.routes[it.train].departure(self.train(it.train), it.call);
        let fits = |it: &&Taker| {
            self.routes[it.train].calls[it.call].station == self.station_of(unit)
                && self.planned_name(it.train) != self.planned_name(unit.giver)
        };
        let mut chosen: Vec<Taker> = takers.iter().filter(fits).copied().collect();
        if scope.is_narrow {
            // A train and its second part are one departure.
            let is_likely =
                |it: &Taker| departure(it) >= self.ready_at(unit) - LONGEST_WAIT && self.goes_back(unit, it);
            let mut times: Vec<Time> = chosen.iter().filter(|it| is_likely(it)).map(departure).collect();
            times.sort_unstable();
            times.dedup();
            times.truncate(TAKERS);
            let next = |train: &usize| self.next_trips(*train).next();
            let own_trips: Vec<usize> = std::iter::successors(next(&unit.giver), next).take(TAKERS).collect();
            chosen.retain(|it| own_trips.contains(&it.train) || (is_likely(it) && times.contains(&departure(it))));
        }
        for Taker { train, call, price } in chosen {
            self.add_hand_over(unit, train, call, Ground::Choice(price));
        }
    }

    /// Whether a train that starts part-way goes anywhere but on along the way of the one that ended.
    fn goes_back(&self, unit: Unit, taker: &Taker) -> bool {
        let next_station = |train: usize, call: usize| self.routes[train].calls.get(call + 1).map(|next| next.station);
        self.routes[taker.train].calls[taker.call].is_origin
            || next_station(unit.giver, unit.call) != next_station(taker.train, taker.call)
    }
}
