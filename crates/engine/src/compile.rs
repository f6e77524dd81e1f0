//! From an instance and its objectives to a [`Problem`].

use railsat_model::{Curve, Instance, Measure, Objective, Side, Stay, Visit};

use crate::{
    api::Error,
    ids::{EventId, IdRange, IndexVec, LegId, ResourceId, TrainId},
    problem::{Claim, Difference, Event, Group, Leg, Part, Problem, Term, Train},
    size::{check_range, check_separations},
    units::{Cost, FOREVER, Time},
};

/// Objectives with the factor that each is multiplied by.
pub type Goal<'a> = &'a [(Objective, i64)];

pub fn compile(instance: &Instance, goal: Goal<'_>, measure: Measure) -> Result<Problem, Error> {
    check_separations(instance)?;
    let separations = instance.all_separations();
    let mut compiler = Compiler::new(instance);
    let ends = separations.iter().flat_map(|(_, rule)| [&rule.a.stay, &rule.b.stay]);
    for stay in ends.chain(instance.rules.iter().flat_map(|rule| rule.kind.stays())) {
        stay.visits.iter().for_each(|&visit| compiler.pinned[compiler.first_visit[stay.train] + visit] = true);
    }
    for train in 0..instance.trains.len() {
        compiler.add_train(train, goal, measure);
    }
    compiler.add_closures();
    compiler.add_rules(&separations);
    let mut problem = compiler.problem;
    problem.constant = goal
        .iter()
        .map(|(_, factor)| Cost(factor.saturating_mul(instance.settled_cost)))
        .fold(Cost::ZERO, Cost::saturating_add);
    check_range(&problem)?;
    problem.analyse();
    Ok(problem)
}

struct Compiler<'a> {
    instance: &'a Instance,
    problem: Problem,
    /// Where each train's visits start in `pinned`.
    first_visit: Vec<usize>,
    /// Visits that a rule names: they keep both their events.
    pinned: Vec<bool>,
    /// For each resource, one more resource for each that it conflicts with.
    shadows: Vec<Vec<usize>>,
}

