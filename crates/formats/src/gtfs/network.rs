//! Which of a feed's stations are neighbours, from the trips and the stations' positions.
//!
//! Each hop from one stop to the next starts as a section. The longest first, a hop is then replaced by a way through
//! other stations if there is a plausible one.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet},
};

use railsat_model::{Position, Time};

use super::geometry::metres_between;
use crate::timetable::{Pair, pair};

/// A way that is at most this much longer than the straight line is what a train would take.
const DIRECT: f64 = 1.25;
/// A way may be this much longer if the train has the time for it.
const WINDING: f64 = 2.5;
/// The least share of the stopping trains' time that a through train needs, on a direct and on a winding way.
const QUICKEST_DIRECT: f64 = 0.3;
const QUICKEST_WINDING: f64 = 0.55;
/// What rounding to minutes can take from a hop's time.
const ROUNDING: f64 = 30.0;
/// A station that skip-stop trains pass lies so close to the straight line.
const SKIPPED_DETOUR: f64 = 1.08;
const SKIPPED_METRES: f64 = 400.0;
/// Their other hops close a loop at most so many times as long.
const SKIPPED_LOOP: f64 = 8.0;
const MAX_ROUNDS: usize = 8;
/// In metres a second, for stations without a position.
const USUAL_SPEED: f64 = 15.0;
/// The steps of all searches together, which bounds the work on a feed that is no railway.
const MAX_STEPS: usize = 20_000_000;

/// What the trips say of two stations that follow each other.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    /// The shortest published run.
    pub time: Option<Time>,
    /// A bit for metros, and one for all other trains.
    pub modes: u8,
}

pub(super) struct Network<'a> {
    pub neighbours: Vec<BTreeSet<usize>>,
    pub positions: &'a [Option<Position>],
    pub hops: BTreeMap<Pair, Hop>,
    /// For each hop that is no section, the stations on its way, from the lower number on. These are hops again.
    ways: HashMap<Pair, Vec<usize>>,
    /// For each station and one beside it, where trains go on to that come from there.
    turns: HashMap<(usize, usize), BTreeSet<usize>>,
    steps: usize,
}

impl<'a> Network<'a> {
    /// `patterns` are the stations of the trips.
    pub fn infer(
        patterns: &BTreeSet<Vec<usize>>,
        hops: BTreeMap<Pair, Hop>,
        positions: &'a [Option<Position>],
    ) -> Self {
        let (neighbours, ways, turns) = (vec![BTreeSet::new(); positions.len()], HashMap::new(), HashMap::new());
        let mut network = Self { neighbours, positions, hops, ways, turns, steps: 0 };
        network.sections_of_hops();
        patterns.iter().flat_map(|it| it.windows(3)).for_each(|three| network.add_turn(three[0], three[1], three[2]));
        let witnesses = network.witnesses(patterns);
        for _ in 0..MAX_ROUNDS {
            for hop in network.longest_first() {
                if let Some(way) = network.bypass(hop, witnesses.get(&hop).copied()) {
                    network.replace(hop, way);
                }
            }
            if !network.insert_skipped_stations() {
                break;
            }
        }
        network
    }

    fn sections_of_hops(&mut self) {
        self.hops.keys().copied().collect::<Vec<_>>().into_iter().for_each(|hop| self.join(hop));
    }

    pub fn join(&mut self, (a, b): Pair) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    fn add_turn(&mut self, from: usize, station: usize, to: usize) {
        if from != to {
            self.turns.entry((station, from)).or_default().insert(to);
            self.turns.entry((station, to)).or_default().insert(from);
        }
    }

    /// Whether a train would have to reverse: trains go from both to a third station, and none from one to the other.
    fn is_reversal(&self, from: usize, station: usize, to: usize) -> bool {
        let onward = |side: usize| self.turns.get(&(station, side));
        onward(from).zip(onward(to)).is_some_and(|(a, b)| !a.contains(&to) && !a.is_disjoint(b))
    }

    fn straight(&self, a: usize, b: usize) -> Option<f64> {
        Some(metres_between((*self.positions.get(a)?)?, (*self.positions.get(b)?)?))
    }

