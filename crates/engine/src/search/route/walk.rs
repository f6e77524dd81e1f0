//! What a label meets on its way: the openings in the queues, the links of its events, and the price of pushing.

use super::label::{Exit, InsertionPolicy, Label, OPEN, Push};
use crate::{
    ids::{ClaimId, EventId, IdRange, LegId, TrainId},
    problem::Passage,
    search::{outlook::outlook, queues::QueuedPlan, rule_index::Tie},
    units::{FOREVER, Key, Time},
};

/// What a second is worth when it costs nothing yet, in typical costs a second.
const HASTE: f64 = 0.02;

/// What stays the same during one search for a path.
pub struct Walk<'a> {
    pub queued: &'a QueuedPlan<'a>,
    pub policy: &'a InsertionPolicy,
    pub train: TrainId,
    pub unit: f64,
    pub ceiling: f64,
    /// The key of the event where the placed rest of the train begins.
    pub last_key: Key,
}

/// When something can happen: really, and in the plan's order of events.
#[derive(Clone, Copy)]
pub struct Moment {
    pub time: Time,
    pub key: Key,
}

impl Moment {
    fn wait_for(&mut self, time: Time, key: Key) {
        (self.time, self.key) = (self.time.max(time), self.key.max(key));
    }
}

/// A place for a leg in the queues of all its resources.
pub struct Opening {
    /// What the start of the leg and its end run into.
    pub entry: Exit,
    pub exit: Exit,
    /// The soonest end behind the trains that it follows on a shared track.
    pub end: Moment,
}

