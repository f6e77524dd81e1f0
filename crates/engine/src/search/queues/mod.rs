//! A plan as a queue on each resource, with times that follow every change and a log to undo it.
//!
//! A leg can be lifted: it keeps its place in its train, but holds nothing. The keys are always the earliest that the
//! queues allow, so they are also an order in which all events can happen.

mod rules;
mod timing;

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use self::rules::Decision;
use super::rule_index::RuleIndex;
use crate::{
    ids::{ChoiceId, ClaimId, EventId, IdRange, IndexVec, LegId, ResourceId, TrainId, filled},
    plan::Plan,
    problem::{Claim, Leg, Problem},
    units::{Cost, FOREVER, Key},
};

/// The work of timing or lifting one event, and of placing one claim.
const WORK_AN_EVENT: u64 = 6;
const WORK_A_PLACING: u64 = 10;

enum Undo {
    Time { event: EventId, key: Key, cost: Cost },
    Route { event: EventId, taken: Option<LegId>, entry: Option<LegId> },
    Placed(ClaimId),
    Lifted(ClaimId, usize),
    LiftToggled(EventId),
    Floor(EventId, Key),
    Decision(ChoiceId, Decision),
}

pub struct QueuedPlan<'a> {
    pub problem: &'a Problem,
    pub rules: &'a RuleIndex<'a>,
    pub plan: Plan,
    /// For each event, the leg that leads to it.
    pub entry: IndexVec<EventId, Option<LegId>>,
    pub total: Cost,
    /// For each resource, its placed claims in order.
    pub queues: IndexVec<ResourceId, Vec<ClaimId>>,
    /// The same, as the claims' first events. Searching by these takes half as many trips to memory.
    starts: IndexVec<ResourceId, Vec<EventId>>,
    /// For each placed claim, its neighbours in the queue.
    pub ahead: IndexVec<ClaimId, Option<ClaimId>>,
    pub behind: IndexVec<ClaimId, Option<ClaimId>>,
    placed: IndexVec<ClaimId, bool>,
    costs: IndexVec<EventId, Cost>,
    /// Events that stay no sooner than this for the length of a move.
    pinned: Vec<(EventId, Key)>,
    stale: BinaryHeap<Reverse<(Key, EventId)>>,
    is_stale: IndexVec<EventId, bool>,
    /// The number of this pass over the stale events, and for each event its last pass and how often it rose then.
    pass: u32,
    rises: IndexVec<EventId, (u32, u32)>,
    /// For each event, whether the leg that leaves it is lifted. It is kept up only if there are rules.
    pub is_lifted: IndexVec<EventId, bool>,
    /// For each train, how many of those events are its own.
    lifted_legs: IndexVec<TrainId, usize>,
    floors: IndexVec<EventId, Key>,
    decisions: IndexVec<ChoiceId, Decision>,
    /// Events whose rules may have been broken.
    unchecked: Vec<EventId>,
    /// Multiplies the estimated cost of keeping a rule that has a price.
    pub impatience: f64,
    log: Vec<Undo>,
    pub work: u64,
}

impl<'a> QueuedPlan<'a> {
    /// The plan's routes and times, with every leg lifted.
    pub fn lifted(problem: &'a Problem, rules: &'a RuleIndex<'a>, plan: Plan) -> Self {
        let (events, claims) = (problem.events.len(), problem.claims.len());
        let (mut entry, mut costs) = (filled(None, events), filled(Cost::ZERO, events));
        for leg in plan.legs() {
            let event = problem.legs[leg].from;
            entry[problem.legs[leg].to] = Some(leg);
            costs[event] = problem.cost(leg, plan.time(event));
        }
        Self {
            problem,
            rules,
            is_lifted: plan.taken.iter().map(Option::is_some).collect(),
            lifted_legs: problem.trains.indices().map(|train| plan.path(problem, train).count()).collect(),
            plan,
            entry,
            total: problem.constant + costs.iter().copied().sum::<Cost>(),
            queues: filled(Vec::new(), problem.resources),
            starts: filled(Vec::new(), problem.resources),
            ahead: filled(None, claims),
            behind: filled(None, claims),
            placed: filled(false, claims),
            costs,
            pinned: Vec::new(),
            stale: BinaryHeap::new(),
            is_stale: filled(false, events),
            pass: 0,
            rises: filled((0, 0), events),
            floors: filled(Key::MIN, events),
            decisions: filled(Decision::Open, problem.choices.len()),
            unchecked: Vec::new(),
            impatience: 1.0,
            log: Vec::new(),
            work: 0,
        }
    }

    /// The routes and orders of a feasible plan.
    pub fn with_plan(problem: &'a Problem, rules: &'a RuleIndex<'a>, plan: &Plan) -> Self {
        let mut queued = Self::in_order_of(problem, rules, plan, |_| true);
        queued.retime_all();
        queued
    }

    /// The routes and orders of any plan, for the claims that `is_queued` accepts. The times are still the plan's.
    pub fn in_order_of(
        problem: &'a Problem,
        rules: &'a RuleIndex<'a>,
        plan: &Plan,
        is_queued: impl Fn(&Claim) -> bool,
    ) -> Self {
        let mut queued = Self::lifted(problem, rules, plan.clone());
        queued.is_lifted.raw.fill(false);
        queued.lifted_legs.raw.fill(0);
        let mut sorted: IndexVec<ResourceId, Vec<(Key, Key, ClaimId)>> = filled(Vec::new(), problem.resources);
        for id in
            plan.legs().flat_map(|leg| problem.legs[leg].claims.ids()).filter(|&id| is_queued(&problem.claims[id]))
        {
            let claim = &problem.claims[id];
            sorted[claim.resource].push((plan.keys[claim.start], plan.free_at(claim), id));
        }
        for queue in &mut sorted {
            queue.sort_unstable();
            queue.iter().enumerate().for_each(|(position, &(_, _, claim))| queued.link(claim, position));
        }
        queued.decide_as_planned();
        queued.commit();
        queued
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
        self.starts[resource].partition_point(|&start| self.plan.keys[start] <= key)
    }

    /// The claim just ahead of a placed claim, if it is another train's.
    pub fn leader(&self, claim: ClaimId) -> Option<ClaimId> {
        self.ahead[claim].filter(|&ahead| self.problem.claims[ahead].train != self.problem.claims[claim].train)
    }

    /// The first claim of another train behind a placed claim.
    pub fn follower(&self, claim: ClaimId) -> Option<ClaimId> {
        let claims = &self.problem.claims;
        let mut behind = std::iter::successors(self.behind[claim], |&next| self.behind[next]);
        behind.find(|&next| claims[next].train != claims[claim].train)
    }

    fn link(&mut self, claim: ClaimId, position: usize) {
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

    fn commit(&mut self) {
        self.log.clear();
    }

    /// Goes back to the last commit.
    fn roll_back(&mut self) {
        self.pinned.clear();
        self.unchecked.clear();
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
                Undo::LiftToggled(event) => self.toggle_lifted(event),
                Undo::Floor(event, floor) => self.floors[event] = floor,
                Undo::Decision(id, decision) => self.set_decision(id, decision),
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
