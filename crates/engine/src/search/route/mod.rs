//! The cheapest way to put a lifted part of a train back, letting placed trains give way at an estimated price.
//!
//! A label tracks two things. Its key is a place in the plan's order of events; a path whose keys fit between its
//! neighbours' in each queue cannot deadlock, however long it really takes. Its time is the real one; where that runs
//! into the next train, this train is pushed, and the label pays for it. The queued plan finds the true cost afterwards.

mod barred;
mod label;
mod walk;

use std::ops::Range;

use fastrand::Rng;

pub use self::label::{InsertionPolicy, Route};
use self::{
    barred::barred_legs,
    label::{Label, OPEN},
    walk::{Moment, Walk},
};
use super::{outlook::outlook, queues::QueuedPlan};
use crate::{
    ids::{EventId, IdRange, LegId},
    problem::{Problem, Term},
    units::{FOREVER, HORIZON, Key, Time},
};

/// The delay over which the typical cost of a second is measured.
const TYPICAL_DELAY: Time = Time(1800);
/// The noise that settles the choice between equal tracks, in typical costs a second.
const NOISE: f64 = 1e-3;
/// The work of trying an opening, and of each claim in it.
const WORK_AN_OPENING: u64 = 6;
const WORK_A_CLAIM: u64 = 4;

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
        let barred = barred_legs(queued, walk.train);
        for event in span.ids() {
            let mut here = std::mem::take(&mut self.arrivals[(event - span.start).index()]);
            self.keep_best(&mut here, policy.width);
            for leg in problem.exits(event).filter(|&leg| !here.is_empty() && problem.legs[leg].to <= span.end) {
                let is_own = queued.plan.taken[event] == Some(leg);
                if (is_own || policy.route != Route::Kept) && barred.binary_search(&leg).is_err() {
                    // In a timetable that fits, the planned track is the one that leaves room for the others.
                    let noise = if is_own && policy.route != Route::Free { 0.0 } else { NOISE * self.unit * rng.f64() };
                    here.iter().for_each(|&parent| self.extend(&walk, parent, leg, noise, span.start));
                }
            }
            self.arrivals[(event - span.start).index()] = here;
        }
        self.trace_best(&walk, span.ids().len())
    }

    /// Leaves the best path to the span's end, which is `offset` events after its start, in [`Router::path`].
    fn trace_best(&mut self, walk: &Walk, offset: usize) -> bool {
        let finish = |&index: &usize| {
            let mut label = self.labels[index];
            let (exit, spent) = (label.exit, label.spent);
            let fits = (exit.key > walk.last_key || exit.key == Key::MAX) && label.end_key < walk.last_key;
            (fits && walk.push(exit, label.ready, &mut label)).then_some((
                label.score + label.spent - spent,
                label.ready,
                index,
            ))
        };
        let best =
            self.arrivals[offset].iter().filter_map(finish).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let Some((_, _, mut index)) = best else { return false };
        self.path.clear();
        self.starts.clear();
        while let Some((leg, parent)) = self.labels[index].came_by {
            self.starts.push(self.labels[index].start);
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
        let mut start = Moment { time: from.ready.max(leg.earliest), key: from.end_key };
        let linked = if problem.links.is_empty() { OPEN } else { walk.links(&from, id, &mut start) };
        let (mut passed, mut tries, patience) = (start.key, walk.policy.width, walk.policy.patience);
        while tries > 0 {
            self.work += WORK_AN_OPENING + WORK_A_CLAIM * leg.claims.ids().len() as u64;
            passed = passed.max(start.key).max(Key::at((start.time - patience).max(-FOREVER)).previous());
            let opening = walk.opening(id, passed, &from, &mut start);
            let (Moment { time, key }, entry, exit) = (start, opening.entry, opening.exit);
            if key >= from.exit.key.min(linked.key).min(walk.last_key)
                || time > leg.latest.min(HORIZON)
                || time - from.exit.time > patience
            {
                return;
            }
            passed = entry.key;
            let (ready, end_key) = (opening.end.time.max(time + leg.duration), opening.end.key.max(key));
            let release = if leg.blocking { ready } else { time };
            if key < entry.key && end_key < exit.key && (release - exit.time).max(time - entry.time) <= patience {
                let mut label = Label { came_by: Some((id, parent)), key, start: time, end_key, ready, ..from };
                label.spent += noise + problem.cost(id, time).as_f64();
                let ahead = outlook(problem, leg.to, ready, |event| problem.events[event].earliest);
                let leaves = walk.push(from.exit, time, &mut label) && walk.push(linked, time, &mut label);
                if !leaves || label.spent + ahead > walk.ceiling {
                    return;
                }
                let fits = walk.push(entry, time, &mut label) && walk.push(exit, release, &mut label);
                if fits && label.spent + ahead <= walk.ceiling {
                    label.exit = if leg.blocking { exit } else { OPEN };
                    label.score =
                        label.spent + ahead + walk.haste() * (ready - problem.events[leg.to].earliest).as_f64();
                    self.record(label, exit.key, (leg.to - first_event).index());
                    tries -= 1;
                    if !leg.blocking && release <= exit.time {
                        return;
                    }
                }
            }
            if entry.key == Key::MAX {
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
