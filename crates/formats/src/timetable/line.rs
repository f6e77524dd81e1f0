//! Which stations are neighbours. An express lists only its stops, but needs every section between them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use railsat_model::Time;

use super::{
    MAX_SECTIONS,
    course::Geography,
    layout::{Layout, Pair, pair},
    names::some_of,
    plan::Service,
};
use crate::{Error, error::quoted};

/// Bounds on the work spent on a timetable that is no line at all.
const MAX_ROUNDS: usize = 20;
const MAX_PASSINGS: usize = 1_000_000;

/// What the timetable says of two stations that follow each other in some train.
struct Hop {
    line: usize,
    /// The shortest planned run.
    time: Option<Time>,
}

/// The stations of each train; trains that are alike count once.
type Routes = BTreeSet<Vec<usize>>;

pub(super) struct Line {
    pub neighbours: Vec<BTreeSet<usize>>,
    km: Vec<Option<f64>>,
    hops: BTreeMap<Pair, Hop>,
    /// For each station that a route was asked to, each station's next on the way there.
    towards: BTreeMap<usize, Vec<Option<usize>>>,
}

impl Line {
    /// The layout's sections, and each hop that is not a run over several others.
    pub fn infer(services: &[Service], layout: &Layout, names: &[String]) -> Result<Self, Error> {
        let km = (0..names.len()).map(|station| layout.yard(station).km).collect();
        let mut line =
            Self { neighbours: vec![BTreeSet::new(); names.len()], km, hops: hops(services), towards: BTreeMap::new() };
        layout.sections.keys().for_each(|&section| line.join(section));
        let listed = Parts::of(names.len(), layout.sections.keys().copied());
        let mut unlisted: BTreeSet<Pair> = line.hops.keys().copied().filter(|&hop| !listed.joins(hop)).collect();
        if let Some(hop) = unlisted.iter().nth(MAX_SECTIONS) {
            let cause = format!("trains run between more than {MAX_SECTIONS} pairs of stations; list the sections");
            return Err(Error::on_line(line.hops[hop].line, format!("{cause} in an infrastructure file")));
        }
        unlisted.iter().for_each(|&hop| line.join(hop));
        if listed.clone().first_loop(&unlisted).is_none() {
            return Ok(line);
        }
        let stops: Routes = services.iter().map(|it| it.stops.iter().map(|stop| stop.station).collect()).collect();
        let routes = line.remove_witnessed(stops.clone(), &mut unlisted);
        line.remove_longest(&routes, &mut unlisted);
        let doubt = match listed.first_loop(&unlisted) {
            Some(hop) => Some((hop, line.bypass(hop, &BTreeSet::new()).unwrap_or_default())),
            None => line.implied_turn(&stops).map(|turn| (pair(turn[0], turn[1]), turn.to_vec())),
        };
        let Some((hop, stations)) = doubt else { return Ok(line) };
        let cause = format!(
            "the trains do not show in which order {} lie along the line; check the spelling, add rows where trains \
             pass, or list every section in an infrastructure file",
            some_of(stations.iter().map(|&station| quoted(&names[station])))
        );
        Err(Error::on_line(line.hops[&hop].line, cause))
    }

    fn join(&mut self, (a, b): Pair) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    fn part(&mut self, (a, b): Pair) {
        self.neighbours[a].remove(&b);
        self.neighbours[b].remove(&a);
    }

    /// Removes the hop, and gives another way between its ends.
    fn bypass(&mut self, hop: Pair, avoided: &BTreeSet<usize>) -> Option<Vec<usize>> {
        self.part(hop);
        follow(&self.search(hop.1, avoided), hop.0)
    }

