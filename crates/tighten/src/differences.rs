//! The instance as a network of differences between times, for arc consistency and 2-consistency.
//!
//! A time that every route has is a variable. A time on an optional visit is only narrowed by the variables.

use railsat_filters::{Budget, Domain, Network, Refusal, Relation, Status, Var};
use railsat_model::{Side, Spacing, Time};
use rustc_hash::FxHashMap;

use crate::{deductions::Rule, demands::Demands, pairs::Pair, routes::durations, state::State};

pub(crate) type Algorithm = fn(&mut Network, &mut Budget<'_>) -> Result<Status, Refusal>;

/// Runs one algorithm on the rules and the pairs, and tells whether it came to its end.
pub(crate) fn filter(
    state: &mut State<'_>,
    demands: &Demands,
    pairs: &[Pair],
    algorithm: Algorithm,
    budget: &mut Budget<'_>,
) -> bool {
    if !budget.allows(state.train_of.len() + demands.relations.len() + pairs.len()) {
        return false;
    }
    let certain: Vec<bool> = demands.stays.iter().map(|visits| state.makes_one_of(visits)).collect();
    let mut builder = Builder::new(state);
    for relation in &demands.relations {
        let point = |(stay, side): (usize, Side)| Point { visits: &demands.stays[stay], side, certain: certain[stay] };
        builder.add(relation.ends.map(point), relation.allowed.clone(), relation.rule);
    }
    pairs.iter().for_each(|pair| builder.add_pair(pair));
    let status = algorithm(&mut builder.network, budget);
    builder.write_back();
    demands.rule_out_stays(state);
    matches!(status, Ok(Status::Fixpoint | Status::Inconsistent))
}

/// The second time is at least `after_first` later than the first, or at least `after_second` sooner.
fn apart(after_first: Time, after_second: Time) -> Domain {
    Domain::range(Time::MIN, Time::MAX).without(&Domain::range(1 - after_second, after_first - 1))
}

/// One end of whichever of some alternative visits is made.
#[derive(Clone, Copy)]
struct Point<'p> {
    visits: &'p [usize],
    side: Side,
    certain: bool,
}

/// The least and the greatest time from one moment to another.
type Lag = (Time, Time);

fn sum(a: Lag, b: Lag) -> Lag {
    (a.0.saturating_add(b.0), a.1.saturating_add(b.1))
}

fn hull(a: Lag, b: Lag) -> Lag {
    (a.0.min(b.0), a.1.max(b.1))
}

/// Where a possible visit lies between the starts of certain visits.
#[derive(Clone, Copy, Default)]
struct Anchors {
    /// The last one up to the visit, and the time from it to the visit's start.
    before: Option<(Var, Lag)>,
    /// The first one beyond the visit, and the time to it from the visit's end.
    after: Option<(Var, Lag)>,
}

struct Builder<'b, 'a> {
    state: &'b mut State<'a>,
    network: Network,
    /// What each variable stands for.
    points: Vec<(Vec<usize>, Side)>,
    /// The rule behind each constraint; none for a train's own durations.
    rules: Vec<Option<Rule>>,
    anchors: Vec<Anchors>,
    /// The variables that are not the start of a certain visit.
    others: FxHashMap<(Vec<usize>, bool), Var>,
}

impl<'b, 'a> Builder<'b, 'a> {
    /// Begins with a variable for the start of each certain visit, and the running times between them.
    fn new(state: &'b mut State<'a>) -> Self {
        let anchors = vec![Anchors::default(); state.train_of.len()];
        let (network, others) = (Network::new(), FxHashMap::default());
        let mut builder = Self { state, network, points: Vec::new(), rules: Vec::new(), anchors, others };
        let possible: Vec<usize> = (0..builder.anchors.len()).filter(|&at| builder.state.is_possible(at)).collect();
        let widen = |known: Option<(Var, Lag)>, (anchor, lag): (Var, Lag)| {
            Some((anchor, known.map_or(lag, |(_, known)| hull(known, lag))))
        };
        for &visit in &possible {
            if builder.state.certain[visit] {
                let start = builder.variable(&[visit], Side::Enter);
                if let Some((anchor, (min, max))) = builder.anchors[visit].before.replace((start, (0, 0))) {
                    builder.constrain(anchor, start, Domain::range(min, max), None);
                }
            }
            let Some((anchor, lag)) = builder.anchors[visit].before else { continue };
            for next in builder.state.successors(visit) {
                let lag = sum(lag, durations(builder.state.visit(visit)));
                builder.anchors[next].before = widen(builder.anchors[next].before, (anchor, lag));
            }
        }
        for &visit in possible.iter().rev() {
            let Self { state, anchors, .. } = &mut builder;
            let onward = state.successors(visit).filter_map(|next| match anchors[next] {
                Anchors { before, .. } if state.certain[next] => before,
                Anchors { after, .. } => after.map(|(anchor, lag)| (anchor, sum(lag, durations(state.visit(next))))),
            });
            anchors[visit].after = onward.fold(None, widen);
        }
        builder
    }

