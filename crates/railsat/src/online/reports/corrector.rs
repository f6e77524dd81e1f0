//! Keeps the corrected pasts of all trains apart.
//!
//! Trains are taken to have kept the announced orders, so those behind a late train were late too. Where a fact rules
//! that out, one of the two was on another track, or the first has left sooner than planned if it can have, or they
//! have changed places. If none of that can be, both are on the track, and it stays blocked until both have left.

use std::collections::{BTreeSet, HashMap};

use railsat_model::{Event, RuleKind, Sharing, Side, Spacing, Step, Time, Use};

use super::{
    route,
    timeline::{At, Precedence, Timeline},
};
use crate::online::{run::step_at, state::State};

/// How often one pair of occupations, or one rule, is mended. More means a circle, as when two trains swap places.
const MOST_ATTEMPTS: u32 = 12;

pub(super) struct Corrector<'a> {
    state: &'a State,
    pub timeline: Timeline<'a>,
    sharing: Sharing,
    /// For each resource, the steps that hold it, or did before they were moved to another track.
    on: Vec<Vec<At>>,
    /// For the pairs that have been mended, which goes first, and how often they were.
    mended: HashMap<[At; 2], (At, u32)>,
    /// The pairs that cannot be kept apart, the first to enter first, with the resource of the second.
    clashes: BTreeSet<(At, At, usize)>,
}

impl<'a> Corrector<'a> {
    pub fn new(state: &'a State, strict: bool, reported: Option<(usize, Vec<route::Slot>)>) -> Self {
        let base = &*state.base;
        let slots_of = |train: usize| match &state.runs[train] {
            run if run.past.is_empty() => Vec::new(),
            run => route::slots(&base.trains[train], run, strict),
        };
        let (slots, now) = ((0..state.runs.len()).map(slots_of).collect(), state.now.unwrap_or_default());
        let mut timeline = Timeline { base, now, slots, unsettled: BTreeSet::new() };
        if let Some((train, slots)) = reported {
            timeline.slots[train] = slots;
            timeline.unsettled.insert(train);
        }
        let mut on = vec![Vec::new(); base.resources.len()];
        for (train, slots) in timeline.slots.iter().enumerate() {
            for (position, slot) in slots.iter().enumerate() {
                let uses = &base.trains[train].visits[slot.step.visit].uses;
                uses.iter().for_each(|hold| on[hold.resource].push((train, position)));
            }
        }
        Self { state, timeline, sharing: Sharing::new(base), on, mended: HashMap::new(), clashes: BTreeSet::new() }
    }

    fn visit(&self, (train, position): At) -> usize {
        self.timeline.slots[train][position].step.visit
    }