    /// Removes each hop between whose ends some train has other stations, and puts those into every route.
    fn remove_witnessed(&mut self, mut routes: Routes, unlisted: &mut BTreeSet<Pair>) -> Routes {
        for _ in 0..MAX_ROUNDS {
            let mut ways: BTreeMap<Pair, &[usize]> = BTreeMap::new();
            // The hops that this round's ways are made of.
            let mut kept = BTreeSet::new();
            for (hop, way) in self.witnesses(&routes, unlisted) {
                let steps = || way.windows(2).map(|step| pair(step[0], step[1]));
                if !kept.contains(&hop) && steps().all(|step| !ways.contains_key(&step)) {
                    kept.extend(steps());
                    ways.insert(hop, way);
                }
            }
            let passed = |step: &[usize]| ways.get(&pair(step[0], step[1])).map_or(1, |way| way.len());
            if ways.is_empty() || routes.iter().flat_map(|it| it.windows(2)).map(passed).sum::<usize>() > MAX_PASSINGS {
                break;
            }
            for hop in ways.keys() {
                self.part(*hop);
                unlisted.remove(hop);
            }
            routes = routes.iter().map(|route| filled_in(route, &ways)).collect();
        }
        routes
    }

    /// For each hop that has one, a stretch of a route that joins its ends by way of other stations.
    fn witnesses<'r>(&self, routes: &'r Routes, hops: &BTreeSet<Pair>) -> BTreeMap<Pair, &'r [usize]> {
        let mut found = BTreeMap::new();
        for route in routes {
            // The places of the stations since the train last turned.
            let mut behind = BTreeMap::new();
            for (at, &station) in route.iter().enumerate() {
                if behind.insert(station, at).is_some() {
                    behind = BTreeMap::from([(route[at - 1], at - 1), (station, at)]);
                }
                let near = &self.neighbours[station];
                let others: Vec<usize> = if near.len() < behind.len() {
                    near.iter().copied().collect()
                } else {
                    behind.keys().copied().collect()
                };
                for other in others.into_iter().filter(|&other| hops.contains(&pair(other, station))) {
                    if let Some(&from) = behind.get(&other).filter(|&&from| from + 1 < at) {
                        found.entry(pair(other, station)).or_insert(&route[from..=at]);
                    }
                }
            }
        }
        found
    }

    /// Removes each hop, the longest first, if others lead the same way in at most three times as long. That way
    /// avoids the stations just before and after the hop, or a train would turn twice.
    fn remove_longest(&mut self, routes: &Routes, unlisted: &mut BTreeSet<Pair>) {
        let mut beside: BTreeMap<Pair, BTreeSet<usize>> = BTreeMap::new();
        for three in routes.iter().flat_map(|route| route.windows(3)).filter(|three| three[0] != three[2]) {
            beside.entry(pair(three[0], three[1])).or_default().insert(three[2]);
            beside.entry(pair(three[1], three[2])).or_default().insert(three[0]);
        }
        let mut longest = Vec::from_iter(unlisted.iter().map(|&hop| (self.hops[&hop].time.unwrap_or(Time::MAX), hop)));
        longest.sort_unstable();
        for (time, hop) in longest.into_iter().rev() {
            let way = self.bypass(hop, &beside.remove(&hop).unwrap_or_default());
            let stopping = way.map(|way| way.windows(2).filter_map(|step| self.time(step[0], step[1])).sum::<Time>());
            if stopping.is_some_and(|stopping| stopping / 3 <= time) {
                unlisted.remove(&hop);
            } else {
                self.join(hop);
            }
        }
    }

    /// Three stops of a train at the second of which this line would make it turn back, unlike its rows.
    fn implied_turn(&mut self, stops: &Routes) -> Option<[usize; 3]> {
        let threes = stops.iter().flat_map(|route| route.windows(3)).map(|three| [three[0], three[1], three[2]]);
        let threes: BTreeSet<[usize; 3]> = threes.filter(|[a, _, c]| a != c).collect();
        threes.into_iter().find(|&[a, b, c]| self.route(b, a)[1] == self.route(b, c)[1])
    }

    /// Each station's next on a way to `goal` with the fewest sections; the goal's is itself.
    fn search(&self, goal: usize, avoided: &BTreeSet<usize>) -> Vec<Option<usize>> {
        let mut next = vec![None; self.neighbours.len()];
        next[goal] = Some(goal);
        let mut queue = VecDeque::from([goal]);
        while let Some(station) = queue.pop_front() {
            for &neighbour in &self.neighbours[station] {
                if next[neighbour].is_none() && !avoided.contains(&neighbour) {
                    next[neighbour] = Some(station);
                    queue.push_back(neighbour);
                }
            }
        }
        next
    }

    /// The shortest planned run between two stations that follow each other in some train.
    fn time(&self, a: usize, b: usize) -> Option<Time> {
        self.hops.get(&pair(a, b))?.time
    }
}