impl<'a> Compiler<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut first_visit = vec![0];
        for train in &instance.trains {
            first_visit.push(first_visit[first_visit.len() - 1] + train.visits.len());
        }
        let visits = first_visit[instance.trains.len()];
        let mut shadows = vec![Vec::new(); instance.resources.len()];
        for (index, &(a, b)) in instance.conflicts.iter().enumerate() {
            [a, b].into_iter().for_each(|resource| shadows[resource].push(instance.resources.len() + index));
        }
        let problem = Problem {
            resources: instance.resources.len() + instance.conflicts.len(),
            events: IndexVec::with_capacity(visits + instance.trains.len()),
            legs: IndexVec::with_capacity(visits),
            claims: IndexVec::with_capacity(visits),
            ..Problem::default()
        };
        Self { instance, problem, first_visit, pinned: vec![false; visits], shadows }
    }

    /// For each visit, whether it is folded into the one before.
    ///
    /// A visit that holds nothing and has nothing to wait for starts as soon as its predecessor has run its time:
    /// that only frees resources sooner. The predecessor must take time, so that it is left first in its second.
    fn foldable(&self, train: usize, predecessors: &[u32]) -> Vec<bool> {
        let visits = &self.instance.trains[train].visits;
        let pinned = &self.pinned[self.first_visit[train]..];
        let starts = self.instance.trains[train].earliest_starts();
        let free = |at: usize| !pinned[at] && visits[at].max_duration.is_none();
        let mut folded = vec![false; visits.len()];
        for (at, visit) in visits.iter().enumerate() {
            if let [next] = visit.next[..] {
                folded[next] = predecessors[next] == 1
                    && visit.min_duration > 0
                    && visits[next].uses.is_empty()
                    && starts[next] == starts[at] + visit.min_duration
                    && free(at)
                    && free(next);
            }
        }
        folded
    }

    fn add_train(&mut self, index: usize, goal: Goal<'_>, measure: Measure) {
        let train = &self.instance.trains[index];
        let visits = &train.visits;
        let mut predecessors = vec![0; visits.len()];
        visits.iter().flat_map(|visit| &visit.next).for_each(|&next| predecessors[next] += 1);
        let folded = self.foldable(index, &predecessors);
        let leaders = leaders(visits, &predecessors);
        let first = self.problem.events.next_idx();
        // A folded visit has no event, and no leg leads to it.
        let mut event_of = vec![first; visits.len()];
        let mut starters: Vec<usize> = (0..visits.len()).filter(|&at| !folded[at]).collect();
        starters.sort_by_key(|&at| leaders[at]);
        let classes: Vec<&[usize]> = starters.chunk_by(|&a, &b| leaders[a] == leaders[b]).collect();
        for (offset, class) in classes.iter().enumerate() {
            class.iter().for_each(|&at| event_of[at] = first + offset);
        }
        let last = first + classes.len();
        let costs: Vec<(Vec<(usize, Curve)>, i64)> = goal
            .iter()
            .map(|&(objective, factor)| (objective.curves(train, measure), factor.saturating_mul(train.weight)))
            .collect();
        for class in classes {
            let (first_leg, first_term) = (self.problem.legs.next_idx(), self.problem.terms.next_idx());
            for &at in class {
                self.add_legs(index, at, &folded, &event_of, last);
            }
            let legs = first_leg..self.problem.legs.next_idx();
            for (curves, weight) in costs.iter().filter(|(_, weight)| *weight > 0) {
                self.add_terms(visits, legs.clone(), curves, *weight);
            }
            let terms = first_term..self.problem.terms.next_idx();
            self.problem.events.push(Event { train: TrainId::new(index), legs, terms, ..Event::default() });
        }
        self.finish_train(first);
    }

    fn finish_train(&mut self, first: EventId) {
        let problem = &mut self.problem;
        problem.events.push(Event { train: problem.trains.next_idx(), ..Event::default() });
        problem.trains.push(Train { events: first..problem.events.next_idx(), has_choice: false });
    }

    /// One leg for each event that the visit leads to.
    fn add_legs(&mut self, train: usize, at: usize, folded: &[bool], event_of: &[EventId], last: EventId) {
        let visits = &self.instance.trains[train].visits;
        let visit = &visits[at];
        let (mut end, mut count, mut offset, mut latest) = (visit, 0, Time::ZERO, visit.latest.map_or(FOREVER, Time));
        while let Some(&next) = end.next.first().filter(|&&next| folded[next]) {
            (offset, end, count) = (offset + Time(end.min_duration), &visits[next], count + 1);
            latest = latest.min(end.latest.map_or(FOREVER, |time| Time(time) - offset));
        }
        let from = event_of[at];
        let hold = if visit.next.is_empty() { Some(FOREVER) } else { (count > 0).then_some(Time(visit.min_duration)) };
        let first_leg = self.problem.legs.next_idx();
        for to in end.next.iter().map(|&next| event_of[next]).chain(end.next.is_empty().then_some(last)) {
            if self.problem.legs[first_leg..].iter().any(|leg| leg.to == to) {
                continue;
            }
            let (leg, first_claim) = (self.problem.legs.next_idx(), self.problem.claims.next_idx());
            for used in &visit.uses {
                let release = Time(used.release_time);
                let (end, length) = hold.map_or((to, release), |hold| (from, FOREVER.min(hold + release)));
                for resource in
                    std::iter::once(&used.resource).chain(&self.shadows[used.resource]).map(|&it| ResourceId::new(it))
                {
                    match self.problem.claims[first_claim..].iter_mut().find(|claim| claim.resource == resource) {
                        Some(claim) => claim.length = claim.length.max(length),
                        None => {
                            _ = self.problem.claims.push(Claim {
                                resource,
                                train: TrainId::new(train),
                                leg,
                                start: from,
                                end,
                                length,
                            })
                        }
                    }
                }
            }
            self.problem.legs.push(Leg {
                from,
                to,
                visit: Some(at),
                folded: count,
                duration: offset + Time(if end.next.is_empty() { 0 } else { end.min_duration }),
                earliest: visit.earliest.map_or(-FOREVER, Time),
                latest,
                blocking: hold.is_none(),
                open: true,
                claims: first_claim..self.problem.claims.next_idx(),
            });
            if let Some(max) = visit.max_duration {
                self.problem.links.push(Difference { from: to, to: from, length: Time(-max), legs: [leg, leg] });
            }
        }
    }

    /// One term for the event if all its legs cost the same, else one for each leg.
    fn add_terms(&mut self, visits: &[Visit], legs: std::ops::Range<LegId>, curves: &[(usize, Curve)], weight: i64) {
        let first = self.problem.terms.next_idx();
        for id in legs.ids() {
            let leg = &self.problem.legs[id];
            let Some(mut at) = leg.visit else { continue };
            let (mut shift, mut parts) = (Time::ZERO, Vec::new());
            for _ in 0..=leg.folded {
                let own =
                    curves[curves.partition_point(|entry| entry.0 < at)..].iter().take_while(|entry| entry.0 == at);
                parts.extend(own.map(|(_, curve)| Part { curve: curve.clone(), shift, weight }));
                shift += Time(visits[at].min_duration);
                at = visits[at].next.first().copied().unwrap_or(at);
            }
            if !parts.is_empty() {
                self.problem.terms.push(Term { event: leg.from, leg: Some(id), parts });
            }
        }
        let terms = &mut self.problem.terms;
        if terms[first..].len() == legs.ids().len()
            && terms[first..].iter().all(|term| term.parts == terms[first].parts)
        {
            terms.truncate(first.index() + 1);
            terms[first].leg = None;
        }
    }

    fn add_closures(&mut self) {
        for (resource, closed) in self.instance.resources.iter().enumerate() {
            for period in closed.merged_closures() {
                let problem = &mut self.problem;
                let (train, start, leg, claim) = (
                    problem.trains.next_idx(),
                    problem.events.next_idx(),
                    problem.legs.next_idx(),
                    problem.claims.next_idx(),
                );
                let (resource, length) = (ResourceId::new(resource), Time(period.until - period.from));
                problem.claims.push(Claim { resource, train, leg, start, end: start, length });
                problem.legs.push(Leg {
                    from: start,
                    to: start + 1,
                    visit: None,
                    folded: 0,
                    duration: Time::ZERO,
                    earliest: Time(period.from),
                    latest: Time(period.from),
                    blocking: false,
                    open: true,
                    claims: claim..claim + 1,
                });
                problem.events.push(Event { train, legs: leg..leg + 1, ..Event::default() });
                self.finish_train(start);
            }
        }
    }

    fn legs_of_train(&self, train: usize) -> impl Iterator<Item = LegId> + '_ {
        self.problem.trains[TrainId::new(train)].events.ids().flat_map(|event| self.problem.events[event].legs.ids())
    }

    fn legs_of<'s>(&'s self, stay: &'s Stay) -> impl Iterator<Item = LegId> + 's {
        self.legs_of_train(stay.train)
            .filter(|&leg| self.problem.legs[leg].visit.is_some_and(|visit| stay.visits.contains(&visit)))
    }

    /// `to ≥ from + length`, for each way in which both can happen.
    fn differences(&self, from: &railsat_model::Event, to: &railsat_model::Event, length: Time) -> Vec<Difference> {
        let legs = &self.problem.legs;
        let event = |leg: LegId, side: Side| if side == Side::Enter { legs[leg].from } else { legs[leg].to };
        let pairs = self.legs_of(&from.stay).flat_map(|a| self.legs_of(&to.stay).map(move |b| [a, b]));
        pairs
            .map(|legs| Difference { from: event(legs[0], from.side), to: event(legs[1], to.side), length, legs })
            .collect()
    }

    fn add_rules(&mut self, separations: &[(Option<String>, railsat_model::Separation)]) {
        for (_, link) in self.instance.links() {
            let least = link.min.map(|min| self.differences(&link.from, &link.to, Time(min)));
            let most = link.max.map(|max| self.differences(&link.to, &link.from, Time(-max)));
            self.problem.links.extend(least.into_iter().chain(most).flatten());
        }
        for (_, rule) in separations {
            let both = |difference: Difference| {
                [
                    difference,
                    Difference { from: difference.to, to: difference.from, length: Time(rule.after_b), ..difference },
                ]
            };
            let differences = self.differences(&rule.a, &rule.b, Time(rule.after_a));
            self.problem.separations.extend(differences.into_iter().map(both));
        }
        for (_, group) in self.instance.groups() {
            let legs = |member: &Vec<Stay>| member.iter().flat_map(|stay| self.legs_of(stay)).collect();
            let members = group.members.iter().map(legs).collect();
            self.problem.groups.push(Group { members });
        }
        for order in self.instance.orders() {
            let problem = &self.problem;
            let bound = |resource: usize| order.resource.map_or(resource < self.shadows.len(), |only| only == resource);
            let meet = |a: LegId, b: LegId| {
                let on = |resource: ResourceId| problem.claims_of(b).iter().any(|claim| claim.resource == resource);
                problem.claims_of(a).iter().any(|claim| bound(claim.resource.index()) && on(claim.resource))
            };
            let pairs =
                self.legs_of_train(order.first).flat_map(|a| self.legs_of_train(order.second).map(move |b| (a, b)));
            let pairs: Vec<_> = pairs.filter(|&(a, b)| meet(a, b)).collect();
            self.problem.precedences.extend(pairs);
        }
    }
}

/// For each visit, the first visit with the same predecessors.
fn leaders(visits: &[Visit], predecessors: &[u32]) -> Vec<usize> {
    if visits.iter().all(|visit| visit.next.len() <= 1) {
        return (0..visits.len()).collect();
    }
    let mut before: Vec<Vec<usize>> = predecessors.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
    for (at, visit) in visits.iter().enumerate() {
        visit.next.iter().for_each(|&next| before[next].push(at));
    }
    let mut seen = rustc_hash::FxHashMap::default();
    before.iter().enumerate().map(|(at, set)| *seen.entry(set).or_insert(at)).collect()
}
