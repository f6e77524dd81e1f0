//! What the trains do if nobody acts: each runs at its earliest times, on a route that loses no time.
//!
//! Among such routes a train takes the one that is most free. Choices are made in time order, which for the tracks
//! of a station is greedy interval colouring: it needs no more tracks than there are trains at once.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
};

use railsat_model::{Instance, Schedule, Step, Time, Train};

use super::usage::{Network, floors, reached};

/// The unchanged plan. It keeps each train's own running times and earliest times, and no other rule.
pub fn plan(instance: &Instance) -> Schedule {
    let routes: Vec<Routes> = instance.trains.iter().map(Routes::new).collect();
    let mut claims = Claims::new(instance);
    let mut paths: Vec<Vec<Step>> = Vec::new();
    let mut queue = BinaryHeap::new();
    for (train, routes) in routes.iter().enumerate() {
        // A train with no choice has first call on a track.
        for visit in (0..routes.earliest.len()).filter(|&visit| routes.unavoidable[visit]) {
            claims.add(train, routes, step(visit, routes.earliest[visit]));
        }
        paths.push(vec![step(0, routes.earliest[0])]);
        queue.push(Reverse((routes.leave(paths[train][0]), train)));
    }
    while let Some(Reverse((_, train))) = queue.pop() {
        let (routes, path) = (&routes[train], &mut paths[train]);
        let options = routes.options(path[path.len() - 1]).map(|first| routes.branch(first));
        let Some(branch) = options.min_by_key(|branch| claims.hindrance(train, routes, branch)) else { continue };
        branch.iter().filter(|step| !routes.unavoidable[step.visit]).for_each(|&step| claims.add(train, routes, step));
        path.extend(branch);
        queue.push(Reverse((routes.leave(path[path.len() - 1]), train)));
    }
    for (train, path) in instance.trains.iter().zip(&mut paths) {
        for (position, floor) in floors(train, path).into_iter().enumerate() {
            path[position].enter = floor.max(reached(train, path, position));
        }
    }
    Schedule { trains: paths }
}

fn step(visit: usize, enter: Time) -> Step {
    Step { visit, enter, rank: 0 }
}

/// The routes on which one train reaches its end soonest.
struct Routes<'a> {
    train: &'a Train,
    earliest: Vec<Time>,
    /// The latest start of each visit that still reaches the end soonest.
    deadline: Vec<Time>,
    /// Whether every such route makes the visit.
    unavoidable: Vec<bool>,
}

impl<'a> Routes<'a> {
    fn new(train: &'a Train) -> Self {
        let earliest = train.earliest_starts();
        let mut deadline = earliest.clone();
        for (index, visit) in train.visits.iter().enumerate().rev().skip(1) {
            let in_time = visit.next.iter().filter(|&&next| earliest[next] <= deadline[next]);
            deadline[index] = in_time.map(|&next| deadline[next] - visit.min_duration).max().unwrap_or(Time::MIN);
        }
        let mut routes = Self { train, unavoidable: vec![false; earliest.len()], earliest, deadline };
        let mut ahead = BTreeSet::from([0]);
        while let Some(visit) = ahead.pop_first() {
            routes.unavoidable[visit] = ahead.is_empty();
            ahead.extend(routes.options(step(visit, routes.earliest[visit])).map(|next| next.visit));
        }
        routes
    }

    /// The steps after `from` that lose no time.
    fn onward(&self, from: Step) -> impl Iterator<Item = Step> {
        let visit = &self.train.visits[from.visit];
        let start = move |&next: &usize| step(next, self.earliest[next].max(from.enter + visit.min_duration));
        visit.next.iter().map(start).filter(|next| next.enter <= self.deadline[next.visit])
    }

    fn leave(&self, from: Step) -> Time {
        self.onward(from).map(|next| next.enter).min().unwrap_or(Time::MAX)
    }

    /// Of those steps, the ones that can be made first.
    fn options(&self, from: Step) -> impl Iterator<Item = Step> {
        let leave = self.leave(from);
        self.onward(from).filter(move |next| next.enter == leave)
    }

    /// The steps from `first` up to the next choice, or to where all routes meet.
    fn branch(&self, first: Step) -> Vec<Step> {
        let forced = |last: &Step| {
            let mut options = self.options(*last);
            options.next().filter(|_| !self.unavoidable[last.visit] && options.next().is_none())
        };
        std::iter::successors(Some(first), forced).collect()
    }
}

/// The occupations chosen so far.
struct Claims {
    network: Network,
    /// By resource: start, end and train.
    taken: Vec<BTreeSet<(Time, Time, usize)>>,
    /// By resource: the longest occupation, which limits how far back an overlap can start.
    longest: Vec<Time>,
}

impl Claims {
    fn new(instance: &Instance) -> Self {
        let count = instance.resources.len();
        Self { network: Network::new(instance), taken: vec![BTreeSet::new(); count], longest: vec![0; count] }
    }

    fn add(&mut self, train: usize, routes: &Routes, step: Step) {
        for hold in &routes.train.visits[step.visit].uses {
            let free = routes.leave(step).saturating_add(hold.release_time);
            self.taken[hold.resource].insert((step.enter, free, train));
            self.longest[hold.resource] = self.longest[hold.resource].max(free.saturating_sub(step.enter));
        }
    }

    /// How bad a branch is: missed windows, then clashes, then the time it gives away, then handovers within one
    /// second, which may be swaps.
    fn hindrance(&self, train: usize, routes: &Routes, branch: &[Step]) -> (usize, usize, Time, usize) {
        let (mut missed, mut clashes, mut handovers) = (0, 0, 0);
        for &step in branch {
            let visit = &routes.train.visits[step.visit];
            missed += usize::from(visit.latest.is_some_and(|latest| step.enter > latest));
            for hold in &visit.uses {
                let free = routes.leave(step).saturating_add(hold.release_time);
                clashes += self.network.closed(hold.resource, step.enter, free).count();
                for &rival in &self.network.rivals[hold.resource] {
                    let near = (step.enter.saturating_sub(self.longest[rival]), Time::MIN, 0)..=(free, Time::MAX, 0);
                    for &(from, until, _) in self.taken[rival].range(near).filter(|claim| claim.2 != train) {
                        clashes += usize::from(from < free && step.enter < until);
                        handovers += usize::from(from == free || step.enter == until);
                    }
                }
            }
        }
        (missed, clashes, -routes.deadline[branch[0].visit], handovers)
    }
}