    fn variable(&mut self, visits: &[usize], side: Side) -> Var {
        self.points.push((visits.to_vec(), side));
        self.network.variable(self.state.times_of_any(visits, side))
    }

    fn constrain(&mut self, from: Var, to: Var, allowed: Domain, rule: Option<Rule>) {
        if self.network.constrain(to, from, Relation::difference_in(allowed)).is_ok() {
            self.rules.push(rule);
        }
    }

    /// The variable of a point that is certain.
    fn variable_of(&mut self, Point { visits, side, .. }: Point<'_>) -> Var {
        let through = |visit: usize, add: bool| if add { durations(self.state.visit(visit)) } else { (0, 0) };
        let lags = |anchor: fn(Anchors) -> Option<(Var, Lag)>, add: bool| {
            let possible = visits.iter().filter(|&&visit| self.state.is_possible(visit));
            let each =
                possible.filter_map(|&at| anchor(self.anchors[at]).map(|(v, lag)| (v, sum(lag, through(at, add)))));
            // Alternatives share their anchors: otherwise one route would make two of them.
            each.reduce(|(anchor, a), (_, b)| (anchor, hull(a, b)))
        };
        let (before, after) = (lags(|at| at.before, side == Side::Leave), lags(|at| at.after, side == Side::Enter));
        if let (Some((same, (0, 0))), _) | (_, Some((same, (0, 0)))) = (before, after) {
            return same;
        }
        let key = (visits.to_vec(), side == Side::Leave);
        if let Some(&known) = self.others.get(&key) {
            return known;
        }
        let variable = self.variable(visits, side);
        let steps = [before.map(|(anchor, lag)| (anchor, variable, lag)), after.map(|(to, lag)| (variable, to, lag))];
        for (from, to, (min, max)) in steps.into_iter().flatten() {
            self.constrain(from, to, Domain::range(min, max), None);
        }
        self.others.insert(key, variable);
        variable
    }

    /// The second point less the first is in `allowed`.
    fn add(&mut self, [from, to]: [Point<'_>; 2], allowed: Domain, rule: Rule) {
        match (from.certain, to.certain) {
            (true, true) => match (self.variable_of(from), self.variable_of(to)) {
                (a, b) if a != b => self.constrain(a, b, allowed, Some(rule)),
                _ if allowed.contains(0) => {}
                _ => self.narrow(to, from, &Domain::default(), rule),
            },
            (true, false) => self.narrow(to, from, &allowed, rule),
            (false, true) => self.narrow(from, to, &allowed.negated(), rule),
            (false, false) => {}
        }
    }

    fn narrow(&mut self, target: Point<'_>, source: Point<'_>, allowed: &Domain, rule: Rule) {
        let supported = self.state.times_of_any(source.visits, source.side).plus(allowed);
        if self.state.narrow_any(target.visits, target.side, &supported) {
            let [train, other] = [target, source].map(|point| self.state.train_of[point.visits[0]]);
            self.state.blame(train, rule, [other]);
        }
    }

    /// With one order left, its gaps hold. With two, followers keep their distance at each end; an exclusion has four
    /// times in it, and is weakened to the two starts with the least durations.
    fn add_pair(&mut self, pair: &Pair) {
        let state = &*self.state;
        if !pair.is_possible(state) {
            return;
        }
        let (visits, spacings) = (pair.holds.map(|hold| hold.visit), pair.spacings(state));
        let certain = visits.map(|visit| state.certain[visit]);
        let point = |at: usize, side| Point { visits: &visits[at..=at], side, certain: certain[at] };
        let both = |side| [point(0, side), point(1, side)];
        match (pair.can_lead(state), spacings) {
            ([false, false], _) => self.add(both(Side::Enter), Domain::default(), pair.rule),
            ([true, true], [Spacing::Clear(a), Spacing::Clear(b)]) => {
                let allowed = apart(state.least_duration(visits[0]) + a, state.least_duration(visits[1]) + b);
                self.add(both(Side::Enter), allowed, pair.rule);
            }
            ([true, true], _) => {
                spacings[0].gaps().for_each(|(side, _, time)| self.add(both(side), apart(time, time), pair.rule));
            }
            ([_, second_leads], _) => {
                let leader = usize::from(second_leads);
                for (from, to, least) in spacings[leader].gaps() {
                    self.add([point(leader, from), point(1 - leader, to)], Domain::range(least, Time::MAX), pair.rule);
                }
            }
        }
    }

    fn write_back(self) {
        let train_of = |state: &State<'_>, variable: Var| state.train_of[self.points[variable.index()].0[0]];
        for (variable, (visits, side)) in self.network.variables().zip(&self.points) {
            self.state.narrow_any(visits, *side, self.network.domain(variable));
            for &(constraint, other) in self.network.pruners(variable) {
                if let Some(rule) = self.rules[constraint.index()] {
                    self.state.blame(train_of(self.state, variable), rule, [train_of(self.state, other)]);
                }
            }
        }
    }
}
