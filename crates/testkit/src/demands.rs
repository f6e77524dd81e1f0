//! The oracle's own reading of an instance: what it demands of the times, once the trains' paths are fixed.
//!
//! Nothing here comes from `Rule::lower`, `Sharing` or the checker, so that each can be tested against it.

use railsat_model::{Event, Group, Instance, RuleKind, Schedule, Side, Stay, Step, Time, Train, Use};

use crate::timing::{Arc, ORIGIN, Timing};

/// All the arcs of at least one option hold.
#[derive(Clone)]
pub(crate) struct Choice {
    pub options: Vec<Vec<Arc>>,
    /// The rule at whose price it may be broken instead.
    pub priced_rule: Option<usize>,
}

impl Choice {
    pub fn is_kept(&self, timing: &Timing) -> bool {
        self.options.iter().any(|option| option.iter().all(|arc| timing.satisfies(arc)))
    }
}

/// The demands on the trains that are placed so far.
pub(crate) struct Demands<'a> {
    pub instance: &'a Instance,
    /// The origin, then `(train, visit)` along the paths of the placed trains.
    pub nodes: Vec<(usize, usize)>,
    pub arcs: Vec<Arc>,
    pub choices: Vec<Choice>,
}

/// A state of [`Demands`] to come back to.
pub(crate) struct Mark([usize; 3]);

/// Every path from a visit to a last one.
pub(crate) fn paths(train: &Train, from: usize) -> Vec<Vec<usize>> {
    let mut all: Vec<Vec<usize>> = train.visits[from].next.iter().flat_map(|&next| paths(train, next)).collect();
    if all.is_empty() {
        all.push(Vec::new());
    }
    all.iter_mut().for_each(|path| path.insert(0, from));
    all
}

/// The other stations from which a train can come straight to a visit, and those to which it can go on.
fn neighbours(train: &Train, visit: usize) -> [Vec<usize>; 2] {
    let station = |&at: &usize| train.visits[at].station;
    let elsewhere = |&other: &usize| Some(other) != station(&visit);
    let [mut from, mut to] = [Vec::new(), Vec::new()];
    for path in paths(train, 0) {
        if let Some(position) = path.iter().position(|&at| at == visit) {
            from.extend(path[..position].iter().rev().find_map(station).filter(elsewhere));
            to.extend(path[position + 1..].iter().find_map(station).filter(elsewhere));
        }
    }
    [from, to]
}

