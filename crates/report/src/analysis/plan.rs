//! What the trains do if nobody acts: each runs at its earliest times, on a route that loses no time.
//!
//! Among such routes a train takes the one that is most free. Choices are made in time order, which for the tracks
//! of a station is greedy interval colouring: it needs no more tracks than there are trains at once.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, BinaryHeap},
};

use railsat_model::{Instance, Occupation, RuleKind, Schedule, Sharing, Step, Time, Train};

use super::unaided::earliest_unaided;
use super::usage::{At, Closures, floors, free_at, reach, reached, shortfall};

/// The unchanged plan in which each train takes the first of its choices, which readers make the planned one.
///
/// The trains that are not `wanted` get no steps.
pub fn first_choices(instance: &Instance, wanted: &[bool]) -> Schedule {
    let mut plan = Schedule { trains: vec![Vec::new(); instance.trains.len()] };
    for (train, routes) in routes(instance, wanted) {
        let next = |last: &Step| routes.options(*last).min_by_key(|&step| routes.is_barred(step));
        plan.trains[train] = routes.timed(std::iter::successors(Some(step(0, routes.earliest[0])), next).collect());
    }
    plan
}

/// The unchanged plan of the `wanted` trains, in which each takes a free track where it can.
pub fn free_choices(instance: &Instance, wanted: &[bool]) -> Schedule {
    let all: Vec<(usize, Routes)> = routes(instance, wanted).collect();
    let unavoidable: Vec<Vec<bool>> = all.iter().map(|(_, routes)| routes.unavoidable()).collect();
    let (mut claims, mut queue) = (Claims::new(instance), BinaryHeap::new());
    let mut paths: Vec<Vec<Step>> = vec![Vec::new(); instance.trains.len()];
    for (index, &(train, ref routes)) in all.iter().enumerate() {
        // A train with no choice has first call on a track.
        for visit in (0..routes.earliest.len()).filter(|&visit| unavoidable[index][visit]) {
            claims.add(train, routes, step(visit, routes.earliest[visit]));
        }
        paths[train].push(step(0, routes.earliest[0]));
        queue.push(Reverse((routes.leave(paths[train][0]), index)));
    }
    while let Some(Reverse((_, index))) = queue.pop() {
        let (&(train, ref routes), unavoidable) = (&all[index], &unavoidable[index]);
        let path = &mut paths[train];
        let options = routes.options(path[path.len() - 1]).map(|first| routes.branch(first, unavoidable));
        let Some(branch) = options.min_by_key(|branch| claims.hindrance(train, routes, branch)) else { continue };
        branch.iter().filter(|step| !unavoidable[step.visit]).for_each(|&step| claims.add(train, routes, step));
        path.extend(branch);
        queue.push(Reverse((routes.leave(path[path.len() - 1]), index)));
    }
    all.iter().for_each(|&(train, ref routes)| paths[train] = routes.timed(std::mem::take(&mut paths[train])));
    Schedule { trains: paths }
}

fn routes<'a>(instance: &'a Instance, wanted: &[bool]) -> impl Iterator<Item = (usize, Routes<'a>)> {
    // A unit that keeps its platform stands there until it can leave again.
    let mut floors: Vec<Vec<(usize, Time)>> = vec![Vec::new(); instance.trains.len()];
    for rule in &instance.rules {
        let RuleKind::KeptPlatform(kept) = &rule.kind else { continue };
        if wanted[kept.arriving.train] {
            let [exits, onward] = [&kept.arriving, &kept.departing]
                .map(|stay| stay.visits.iter().flat_map(|&visit| &instance.trains[stay.train].visits[visit].next));
            let starts = earliest_unaided(&instance.trains[kept.departing.train], &[]);
            let departure = onward.map(|&next| starts[next]).min().filter(|&time| time < Time::MAX);
            floors[kept.arriving.train].extend(exits.filter_map(|&exit| Some((exit, departure?))));
        }
    }
    let trains = instance.trains.iter().zip(floors).enumerate().filter(|&(index, _)| wanted[index]);
    trains.map(|(index, (train, floors))| (index, Routes::new(train, earliest_unaided(train, &floors))))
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
}

impl<'a> Routes<'a> {
    fn new(train: &'a Train, earliest: Vec<Time>) -> Self {
        let soonest_end = train.last_visits().map(|last| earliest[last]).min().unwrap_or_default();
        let mut deadline = vec![soonest_end; earliest.len()];
        for (index, visit) in train.visits.iter().enumerate().rev().filter(|(_, visit)| !visit.next.is_empty()) {
            let in_time = visit.next.iter().filter(|&&next| earliest[next] <= deadline[next]);
            deadline[index] = in_time.map(|&next| deadline[next] - visit.min_duration).max().unwrap_or(Time::MIN);
        }
        Self { train, earliest, deadline }
    }

