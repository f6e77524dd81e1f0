//! From the graphs of visits to graphs of events and legs, with their claims and costs.

use railsat_model::{Curve, Instance, Measure, Objective, Sharing, Stay, Visit};

use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, ResourceId, TrainId},
    problem::{Claim, Convoy, Difference, Event, Leg, Part, Passage, Problem, Term, Train},
    units::{FOREVER, Time},
};

/// The trains and closures, without the rules. The visits of `named` keep both their events.
pub fn compile<'a>(
    instance: &Instance,
    sharing: &Sharing,
    named: impl Iterator<Item = &'a Stay>,
    goal: &[(Objective, i64)],
    measure: Measure,
) -> Problem {
    let mut compiler = Compiler::new(instance, sharing);
    for stay in named {
        stay.visits.iter().for_each(|&visit| compiler.pinned[compiler.first_visit[stay.train] + visit] = true);
    }
    for train in 0..instance.trains.len() {
        compiler.add_train(train, goal, measure);
    }
    compiler.add_closures();
    compiler.problem
}

struct Compiler<'a> {
    instance: &'a Instance,
    sharing: &'a Sharing,
    problem: Problem,
    /// Where each train's visits start in `pinned`.
    first_visit: Vec<usize>,
    /// Visits that a rule names: they keep both their events.
    pinned: Vec<bool>,
    /// For each resource, one more resource for each that it conflicts with.
    shadows: Vec<Vec<usize>>,
}

impl<'a> Compiler<'a> {
    fn new(instance: &'a Instance, sharing: &'a Sharing) -> Self {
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
        Self { instance, sharing, problem, first_visit, pinned: vec![false; visits], shadows }
    }

    /// For each visit, whether it is folded into the one before.
    ///
    /// A visit that holds nothing and has nothing to wait for starts as soon as its predecessor has run its time:
    /// that only frees resources sooner. The predecessor must take time, so that it is left first in its second.
    /// And it must not be in a convoy, where a train stays behind the one ahead until that has left.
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
                    && visit.uses.iter().all(|&hold| self.sharing.following(hold).is_none())
                    && visits[next].uses.is_empty()
                    && starts[next] == starts[at] + visit.min_duration
                    && free(at)
                    && free(next);
            }
        }
        folded
    }

    fn add_train(&mut self, index: usize, goal: &[(Objective, i64)], measure: Measure) {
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
        problem.trains.push(Train { events: first..problem.events.next_idx(), has_choice: false, regular_end: first });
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
            self.add_claims(visit, TrainId::new(train), [from, to], hold);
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
                self.problem.links.push(Difference {
                    from: to,
                    to: from,
                    length: Time(-max),
                    strict: false,
                    when: [Passage::Leg(leg); 2],
                });
            }
        }
    }

    /// The claims of the next leg. It frees its resources `hold` after it starts, or else when it ends.
    fn add_claims(&mut self, visit: &Visit, train: TrainId, [from, to]: [EventId; 2], hold: Option<Time>) {
        let (leg, first) = (self.problem.legs.next_idx(), self.problem.claims.next_idx());
        for &used in &visit.uses {
            let (track, release) = (ResourceId::new(used.resource), Time(used.release_time));
            let (end, length) = hold.map_or((to, release), |hold| (from, FOREVER.min(hold + release)));
            let shared = used.direction.zip(self.sharing.following(used));
            let convoy = shared.map(|(direction, time)| Convoy { track, direction, following: Time(time) });
            self.problem.has_convoys |= convoy.is_some();
            // A shadow has the track's convoy too, so it keeps out only the trains on the other resource.
            for resource in
                std::iter::once(track).chain(self.shadows[used.resource].iter().copied().map(ResourceId::new))
            {
                let claims = &mut self.problem.claims;
                match claims[first..].iter_mut().find(|claim| (claim.resource, claim.convoy) == (resource, convoy)) {
                    Some(claim) => claim.length = claim.length.max(length),
                    None => _ = claims.push(Claim { resource, train, leg, start: from, end, length, convoy }),
                }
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
                problem.claims.push(Claim { resource, train, leg, start, end: start, length, convoy: None });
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
