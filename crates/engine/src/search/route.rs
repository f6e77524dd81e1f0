//! The cheapest way to put a lifted part of a train back, letting placed trains give way at an estimated price.
//!
//! A label tracks two things. Its key is a place in the plan's order of events; a path whose keys fit between its
//! neighbours' in each queue cannot deadlock, however long it really takes. Its time is the real one; where that runs
//! into the next train, this train is pushed, and the label pays for it. The queued plan finds the true cost afterwards.

use std::ops::Range;

use fastrand::Rng;

use super::queues::QueuedPlan;
use crate::{
    ids::{ClaimId, EventId, IdRange, LegId, TrainId},
    problem::{Problem, Term},
    units::{Cost, FOREVER, HORIZON, Key, Time},
};

/// How many costs ahead an estimate looks.
const LOOKAHEAD: usize = 3;
/// The delay over which the typical cost of a second is measured.
const TYPICAL_DELAY: Time = Time(1800);

/// How one insertion weighs its options.
#[derive(Clone, Copy)]
pub struct InsertionPolicy {
    /// The longest that another train is pushed.
    pub patience: Time,
    /// Multiplies the pushed train's own extra cost.
    pub respect: f64,
    /// The price of a push for its knock-on effects, in typical costs a second.
    pub knock_on: f64,
    /// The labels kept at an event, and the openings tried for a leg.
    pub width: usize,
    /// Paths that cost this much more than the lifted one are dropped.
    pub allowance: f64,
    pub keep_route: bool,
}

impl InsertionPolicy {
    /// Pushes nobody.
    pub const POLITE: Self = Self {
        patience: Time::ZERO,
        respect: 1.0,
        knock_on: 0.0,
        width: 12,
        allowance: f64::INFINITY,
        keep_route: false,
    };
}

/// A train that a label has pushed: from `event` on, it cannot end before `end`.
#[derive(Clone, Copy)]
struct Push {
    event: EventId,
    end: Time,
    price: f64,
}

/// The way out of an opening in the queues.
#[derive(Clone, Copy)]
struct Exit {
    /// The leg must end before this key.
    key: Key,
    /// After this time it pushes `claim`.
    time: Time,
    claim: Option<ClaimId>,
}

const OPEN: Exit = Exit { key: Key::MAX, time: FOREVER, claim: None };

#[derive(Clone, Copy)]
struct Label {
    /// The leg and the label before it; `None` at the start of the span.
    came_by: Option<(LegId, usize)>,
    key: Key,
    /// When the leg can end.
    ready: Time,
    exit: Exit,
    spent: f64,
    score: f64,
    pushed: [Option<Push>; 2],
}

impl Label {
    fn leg(&self) -> Option<LegId> {
        self.came_by.map(|(leg, _)| leg)
    }
}

pub struct Router {
    labels: Vec<Label>,
    /// For each event of the span, the labels whose leg ends there.
    arrivals: Vec<Vec<usize>>,
    /// A typical cost of one second's delay to a train.
    pub unit: f64,
    pub path: Vec<(LegId, Key)>,
    /// When each leg of the path starts, if the estimates hold.
    starts: Vec<Time>,
    pub work: u64,
}

/// The costs from `event` on if it happens at `time` and no event is sooner than `floor` says.
pub fn outlook(problem: &Problem, event: EventId, time: Time, floor: impl Fn(EventId) -> Time) -> f64 {
    let here = &problem.events[event];
    let (mut costed, mut sum) = (if here.terms.is_empty() { here.next_costed } else { Some(event) }, Cost::ZERO);
    for _ in 0..LOOKAHEAD {
        let Some(next) = costed else { break };
        let there = &problem.events[next];
        let arrival = floor(next).max(time + here.tail - there.tail);
        sum += problem.terms[there.terms.clone()]
            .iter()
            .filter(|term| term.leg.is_none())
            .map(|term| term.at(arrival))
            .sum::<Cost>();
        costed = there.next_costed;
    }
    sum.as_f64()
}

impl Router {
    pub fn new(problem: &Problem) -> Self {
        let rise = |term: &Term| {
            let earliest = problem.events[term.event].earliest.min(HORIZON);
            (term.at(earliest + TYPICAL_DELAY) - term.at(earliest)).as_f64() / TYPICAL_DELAY.as_f64()
        };
        let unit = problem.terms.iter().map(rise).sum::<f64>() / problem.trains.len().max(1) as f64;
        Self {
            labels: Vec::new(),
            arrivals: Vec::new(),
            unit: unit.max(1e-4),
            path: Vec::new(),
            starts: Vec::new(),
            work: 0,
        }
    }

