//! A plan as a queue on each resource, with times that follow every change and a log to undo it.
//!
//! A leg can be lifted: it keeps its place in its train, but holds nothing. The keys are always the earliest that the
//! queues allow, so they are also an order in which all events can happen.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use crate::{
    ids::{ClaimId, EventId, IdRange, IndexVec, LegId, ResourceId, TrainId, filled},
    plan::Plan,
    problem::{Leg, Problem},
    units::{Cost, FOREVER, HORIZON, Key},
};

/// The work of timing or lifting one event, and of placing one claim.
const WORK_AN_EVENT: u64 = 6;
const WORK_A_PLACING: u64 = 10;
/// Only a deadlock takes this much work for each event to time.
const WORK_OF_A_DEADLOCK: u64 = 400;

enum Undo {
    Time { event: EventId, key: Key, cost: Cost },
    Route { event: EventId, taken: Option<LegId>, entry: Option<LegId> },
    Placed(ClaimId),
    Lifted(ClaimId, usize),
}

pub struct QueuedPlan<'a> {
    pub problem: &'a Problem,
    pub plan: Plan,
    /// For each event, the leg that leads to it.
    pub entry: IndexVec<EventId, Option<LegId>>,
    pub total: Cost,
    /// For each resource, its placed claims in order.
    pub queues: IndexVec<ResourceId, Vec<ClaimId>>,
    /// For each placed claim, its neighbours in the queue.
    pub ahead: IndexVec<ClaimId, Option<ClaimId>>,
    pub behind: IndexVec<ClaimId, Option<ClaimId>>,
    placed: IndexVec<ClaimId, bool>,
    costs: IndexVec<EventId, Cost>,
    /// Events that stay no sooner than this for the length of a move.
    pinned: Vec<(EventId, Key)>,
    stale: BinaryHeap<Reverse<(Key, EventId)>>,
    is_stale: IndexVec<EventId, bool>,
    log: Vec<Undo>,
    pub work: u64,
}

impl<'a> QueuedPlan<'a> {
    /// The plan's routes and times, with every leg lifted.
    pub fn lifted(problem: &'a Problem, plan: Plan) -> Self {
        let (events, claims) = (problem.events.len(), problem.claims.len());
        let (mut entry, mut costs) = (filled(None, events), filled(Cost::ZERO, events));
        for leg in plan.legs() {
            let event = problem.legs[leg].from;
            entry[problem.legs[leg].to] = Some(leg);
            costs[event] = problem.cost(leg, plan.time(event));
        }
        Self {
            problem,
            plan,
            entry,
            total: problem.constant + costs.iter().copied().sum::<Cost>(),
            queues: filled(Vec::new(), problem.resources),
            ahead: filled(None, claims),
            behind: filled(None, claims),
            placed: filled(false, claims),
            costs,
            pinned: Vec::new(),
            stale: BinaryHeap::new(),
            is_stale: filled(false, events),
            log: Vec::new(),
            work: 0,
        }
    }

    /// The routes and orders of a feasible plan.
    pub fn with_plan(problem: &'a Problem, plan: &Plan) -> Self {
        let mut queued = Self::lifted(problem, plan.clone());
        for (id, claim) in problem.claims.iter_enumerated().filter(|(_, claim)| plan.takes(problem, claim.leg)) {
            queued.queues[claim.resource].push(id);
            queued.placed[id] = true;
        }
        for queue in &mut queued.queues {
            queue.sort_unstable_by_key(|&claim| plan.keys[problem.claims[claim].start]);
            for pair in queue.windows(2) {
                (queued.behind[pair[0]], queued.ahead[pair[1]]) = (Some(pair[1]), Some(pair[0]));
            }
        }
        queued.retime_all();
        queued
    }

    /// Brings every event to its earliest time, and commits.
    pub fn retime_all(&mut self) {
        for event in self.problem.events.indices() {
            if self.is_on_route(event) && self.earliest(event) != self.plan.keys[event] {
                self.touch(event);
            }
        }
        self.retime(Cost::MAX);
        self.commit();
    }

    fn is_on_route(&self, event: EventId) -> bool {
        self.plan.taken[event].is_some() || self.entry[event].is_some()
    }

