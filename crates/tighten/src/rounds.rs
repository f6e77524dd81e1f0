//! The loop that lets the filters take turns until none finds more.

use std::time::Instant;

use railsat_filters::{Budget, Domain, ac3, ac4, edge_finding, not_first_not_last, two_c3, two_c3opl, two_c4};
use railsat_model::{Instance, Side, Time};
use rustc_hash::FxHashSet;

use crate::{
    deductions::{Counter, Deductions, FixedOrder, Tightened, Verdict},
    demands::Demands,
    differences, groups, machines,
    names::{Filter, Filters},
    pairs::{self, Hold, Pair},
    scope::Scope,
    state::{State, Stuck},
};

/// Filters can move each other's bounds a second at a time. This ends that, whatever the size of the windows.
const MAX_ROUNDS: usize = 64;
/// A few seconds of work.
const MAX_STEPS: u64 = 200_000_000;

/// Deduces what holds in every schedule of a valid instance that meets the `deadlines`.
///
/// A deadline is a train, its visit, and the visit's latest start if it is made. With no filters, each train's times
/// are only carried along its own routes. Once `stop` returns true, what has been deduced so far is returned.
///
/// # Panics
/// If the instance is not valid, or a deadline names no visit of it.
pub fn tighten(
    instance: &Instance,
    filters: Filters,
    deadlines: &[(usize, usize, Time)],
    stop: &dyn Fn() -> bool,
) -> Deductions {
    run(instance, Scope(None), filters, deadlines, stop)
}

pub(crate) fn run(
    instance: &Instance,
    scope: Scope<'_>,
    filters: Filters,
    deadlines: &[(usize, usize, Time)],
    stop: &dyn Fn() -> bool,
) -> Deductions {
    let mut state = State::new(instance, scope);
    for &(train, visit, latest) in deadlines {
        assert!(visit < instance.trains[train].visits.len(), "a deadline names no visit");
        state.narrow(state.number(train, visit), Side::Enter, &Domain::range(Time::MIN, latest));
    }
    let budget = Budget::steps(MAX_STEPS).stop_when(stop);
    let (demands, holds, pairs, orders) = Default::default();
    let mut rounds = Rounds { state, budget, demands, holds, pairs, orders };
    let mut counters: Vec<Counter> = filters.iter().map(Counter::new).collect();
    let verdict = match rounds.run(&mut counters) {
        Ok(complete) => Verdict::Tightened(rounds.result(complete)),
        Err(stuck) => Verdict::Inconsistent(rounds.state.explain(stuck)),
    };
    Deductions { verdict, counters }
}

struct Rounds<'a> {
    state: State<'a>,
    budget: Budget<'a>,
    demands: Demands,
    holds: Vec<Vec<Hold>>,
    pairs: Vec<Pair>,
    /// The first and the second visit.
    orders: FxHashSet<(usize, usize)>,
}

impl Rounds<'_> {
    /// Tells whether a fixpoint was reached.
    fn run(&mut self, counters: &mut [Counter]) -> Result<bool, Stuck> {
        self.state.avoid_closures();
        self.state.follow_routes()?;
        if counters.is_empty() {
            return Ok(true);
        }
        self.holds = pairs::holds(&self.state);
        self.demands = Demands::new(&self.state);
        self.orders.extend(self.demands.imposed.iter().filter(|&&(a, b)| self.state.are_rivals(a, b)));
        for _ in 0..MAX_ROUNDS {
            let version = self.state.version;
            let (pairs, mut complete) = pairs::find(&self.state, &self.holds, &self.demands.linked, &mut self.budget);
            self.pairs = pairs;
            self.fix_orders();
            for counter in counters.iter_mut() {
                complete &= self.take_turn(counter)?;
            }
            if self.state.version == version {
                return Ok(complete);
            }
        }
        Ok(false)
    }

    fn take_turn(&mut self, counter: &mut Counter) -> Result<bool, Stuck> {
        let (start, version) = (Instant::now(), self.state.version);
        self.state.seconds_pruned = 0;
        let complete = self.apply(counter.filter).and_then(|complete| self.state.follow_routes().map(|()| complete));
        if complete.is_ok() && self.state.version != version {
            counter.orders_fixed += self.fix_orders();
        }
        counter.seconds_pruned = counter.seconds_pruned.saturating_add(self.state.seconds_pruned);
        counter.seconds += start.elapsed().as_secs_f64();
        complete
    }

    fn apply(&mut self, filter: Filter) -> Result<bool, Stuck> {
        let Self { state, budget, holds, .. } = self;
        let algorithm = match filter {
            Filter::Ac3 => ac3,
            Filter::Ac4 => ac4,
            Filter::TwoC3 => two_c3,
            Filter::TwoC3Opl => two_c3opl,
            Filter::TwoC4 => two_c4,
            Filter::EdgeFinding => return machines::filter(state, holds, edge_finding, budget),
            Filter::NotFirstNotLast => return machines::filter(state, holds, not_first_not_last, budget),
            Filter::InterDistance => return machines::filter(state, holds, machines::shortest_distance, budget),
            Filter::Parallel => return groups::filter(state, budget),
        };
        Ok(differences::filter(state, &self.demands, &self.pairs, algorithm, budget))
    }

    /// Notes the pairs that have one order left, and returns how many are new.
    fn fix_orders(&mut self) -> u64 {
        let known = self.orders.len();
        for pair in self.pairs.iter().filter(|pair| pair.is_possible(&self.state)) {
            let [a, b] = pair.holds.map(|hold| hold.visit);
            self.orders.extend(match pair.can_lead(&self.state) {
                [true, false] => Some((a, b)),
                [false, true] => Some((b, a)),
                _ => None,
            });
        }
        (self.orders.len() - known) as u64
    }

    fn result(&self, complete: bool) -> Tightened {
        let state = &self.state;
        let of_train = |train| state.visits_of(train).map(|visit| state.window(visit)).collect();
        let live = self.orders.iter().filter(|&&(a, b)| state.is_possible(a) && state.is_possible(b));
        let mut orders: Vec<_> =
            live.map(|&(a, b)| FixedOrder { first: state.locate(a), second: state.locate(b) }).collect();
        orders.sort_unstable();
        Tightened { windows: (0..state.instance.trains.len()).map(of_train).collect(), orders, complete }
    }
}