    /// Looks for a path over a lifted span, and leaves it in [`Router::path`].
    pub fn find(&mut self, queued: &QueuedPlan, span: Range<EventId>, policy: &InsertionPolicy, rng: &mut Rng) -> bool {
        let problem = queued.problem;
        let to_end = queued.plan.taken[span.end].is_none();
        let earliest = |event: EventId| problem.events[event].earliest;
        let lifted = queued.cost_between(span.clone()).as_f64()
            + outlook(problem, span.end, queued.plan.time(span.end), earliest);
        let walk = Walk {
            queued,
            policy,
            train: problem.events[span.start].train,
            unit: self.unit,
            ceiling: lifted + policy.allowance,
            last_key: if to_end { Key::MAX } else { queued.plan.keys[span.end] },
        };
        self.labels.clear();
        self.labels.push(walk.start(span.start));
        self.arrivals.resize(self.arrivals.len().max(span.ids().len() + 1), Vec::new());
        self.arrivals[..=span.ids().len()].iter_mut().for_each(Vec::clear);
        self.arrivals[0].push(0);
        for event in span.ids() {
            let mut here = std::mem::take(&mut self.arrivals[(event - span.start).index()]);
            self.keep_best(&mut here, policy.width);
            for leg in problem.exits(event).filter(|&leg| !here.is_empty() && problem.legs[leg].to <= span.end) {
                if !policy.keep_route || queued.plan.taken[event] == Some(leg) {
                    // Noise settles the choice between equal tracks.
                    let noise = if policy.keep_route { 0.0 } else { 1e-3 * self.unit * rng.f64() };
                    here.iter().for_each(|&parent| self.extend(&walk, parent, leg, noise, span.start));
                }
            }
            self.arrivals[(event - span.start).index()] = here;
        }
        let finish = |&index: &usize| {
            let mut label = self.labels[index];
            let (exit, spent) = (label.exit, label.spent);
            let fits = exit.key > walk.last_key || exit.key == Key::MAX;
            (fits && walk.push(exit, label.ready, &mut label)).then_some((
                label.score + label.spent - spent,
                label.ready,
                index,
            ))
        };
        let best = self.arrivals[span.ids().len()]
            .iter()
            .filter_map(finish)
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let Some((_, _, mut index)) = best else { return false };
        self.path.clear();
        self.starts.clear();
        while let Some((leg, parent)) = self.labels[index].came_by {
            self.starts.push(self.labels[index].ready - problem.legs[leg].duration);
            self.path.push((leg, self.labels[index].key));
            index = parent;
        }
        self.path.reverse();
        self.starts.reverse();
        true
    }

    /// Whether the path found starts no leg later than `before` does, and some leg sooner.
    pub fn is_sooner(&self, before: &[(EventId, Time)]) -> bool {
        let pairs = || self.starts.iter().zip(before);
        pairs().all(|(new, old)| *new <= old.1) && pairs().any(|(new, old)| *new < old.1)
    }

    /// Sorts labels by score, and drops those that another beats in every way.
    fn keep_best(&self, labels: &mut Vec<usize>, width: usize) {
        let all = &self.labels;
        labels.sort_by(|&a, &b| all[a].score.total_cmp(&all[b].score).then(all[a].ready.cmp(&all[b].ready)));
        let mut kept = 0;
        for position in 0..labels.len() {
            let label = &all[labels[position]];
            let beats = |other: &Label| {
                other.ready <= label.ready
                    && other.spent <= label.spent
                    && other.exit.time >= label.exit.time
                    && other.exit.key >= label.exit.key
            };
            if kept < width && !labels[..kept].iter().any(|&other| beats(&all[other])) {
                labels[kept] = labels[position];
                kept += 1;
            }
        }
        labels.truncate(kept);
    }

    /// Makes a label for each opening in the queues of `id` that the parent can reach.
    fn extend(&mut self, walk: &Walk, parent: usize, id: LegId, noise: f64, first_event: EventId) {
        let problem = walk.queued.problem;
        let (leg, from) = (&problem.legs[id], self.labels[parent]);
        let (mut time, mut key, mut passed) = (from.ready.max(leg.earliest), from.key, from.key);
        let mut tries = walk.policy.width;
        while tries > 0 {
            self.work += 6 + 4 * leg.claims.ids().len() as u64;
            passed = passed.max(key).max(Key::at((time - walk.policy.patience).max(-FOREVER)).previous());
            let exit = walk.opening(id, passed, &from, &mut time, &mut key);
            if key >= from.exit.key.min(walk.last_key)
                || time > leg.latest.min(HORIZON)
                || time - from.exit.time > walk.policy.patience
            {
                return;
            }
            passed = exit.key;
            let release = if leg.blocking { time + leg.duration } else { time };
            if key < exit.key && release - exit.time <= walk.policy.patience {
                let mut label = Label { came_by: Some((id, parent)), key, ready: time + leg.duration, ..from };
                label.spent += noise + problem.cost(id, time).as_f64();
                let ahead = outlook(problem, leg.to, label.ready, |event| problem.events[event].earliest);
                if !walk.push(from.exit, time, &mut label) || label.spent + ahead > walk.ceiling {
                    return;
                }
                if walk.push(exit, release, &mut label) && label.spent + ahead <= walk.ceiling {
                    label.exit = if leg.blocking { exit } else { OPEN };
                    label.score =
                        label.spent + ahead + walk.haste() * (label.ready - problem.events[leg.to].earliest).as_f64();
                    self.record(label, exit.key, (leg.to - first_event).index());
                    tries -= 1;
                    if !leg.blocking && release <= exit.time {
                        return;
                    }
                }
            }
            if exit.key == Key::MAX {
                return;
            }
        }
    }

