//! The past of all trains while it is being corrected: steps that can be put off or brought forward within bounds.

use std::collections::BTreeSet;

use railsat_model::{Instance, Step, Time};

use super::route::{NOT_YET, Slot};

/// A train, and a position in its path.
pub(super) type At = (usize, usize);

/// The step `to` comes at least `gap` after the step `from`.
#[derive(Clone, Copy)]
pub(super) struct Precedence {
    pub from: At,
    pub to: At,
    pub gap: Time,
}

pub(super) struct Timeline<'a> {
    pub base: &'a Instance,
    pub now: Time,
    /// Empty for the trains that have not started.
    pub slots: Vec<Vec<Slot>>,
    /// The trains whose steps have moved since they were last held against the others.
    pub unsettled: BTreeSet<usize>,
}

impl Timeline<'_> {
    fn slot(&self, (train, position): At) -> Option<&Slot> {
        self.slots[train].get(position)
    }

    pub fn time(&self, at: At) -> Time {
        self.slot(at).map_or(NOT_YET, |slot| slot.step.enter)
    }

    pub fn has_happened(&self, at: At) -> bool {
        self.time(at) < NOT_YET
    }

    pub fn moment(&self, at: At) -> (Time, u32, At) {
        (self.time(at), self.slot(at).map_or(0, |slot| slot.step.rank), at)
    }

    pub fn holds(&self, Precedence { from, to, gap }: Precedence) -> bool {
        !self.has_happened(to) || self.time(from) + gap <= self.time(to) && self.moment(from) < self.moment(to)
    }

    /// Whether nothing speaks against putting the step off for as long as need be.
    pub fn is_merely_assumed(&self, at: At) -> bool {
        self.slot(at).is_none_or(|slot| slot.latest == NOT_YET)
    }

    /// Whether it can be made to hold without going against anything that is believed.
    pub fn can_hold(&self, precedence: Precedence) -> bool {
        self.can_hold_from(precedence, |slot| slot.soonest)
    }

    /// Whether it can be made to hold at all. A reported step shows that the way was clear, whatever was believed.
    pub fn may_hold(&self, precedence: Precedence) -> bool {
        let is_fact = self.slot(precedence.to).is_some_and(|slot| slot.is_reported);
        self.can_hold_from(precedence, |slot| if is_fact { slot.possible } else { slot.soonest })
    }

    fn can_hold_from(&self, Precedence { from, to, gap }: Precedence, bound: impl Fn(&Slot) -> Time) -> bool {
        let soonest = self.slot(from).map_or(NOT_YET, |slot| bound(slot).min(slot.step.enter));
        self.is_merely_assumed(to) || soonest + gap <= self.slots[to.0][to.1].latest
    }

    /// Puts off the later step as far as it can be, and brings the earlier one forward by the rest.
    pub fn enforce(&mut self, precedence: Precedence) {
        let Precedence { from, to, gap } = precedence;
        if self.holds(precedence) || !self.may_hold(precedence) {
            return;
        }
        let latest = self.slots[to.0][to.1].latest;
        if latest < NOT_YET && self.time(from) + gap > latest {
            self.bring_forward(from, latest - gap);
        }
        let (time, rank, _) = self.moment(from);
        self.put_off(to, time + gap, if gap == 0 { rank.saturating_add(1) } else { 0 });
    }

    /// The step comes at `time` or later, and within that second no sooner than `rank`.
    pub fn put_off(&mut self, (train, position): At, mut time: Time, mut rank: u32) {
        self.unsettled.insert(train);
        for slot in &mut self.slots[train][position..] {
            let visit = &self.base.trains[train].visits[slot.step.visit];
            time = time.min(slot.latest);
            if time > slot.step.enter {
                let closures = visit.uses.iter().flat_map(|hold| &self.base.resources[hold.resource].closures);
                let is_closed = closures.into_iter().any(|it| it.from < time + visit.min_duration && time < it.until);
                let has_not_happened = slot.latest == NOT_YET && (time >= self.now || is_closed);
                slot.step.enter = if has_not_happened { NOT_YET } else { time };
            }
            slot.soonest = slot.soonest.max(time);
            if slot.step.enter == time {
                slot.step.rank = slot.step.rank.max(rank);
            }
            (time, rank) = ((slot.step.enter + visit.min_duration).min(NOT_YET), slot.step.rank);
        }
    }

    fn bring_forward(&mut self, (train, position): At, mut time: Time) {
        self.unsettled.insert(train);
        let (visits, slots) = (&self.base.trains[train].visits, &mut self.slots[train]);
        for at in (0..=position).rev() {
            let slot = &mut slots[at];
            slot.latest = slot.latest.min(time.max(slot.possible.min(slot.step.enter)));
            (slot.soonest, slot.step.enter) = (slot.soonest.min(slot.latest), slot.step.enter.min(slot.latest));
            let latest = slot.latest;
            time = latest - at.checked_sub(1).map_or(0, |before| visits[slots[before].step.visit].min_duration);
        }
        for at in 1..slots.len() {
            if slots[at].step.enter == slots[at - 1].step.enter {
                slots[at].step.rank = slots[at].step.rank.max(slots[at - 1].step.rank);
            }
        }
    }

    pub fn past(&self, train: usize) -> Vec<Step> {
        self.slots[train].iter().map(|slot| slot.step).take_while(|step| step.enter < NOT_YET).collect()
    }
}
