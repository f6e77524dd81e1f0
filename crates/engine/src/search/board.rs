//! A plan as a queue on each resource, with times that follow every change and a log to undo it.
//!
//! A leg can be lifted: it keeps its place in its train, but holds nothing. The keys are always the earliest that the
//! queues allow, so they are also an order in which all events can happen.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use railsat_model::Cost;

use crate::{
    plan::Plan,
    problem::{ClaimId, EventId, FOREVER, LegId, NONE, Problem},
    timing::{Key, after, key_at, seconds},
};

enum Undo {
    Time { event: EventId, key: Key, cost: Cost },
    Route { event: EventId, taken: LegId, entry: LegId },
    Placed(ClaimId),
    Lifted(ClaimId, usize),
}

pub struct Board<'a> {
    pub problem: &'a Problem,
    pub plan: Plan,
    /// For each event, the leg that leads to it.
    pub entry: Vec<LegId>,
    pub total: Cost,
    /// For each resource, its placed claims in order.
    pub queues: Vec<Vec<ClaimId>>,
    /// For each placed claim, its neighbours in the queue.
    pub ahead: Vec<ClaimId>,
    pub behind: Vec<ClaimId>,
    placed: Vec<bool>,
    costs: Vec<Cost>,
    /// Events that stay no sooner than this for the length of a move.
    pinned: Vec<(EventId, Key)>,
    stale: BinaryHeap<Reverse<(Key, u32)>>,
    is_stale: Vec<bool>,
    log: Vec<Undo>,
    pub work: u64,
}

impl<'a> Board<'a> {
    /// The plan's routes and times, with every leg lifted.
    pub fn lifted(problem: &'a Problem, plan: Plan) -> Self {
        let (events, claims) = (problem.events.len(), problem.claims.len());
        let (mut entry, mut costs) = (vec![NONE; events], vec![0; events]);
        for (event, &leg) in plan.taken.iter().enumerate().filter(|&(_, &leg)| leg != NONE) {
            entry[problem.legs[leg].to] = leg;
            costs[event] = problem.cost(leg, plan.time(event));
        }
        Self {
            problem,
            plan,
            entry,
            total: problem.constant + costs.iter().sum::<Cost>(),
            queues: vec![Vec::new(); problem.resources],
            ahead: vec![NONE; claims],
            behind: vec![NONE; claims],
            placed: vec![false; claims],
            costs,
            pinned: Vec::new(),
            stale: BinaryHeap::new(),
            is_stale: vec![false; events],
            log: Vec::new(),
            work: 0,
        }
    }

    /// The routes and orders of a feasible plan.
    pub fn with_plan(problem: &'a Problem, plan: &Plan) -> Self {
        let mut board = Self::lifted(problem, plan.clone());
        for (id, claim) in problem.claims.iter().enumerate().filter(|(_, claim)| plan.takes(problem, claim.leg)) {
            board.queues[claim.resource].push(id);
            board.placed[id] = true;
        }
        for queue in &mut board.queues {
            queue.sort_unstable_by_key(|&claim| plan.keys[problem.claims[claim].start]);
            for pair in queue.windows(2) {
                (board.behind[pair[0]], board.ahead[pair[1]]) = (pair[1], pair[0]);
            }
        }
        board.retime_all();
        board
    }

    /// Brings every event to its earliest time, and commits.
    pub fn retime_all(&mut self) {
        for event in 0..self.problem.events.len() {
            if self.is_on_route(event) && self.earliest(event) != self.plan.keys[event] {
                self.touch(event);
            }
        }
        self.retime(Cost::MAX);
        self.commit();
    }

    fn is_on_route(&self, event: EventId) -> bool {
        self.plan.taken[event] != NONE || self.entry[event] != NONE
    }

    /// Where a claim that starts at `key` belongs in a queue.
    pub fn position(&self, resource: usize, key: Key) -> usize {
        self.queues[resource].partition_point(|&claim| self.plan.keys[self.problem.claims[claim].start] <= key)
    }

