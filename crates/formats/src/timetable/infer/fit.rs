//! Moves the times that are only estimated, so that fewer tracks will do.
//!
//! A conflict is repaired by a short search: put the two trains in one order or the other, and do the same for each
//! conflict that this causes. A repair that fails is taken back whole, so nothing ever gets worse.

use std::collections::HashSet;

use railsat_model::{Spacing, Time};

use super::{
    spacing::{Demand, differences, shortfall},
    traffic::Traffic,
};

/// The moves that one order of one conflict may try, and all repairs together.
const MOVES_PER_ORDER: usize = 150;
const MOVES_IN_ALL: usize = 5_000_000;
/// A place with more conflicts than this is beyond repair.
const MAX_CONFLICTS: usize = 20_000;
/// How much of the lacking time the train behind gives, in halves: both give way, or one alone.
const SHARES: [Time; 3] = [1, 2, 0];

/// What becomes of a place whose conflicts cannot all be repaired.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnFailure {
    /// It goes back to its demand before.
    Relent,
    /// It keeps the demand, and the conflict stays.
    Insist,
}

/// An event as it was before a move.
struct Change {
    event: usize,
    time: Time,
    low: Time,
    high: Time,
}

pub(super) struct Fitter<'a> {
    pub traffic: &'a mut Traffic,
    /// For each place. All are met, except by the `waiting` conflicts, which meet those `before`.
    pub demands: Vec<Demand>,
    before: Vec<Demand>,
    waiting: HashSet<(usize, usize)>,
    /// Each event's bounds, which a repair narrows so that it does not undo its own work.
    low: Vec<Time>,
    high: Vec<Time>,
    trail: Vec<Change>,
    moves_left: usize,
    moves_made: usize,
}

impl<'a> Fitter<'a> {
    pub fn new(traffic: &'a mut Traffic) -> Self {
        let demands = vec![Demand::default(); traffic.places.len()];
        let (low, high) = (traffic.earliest.clone(), traffic.latest.clone());
        let (before, waiting, trail) = (demands.clone(), HashSet::new(), Vec::new());
        Self { traffic, demands, before, waiting, low, high, trail, moves_left: 0, moves_made: 0 }
    }

    /// From here on, no published arrival is moved further.
    pub fn hold_arrivals(&mut self) {
        let published = (0..self.low.len()).filter(|&event| self.traffic.published[event]);
        published.collect::<Vec<_>>().into_iter().for_each(|event| self.low[event] = self.traffic.time[event]);
    }

    /// Raises the places' demands to those `wanted`, as far as times can be found that meet them.
    pub fn impose(&mut self, wanted: Vec<Demand>, on_failure: OnFailure) {
        self.before = std::mem::replace(&mut self.demands, wanted);
        let mut conflicts = Vec::new();
        for place in 0..self.demands.len() {
            let (demand, traffic) = (self.demands[place], &*self.traffic);
            if demand == self.before[place] {
                continue;
            }
            let found: Vec<_> = demand.conflicts(traffic, place).take(MAX_CONFLICTS).collect();
            let hopeless =
                found.len() == MAX_CONFLICTS || found.iter().any(|&(a, b)| self.orders(a, b).next().is_none());
            if hopeless && on_failure == OnFailure::Relent {
                self.demands[place] = self.before[place];
            } else {
                conflicts.extend(found.into_iter().map(|(a, b)| (self.depth(a, b), place, a, b)));
            }
        }
        // The worst come first, since a place that relents makes room for the rest.
        conflicts.sort_unstable_by(|a, b| b.cmp(a));
        self.waiting = conflicts.iter().map(|&(_, _, a, b)| (a, b)).collect();
        for (_, place, a, b) in conflicts {
            self.waiting.remove(&(a, b));
            if self.demands[place].is_broken(self.traffic, a, b) && !self.repair(a, b) {
                match on_failure {
                    OnFailure::Relent => self.demands[place] = self.before[place],
                    OnFailure::Insist => _ = self.waiting.insert((a, b)),
                }
            }
        }
    }

    /// Takes back the early arrivals, and the waits of passing trains, that no conflict needs.
    pub fn tidy(&mut self) {
        for arrival in (0..self.low.len()).step_by(2) {
            let Traffic { time, latest, published, .. } = &*self.traffic;
            let (arrives, departs) = (time[arrival], time[arrival + 1]);
            if published[arrival] {
                self.try_time(arrival, latest[arrival]);
            } else if !self.try_time(arrival, departs) {
                self.try_time(arrival + 1, arrives);
            }
        }
    }

    /// Gives `event` a time that its own train allows, unless that makes a conflict.
    fn try_time(&mut self, event: usize, time: Time) -> bool {
        let was = std::mem::replace(&mut self.traffic.time[event], time);
        let fits = was == time || self.conflict_at(event).is_none();
        if !fits {
            self.traffic.time[event] = was;
        }
        fits
    }

    fn spacing(&self, a: usize, b: usize) -> Option<Spacing> {
        self.demands[self.traffic.place(a)?].between(self.traffic, a, b)
    }

