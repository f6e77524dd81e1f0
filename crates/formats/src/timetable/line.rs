//! Which stations are neighbours. An express lists only its stops, but needs every section between them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use railsat_model::Time;

use super::{
    MAX_SECTIONS,
    layout::{Layout, Pair, pair},
    names::some_of,
    plan::Service,
};
use crate::{Error, error::quoted};

/// What the timetable says of two stations that follow each other in some train.
struct Hop {
    line: usize,
    /// The shortest planned run.
    time: Option<Time>,
    /// Where those trains are just before and after. The hop does not pass these, or the train would turn twice.
    beside: BTreeSet<usize>,
}

pub(super) struct Line {
    neighbours: Vec<BTreeSet<usize>>,
    hops: BTreeMap<Pair, Hop>,
    /// For each station that a route was asked to, each station's next on the way there.
    towards: BTreeMap<usize, Vec<Option<usize>>>,
}

impl Line {
    /// The layout's sections, and each hop that is not a run over several others.
    pub fn infer(services: &[Service], layout: &Layout, names: &[String]) -> Result<Self, Error> {
        let mut line =
            Self { neighbours: vec![BTreeSet::new(); names.len()], hops: hops(services), towards: BTreeMap::new() };
        layout.sections.keys().for_each(|&section| line.join(section));
        let listed = Parts::of(names.len(), layout.sections.keys().copied());
        let mut unlisted: Vec<Pair> = line.hops.keys().copied().filter(|&hop| !listed.joins(hop)).collect();
        if let Some(hop) = unlisted.get(MAX_SECTIONS) {
            let cause = format!("trains run between more than {MAX_SECTIONS} pairs of stations; list the sections");
            return Err(Error::on_line(line.hops[hop].line, format!("{cause} in an infrastructure file")));
        }
        unlisted.iter().for_each(|&hop| line.join(hop));
        if listed.clone().first_loop(&unlisted).is_some() {
            unlisted.sort_by_key(|hop| std::cmp::Reverse(line.hops[hop].time.unwrap_or(Time::MAX)));
            unlisted.retain(|&hop| !line.remove_if_express(hop));
        }
        match listed.clone().first_loop(&unlisted) {
            None => Ok(line),
            Some(hop) => Err(line.unclear(hop, names)),
        }
    }

    fn join(&mut self, (a, b): Pair) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    /// Removes the hop, and gives another way between its ends.
    fn bypass(&mut self, (a, b): Pair, avoided: &BTreeSet<usize>) -> Option<Vec<usize>> {
        self.neighbours[a].remove(&b);
        self.neighbours[b].remove(&a);
        follow(&self.search(b, avoided), a)
    }

    /// A hop is an express's if other hops lead the same way in at most three times as long.
    fn remove_if_express(&mut self, hop: Pair) -> bool {
        let Hop { time, beside, .. } = &self.hops[&hop];
        let (time, beside) = (*time, beside.clone());
        let is_express = self.bypass(hop, &beside).is_some_and(|way| {
            let stopping: Time = way.windows(2).filter_map(|step| self.time(step[0], step[1])).sum();
            time.is_none_or(|time| stopping <= 3 * time)
        });
        if !is_express {
            self.join(hop);
        }
        is_express
    }

    fn unclear(&mut self, hop: Pair, names: &[String]) -> Error {
        let way = self.bypass(hop, &BTreeSet::new()).unwrap_or_default();
        let cause = format!(
            "the trains do not show in which order {} lie along the line; check the spelling, add rows where trains \
             pass, or list every section in an infrastructure file",
            some_of(way.iter().map(|&station| quoted(&names[station])))
        );
        Error::on_line(self.hops[&hop].line, cause)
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

    /// The stations of a hop, both ends included.
    pub fn route(&mut self, from: usize, to: usize) -> Vec<usize> {
        if !self.neighbours[from].contains(&to) && !self.towards.contains_key(&to) {
            self.towards.insert(to, self.search(to, &BTreeSet::new()));
        }
        self.towards.get(&to).and_then(|next| follow(next, from)).unwrap_or_else(|| vec![from, to])
    }

    /// The shortest planned run between two stations that follow each other in some train.
    pub fn time(&self, a: usize, b: usize) -> Option<Time> {
        self.hops.get(&pair(a, b))?.time
    }

    /// All stations from one end to the other, each branch after its junction.
    pub fn order(&self) -> Vec<usize> {
        let all = 0..self.neighbours.len();
        let mut stack: Vec<usize> = all.clone().filter(|&at| self.neighbours[at].len() == 1).chain(all).rev().collect();
        let mut seen = vec![false; self.neighbours.len()];
        let mut order = Vec::new();
        while let Some(station) = stack.pop() {
            if !std::mem::replace(&mut seen[station], true) {
                order.push(station);
                stack.extend(self.neighbours[station].iter().rev());
            }
        }
        order
    }

    pub fn is_junction(&self, station: usize) -> bool {
        self.neighbours[station].len() > 2
    }
}

fn follow(next: &[Option<usize>], from: usize) -> Option<Vec<usize>> {
    next[from]?;
    Some(std::iter::successors(Some(from), |&at| next[at].filter(|&onward| onward != at)).collect())
}

fn hops(services: &[Service]) -> BTreeMap<Pair, Hop> {
    let mut hops = BTreeMap::new();
    for stops in services.iter().map(|service| &service.stops) {
        for (index, [from, to]) in stops.iter().zip(&stops[1..]).map(<[_; 2]>::from).enumerate() {
            let blank = Hop { line: to.line, time: None, beside: BTreeSet::new() };
            let hop = hops.entry(pair(from.station, to.station)).or_insert(blank);
            let time = from.times.zip(to.times).map(|((_, departure), (arrival, _))| arrival - departure);
            hop.time = hop.time.into_iter().chain(time).min();
            let around = stops[index.saturating_sub(1)..].iter().take(3 + index.min(1)).map(|stop| stop.station);
            hop.beside.extend(around.filter(|&station| station != from.station && station != to.station));
        }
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
    fn first_loop(mut self, hops: &[Pair]) -> Option<Pair> {
        hops.iter().copied().find(|&hop| {
            let closes = self.joins(hop);
            self.join(hop);
            closes
        })
    }
}