    /// When the train of the placed claim `last` has freed its resource. Its claims just before may last longer.
    pub fn free_at(&self, mut last: ClaimId) -> Key {
        let claims = &self.problem.claims;
        let (train, mut key) = (claims[last].train, Key::MIN);
        while last != NONE && claims[last].train == train {
            key = key.max(self.plan.free_at(&claims[last]));
            last = self.ahead[last];
        }
        key
    }

    /// The first claim of another train behind a placed claim.
    pub fn follower(&self, claim: ClaimId) -> ClaimId {
        let claims = &self.problem.claims;
        let mut next = self.behind[claim];
        while next != NONE && claims[next].train == claims[claim].train {
            next = self.behind[next];
        }
        next
    }

    /// The earliest key of an event if no other train were in the way there.
    pub fn ready(&self, event: EventId) -> Key {
        let (entry, taken, legs) = (self.entry[event], self.plan.taken[event], &self.problem.legs);
        let window = key_at(if taken == NONE { -FOREVER } else { legs[taken].earliest });
        if entry == NONE { window } else { window.max(after(self.plan.keys[legs[entry].from], legs[entry].duration)) }
    }

    /// The other trains' claims just ahead of the leg that leaves an event.
    pub fn blockers(&self, event: EventId) -> impl Iterator<Item = ClaimId> + '_ {
        let (taken, problem) = (self.plan.taken[event], self.problem);
        let own = if taken == NONE { 0..0 } else { problem.legs[taken].claims.clone() };
        own.filter_map(move |claim| {
            let ahead = self.ahead[claim];
            (ahead != NONE && problem.claims[ahead].train != problem.claims[claim].train).then_some(ahead)
        })
    }

    fn earliest(&self, event: EventId) -> Key {
        let pins = self.pinned.iter().filter(|pin| pin.0 == event).map(|pin| pin.1);
        self.blockers(event).map(|claim| self.free_at(claim)).chain(pins).fold(self.ready(event), Key::max)
    }

    fn touch(&mut self, event: EventId) {
        if !std::mem::replace(&mut self.is_stale[event], true) {
            self.stale.push(Reverse((self.plan.keys[event], event as u32)));
        }
    }

    fn touch_follower(&mut self, claim: ClaimId) {
        let follower = self.follower(claim);
        if follower != NONE {
            self.touch(self.problem.claims[follower].start);
        }
    }

    fn set_time(&mut self, event: EventId, key: Key) {
        let (leg, old) = (self.plan.taken[event], self.costs[event]);
        self.log.push(Undo::Time { event, key: self.plan.keys[event], cost: old });
        self.plan.keys[event] = key;
        if !self.problem.events[event].terms.is_empty() {
            self.costs[event] = if leg == NONE { 0 } else { self.problem.cost(leg, seconds(key)) };
            self.total += self.costs[event] - old;
        }
    }

    /// Spreads the changes so far, in the order of the old keys, so that most events are timed once.
    /// Returns `false` on a missed window, a deadlock, or a total above `ceiling`; the caller must then roll back.
    pub fn retime(&mut self, ceiling: Cost) -> bool {
        let problem = self.problem;
        // Only a deadlock goes on for this long.
        let give_up = self.work + 400 * problem.events.len() as u64;
        while let Some(Reverse((_, event))) = self.stale.pop() {
            let event = event as usize;
            self.is_stale[event] = false;
            self.work += 6;
            let (key, old) = (self.earliest(event), self.plan.keys[event]);
            if key == old || !self.is_on_route(event) {
                continue;
            }
            self.set_time(event, key);
            let (entry, taken) = (self.entry[event], self.plan.taken[event]);
            let missed =
                seconds(key) > if taken == NONE { FOREVER / 2 } else { problem.legs[taken].latest.min(FOREVER / 2) };
            if key > old && (missed || self.total > ceiling || self.work > give_up) {
                return false;
            }
            if entry != NONE && problem.legs[entry].blocking {
                problem.legs[entry].claims.clone().for_each(|claim| self.touch_follower(claim));
            }
            if taken != NONE {
                self.touch(problem.legs[taken].to);
                if !problem.legs[taken].blocking {
                    problem.legs[taken].claims.clone().for_each(|claim| self.touch_follower(claim));
                }
            }
        }
        self.total <= ceiling
    }

    fn link(&mut self, claim: ClaimId, position: usize) {
        let queue = &mut self.queues[self.problem.claims[claim].resource];
        let ahead = position.checked_sub(1).map_or(NONE, |before| queue[before]);
        let behind = queue.get(position).copied().unwrap_or(NONE);
        queue.insert(position, claim);
        self.placed[claim] = true;
        self.join(ahead, claim);
        self.join(claim, behind);
    }

    fn unlink(&mut self, claim: ClaimId) -> usize {
        let queue = &mut self.queues[self.problem.claims[claim].resource];
        let position = queue.iter().position(|&other| other == claim).expect("a placed claim is in its queue");
        queue.remove(position);
        self.join(self.ahead[claim], self.behind[claim]);
        (self.placed[claim], self.ahead[claim], self.behind[claim]) = (false, NONE, NONE);
        position
    }

    fn join(&mut self, ahead: ClaimId, behind: ClaimId) {
        if ahead != NONE {
            self.behind[ahead] = behind;
        }
        if behind != NONE {
            self.ahead[behind] = ahead;
        }
    }

    /// Lifts the legs between two events on a train's route.
    pub fn lift(&mut self, span: Range<EventId>) {
        let mut event = span.start;
        while event < span.end {
            let leg = &self.problem.legs[self.plan.taken[event]];
            for claim in leg.claims.clone() {
                if self.placed[claim] {
                    self.touch(event);
                    self.touch_follower(claim);
                    if self.behind[claim] != NONE {
                        self.touch(self.problem.claims[self.behind[claim]].start);
                    }
                    let position = self.unlink(claim);
                    self.log.push(Undo::Lifted(claim, position));
                    self.work += 6;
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
            let next = problem.legs[self.plan.taken[event]].to;
            self.set_route(event, NONE, if event == span.start { self.entry[event] } else { NONE });
            self.set_time(event, self.plan.keys[event]);
            event = next;
        }
        let mut entry = self.entry[span.start];
        for &(id, key) in path {
            let leg = &problem.legs[id];
            self.set_route(leg.from, id, entry);
            self.set_time(leg.from, key);
            for claim in leg.claims.clone() {
                self.link(claim, self.position(problem.claims[claim].resource, key));
                self.log.push(Undo::Placed(claim));
                self.work += 10;
            }
            entry = id;
        }
        self.set_route(span.end, self.plan.taken[span.end], entry);
        let before = Some(self.entry[span.start]).filter(|&leg| leg != NONE);
        for id in path.iter().map(|step| step.0).chain(before) {
            self.touch(problem.legs[id].to);
            problem.legs[id].claims.clone().for_each(|claim| self.touch_follower(claim));
        }
        self.touch(span.start);
    }

    fn set_route(&mut self, event: EventId, taken: LegId, entry: LegId) {
        self.log.push(Undo::Route { event, taken: self.plan.taken[event], entry: self.entry[event] });
        (self.plan.taken[event], self.entry[event]) = (taken, entry);
    }

    /// Keeps an event from moving earlier until [`Board::unpin`].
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
            self.is_stale[event as usize] = false;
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

    /// All of a train, as a span for [`Board::lift`] and [`Board::place`].
    pub fn whole(&self, train: usize) -> Range<EventId> {
        let events = &self.problem.trains[train].events;
        events.start..events.end - 1
    }

    /// The first event after the legs that have a deadline from the start: where the train already stands.
    pub fn standing_until(&self, train: usize) -> EventId {
        let mut legs = self.plan.path(self.problem, train).map(|leg| &self.problem.legs[leg]);
        legs.find(|leg| leg.latest >= FOREVER).map_or(self.whole(train).end, |leg| leg.from)
    }

    /// The cost of the legs between two events.
    pub fn cost_between(&self, span: Range<EventId>) -> Cost {
        self.costs[span].iter().sum()
    }
}