    fn uses(&self, at: At) -> &'a [Use] {
        &self.state.base.trains[at.0].visits[self.visit(at)].uses
    }

    /// The holds of other trains that get in the way of `hold`.
    fn rivals(&self, train: usize, hold: Use) -> Vec<(At, Use)> {
        let holder = |resource: usize, at: At| Some((at, *self.uses(at).iter().find(|it| it.resource == resource)?));
        let rivals = self.sharing.rivals(hold.resource).iter();
        let steps = rivals.flat_map(|&rival| self.on[rival].iter().map(move |&at| (rival, at)));
        steps.filter(|(_, at)| at.0 != train).filter_map(|(rival, at)| holder(rival, at)).collect()
    }

    pub fn settle(&mut self) {
        let waits = self.waits();
        let mut attempts = vec![0; waits.len()];
        while let Some(train) = self.timeline.unsettled.pop_first() {
            for at in (0..self.timeline.slots[train].len()).map(|position| (train, position)) {
                let visit = self.visit(at);
                for &hold in self.uses(at) {
                    for other in self.rivals(train, hold) {
                        if self.visit(at) == visit && self.uses(other.0).contains(&other.1) {
                            self.keep_apart((at, hold), other);
                        }
                    }
                }
            }
            for (&wait, attempts) in waits.iter().zip(&mut attempts) {
                if [wait.from.0, wait.to.0].contains(&train)
                    && !self.timeline.holds(wait)
                    && self.timeline.can_hold(wait)
                    && *attempts < MOST_ATTEMPTS
                {
                    *attempts += 1;
                    self.timeline.enforce(wait);
                }
            }
        }
    }

    /// The rules by which one train has waited for another. What else the corrected past breaks gives way later.
    fn waits(&self) -> Vec<Precedence> {
        let step = |Event { stay, side }: &Event| {
            let position =
                self.timeline.slots[stay.train].iter().position(|it| stay.visits.contains(&it.step.visit))?;
            Some((stay.train, position + usize::from(*side == Side::Leave)))
        };
        let wait = |from: &Event, to: &Event, gap: Time| Some(Precedence { from: step(from)?, to: step(to)?, gap });
        let hard = self.state.base.rules.iter().filter(|rule| rule.price.is_none());
        let waits = hard.filter_map(|rule| match &rule.kind {
            RuleKind::Link(link) => wait(&link.from, &link.to, link.min.filter(|&min| min >= 0)?),
            RuleKind::KeptPlatform(kept) => wait(&kept.departing.leave(), &kept.arriving.leave(), 0),
            RuleKind::Separation(_) | RuleKind::Group(_) | RuleKind::Order(_) | RuleKind::Requirement(_) => None,
        });
        waits.filter(|wait| wait.from.0 != wait.to.0).collect()
    }

    fn order(&self, (first, held): (At, Use), (second, wanted): (At, Use)) -> [Precedence; 2] {
        let left = |(train, position): At| (train, position + 1);
        match self.sharing.spacing(held, wanted) {
            Spacing::Clear(gap) => [Precedence { from: left(first), to: second, gap }; 2],
            Spacing::Following(gap) => {
                [Precedence { from: first, to: second, gap }, Precedence { from: left(first), to: left(second), gap }]
            }
        }
    }

    /// Its place in the order that was believed before the report.
    fn precedence_key(&self, at: At) -> (Time, u32, At) {
        let believed = step_at(&self.state.runs[at.0].past, self.visit(at));
        believed.map_or(self.timeline.moment(at), |step| (step.enter, step.rank, at))
    }

    fn keep_apart(&mut self, a: (At, Use), b: (At, Use)) {
        if !self.timeline.has_happened(a.0) && !self.timeline.has_happened(b.0) {
            return;
        }
        let pair = [a.0.min(b.0), a.0.max(b.0)];
        let believed_first = if self.precedence_key(a.0) < self.precedence_key(b.0) { a.0 } else { b.0 };
        let (leader, attempts) = self.mended.get(&pair).copied().unwrap_or((believed_first, 0));
        let (first, second) = if leader == a.0 { (a, b) } else { (b, a) };
        let (kept, reversed) = (self.order(first, second), self.order(second, first));
        if kept.iter().all(|&it| self.timeline.holds(it)) || attempts >= MOST_ATTEMPTS {
            return;
        }
        self.mended.insert(pair, (leader, attempts + 1));
        let is_tied = !self.timeline.is_merely_assumed(second.0) && !reversed.iter().all(|&it| self.timeline.holds(it));
        let is_a_matter_of_ranks =
            kept.iter().all(|it| self.timeline.time(it.from) + it.gap <= self.timeline.time(it.to));
        if is_tied && !is_a_matter_of_ranks && (self.change_track(first.0) || self.change_track(second.0)) {
            return;
        }
        let orders = [(first.0, kept), (second.0, reversed)];
        let find = |holds: fn(&Timeline<'a>, Precedence) -> bool| {
            orders.into_iter().find(|(_, order)| order.iter().all(|&it| holds(&self.timeline, it)))
        };
        let Some((leader, chosen)) = find(Timeline::can_hold).or_else(|| find(Timeline::may_hold)) else {
            let (first, second) = if self.timeline.moment(a.0) < self.timeline.moment(b.0) { (a, b) } else { (b, a) };
            if matches!(self.sharing.spacing(first.1, second.1), Spacing::Clear(_)) {
                self.clashes.insert((first.0, second.0, second.1.resource));
            }
            return;
        };
        self.mended.insert(pair, (leader, attempts + 1));
        chosen.into_iter().for_each(|precedence| self.timeline.enforce(precedence));
    }

    /// Puts a step on another track that was free all the while, if no report says which it took.
    fn change_track(&mut self, at @ (train, position): At) -> bool {
        let (base, own) = (&*self.state.base, self.visit(at));
        let visits = &base.trains[train].visits;
        if position == 0 || !self.timeline.has_happened(at) {
            return false;
        }
        let report = self.state.runs[train].reports.iter().find(|report| report.visits.contains(&own));
        let is_free = |&hold: &Use| {
            let is_apart = |first, second| self.order(first, second).iter().all(|&it| self.timeline.holds(it));
            base.resources[hold.resource]
                .closures
                .iter()
                .all(|it| it.from > self.timeline.now || it.until <= self.timeline.time(at))
                && self.rivals(train, hold).into_iter().all(|it| is_apart((at, hold), it) || is_apart(it, (at, hold)))
        };
        let is_twin = |other: usize| {
            let (own, other) = (&visits[own], &visits[other]);
            (&own.next, own.station, own.min_duration, own.latest)
                == (&other.next, other.station, other.min_duration, other.latest)
        };
        let choice = visits[self.visit((train, position - 1))].next.iter().copied().find(|&other| {
            other != own
                && is_twin(other)
                && report.is_none_or(|report| report.visits.contains(&other))
                && visits[other].uses.iter().all(is_free)
        });
        let Some(other) = choice else { return false };
        self.timeline.slots[train][position].step.visit = other;
        visits[other].uses.iter().for_each(|hold| self.on[hold.resource].push(at));
        true
    }

    pub fn clashes_with(&self, train: usize, news: &[usize]) -> Vec<String> {
        let base = &*self.state.base;
        let is_news = |at: At| at.0 == train && news.contains(&self.visit(at));
        let overlaps = |first: At, second: At| self.timeline.time((first.0, first.1 + 1)) > self.timeline.time(second);
        let named = self.clashes.iter().filter(|&&(a, b, _)| (is_news(a) || is_news(b)) && overlaps(a, b));
        let note = |&(first, second, resource): &(At, At, usize)| {
            let (place, time) = (&base.resources[resource].name, base.moment(self.timeline.time(second)));
            let [first, second] = [first, second].map(|(train, _)| &base.trains[train].name);
            format!(
                "by the reports, train {second} entered {place} at {time} before train {first} had left; \
                 it stays blocked until both have"
            )
        };
        named.map(note).collect()
    }

    pub fn pasts(&self) -> Vec<Vec<Step>> {
        (0..self.state.runs.len()).map(|train| self.timeline.past(train)).collect()
    }
}
