//! The instance as a network of differences between times, for arc consistency and 2-consistency.
//!
//! A time that every route has is a variable. A time on an optional visit is only narrowed by the variables.

use railsat_filters::{Budget, Domain, Network, Refusal, Relation, Status, Var};
use railsat_model::{Event, RuleKind, Side, Stay, Time};
use rustc_hash::FxHashMap;

use crate::{Rule, pairs::Pair, routes::durations, state::State};

pub(crate) type Algorithm = fn(&mut Network, &mut Budget<'_>) -> Result<Status, Refusal>;

/// The timetable rules as differences between events, which stay the same from round to round.
pub(crate) struct Differences {
    /// Each distinct stay's visits.
    stays: Vec<Vec<usize>>,
    rules: Vec<Difference>,
}

/// `to − from` is in `allowed` if both happen. Each is an index into the stays, and a side.
struct Difference {
    ends: [(usize, Side); 2],
    allowed: Domain,
    rule: Rule,
}

fn outside(min: Time, max: Time) -> Domain {
    Domain::range(Time::MIN, Time::MAX).without(&Domain::range(min, max))
}

impl Differences {
    pub fn new(state: &State<'_>) -> Self {
        let instance = state.instance;
        let (mut stays, mut rules, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut add = |rule: Rule, ends: [(&Stay, Side); 2], allowed: Domain| {
            if state.scope.has_rule(rule) {
                let ends = ends.map(|(stay, side)| {
                    let index = known.entry(state.numbers(stay)).or_insert_with_key(|visits| {
                        stays.push(visits.clone());
                        stays.len() - 1
                    });
                    (*index, side)
                });
                rules.push(Difference { ends, allowed, rule });
            }
        };
        fn end(event: &Event) -> (&Stay, Side) {
            (&event.stay, event.side)
        }
        for (id, rule) in instance.all_rules() {
            let id = Rule::Between(id);
            match &rule.kind {
                RuleKind::Link(link) if rule.price.is_none() => {
                    let allowed = Domain::range(link.min.unwrap_or(Time::MIN), link.max.unwrap_or(Time::MAX));
                    add(id, [end(&link.from), end(&link.to)], allowed);
                }
                RuleKind::Separation(gap) => {
                    add(id, [end(&gap.a), end(&gap.b)], outside(1 - gap.after_b, gap.after_a - 1))
                }
                // Members of one stay each begin and end together, unless they may all cover nothing.
                RuleKind::Group(group) => {
                    let single = group.members.iter().filter(|member| member.len() == 1).map(|member| &member[0]);
                    let lasts =
                        |stay: &&Stay| state.numbers(stay).iter().all(|&visit| state.visit(visit).min_duration > 0);
                    let Some(anchor) = single.clone().find(lasts) else { continue };
                    for (other, side) in single.flat_map(|other| [(other, Side::Enter), (other, Side::Leave)]) {
                        add(id, [(anchor, side), (other, side)], Domain::range(0, 0));
                    }
                }
                _ => {}
            }
        }
        Self { stays, rules }
    }

    /// Runs one algorithm on the rules and the pairs, and tells whether it came to its end.
    pub fn filter(&self, state: &mut State<'_>, pairs: &[Pair], algorithm: Algorithm, budget: &mut Budget<'_>) -> bool {
        if !budget.allows(state.train_of.len() + self.rules.len() + pairs.len()) {
            return false;
        }
        let certain: Vec<bool> = self.stays.iter().map(|visits| state.makes_one_of(visits)).collect();
        let mut builder = Builder::new(state);
        for Difference { ends, allowed, rule } in &self.rules {
            let ends = ends.map(|(stay, side)| Point { visits: &self.stays[stay], side, certain: certain[stay] });
            builder.add(ends, allowed.clone(), *rule);
        }
        pairs.iter().for_each(|pair| builder.add_pair(pair));
        let status = algorithm(&mut builder.network, budget);
        builder.write_back();
        matches!(status, Ok(Status::Fixpoint | Status::Inconsistent))
    }
}

impl State<'_> {
    /// The numbers of a stay's visits, in order.
    pub fn numbers(&self, stay: &Stay) -> Vec<usize> {
        let mut visits: Vec<usize> = stay.visits.iter().map(|&visit| self.number(stay.train, visit)).collect();
        visits.sort_unstable();
        visits
    }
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

    /// With one order left, the second starts after the first ends. With two, the exclusion has four times in it,
    /// and is weakened to the two starts with the least durations.
    fn add_pair(&mut self, pair: &Pair) {
        let state = &*self.state;
        if !pair.is_possible(state) {
            return;
        }
        let [a, b] = &pair.holds;
        let point = |visit, side| Point { visits: std::slice::from_ref(visit), side, certain: state.certain[*visit] };
        let starts = [point(&a.visit, Side::Enter), point(&b.visit, Side::Enter)];
        let (ends, allowed) = match pair.can_lead(state) {
            [true, false] => ([point(&a.visit, Side::Leave), starts[1]], Domain::range(a.release_time, Time::MAX)),
            [false, true] => ([point(&b.visit, Side::Leave), starts[0]], Domain::range(b.release_time, Time::MAX)),
            [false, false] => (starts, Domain::default()),
            [true, true] => {
                let [after_a, after_b] = [a, b].map(|hold| state.least_duration(hold.visit) + hold.release_time);
                (starts, outside(1 - after_b, after_a - 1))
            }
        };
        self.add(ends, allowed, pair.rule);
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
