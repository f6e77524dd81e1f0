//! A feed's network with the sections that a planner lists, and each train's way over it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{
    feed::Feed,
    network::{Hop, Network},
};
use crate::timetable::{Geography, Layout, Pair, pair};

/// Listed sections stand in for one that is not listed if they are at most so many times as long.
const LISTED_DETOUR: f64 = 2.5;

pub(super) struct Map<'a> {
    pub network: Network<'a>,
    /// Sections that only the planner knows, by each of their ends.
    shortcuts: HashMap<usize, Vec<usize>>,
}

impl<'a> Map<'a> {
    /// `stations` counts those of the `facts` too. Facts that only repeat what is inferred change nothing.
    pub fn of(feed: &'a Feed, stations: usize, facts: &Layout) -> Self {
        let mut patterns = BTreeSet::new();
        let mut hops: BTreeMap<Pair, Hop> = BTreeMap::new();
        for (trip, halts) in feed.trips.list.iter().zip(&feed.halts) {
            patterns.insert(halts.iter().map(|halt| halt.station).collect());
            for two in halts.windows(2) {
                let hop = hops.entry(pair(two[0].station, two[1].station)).or_insert(Hop { time: None, modes: 0 });
                let time = two[0].times.zip(two[1].times).map(|((_, departure), (arrival, _))| arrival - departure);
                hop.time = hop.time.into_iter().chain(time).min();
                hop.modes |= 1 << u8::from(feed.trips.routes[trip.route].is_metro);
            }
        }
        let mut network = Network::infer(&patterns, hops, &feed.stations.positions);
        network.neighbours.resize(stations, BTreeSet::new());
        let mut shortcuts: HashMap<usize, Vec<usize>> = HashMap::new();
        for &(a, b) in facts.sections.keys() {
            if !network.neighbours[a].contains(&b) {
                network.join((a, b));
                [(a, b), (b, a)].into_iter().for_each(|(end, other)| shortcuts.entry(end).or_default().push(other));
            }
        }
        for ends in network.longest_first().into_iter().filter(|ends| !facts.sections.contains_key(ends)) {
            // Stations that the feed lacks have no position, and a way through them no length to speak of.
            let limit = network.length(ends.0, ends.1) * LISTED_DETOUR;
            if let Some(way) = network.shortest(ends, limit, false, |_, step| facts.sections.contains_key(&step)) {
                network.replace(ends, way);
            }
        }
        Self { network, shortcuts }
    }
}

impl Geography for Map<'_> {
    fn route(&mut self, from: usize, to: usize) -> Vec<usize> {
        let mut route = self.network.expanded(&[from, to]);
        let mut at = 0;
        while let Some(station) = route.get(at) {
            let ends = self.shortcuts.get(station);
            // Ways that are put together may lead up a branch and back, which no train does without a stop.
            let again = route[at..].iter().rposition(|other| other == station).unwrap_or(0);
            route.drain(at..at + again);
            let farthest = ends.and_then(|ends| route[at..].iter().rposition(|other| ends.contains(other)));
            route.drain(at + 1..at + farthest.unwrap_or(1));
            at += 1;
        }
        route
    }

    /// Half by distance, and half by the times of the trains that stop.
    fn lengths(&self, sections: &[Pair]) -> Vec<f64> {
        let metres: Vec<f64> = sections.iter().map(|&(a, b)| self.network.length(a, b)).collect();
        let times: Vec<Option<f64>> =
            sections.iter().map(|&(a, b)| Some(self.network.hops.get(&pair(a, b))?.time? as f64)).collect();
        let timed = || metres.iter().zip(&times).filter_map(|(&metres, &time)| Some((metres, time?)));
        let pace = (timed().map(|it| it.1).sum::<f64>() + 1.0) / (timed().map(|it| it.0).sum::<f64>() + 1.0);
        metres.iter().zip(&times).map(|(metres, time)| metres * pace + time.unwrap_or(metres * pace)).collect()
    }
}