    /// The leg that leaves an event of a route, which must not be the train's last.
    pub fn leg_from(&self, event: EventId) -> &'a Leg {
        &self.problem.legs[self.plan.taken[event].expect("a route goes on until the train's last event")]
    }

    /// Where a claim that starts at `key` belongs in a queue.
    pub fn position(&self, resource: ResourceId, key: Key) -> usize {
        self.queues[resource].partition_point(|&claim| self.plan.keys[self.problem.claims[claim].start] <= key)
    }

    /// When the train of the placed claim `last` has freed its resource. Its claims just before may last longer.
    pub fn free_at(&self, last: ClaimId) -> Key {
        let claims = &self.problem.claims;
        let run = std::iter::successors(Some(last), |&claim| self.ahead[claim]);
        let own = run.take_while(|&claim| claims[claim].train == claims[last].train);
        own.map(|claim| self.plan.free_at(&claims[claim])).fold(Key::MIN, Key::max)
    }

    /// The first claim of another train behind a placed claim.
    pub fn follower(&self, claim: ClaimId) -> Option<ClaimId> {
        let claims = &self.problem.claims;
        let mut behind = std::iter::successors(self.behind[claim], |&next| self.behind[next]);
        behind.find(|&next| claims[next].train != claims[claim].train)
    }

    /// The earliest key of an event if no other train were in the way there.
    pub fn ready(&self, event: EventId) -> Key {
        let legs = &self.problem.legs;
        let window = Key::at(self.plan.taken[event].map_or(-FOREVER, |leg| legs[leg].earliest));
        self.entry[event].map_or(window, |leg| window.max(self.plan.keys[legs[leg].from].after(legs[leg].duration)))
    }

    /// The other trains' claims just ahead of the leg that leaves an event.
    pub fn blockers(&self, event: EventId) -> impl Iterator<Item = ClaimId> + '_ {
        let problem = self.problem;
        let own = self.plan.taken[event].map(|leg| problem.legs[leg].claims.clone()).unwrap_or_default();
        let train = problem.events[event].train;
        own.ids().filter_map(move |claim| self.ahead[claim].filter(|&ahead| problem.claims[ahead].train != train))
    }

    fn earliest(&self, event: EventId) -> Key {
        let pins = self.pinned.iter().filter(|pin| pin.0 == event).map(|pin| pin.1);
        self.blockers(event).map(|claim| self.free_at(claim)).chain(pins).fold(self.ready(event), Key::max)
    }

    fn touch(&mut self, event: EventId) {
        if !std::mem::replace(&mut self.is_stale[event], true) {
            self.stale.push(Reverse((self.plan.keys[event], event)));
        }
    }

    fn touch_follower(&mut self, claim: ClaimId) {
        if let Some(follower) = self.follower(claim) {
            self.touch(self.problem.claims[follower].start);
        }
    }

    fn set_time(&mut self, event: EventId, key: Key) {
        let (leg, old) = (self.plan.taken[event], self.costs[event]);
        self.log.push(Undo::Time { event, key: self.plan.keys[event], cost: old });
        self.plan.keys[event] = key;
        if !self.problem.events[event].terms.is_empty() {
            self.costs[event] = leg.map_or(Cost::ZERO, |leg| self.problem.cost(leg, key.time()));
            self.total += self.costs[event] - old;
        }
    }

    /// Spreads the changes so far, in the order of the old keys, so that most events are timed once.
    /// Returns `false` on a missed window, a deadlock, or a total above `ceiling`; the caller must then roll back.
    pub fn retime(&mut self, ceiling: Cost) -> bool {
        let problem = self.problem;

        let give_up = self.work + WORK_OF_A_DEADLOCK * problem.events.len() as u64;
        while let Some(Reverse((_, event))) = self.stale.pop() {
            self.is_stale[event] = false;
            self.work += WORK_AN_EVENT;
            let (key, old) = (self.earliest(event), self.plan.keys[event]);
            if key == old || !self.is_on_route(event) {
                continue;
            }
            self.set_time(event, key);
            let (entry, taken) = (self.entry[event], self.plan.taken[event]);
            let missed = key.time() > taken.map_or(HORIZON, |leg| problem.legs[leg].latest.min(HORIZON));
            if key > old && (missed || self.total > ceiling || self.work > give_up) {
                return false;
            }
            if let Some(entry) = entry.filter(|&leg| problem.legs[leg].blocking) {
                problem.legs[entry].claims.ids().for_each(|claim| self.touch_follower(claim));
            }
            if let Some(taken) = taken {
                self.touch(problem.legs[taken].to);
                if !problem.legs[taken].blocking {
                    problem.legs[taken].claims.ids().for_each(|claim| self.touch_follower(claim));
                }
            }
        }
        self.total <= ceiling
    }

    fn link(&mut self, claim: ClaimId, position: usize) {
        let queue = &mut self.queues[self.problem.claims[claim].resource];
        let ahead = position.checked_sub(1).map(|before| queue[before]);
        let behind = queue.get(position).copied();
        queue.insert(position, claim);
        self.placed[claim] = true;
        self.join(ahead, Some(claim));
        self.join(Some(claim), behind);
    }

    fn unlink(&mut self, claim: ClaimId) -> usize {
        let queue = &mut self.queues[self.problem.claims[claim].resource];
        let position = queue.iter().position(|&other| other == claim).expect("a placed claim is in its queue");
        queue.remove(position);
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
            for claim in leg.claims.ids() {
                if self.placed[claim] {
                    self.touch(event);
                    self.touch_follower(claim);
                    if let Some(behind) = self.behind[claim] {
                        self.touch(self.problem.claims[behind].start);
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
    }

    /// Keeps an event from moving earlier until [`QueuedPlan::unpin`].
    pub fn pin(&mut self, event: EventId) {
        self.pinned.push((event, self.plan.keys[event]));
    }

    pub fn unpin(&mut self) {
        while let Some((event, _)) = self.pinned.pop() {
            self.touch(event);
        }
    }

    pub fn commit(&mut self) {
        self.log.clear();
    }

    /// Goes back to the last commit.
    pub fn roll_back(&mut self) {
        self.pinned.clear();
        for Reverse((_, event)) in self.stale.drain() {
            self.is_stale[event] = false;
        }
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
            }
        }
    }

    /// All of a train, as a span for [`QueuedPlan::lift`] and [`QueuedPlan::place`].
    pub fn whole(&self, train: TrainId) -> Range<EventId> {
        let events = &self.problem.trains[train].events;
        events.start..events.end - 1
    }

    /// The first event after the legs that have a deadline from the start: where the train already stands.
    pub fn standing_until(&self, train: TrainId) -> EventId {
        let mut legs = self.plan.path(self.problem, train).map(|leg| &self.problem.legs[leg]);
        legs.find(|leg| leg.latest >= FOREVER).map_or(self.whole(train).end, |leg| leg.from)
    }

    /// The cost of the legs between two events.
    pub fn cost_between(&self, span: Range<EventId>) -> Cost {
        self.costs[span].iter().copied().sum()
    }
}