impl<'a> Demands<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, nodes: vec![(usize::MAX, usize::MAX)], arcs: Vec::new(), choices: Vec::new() }
    }

    pub fn mark(&self) -> Mark {
        Mark([self.nodes.len(), self.arcs.len(), self.choices.len()])
    }

    pub fn undo(&mut self, &Mark([nodes, arcs, choices]): &Mark) {
        self.nodes.truncate(nodes);
        self.arcs.truncate(arcs);
        self.choices.truncate(choices);
    }

    /// The first train that is not placed yet.
    pub fn next_train(&self) -> Option<usize> {
        let next = self.nodes[1..].last().map_or(0, |&(train, _)| train + 1);
        (next < self.instance.trains.len()).then_some(next)
    }

    pub fn timing(&self, at_least: &[Time]) -> Option<Timing> {
        Timing::least(self.nodes.len(), &self.arcs, at_least)
    }

    pub fn schedule(&self, timing: &Timing) -> Schedule {
        let mut schedule = Schedule { trains: vec![Vec::new(); self.instance.trains.len()] };
        for (node, &(train, visit)) in self.nodes.iter().enumerate().skip(1) {
            schedule.trains[train].push(Step { visit, enter: timing.times[node], rank: timing.ranks[node] });
        }
        schedule
    }

    /// Adds the next train, with all that binds it to the trains before it.
    pub fn place(&mut self, train: usize, path: &[usize]) {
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
            (1..first).for_each(|other| self.station_times(node, other));
        }
        let is_complete = |&at: &usize| instance.rules[at].kind.trains().into_iter().max() == Some(train);
        (0..instance.rules.len()).filter(is_complete).for_each(|at| self.rule(at));
    }

    fn choose(&mut self, options: impl IntoIterator<Item = Vec<Arc>>) {
        self.choices.push(Choice { options: options.into_iter().collect(), priced_rule: None });
    }

    fn end(&self, node: usize) -> Option<usize> {
        let (train, visit) = self.nodes[node];
        (!self.instance.trains[train].visits[visit].next.is_empty()).then_some(node + 1)
    }

    fn closures(&mut self, node: usize, hold: Use) {
        for closed in self.instance.resources[hold.resource].merged_closures() {
            let before = self.end(node).map(|end| Arc::timed(end, ORIGIN, hold.release_time - closed.from));
            let after = Arc::timed(ORIGIN, node, closed.until);
            self.choose(before.into_iter().chain([after]).map(|arc| vec![arc]));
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
            let same_way = r == s && hold.direction.is_some() && hold.direction == theirs.direction;
            let section = instance.sections.iter().find(|section| same_way && section.tracks.contains(&r));
            let option = |(first, held, second): (usize, Use, usize)| {
                let end = self.end(first).filter(|_| r != s || !self.is_ordered(second, first, r))?;
                Some(match section.and_then(|section| section.following) {
                    Some(time) => vec![Arc::ranked(first, second, time), Arc::ranked(end, second + 1, time)],
                    None => vec![Arc::ranked(end, second, held.release_time)],
                })
            };
            let options = [(other, theirs, node), (node, hold, other)].map(option);
            self.choose(options.into_iter().flatten());
        }
    }

    /// Whether a rule puts the train of one node before that of another on `resource`.
    fn is_ordered(&self, first: usize, second: usize, resource: usize) -> bool {
        let trains = (self.nodes[first].0, self.nodes[second].0);
        self.instance.rules.iter().any(|rule| {
            matches!(rule.kind, RuleKind::Order(order)
                if (order.first, order.second) == trains && order.resource.is_none_or(|only| only == resource))
        })
    }

    fn apart(&mut self, a: usize, b: usize, after_a: Time, after_b: Time) {
        self.choose([vec![Arc::timed(a, b, after_a)], vec![Arc::timed(b, a, after_b)]]);
    }

    /// Reception and expedition times, if two trains oppose each other at these nodes.
    fn station_times(&mut self, a: usize, b: usize) {
        let (instance, calls) = (self.instance, [self.nodes[a], self.nodes[b]]);
        let [here, there] = calls.map(|(train, visit)| instance.trains[train].visits[visit].station);
        let station = here.filter(|_| here == there).map(|at| &instance.stations[at]);
        let Some(station) = station.filter(|it| it.reception > 0 || it.expedition > 0) else { return };
        let [[a_from, a_to], [b_from, b_to]] = calls.map(|(train, visit)| neighbours(&instance.trains[train], visit));
        if !a_from.iter().any(|from| b_to.contains(from)) && !b_from.iter().any(|from| a_to.contains(from)) {
            return;
        }
        for (one, other, stations, time) in [
            (a, b, [&a_from, &b_from], station.reception),
            (a, b + 1, [&a_from, &b_to], station.expedition),
            (b, a + 1, [&b_from, &a_to], station.expedition),
        ] {
            if time > 0 && stations.iter().all(|them| !them.is_empty()) {
                self.apart(one, other, time, time);
            }
        }
    }

    fn start(&self, stay: &Stay) -> Option<usize> {
        self.nodes.iter().position(|(train, visit)| *train == stay.train && stay.visits.contains(visit))
    }

    /// The nodes of two events, if both happen.
    fn both(&self, a: &Event, b: &Event) -> Option<(usize, usize)> {
        let node = |event: &Event| Some(self.start(&event.stay)? + usize::from(event.side == Side::Leave));
        node(a).zip(node(b))
    }

    fn rule(&mut self, index: usize) {
        let rule = &self.instance.rules[index];
        match &rule.kind {
            RuleKind::Link(link) => {
                let Some((from, to)) = self.both(&link.from, &link.to) else { return };
                let late_enough = link.min.map(|min| Arc::timed(from, to, min));
                let arcs = late_enough.into_iter().chain(link.max.map(|max| Arc::timed(to, from, -max)));
                match rule.price {
                    Some(_) => self.choices.push(Choice { options: vec![arcs.collect()], priced_rule: Some(index) }),
                    None => self.arcs.extend(arcs),
                }
            }
            RuleKind::Separation(rule) => {
                if let Some((a, b)) = self.both(&rule.a, &rule.b) {
                    self.apart(a, b, rule.after_a, rule.after_b);
                }
            }
            RuleKind::Group(group) => self.group(group),
            // It has taken an option out of `exclusion`.
            RuleKind::Order(_) => {}
            RuleKind::KeptPlatform(rule) => {
                let ends = self.both(&rule.departing.leave(), &rule.arriving.leave());
                self.arcs.extend(ends.map(|(departure, freed)| Arc::ranked(departure, freed, 0)));
            }
            RuleKind::Requirement(rule) => {
                if self.start(&rule.when).is_some() && rule.one_of.iter().all(|stay| self.start(stay).is_none()) {
                    self.choose([]);
                }
            }
        }
    }

    /// The first second of a stay that another member leaves uncovered is the stay's start, or the end of one of
    /// that member's stays. So each such point lies outside the stay, or inside one of the member's.
    fn group(&mut self, group: &Group) {
        let starts = |member: &Vec<Stay>| member.iter().filter_map(|stay| self.start(stay)).collect();
        let members: Vec<Vec<usize>> = group.members.iter().map(starts).collect();
        for (member, next) in members.iter().zip(members.iter().cycle().skip(1)) {
            for &stay in member {
                for point in next.iter().map(|other| other + 1).chain([stay]) {
                    let inside = |&other: &usize| vec![Arc::timed(other, point, 0), Arc::timed(point, other + 1, 1)];
                    let outside = [vec![Arc::timed(point, stay, 1)], vec![Arc::timed(stay + 1, point, 0)]];
                    self.choose(next.iter().map(inside).chain(outside));
                }
            }
        }
    }
}