    fn lack(&self, first: usize, second: usize) -> Time {
        let time = &self.traffic.time;
        self.spacing(first, second).map_or(0, |spacing| shortfall(spacing, first, second, time, time))
    }

    /// The least move that would part the two.
    fn depth(&self, a: usize, b: usize) -> Time {
        self.lack(a, b).min(self.lack(b, a))
    }

    /// The orders of the two that their bounds allow, the nearer first.
    fn orders(&self, a: usize, b: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let orders = if self.lack(a, b) <= self.lack(b, a) { [(a, b), (b, a)] } else { [(b, a), (a, b)] };
        let lacks = |spacing, (first, second)| shortfall(spacing, first, second, &self.low, &self.high) > 0;
        orders.map(|order| self.spacing(a, b).filter(|&it| !lacks(it, order)).map(|_| order)).into_iter().flatten()
    }

    fn repair(&mut self, a: usize, b: usize) -> bool {
        let repaired = self.orders(a, b).any(|order| {
            self.moves_left = MOVES_PER_ORDER.min(MOVES_IN_ALL - self.moves_made);
            self.put_in_order(order, 0)
        });
        // The times stay, and the bounds are free again.
        while let Some(Change { event, low, high, .. }) = self.trail.pop() {
            (self.low[event], self.high[event]) = (low, high);
        }
        repaired
    }

    /// Parts two occupations, and then all that this brings into conflict. The trail is clean up to `checked`.
    fn put_in_order(&mut self, (first, second): (usize, usize), checked: usize) -> bool {
        let mark = self.trail.len();
        let mut tried = Vec::new();
        for share in SHARES {
            if self.moves_left == 0 {
                break;
            }
            let moved = self.give_way(first, second, share);
            let outcome = [first, first + 1, second, second + 1].map(|event| self.traffic.time[event]);
            if moved && !tried.contains(&outcome) {
                tried.push(outcome);
                (self.moves_left, self.moves_made) = (self.moves_left - 1, self.moves_made + 1);
                let caused = (checked..self.trail.len()).find_map(|at| Some((at, self.conflict_from(at)?)));
                let Some((at, (a, b))) = caused else { return true };
                if self.orders(a, b).any(|order| self.put_in_order(order, at)) {
                    return true;
                }
            }
            for Change { event, time, low, high } in self.trail.drain(mark..).rev() {
                (self.traffic.time[event], self.low[event], self.high[event]) = (time, low, high);
            }
        }
        false
    }

    /// Moves `first` earlier and `second` later until they are far enough apart; `false` if their bounds forbid it.
    fn give_way(&mut self, first: usize, second: usize, share: Time) -> bool {
        let Some(spacing) = self.spacing(first, second) else { return true };
        for (ahead, behind, gap) in differences(spacing, first, second) {
            let lack = self.traffic.time[ahead] + gap - self.traffic.time[behind];
            let (soonest, latest) = (self.low[ahead] + gap, self.high[behind]);
            if soonest > latest {
                return false;
            }
            if lack > 0 {
                let time = (self.traffic.time[behind] + lack * share / 2).clamp(soonest, latest);
                self.not_before(behind, time);
                self.not_after(ahead, time - gap);
            }
        }
        true
    }

    /// Bounds an event from below, and with it those after. A published departure stops this.
    fn not_before(&mut self, mut event: usize, mut bound: Time) {
        while self.low[event] < bound {
            self.remember(event);
            (self.low[event], self.traffic.time[event]) = (bound, self.traffic.time[event].max(bound));
            (bound, event) = (bound + self.traffic.least[event], event + 1);
        }
    }

    fn not_after(&mut self, mut event: usize, mut bound: Time) {
        while self.high[event] > bound {
            self.remember(event);
            (self.high[event], self.traffic.time[event]) = (bound, self.traffic.time[event].min(bound));
            (bound, event) = (bound - self.traffic.least[event - 1], event - 1);
        }
    }

    fn remember(&mut self, event: usize) {
        self.trail.push(Change { event, time: self.traffic.time[event], low: self.low[event], high: self.high[event] });
    }

    /// A conflict that the change at this place in the trail may have caused.
    fn conflict_from(&self, at: usize) -> Option<(usize, usize)> {
        let Change { event, time, .. } = self.trail[at];
        (self.traffic.time[event] != time).then(|| self.conflict_at(event))?
    }

    /// A conflict of an occupation that starts or ends at `event`, other than those that wait for their turn.
    fn conflict_at(&self, event: usize) -> Option<(usize, usize)> {
        let traffic = &*self.traffic;
        (event.saturating_sub(1)..=event).find_map(|a| {
            let place = traffic.place(a).filter(|&place| self.demands[place] != Demand::default())?;
            let (demand, before) = (self.demands[place], self.before[place]);
            let is_known = |b: usize| self.waiting.contains(&(a.min(b), a.max(b))) && !before.is_broken(traffic, a, b);
            traffic
                .rivals(a, demand.margin())
                .find(|&b| demand.is_broken(traffic, a, b) && !is_known(b))
                .map(|b| (a, b))
        })
    }
}
