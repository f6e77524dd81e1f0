//! Keeps the times of a queued plan the earliest that its queues and rules allow.

use super::{QueuedPlan, Undo, WORK_AN_EVENT};
use crate::{
    ids::{ClaimId, EventId, IdRange},
    units::{Cost, FOREVER, HORIZON, Key},
};

/// Only in a deadlock does an event get later this often in one pass.
const MOST_RISES: u32 = 40;
/// Only rules that contradict each other take this many passes.
const MOST_PASSES: usize = 200;

impl QueuedPlan<'_> {
    /// Brings every event to its earliest time, and commits. If the queues deadlock, nothing changes.
    pub fn retime_all(&mut self) -> bool {
        for event in self.problem.events.indices() {
            if self.is_on_route(event) && self.earliest(event) != self.plan.keys[event] {
                self.touch(event);
            }
            self.note_for_rules(event);
        }
        let is_timed = self.retime(Cost::MAX);
        self.conclude(is_timed)
    }

    /// Spreads the changes so far. Returns `false` on a missed window, a deadlock, a rule that cannot be kept, or a
    /// total above `ceiling`; the caller must then roll back.
    pub fn retime(&mut self, ceiling: Cost) -> bool {
        for pass in 0..MOST_PASSES {
            if !(self.spread(ceiling, pass == 0) && self.enforce_rules()) {
                return false;
            }
            if self.stale.is_empty() {
                return self.total <= ceiling;
            }
        }
        false
    }

    /// One pass over the stale events, in the order of their old keys, so that most are timed once.
    fn spread(&mut self, ceiling: Cost, is_first: bool) -> bool {
        self.pass = self.pass.wrapping_add(1);
        while let Some(event) = self.stale.pop() {
            self.work += WORK_AN_EVENT;
            if is_first {
                self.drop_floors_from(event);
            }
            let (key, old) = (self.earliest(event), self.plan.keys[event]);
            if key == old || !self.is_on_route(event) {
                continue;
            }
            self.set_time(event, key);
            let latest = self.plan.taken[event].map_or(HORIZON, |leg| self.problem.legs[leg].latest.min(HORIZON));
            if key > old && (key.time() > latest || self.total > ceiling || self.count_rise(event) > MOST_RISES) {
                return false;
            }
            self.touch_dependants(event, key.max(old));
        }
        true
    }

    fn count_rise(&mut self, event: EventId) -> u32 {
        let (pass, count) = &mut self.rises[event];
        (*count, *pass) = (if *pass == self.pass { *count + 1 } else { 1 }, self.pass);
        *count
    }

    /// Touches what an event holds up, or held up before it moved. `latest` is the later of its two keys.
    fn touch_dependants(&mut self, event: EventId, latest: Key) {
        let problem = self.problem;
        if let Some(entry) = self.entry[event].filter(|&leg| problem.legs[leg].blocking) {
            problem.legs[entry].claims.ids().for_each(|claim| self.touch_close_follower(claim, latest));
        }
        if let Some(leg) = self.plan.taken[event].map(|leg| &problem.legs[leg]) {
            if latest.after(leg.duration) >= self.plan.keys[leg.to] {
                self.touch(leg.to);
            }
            let counts_from_start = |&claim: &ClaimId| !leg.blocking || problem.claims[claim].convoy.is_some();
            if !leg.blocking || problem.has_convoys {
                leg.claims.ids().filter(counts_from_start).for_each(|claim| self.touch_close_follower(claim, latest));
            }
        }
        self.touch_tied(event);
    }

    /// When the train of the placed claim `last` has freed its resource. Its claims just before may last longer.
    pub fn free_at(&self, last: ClaimId) -> Key {
        let claims = &self.problem.claims;
        let run = std::iter::successors(Some(last), |&claim| self.ahead[claim]);
        let own = run.take_while(|&claim| claims[claim].train == claims[last].train);
        own.map(|claim| self.plan.free_at(&claims[claim])).fold(Key::MIN, Key::max)
    }

    /// The earliest key of an event if no other train were in the way there.
    pub fn ready(&self, event: EventId) -> Key {
        let legs = &self.problem.legs;
        let window = Key::at(self.plan.taken[event].map_or(-FOREVER, |leg| legs[leg].earliest));
        self.entry[event].map_or(window, |leg| window.max(self.plan.keys[legs[leg].from].after(legs[leg].duration)))
    }

    /// The other trains' claims just ahead of the leg that leaves an event, each with the key that it allows.
    pub fn blockers(&self, event: EventId) -> impl Iterator<Item = (ClaimId, Key)> + '_ {
        let claims = &self.problem.claims;
        let own = self.plan.taken[event].map(|leg| self.problem.legs[leg].claims.clone()).unwrap_or_default();
        own.ids().filter_map(move |own| {
            let ahead = self.leader(own)?;
            let following = claims[own].following(&claims[ahead]);
            Some((
                ahead,
                following.map_or_else(|| self.free_at(ahead), |time| self.plan.keys[claims[ahead].start].after(time)),
            ))
        })
    }

    /// The claims that the leg into an event follows on a shared track, each with the key at which it may end.
    pub fn followed(&self, event: EventId) -> impl Iterator<Item = (ClaimId, Key)> + '_ {
        let (claims, entry) = (&self.problem.claims, self.entry[event].filter(|_| self.problem.has_convoys));
        entry.map(|leg| self.problem.legs[leg].claims.clone()).unwrap_or_default().ids().filter_map(move |own| {
            let ahead = self.leader(own)?;
            Some((ahead, self.plan.keys[claims[ahead].end].after(claims[own].following(&claims[ahead])?)))
        })
    }

    fn earliest(&self, event: EventId) -> Key {
        let pins = self.pinned.iter().filter(|pin| pin.0 == event).map(|pin| pin.1);
        let mut key = self.blockers(event).map(|(_, key)| key).chain(pins).fold(self.ready(event), Key::max);
        if self.problem.has_rules() {
            key = self.followed(event).map(|(_, key)| key).fold(key.max(self.earliest_by_rules(event)), Key::max);
        }
        key
    }

    pub(super) fn touch(&mut self, event: EventId) {
        self.stale.insert(event, self.plan.keys[event]);
    }

    /// Touches the events of a claim that depend on the one ahead of it.
    pub(super) fn touch_claim(&mut self, claim: ClaimId) {
        let claim = &self.problem.claims[claim];
        self.touch(claim.start);
        if claim.convoy.is_some() {
            self.touch(claim.end);
        }
    }

    pub(super) fn touch_follower(&mut self, claim: ClaimId) {
        if let Some(follower) = self.follower(claim) {
            self.touch_claim(follower);
        }
    }

    /// Leaves out a follower that would have time to spare even if the claim ended at `end`, as most do.
    fn touch_close_follower(&mut self, claim: ClaimId, end: Key) {
        let claims = &self.problem.claims;
        if let Some(follower) = self.follower(claim)
            && (claims[claim].convoy.is_some()
                || end.after(claims[claim].length) >= self.plan.keys[claims[follower].start])
        {
            self.touch_claim(follower);
        }
    }

    pub(super) fn set_time(&mut self, event: EventId, key: Key) {
        let (leg, old) = (self.plan.taken[event], self.costs[event]);
        self.log.push(Undo::Time { event, key: self.plan.keys[event], cost: old });
        self.plan.keys[event] = key;
        if !self.problem.events[event].terms.is_empty() {
            self.costs[event] = leg.map_or(Cost::ZERO, |leg| self.problem.cost(leg, key.time()));
            self.total += self.costs[event] - old;
        }
    }
}
