//! A plan as a queue on each resource, with times that follow every change and a log to undo it.
//!
//! A leg can be lifted: it keeps its place in its train, but holds nothing. The keys are always the earliest that the
//! queues allow, so they are also an order in which all events can happen.

mod edits;
mod rules;
mod stale;
mod timing;

use std::ops::Range;

use self::{edits::Undo, rules::Decision, stale::StaleEvents};
use super::rule_index::RuleIndex;
use crate::{
    ids::{ChoiceId, ClaimId, EventId, IdRange, IndexVec, LegId, ResourceId, TrainId, filled},
    plan::Plan,
    problem::{Claim, Leg, Problem},
    units::{Cost, FOREVER, Key},
};

/// The work of timing or lifting one event.
const WORK_AN_EVENT: u64 = 6;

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
    stale: StaleEvents,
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
            stale: StaleEvents::new(events),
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