impl Geography for Line {
    fn route(&mut self, from: usize, to: usize) -> Vec<usize> {
        if self.neighbours[from].contains(&to) {
            return vec![from, to];
        }
        if !self.towards.contains_key(&to) {
            self.towards.insert(to, self.search(to, &BTreeSet::new()));
        }
        follow(&self.towards[&to], from).unwrap_or_else(|| vec![from, to])
    }

    /// By distance, else by the running times of other trains, else all alike.
    fn lengths(&self, sections: &[Pair]) -> Vec<f64> {
        let lengths = |length: &dyn Fn(Pair) -> Option<f64>| -> Option<Vec<f64>> {
            sections.iter().map(|&section| length(section).filter(|&length| length > 0.0)).collect()
        };
        lengths(&|(a, b)| Some((self.km[a]? - self.km[b]?).abs()))
            .or_else(|| lengths(&|(a, b)| self.time(a, b).map(|time| time as f64)))
            .unwrap_or_else(|| vec![1.0; sections.len()])
    }
}

fn follow(next: &[Option<usize>], from: usize) -> Option<Vec<usize>> {
    next[from]?;
    Some(std::iter::successors(Some(from), |&at| next[at].filter(|&onward| onward != at)).collect())
}

/// `route` with the stations that `ways` put between its stops.
fn filled_in(route: &[usize], ways: &BTreeMap<Pair, &[usize]>) -> Vec<usize> {
    let mut filled = vec![route[0]];
    for step in route.windows(2) {
        match ways.get(&pair(step[0], step[1])) {
            Some(way) if way[0] == step[0] => filled.extend(&way[1..]),
            Some(way) => filled.extend(way.iter().rev().skip(1)),
            None => filled.push(step[1]),
        }
    }
    filled
}

fn hops(services: &[Service]) -> BTreeMap<Pair, Hop> {
    let mut hops = BTreeMap::new();
    for (from, to) in services.iter().flat_map(|service| service.stops.iter().zip(&service.stops[1..])) {
        let hop = hops.entry(pair(from.station, to.station)).or_insert(Hop { line: to.line, time: None });
        let time = from.times.zip(to.times).map(|((_, departure), (arrival, _))| arrival - departure);
        hop.time = hop.time.into_iter().chain(time).min();
    }
    hops
}

/// For each station, a label that it shares with those it is joined to.
#[derive(Clone)]
struct Parts(Vec<usize>);

impl Parts {
    fn of(stations: usize, sections: impl Iterator<Item = Pair>) -> Self {
        let mut parts = Self((0..stations).collect());
        sections.for_each(|section| parts.join(section));
        parts
    }

    fn joins(&self, (a, b): Pair) -> bool {
        self.0[a] == self.0[b]
    }

    fn join(&mut self, (a, b): Pair) {
        let (kept, dropped) = (self.0[a], self.0[b]);
        self.0.iter_mut().filter(|label| **label == dropped).for_each(|label| *label = kept);
    }

    /// The first of `hops` that closes a loop.
    fn first_loop(mut self, hops: &BTreeSet<Pair>) -> Option<Pair> {
        hops.iter().copied().find(|&hop| {
            let closes = self.joins(hop);
            self.join(hop);
            closes
        })
    }
}
