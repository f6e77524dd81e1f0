//! Runs the constraint filters for the exact loop: once on the instance alone, and again as the bounds close.
//!
//! What follows from the instance alone survives any update that only narrows windows. What follows from a known
//! cost holds only for cheaper plans, so the relaxation that has been given it is not used for another solve.

use railsat_model::Instance;
use railsat_tighten::{Counter, Filters, Tightened, Verdict, Window, tighten};
use rustc_hash::FxHashSet;

use crate::{
    exact::Exact,
    ids::{IdRange, IndexVec, LegId, TermId, TrainId},
    limit::Limit,
    problem::{Leg, Problem},
    units::{Cost, FOREVER, SECOND, Time},
};

/// About what a run of the filters costs for each leg, in the exact loop's units of work.
const WORK_A_LEG: u64 = 50;

pub struct Filtering<'a> {
    instance: &'a Instance,
    filters: Filters,
    /// The known cost less the lower bound at the last run; [`Cost::MAX`] if no cost was known.
    last_gap: Option<Cost>,
    /// The exact loop's work before which no further run is due.
    next_work: u64,
    imposed: FxHashSet<(LegId, LegId)>,
    /// Summed over all runs.
    pub counters: Vec<Counter>,
}

/// What a call of [`Filtering::run_if_due`] did.
pub enum Filtered {
    NotDue,
    /// The exact loop has given up plans that cost the known cost or more, if one was known.
    Narrowed,
    /// No plan costs less than the known cost; without one, there is none at all.
    Refuted,
}

impl<'a> Filtering<'a> {
    pub fn new(instance: &'a Instance, filters: Filters) -> Self {
        Self { instance, filters, last_gap: None, next_work: 0, imposed: FxHashSet::default(), counters: Vec::new() }
    }

    /// `known` is the cost of the best plan, or [`Cost::MAX`]. `work` is the exact loop's, so that runs repeat exactly.
    pub fn run_if_due(
        &mut self,
        problem: &Problem,
        exact: &mut Exact,
        known: Cost,
        work: u64,
        limit: &Limit,
    ) -> Filtered {
        let gap = if known == Cost::MAX { known } else { known - exact.lower_bound() };
        if self.filters.is_empty()
            || gap <= Cost::ZERO
            || work < self.next_work
            || self.last_gap.is_some_and(|last| gap >= last)
        {
            return Filtered::NotDue;
        }
        self.last_gap = Some(gap);
        let mut deadlines = Vec::new();
        if known < Cost::MAX {
            // Ever longer pauses keep the filters to a falling share of the time.
            self.next_work = 2 * work + WORK_A_LEG * problem.legs.len() as u64;
            deadlines = visit_deadlines(problem, &exact.deadlines(known));
        }
        let deductions = tighten(self.instance, self.filters, &deadlines, &|| limit.is_reached());
        self.count(deductions.counters);
        let Verdict::Tightened(tightened) = deductions.verdict else { return Filtered::Refuted };
        self.narrow_windows(problem, exact, &tightened, limit);
        self.impose_orders(problem, exact, &tightened, limit);
        Filtered::Narrowed
    }

    /// Forgets what it has passed on, for an exact loop that starts afresh.
    pub fn restart(&mut self) {
        self.last_gap = None;
        self.imposed.clear();
    }

    fn count(&mut self, mut counters: Vec<Counter>) {
        for (new, old) in counters.iter_mut().zip(&self.counters) {
            new.seconds += old.seconds;
            new.seconds_pruned = new.seconds_pruned.saturating_add(old.seconds_pruned);
            new.orders_fixed += old.orders_fixed;
        }
        self.counters = counters;
    }

    /// Each bound costs a time literal, so those that follow from the neighbouring visits' bounds are left out.
    fn narrow_windows(&self, problem: &Problem, exact: &mut Exact, tightened: &Tightened, limit: &Limit) {
        for (index, (train, windows)) in self.instance.trains.iter().zip(&tightened.windows).enumerate() {
            let mut reached = vec![FOREVER; windows.len()];
            reached[0] = -FOREVER;
            for (visit, window) in
                train.visits.iter().zip(windows).filter_map(|(visit, window)| Some((visit, (*window)?)))
            {
                visit
                    .next
                    .iter()
                    .for_each(|&next| reached[next] = reached[next].min(Time(window.earliest + visit.min_duration)));
            }
            for (id, leg, visit) in legs_of(problem, index).take_while(|_| !limit.is_reached()) {
                let Some(window) = windows[visit] else {
                    exact.narrow(id, -FOREVER, problem.events[leg.from].earliest - SECOND);
                    continue;
                };
                // Folded visits have no leg of their own, so this one speaks for them.
                let last = (0..leg.folded).fold(visit, |at, _| train.visits[at].next[0]);
                let onward = train.visits[last].next.iter().filter_map(|&next| windows[next]).map(latest).max();
                let implied = onward.is_some_and(|onward| onward - leg.duration <= latest(window));
                let earliest = Some(Time(window.earliest))
                    .filter(|&time| time > reached[visit])
                    .map_or(-FOREVER, |time| time.min(FOREVER));
                exact.narrow(id, earliest, if implied { FOREVER } else { latest(window) });
            }
        }
    }

    fn impose_orders(&mut self, problem: &Problem, exact: &mut Exact, tightened: &Tightened, limit: &Limit) {
        let legs = |(train, visit)| legs_of(problem, train).filter(move |&(.., at)| at == visit).map(|(id, ..)| id);
        for order in tightened.orders.iter().take_while(|_| !limit.is_reached()) {
            for (first, second) in legs(order.first).flat_map(|first| legs(order.second).map(move |leg| (first, leg))) {
                if self.imposed.insert((first, second)) {
                    exact.impose(first, second);
                }
            }
        }
    }
}

fn latest(window: Window) -> Time {
    window.latest.map_or(FOREVER, |latest| Time(latest).min(FOREVER))
}

/// The open legs of one of the instance's trains, each with its visit.
fn legs_of(problem: &Problem, train: usize) -> impl Iterator<Item = (LegId, &Leg, usize)> {
    let legs = problem.trains[TrainId::new(train)].events.ids().flat_map(|event| problem.exits(event));
    legs.filter_map(|id| Some((id, &problem.legs[id], problem.legs[id].visit?)))
}

/// A leg must meet the deadlines of all its terms, and a visit those of one of its legs.
fn visit_deadlines(problem: &Problem, of_terms: &IndexVec<TermId, Time>) -> Vec<(usize, usize, railsat_model::Time)> {
    let deadline = |(id, leg, visit): (LegId, &Leg, usize)| {
        let terms = problem.events[leg.from].terms.ids().filter(|&term| problem.terms[term].is_due_on(id));
        (problem.train_of(id).index(), visit, terms.map(|term| of_terms[term]).fold(FOREVER, Time::min).get())
    };
    let mut deadlines: Vec<_> =
        (0..problem.trains.len()).flat_map(|train| legs_of(problem, train)).map(deadline).collect();
    deadlines.sort_unstable_by(|a, b| b.cmp(a));
    deadlines.dedup_by_key(|&mut (train, visit, _)| (train, visit));
    deadlines.retain(|&(.., time)| time < FOREVER.get());
    deadlines
}