impl Walk<'_> {
    pub fn haste(&self) -> f64 {
        HASTE * self.unit
    }

    pub fn start(&self, event: EventId) -> Label {
        let (queued, problem) = (self.queued, self.queued.problem);
        let (mut end, mut exit) = (Moment { time: -FOREVER, key: Key::at(-FOREVER) }, OPEN);
        if let Some(leg) = queued.entry[event].map(|leg| &problem.legs[leg]) {
            end.wait_for(queued.plan.time(leg.from) + leg.duration, queued.plan.keys[leg.from]);
            for (ahead, key) in queued.followed(event) {
                end.wait_for(key.time(), queued.plan.keys[problem.claims[ahead].end]);
            }
            for claim in leg.claims.ids().filter(|_| leg.blocking) {
                self.narrow(&mut OPEN.clone(), &mut exit, claim, queued.follower(claim));
            }
        }
        let (key, start) = (end.key, end.time);
        Label { came_by: None, key, start, end_key: key, ready: start, exit, spent: 0.0, score: 0.0, pushed: [None; 2] }
    }

    /// Takes into account that `next` is queued behind the train's own claim.
    fn narrow(&self, entry: &mut Exit, exit: &mut Exit, own: ClaimId, next: Option<ClaimId>) {
        let (claims, keys) = (&self.queued.problem.claims, &self.queued.plan.keys);
        let Some(follower) = next.map(|next| &claims[next]) else { return };
        let start = keys[follower.start];
        if follower.train == self.train {
            // Its own later claim may start at the very event where this leg ends.
            (entry.key, exit.key) = (entry.key.min(start.next()), exit.key.min(start.next()));
        } else if let Some(following) = claims[own].following(follower) {
            entry.stay_ahead_of(follower.start, start, following);
            exit.stay_ahead_of(follower.end, keys[follower.end], following);
        } else {
            entry.key = entry.key.min(start);
            exit.stay_ahead_of(follower.start, start, claims[own].length);
        }
    }

    /// Queues a leg behind every claim that starts by `passed`, and makes `start` wait for them.
    pub fn opening(&self, leg: LegId, passed: Key, from: &Label, start: &mut Moment) -> Opening {
        let (queued, problem) = (self.queued, self.queued.problem);
        let mut opening = Opening { entry: OPEN, exit: OPEN, end: *start };
        for own in problem.legs[leg].claims.ids() {
            let resource = problem.claims[own].resource;
            let (queue, position) = (&queued.queues[resource], queued.position(resource, passed));
            self.narrow(&mut opening.entry, &mut opening.exit, own, queue.get(position).copied());
            let Some(&ahead) = queue[..position].last() else { continue };
            let (claim, keys) = (&problem.claims[ahead], &queued.plan.keys);
            if claim.train == self.train {
                start.wait_for(start.time, keys[claim.start]);
            } else if let Some(following) = problem.claims[own].following(claim) {
                start.wait_for(self.time_after(from, claim.start) + following, keys[claim.start]);
                opening.end.wait_for(self.time_after(from, claim.end) + following, keys[claim.end]);
            } else {
                let free = queued.free_at(ahead).time().max(self.time_after(from, claim.end) + claim.length);
                start.wait_for(free, keys[claim.end]);
            }
        }
        opening
    }

    /// The time of another train's event once the label's pushes have had their effect.
    fn time_after(&self, label: &Label, event: EventId) -> Time {
        let events = &self.queued.problem.events;
        let pushes = label.pushed.iter().flatten();
        let own = pushes.filter(|push| push.event <= event && events[push.event].train == events[event].train);
        own.map(|push| push.end - events[event].tail).fold(self.queued.plan.time(event), Time::max)
    }

    /// Makes the start of `leg` wait for the other trains that it is linked to, and returns what that start runs into.
    pub fn links(&self, from: &Label, leg: LegId, start: &mut Moment) -> Exit {
        let (queued, problem) = (self.queued, self.queued.problem);
        let (event, mut exit) = (problem.legs[leg].from, OPEN);
        let entry = from.leg().or(queued.entry[event]);
        let binds = |tie: &Tie, own: usize, other: EventId| {
            let is_taken = |passage: Passage| match passage {
                Passage::Event(_) => true,
                Passage::Leg(named) => named == leg || Some(named) == entry,
            };
            tie.alternative.is_none()
                && problem.events[other].train != self.train
                && is_taken(tie.difference.when[own])
                && queued.plan.passes(problem, tie.difference.when[1 - own])
        };
        for tie in queued.rules.ending_at(event).iter().filter(|tie| binds(tie, 1, tie.difference.from)) {
            let key = if tie.is_forward() { queued.plan.keys[tie.difference.from] } else { Key::MIN };
            start.wait_for(self.time_after(from, tie.difference.from) + tie.difference.length, key);
        }
        for tie in queued.rules.starting_at(event).iter().filter(|tie| binds(tie, 0, tie.difference.to)) {
            let (waiting, length) = (tie.difference.to, tie.difference.length);
            exit.push_after(waiting, queued.plan.time(waiting) - length);
            if self.policy.leads_links && tie.is_forward() && !queued.is_lifted[waiting] {
                exit.key = exit.key.min(queued.plan.keys[waiting]);
            }
            // A unit that keeps its platform until this train leaves also keeps the next train out.
            let held = queued.entry[waiting].filter(|_| tie.difference.strict && length == Time::ZERO);
            for claim in held.into_iter().flat_map(|leg| problem.legs[leg].claims.ids()) {
                let next = queued.follower(claim).filter(|&next| problem.claims[next].train != self.train);
                self.narrow(&mut OPEN.clone(), &mut exit, claim, next);
            }
        }
        exit
    }

    /// Charges the label for leaving an opening at `time`. Returns `false` if the train behind cannot wait that long.
    pub fn push(&self, exit: Exit, time: Time, label: &mut Label) -> bool {
        let delay = time - exit.time;
        let Some(event) = exit.pushed.filter(|_| delay > Time::ZERO) else { return true };
        let (plan, problem) = (&self.queued.plan, self.queued.problem);
        let now = plan.time(event);
        if plan.taken[event].is_some_and(|leg| now + delay > problem.legs[leg].latest) {
            return false;
        }
        let cost = |time: Time| outlook(problem, event, time, |event| plan.time(event));
        let price =
            self.policy.respect * (cost(now + delay) - cost(now)) + self.policy.knock_on * self.unit * delay.as_f64();
        let mut push = Push { event, end: now + delay + problem.events[event].tail, price };
        let same_train = |known: &Push| problem.events[known.event].train == problem.events[event].train;
        if label.pushed[1].filter(same_train).is_some() || label.pushed[0].filter(same_train).is_none() {
            label.pushed.swap(0, 1);
        }
        if let Some(known) = label.pushed[0].filter(same_train) {
            label.spent -= known.price;
            push = Push { price: price.max(known.price), ..if known.end >= push.end { known } else { push } };
        }
        label.spent += push.price;
        label.pushed[0] = Some(push);
        true
    }
}
