//! Exhaustive search over routes and orders.
//!
//! Once the routes are fixed, every rule is a choice between sets of arcs. Costs never fall with time, so the
//! earliest times under the arcs chosen so far bound every schedule that keeps them, and are best if they break no
//! rule. The search places one train after another, on each of its paths, and branches on any rule that is broken.

use railsat_model::{
    Cost, Event, Instance, Measure, Objective, Schedule, Separation, Side, Stay, Step, Time, Train, Use, check,
};

use crate::timing::{Arc, ORIGIN, Timing};

/// The least cost, the least cost under `then` among its optima, and a schedule with both; `None` if infeasible.
///
/// # Panics
/// If the checker rejects the schedule.
pub fn optimum(
    instance: &Instance,
    objective: Objective,
    measure: Measure,
    then: Option<Objective>,
) -> Option<(Cost, Option<Cost>, Schedule)> {
    let mut search = Search {
        instance,
        priced: [Some(objective), then].iter().flatten().map(|&o| instance.priced(o, measure)).collect(),
        separations: instance.all_separations().into_iter().map(|(_, rule)| rule).collect(),
        nodes: vec![(usize::MAX, usize::MAX)],
        arcs: Vec::new(),
        choices: Vec::new(),
        best: None,
    };
    search.branch(0, &[0]);
    let (_, schedule) = search.best?;
    assert_eq!(check(instance, &schedule), Ok(()), "the oracle's schedule");
    let cost = |objective| schedule.cost(instance, objective, measure);
    Some((cost(objective), then.map(cost), schedule))
}

/// All the arcs of at least one option hold.
type Choice = Vec<Vec<Arc>>;

struct Search<'a> {
    instance: &'a Instance,
    priced: Vec<Instance>,
    separations: Vec<Separation>,
    /// The origin, then `(train, visit)` along the paths of the placed trains.
    nodes: Vec<(usize, usize)>,
    arcs: Vec<Arc>,
    choices: Vec<Choice>,
    best: Option<([Cost; 2], Schedule)>,
}

fn paths(train: &Train, from: usize) -> Vec<Vec<usize>> {
    let mut all: Vec<Vec<usize>> = train.visits[from].next.iter().flat_map(|&next| paths(train, next)).collect();
    if all.is_empty() {
        all.push(Vec::new());
    }
    all.iter_mut().for_each(|path| path.insert(0, from));
    all
}