    /// The path at times that keep the train's own running times and earliest times, and no other rule.
    fn timed(&self, mut path: Vec<Step>) -> Vec<Step> {
        for (position, floor) in floors(self.train, &path).into_iter().enumerate() {
            path[position].enter = floor.max(reached(self.train, &path, position)).max(path[position].enter);
        }
        path
    }

    /// For each visit, whether every one of the routes makes it.
    fn unavoidable(&self) -> Vec<bool> {
        let mut unavoidable = vec![false; self.earliest.len()];
        let (mut ahead, mut some_ended) = (BTreeSet::from([0]), false);
        while let Some(visit) = ahead.pop_first() {
            unavoidable[visit] = ahead.is_empty() && !some_ended;
            some_ended |= self.train.visits[visit].next.is_empty();
            ahead.extend(self.options(step(visit, self.earliest[visit])).map(|next| next.visit));
        }
        unavoidable
    }

    fn is_barred(&self, step: Step) -> bool {
        self.train.visits[step.visit].latest.is_some_and(|latest| step.enter > latest)
    }

    fn occupations(&self, train: usize, step: Step) -> impl Iterator<Item = Occupation> {
        let leave = Some(self.leave(step)).filter(|&leave| leave < Time::MAX);
        let held = move |&hold| Occupation { train, position: step.visit, hold, enter: step.enter, rank: 0, leave };
        self.train.visits[step.visit].uses.iter().map(held)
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
    fn branch(&self, first: Step, unavoidable: &[bool]) -> Vec<Step> {
        let forced = |last: &Step| {
            let mut options = self.options(*last);
            options.next().filter(|_| !unavoidable[last.visit] && options.next().is_none())
        };
        std::iter::successors(Some(first), forced).collect()
    }
}

/// The occupations chosen so far.
struct Claims {
    sharing: Sharing,
    closures: Closures,
    /// By resource and start. Paths are not whole yet, so a visit's number stands for its position.
    taken: Vec<BTreeMap<(Time, At), Occupation>>,
    /// By resource: the longest reach of an occupation, which limits how far back an overlap can start.
    longest: Vec<Time>,
}

impl Claims {
    fn new(instance: &Instance) -> Self {
        let (sharing, count) = (Sharing::new(instance), instance.resources.len());
        Self {
            sharing,
            closures: Closures::new(instance),
            taken: vec![BTreeMap::new(); count],
            longest: vec![0; count],
        }
    }

    fn add(&mut self, train: usize, routes: &Routes, step: Step) {
        for held in routes.occupations(train, step) {
            let longest = &mut self.longest[held.hold.resource];
            *longest = reach(&self.sharing, &held).saturating_sub(held.enter).max(*longest);
            self.taken[held.hold.resource].insert((held.enter, At::of_occupation(&held)), held);
        }
    }

    /// The occupations of other trains that may hinder `held`, or that it may hinder.
    fn near(&self, held: Occupation) -> impl Iterator<Item = &Occupation> {
        let on_rival = move |&rival: &usize| {
            let from = (held.enter.saturating_sub(self.longest[rival]), At { train: 0, position: 0 });
            let until = reach(&self.sharing, &held);
            self.taken[rival].range(from..).map(|(_, other)| other).take_while(move |other| other.enter <= until)
        };
        self.sharing.rivals(held.hold.resource).iter().flat_map(on_rival).filter(move |other| other.train != held.train)
    }

    /// How bad a branch is: missed windows, then clashes, then the time it gives away, then handovers within one
    /// second, which may be swaps.
    fn hindrance(&self, train: usize, routes: &Routes, branch: &[Step]) -> (usize, usize, Time, usize) {
        let (mut missed, mut clashes, mut handovers) = (0, 0, 0);
        for &step in branch {
            missed += usize::from(routes.is_barred(step));
            for held in routes.occupations(train, step) {
                clashes += self.closures.within(held.hold.resource, held.enter, free_at(&held)).count();
                for other in self.near(held) {
                    let (first, second) = if other.enter <= held.enter { (other, &held) } else { (&held, other) };
                    clashes += usize::from(shortfall(&self.sharing, first, second) > 0);
                    handovers += usize::from(other.enter == free_at(&held) || held.enter == free_at(other));
                }
            }
        }
        (missed, clashes, -routes.deadline[branch[0].visit], handovers)
    }
}