    /// Keeps one label for each opening of a blocking leg.
    fn record(&mut self, label: Label, opening: Key, offset: usize) {
        let labels = &mut self.labels;
        let rival = |&&other: &&usize| {
            labels[other].leg() == label.leg() && labels[other].exit.key == opening && opening != Key::MAX
        };
        match self.arrivals[offset].iter().find(rival) {
            Some(&other) if (label.score, label.ready) < (labels[other].score, labels[other].ready) => {
                labels[other] = label
            }
            Some(_) => {}
            None => {
                self.arrivals[offset].push(labels.len());
                labels.push(label);
            }
        }
    }
}

/// What stays the same during one search for a path.
struct Walk<'a> {
    queued: &'a QueuedPlan<'a>,
    policy: &'a InsertionPolicy,
    train: TrainId,
    unit: f64,
    ceiling: f64,
    /// The key of the event where the placed rest of the train begins.
    last_key: Key,
}

impl Walk<'_> {
    /// What a second is worth when it costs nothing yet.
    fn haste(&self) -> f64 {
        0.02 * self.unit
    }

    fn start(&self, event: EventId) -> Label {
        let (queued, problem) = (self.queued, self.queued.problem);

        let mut label = Label {
            came_by: None,
            key: Key::at(-FOREVER),
            ready: -FOREVER,
            exit: OPEN,
            spent: 0.0,
            score: 0.0,
            pushed: [None; 2],
        };
        if let Some(leg) = queued.entry[event].map(|leg| &problem.legs[leg]) {
            (label.key, label.ready) = (queued.plan.keys[leg.from], queued.plan.time(leg.from) + leg.duration);
            for claim in leg.claims.ids().filter(|_| leg.blocking) {
                self.narrow(&mut label.exit, claim, queued.follower(claim));
            }
        }
        label
    }

    /// Takes into account that `next` is queued behind the train's own claim.
    fn narrow(&self, exit: &mut Exit, own: ClaimId, next: Option<ClaimId>) {
        let claims = &self.queued.problem.claims;
        let Some(follower) = next.map(|next| &claims[next]) else { return };
        let start = self.queued.plan.keys[follower.start];
        if follower.train == self.train {
            // Its own later claim may start at the very event where this leg ends.
            exit.key = exit.key.min(start.next());
        } else {
            exit.key = exit.key.min(start);
            if start.time() - claims[own].length < exit.time {
                (exit.time, exit.claim) = (start.time() - claims[own].length, next);
            }
        }
    }

    /// Queues a leg behind every claim that starts by `passed`: raises `time` and `key`, and returns the way out.
    fn opening(&self, leg: LegId, passed: Key, from: &Label, time: &mut Time, key: &mut Key) -> Exit {
        let (queued, problem) = (self.queued, self.queued.problem);
        let mut exit = OPEN;
        for own in problem.legs[leg].claims.ids() {
            let resource = problem.claims[own].resource;
            let (queue, position) = (&queued.queues[resource], queued.position(resource, passed));
            self.narrow(&mut exit, own, queue.get(position).copied());
            let Some(&ahead) = queue[..position].last() else { continue };
            let claim = &problem.claims[ahead];
            if claim.train == self.train {
                *key = queued.plan.keys[claim.start].max(*key);
                continue;
            }
            *key = queued.plan.keys[claim.end].max(*key);
            *time = queued.free_at(ahead).time().max(*time);
            for push in from
                .pushed
                .iter()
                .flatten()
                .filter(|push| push.event <= claim.end && problem.events[push.event].train == claim.train)
            {
                *time = (push.end - problem.events[claim.end].tail + claim.length).max(*time);
            }
        }
        exit
    }

    /// Charges the label for leaving an opening at `time`. Returns `false` if the train behind cannot wait that long.
    fn push(&self, exit: Exit, time: Time, label: &mut Label) -> bool {
        let delay = time - exit.time;
        let Some(pushed) = exit.claim.filter(|_| delay > Time::ZERO) else { return true };
        let (plan, problem) = (&self.queued.plan, self.queued.problem);
        let claim = &problem.claims[pushed];
        let (event, now) = (claim.start, plan.time(claim.start));
        if now + delay > problem.legs[claim.leg].latest {
            return false;
        }
        let cost = |time: Time| outlook(problem, event, time, |event| plan.time(event));
        let price =
            self.policy.respect * (cost(now + delay) - cost(now)) + self.policy.knock_on * self.unit * delay.as_f64();
        let mut push = Push { event, end: now + delay + problem.events[event].tail, price };
        let same_train = |known: &Push| problem.events[known.event].train == claim.train;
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