impl Search<'_> {
    fn branch(&mut self, placed: usize, at_least: &[Time]) {
        let Some(timing) = Timing::least(self.nodes.len(), &self.arcs, at_least) else { return };
        let costs = self.costs(&timing);
        if self.best.as_ref().is_some_and(|(best, _)| *best <= costs) {
            return;
        }
        let (nodes, arcs, choices) = (self.nodes.len(), self.arcs.len(), self.choices.len());
        let kept = |choice: &Choice| choice.iter().any(|option| option.iter().all(|arc| timing.satisfies(arc)));
        if let Some(broken) = self.choices.iter().find(|choice| !kept(choice)).cloned() {
            for option in broken {
                self.arcs.extend(option);
                self.branch(placed, &timing.times);
                self.arcs.truncate(arcs);
            }
        } else if let Some(train) = self.instance.trains.get(placed) {
            for path in paths(train, 0) {
                self.place(placed, &path);
                self.branch(placed + 1, &timing.times);
                self.nodes.truncate(nodes);
                self.arcs.truncate(arcs);
                self.choices.truncate(choices);
            }
        } else {
            let mut schedule = Schedule { trains: vec![Vec::new(); placed] };
            for (node, &(train, visit)) in self.nodes.iter().enumerate().skip(1) {
                schedule.trains[train].push(Step { visit, enter: timing.times[node], rank: timing.ranks[node] });
            }
            self.best = Some((costs, schedule));
        }
    }

    fn costs(&self, timing: &Timing) -> [Cost; 2] {
        let mut costs = [0; 2];
        for (cost, priced) in costs.iter_mut().zip(&self.priced) {
            let steps = self.nodes.iter().zip(&timing.times).skip(1);
            *cost = steps.map(|(&(train, visit), &time)| priced.trains[train].cost_at(visit, time)).sum();
        }
        costs
    }

    fn place(&mut self, train: usize, path: &[usize]) {
        let instance = self.instance;
        let first = self.nodes.len();
        self.nodes.extend(path.iter().map(|&visit| (train, visit)));
        for (node, &index) in (first..).zip(path) {
            let visit = &instance.trains[train].visits[index];
            self.arcs.extend(visit.earliest.map(|time| Arc::timed(ORIGIN, node, time)));
            self.arcs.extend(visit.latest.map(|time| Arc::timed(node, ORIGIN, -time)));
            self.arcs.extend(self.end(node).map(|end| Arc::ranked(node, end, visit.min_duration)));
            self.arcs.extend(visit.max_duration.map(|max| Arc::timed(node + 1, node, -max)));
            for &hold in &visit.uses {
                self.closures(node, hold);
                (1..first).for_each(|other| self.exclusion(node, hold, other));
            }
        }
        self.gaps(train);
        if train + 1 == instance.trains.len() {
            self.groups();
        }
    }

    fn end(&self, node: usize) -> Option<usize> {
        let (train, visit) = self.nodes[node];
        (!self.instance.trains[train].visits[visit].next.is_empty()).then_some(node + 1)
    }

    fn closures(&mut self, node: usize, hold: Use) {
        for closed in self.instance.resources[hold.resource].merged_closures() {
            let before = self.end(node).map(|end| Arc::timed(end, ORIGIN, hold.release_time - closed.from));
            let after = Arc::timed(ORIGIN, node, closed.until);
            self.choices.push(before.into_iter().chain([after]).map(|arc| vec![arc]).collect());
        }
    }

    fn exclusion(&mut self, node: usize, hold: Use, other: usize) {
        let instance = self.instance;
        let (train, visit) = self.nodes[other];
        for &theirs in &instance.trains[train].visits[visit].uses {
            let (r, s) = (hold.resource, theirs.resource);
            if r != s && !instance.conflicts.contains(&(r, s)) && !instance.conflicts.contains(&(s, r)) {
                continue;
            }
            let option = |(first, held, second): (usize, Use, usize)| {
                let forbidden = instance.orders().any(|order| {
                    let reversed = (order.second, order.first) == (self.nodes[first].0, self.nodes[second].0);
                    reversed && r == s && order.resource.is_none_or(|resource| resource == r)
                });
                Some(vec![Arc::ranked(self.end(first).filter(|_| !forbidden)?, second, held.release_time)])
            };
            let choice = [(other, theirs, node), (node, hold, other)].into_iter().filter_map(option).collect();
            self.choices.push(choice);
        }
    }

    fn start(&self, stay: &Stay) -> Option<usize> {
        self.nodes.iter().position(|(train, visit)| *train == stay.train && stay.visits.contains(visit))
    }

    /// The nodes of two events, if both happen and `train` is the later of their trains to be placed.
    fn ends(&self, train: usize, a: &Event, b: &Event) -> Option<(usize, usize)> {
        let node = |event: &Event| Some(self.start(&event.stay)? + usize::from(event.side == Side::Leave));
        node(a).zip(node(b)).filter(|_| a.stay.train.max(b.stay.train) == train)
    }

    fn gaps(&mut self, train: usize) {
        for (_, link) in self.instance.links() {
            if let Some((from, to)) = self.ends(train, &link.from, &link.to) {
                self.arcs.extend(link.min.map(|min| Arc::timed(from, to, min)));
                self.arcs.extend(link.max.map(|max| Arc::timed(to, from, -max)));
            }
        }
        for rule in &self.separations {
            if let Some((a, b)) = self.ends(train, &rule.a, &rule.b) {
                self.choices.push(vec![vec![Arc::timed(a, b, rule.after_a)], vec![Arc::timed(b, a, rule.after_b)]]);
            }
        }
    }

    /// The first second of a stay that another member leaves uncovered is the stay's start, or the end of one of
    /// that member's stays. So each such point lies outside the stay, or inside one of the member's.
    fn groups(&mut self) {
        for (_, group) in self.instance.groups() {
            let starts = |member: &Vec<Stay>| member.iter().filter_map(|stay| self.start(stay)).collect();
            let members: Vec<Vec<usize>> = group.members.iter().map(starts).collect();
            for (member, next) in members.iter().zip(members.iter().cycle().skip(1)) {
                for &stay in member {
                    for point in next.iter().map(|other| other + 1).chain([stay]) {
                        let inside =
                            |&other: &usize| vec![Arc::timed(other, point, 0), Arc::timed(point, other + 1, 1)];
                        let outside = [vec![Arc::timed(point, stay, 1)], vec![Arc::timed(stay + 1, point, 0)]];
                        self.choices.push(next.iter().map(inside).chain(outside).collect());
                    }
                }
            }
        }
    }
}
