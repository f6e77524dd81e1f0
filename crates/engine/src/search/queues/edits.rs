//! Lifting and placing legs, and taking a move back.

use std::ops::Range;

use super::{QueuedPlan, WORK_AN_EVENT, rules::Decision};
use crate::{
    ids::{ChoiceId, ClaimId, EventId, IdRange, LegId},
    problem::Claim,
    units::{Cost, Key},
};

/// The work of placing one claim.
const WORK_A_PLACING: u64 = 10;

/// What something was before a change.
pub enum Undo {
    Time { event: EventId, key: Key, cost: Cost },
    Route { event: EventId, taken: Option<LegId>, entry: Option<LegId> },
    Placed(ClaimId),
    Lifted(ClaimId, usize),
    LiftToggled(EventId),
    Floor(EventId, Key),
    Decision(ChoiceId, Decision),
}

impl QueuedPlan<'_> {
    pub(super) fn link(&mut self, claim: ClaimId, position: usize) {
        let Claim { resource, start, .. } = self.problem.claims[claim];
        self.starts[resource].insert(position, start);
        let queue = &mut self.queues[resource];
        let ahead = position.checked_sub(1).map(|before| queue[before]);
        let behind = queue.get(position).copied();
        queue.insert(position, claim);
        self.placed[claim] = true;
        self.join(ahead, Some(claim));
        self.join(Some(claim), behind);
    }

    fn unlink(&mut self, claim: ClaimId) -> usize {
        let Claim { resource, start, .. } = self.problem.claims[claim];
        // The keys tell where it is, except in the middle of a move.
        let likely = self.position(resource, self.plan.keys[start].previous());
        let queue = &mut self.queues[resource];
        let position = if queue.get(likely) == Some(&claim) {
            Some(likely)
        } else {
            queue.iter().position(|&other| other == claim)
        };
        let position = position.expect("a placed claim is in its queue");
        queue.remove(position);
        self.starts[resource].remove(position);
        self.join(self.ahead[claim], self.behind[claim]);
        (self.placed[claim], self.ahead[claim], self.behind[claim]) = (false, None, None);
        position
    }

    fn join(&mut self, ahead: Option<ClaimId>, behind: Option<ClaimId>) {
        if let Some(ahead) = ahead {
            self.behind[ahead] = behind;
        }
        if let Some(behind) = behind {
            self.ahead[behind] = ahead;
        }
    }

    /// Lifts the legs between two events on a train's route.
    pub fn lift(&mut self, span: Range<EventId>) {
        let mut event = span.start;
        while event < span.end {
            let leg = self.leg_from(event);
            self.set_lifted(event, true);
            for claim in leg.claims.ids() {
                if self.placed[claim] {
                    self.touch_claim(claim);
                    self.touch_follower(claim);
                    if let Some(behind) = self.behind[claim] {
                        self.touch_claim(behind);
                    }
                    let position = self.unlink(claim);
                    self.log.push(Undo::Lifted(claim, position));
                    self.work += WORK_AN_EVENT;
                }
            }
            event = leg.to;
        }
    }

    /// Replaces the lifted legs between two events by `path`. Each leg comes with the key after which it is queued.
    pub fn place(&mut self, span: Range<EventId>, path: &[(LegId, Key)]) {
        let problem = self.problem;
        let mut event = span.start;
        while event < span.end {
            let next = self.leg_from(event).to;
            self.set_route(event, None, self.entry[event].filter(|_| event == span.start));
            self.set_time(event, self.plan.keys[event]);
            self.set_lifted(event, false);
            event = next;
        }
        let mut entry = self.entry[span.start];
        for &(id, key) in path {
            let leg = &problem.legs[id];
            self.set_route(leg.from, Some(id), entry);
            self.set_time(leg.from, key);
            for claim in leg.claims.ids() {
                self.link(claim, self.position(problem.claims[claim].resource, key));
                self.log.push(Undo::Placed(claim));
                self.work += WORK_A_PLACING;
            }
            entry = Some(id);
        }
        self.set_route(span.end, self.plan.taken[span.end], entry);
        let before = self.entry[span.start];
        for id in path.iter().map(|step| step.0).chain(before) {
            self.touch(problem.legs[id].to);
            problem.legs[id].claims.ids().for_each(|claim| self.touch_follower(claim));
        }
        self.touch(span.start);
    }

    fn set_route(&mut self, event: EventId, taken: Option<LegId>, entry: Option<LegId>) {
        self.log.push(Undo::Route { event, taken: self.plan.taken[event], entry: self.entry[event] });
        (self.plan.taken[event], self.entry[event]) = (taken, entry);
        self.touch_tied(event);
    }

    fn set_lifted(&mut self, event: EventId, is_lifted: bool) {
        if self.problem.has_rules() && self.is_lifted[event] != is_lifted {
            self.log.push(Undo::LiftToggled(event));
            self.toggle_lifted(event);
            self.reopen_choices(event);
        }
    }

    fn toggle_lifted(&mut self, event: EventId) {
        self.is_lifted[event] ^= true;
        let count = &mut self.lifted_legs[self.problem.events[event].train];
        *count = if self.is_lifted[event] { *count + 1 } else { *count - 1 };
    }

    /// Keeps an event from being sooner than `key` until [`QueuedPlan::unpin`].
    pub fn pin(&mut self, event: EventId, key: Key) {
        self.pinned.push((event, key));
        self.touch(event);
    }

    pub fn unpin(&mut self) {
        while let Some((event, _)) = self.pinned.pop() {
            self.touch(event);
        }
    }

    /// Commits or rolls back, and returns which.
    pub fn conclude(&mut self, is_kept: bool) -> bool {
        if is_kept {
            self.commit()
        } else {
            self.roll_back()
        }
        is_kept
    }

    pub(super) fn commit(&mut self) {
        self.log.clear();
    }

    /// Goes back to the last commit.
    fn roll_back(&mut self) {
        self.pinned.clear();
        self.unchecked.clear();
        self.stale.clear();
        self.work += self.log.len() as u64;
        while let Some(undo) = self.log.pop() {
            match undo {
                Undo::Time { event, key, cost } => {
                    self.total += cost - self.costs[event];
                    (self.plan.keys[event], self.costs[event]) = (key, cost);
                }
                Undo::Route { event, taken, entry } => (self.plan.taken[event], self.entry[event]) = (taken, entry),
                Undo::Placed(claim) => _ = self.unlink(claim),
                Undo::Lifted(claim, position) => self.link(claim, position),
                Undo::LiftToggled(event) => self.toggle_lifted(event),
                Undo::Floor(event, floor) => self.floors[event] = floor,
                Undo::Decision(id, decision) => self.set_decision(id, decision),
            }
        }
    }
}