    /// In metres, and above zero.
    pub fn length(&self, a: usize, b: usize) -> f64 {
        let by_time = || Some(self.hops.get(&pair(a, b))?.time? as f64 * USUAL_SPEED);
        self.straight(a, b).or_else(by_time).unwrap_or(60.0 * USUAL_SPEED).max(1.0)
    }

    fn length_of(&self, way: &[usize]) -> f64 {
        way.windows(2).map(|step| self.length(step[0], step[1])).sum()
    }

    pub fn longest_first(&self) -> Vec<Pair> {
        let onward = |a: usize| self.neighbours[a].range(a..).map(move |&b| (a, b));
        let mut sections: Vec<Pair> = (0..self.neighbours.len()).flat_map(onward).collect();
        sections.sort_by_cached_key(|&(a, b)| Reverse(self.length(a, b) as u64));
        sections
    }

    /// For each hop that has one, the shortest stretch of a trip that joins its ends by way of other stations.
    fn witnesses<'p>(&self, patterns: &'p BTreeSet<Vec<usize>>) -> HashMap<Pair, &'p [usize]> {
        let mut found: HashMap<Pair, (f64, &[usize])> = HashMap::new();
        for pattern in patterns {
            // Each station's place in the pattern, and how far the train has come there.
            let (mut behind, mut metres) = (HashMap::new(), 0.0);
            for (at, &station) in pattern.iter().enumerate() {
                metres += self.length_of(&pattern[at.saturating_sub(1)..=at]);
                for other in &self.neighbours[station] {
                    let Some(&(from, before)) = behind.get(other).filter(|&&(from, _)| from + 1 < at) else { continue };
                    let stretch = (metres - before, &pattern[from..=at]);
                    let best = found.entry(pair(*other, station)).or_insert(stretch);
                    *best = if stretch.0 < best.0 { stretch } else { *best };
                }
                behind.insert(station, (at, metres));
            }
        }
        found.into_iter().map(|(hop, (_, stretch))| (hop, stretch)).collect()
    }

    /// The way through other stations that the trains of this hop are taken to go, if there is one.
    fn bypass(&mut self, hop: Pair, witness: Option<&[usize]>) -> Option<Vec<usize>> {
        let (length, Hop { time, modes }) = (self.length(hop.0, hop.1), self.hops[&hop]);
        let open = |network: &Self, step: Pair| step != hop && network.hops[&step].modes & modes != 0;
        let shortest = self.shortest(hop, length * WINDING, true, open);
        let has_time = |way: &[usize], share: f64| {
            let stopping: Time = way.windows(2).filter_map(|step| self.hops[&pair(step[0], step[1])].time).sum();
            time.is_none_or(|time| time as f64 + ROUNDING >= share * stopping as f64)
        };
        let is_direct = |way: &&Vec<usize>| self.length_of(way) <= length * DIRECT && has_time(way, QUICKEST_DIRECT);
        if let Some(way) = shortest.as_ref().filter(is_direct) {
            return Some(way.clone());
        }
        let witness = witness.map(|stretch| self.expanded(stretch));
        let witness = witness.filter(|way| is_simple(way) && way.windows(2).all(|it| open(self, pair(it[0], it[1]))));
        witness.into_iter().chain(shortest).find(|way| has_time(way, QUICKEST_WINDING))
    }

    /// The shortest way between two stations over `open` sections, if it is at most `limit` metres long.
    pub fn shortest(
        &mut self,
        (start, goal): Pair,
        limit: f64,
        no_reversing: bool,
        open: impl Fn(&Self, Pair) -> bool,
    ) -> Option<Vec<usize>> {
        // A state is a station with the one before. Each that is reached has the station before those.
        let mut reached: HashMap<(usize, usize), usize> = HashMap::new();
        let mut queue = BinaryHeap::from([Reverse((0, 0, start, start, start))]);
        while let Some(Reverse((_, metres, station, from, before))) = queue.pop().filter(|_| self.steps < MAX_STEPS) {
            if reached.contains_key(&(station, from)) {
                continue;
            }
            reached.insert((station, from), before);
            if station == goal {
                let back = |&(station, from): &Pair| (station != start).then(|| (from, reached[&(station, from)]));
                let mut way: Vec<usize> = std::iter::successors(Some((station, from)), back).map(|it| it.0).collect();
                way.reverse();
                return Some(way).filter(|way| is_simple(way));
            }
            self.steps += self.neighbours[station].len();
            for &next in self.neighbours[station].iter().filter(|&&next| next != from && next != start) {
                let metres = metres + self.length(station, next) as u64;
                let at_least = metres + self.straight(next, goal).unwrap_or(0.0) as u64;
                let reverses = || no_reversing && self.is_reversal(from, station, next);
                if at_least as f64 <= limit && open(self, pair(station, next)) && !reverses() {
                    queue.push(Reverse((at_least, metres, next, station, from)));
                }
            }
        }
        None
    }

    /// Sends the trains of a hop along `way`, with the turns that they then make.
    pub fn replace(&mut self, (a, b): Pair, mut way: Vec<usize>) {
        self.neighbours[a].remove(&b);
        self.neighbours[b].remove(&a);
        if way[0] != a {
            way.reverse();
        }
        for (end, other_end, inner) in [(a, b, way[1]), (b, a, way[way.len() - 2])] {
            let beyond = self.turns.get(&(end, other_end)).cloned().unwrap_or_default();
            beyond.into_iter().for_each(|beyond| self.add_turn(beyond, end, inner));
        }
        way.windows(3).for_each(|three| self.add_turn(three[0], three[1], three[2]));
        self.ways.insert((a, b), way);
    }

    /// Where trains take turns to skip stations, none shows their order, but their positions do.
    fn insert_skipped_stations(&mut self) -> bool {
        let mut inserted = false;
        for (a, c) in self.longest_first() {
            let Some(whole) = self.straight(a, c) else { continue };
            let (hop, limit) = (self.hops[&(a, c)], (whole * SKIPPED_DETOUR).min(whole + SKIPPED_METRES));
            let open = |network: &Self, step: Pair| step != (a, c) && network.hops[&step].modes & hop.modes != 0;
            let lies_between = |network: &Self, b: usize| {
                let (before, after) = (network.straight(a, b)?, network.straight(b, c)?);
                let is_new = |ends: Pair| !network.ways.contains_key(&ends);
                (before + after <= limit && before.max(after) < whole && is_new(pair(a, b)) && is_new(pair(b, c)))
                    .then_some(before / (before + after))
            };
            if !self.neighbours[a].union(&self.neighbours[c]).any(|&b| lies_between(self, b).is_some()) {
                continue;
            }
            let beside: Vec<usize> = match self.shortest((a, c), whole * SKIPPED_LOOP, false, open) {
                Some(other) if other.len() > 3 => vec![other[1], other[other.len() - 2]],
                Some(_) => continue,
                // Stopping trains end short of where the fast ones first call.
                None => {
                    let network = &*self;
                    let beside =
                        |end: usize| network.neighbours[end].iter().filter(move |&&b| open(network, pair(end, b)));
                    beside(a).chain(beside(c)).copied().collect()
                }
            };
            let Some((b, share)) = beside.into_iter().find_map(|b| Some((b, lies_between(self, b)?))) else { continue };
            for (ends, share) in [(pair(a, b), share), (pair(b, c), 1.0 - share)] {
                self.hops.entry(ends).or_insert(Hop { time: hop.time.map(|it| (it as f64 * share) as Time), ..hop });
                self.join(ends);
            }
            self.replace((a, c), vec![a, b, c]);
            inserted = true;
        }
        inserted
    }

    /// These stations, with all that lie between them.
    pub fn expanded(&self, stations: &[usize]) -> Vec<usize> {
        let (mut route, mut ahead) = (vec![stations[0]], Vec::from_iter(stations[1..].iter().rev().copied()));
        while let Some(next) = ahead.pop() {
            let here = route[route.len() - 1];
            match self.ways.get(&pair(here, next)).filter(|_| !self.neighbours[here].contains(&next)) {
                None => route.push(next),
                Some(way) if way[0] == here => ahead.extend(way[1..].iter().rev()),
                Some(way) => ahead.extend(&way[..way.len() - 1]),
            }
        }
        route
    }
}

fn is_simple(way: &[usize]) -> bool {
    way.iter().collect::<HashSet<_>>().len() == way.len()
}
