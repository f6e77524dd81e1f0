//! The stations and the sections between them as a graph, from which a corridor can be chosen and drawn.
//!
//! Until then, the "height" of a step or a track is the number of its station.

mod corridor;
mod routes;

use std::collections::{BTreeSet, HashMap};

pub use corridor::{Corridor, CorridorError, Projection};
use railsat_model::{Direction, Instance, Time};
pub use routes::{Route, routes, stations_of, upright};
use serde::Serialize;

use crate::{
    line::{Path, station_tracks, with_room_for_labels},
    words::harmless,
};

#[derive(Serialize)]
pub struct Network {
    pub stations: Vec<Node>,
    pub sections: Vec<Edge>,
    /// By resource: the stations at its ends, which are the same for a station's track.
    #[serde(skip)]
    pub spans: Vec<Option<[f64; 2]>>,
    /// By their two stations, the lower number first.
    #[serde(skip)]
    numbers: HashMap<[usize; 2], usize>,
}

#[derive(Serialize)]
pub struct Node {
    pub name: String,
    /// 0 if they are not limited.
    pub tracks: usize,
    /// Longitude and latitude.
    pub position: Option<[f64; 2]>,
}

#[derive(Serialize)]
pub struct Edge {
    pub ends: [usize; 2],
    pub tracks: usize,
    /// How long it is drawn, beside the others.
    pub length: f64,
    /// The greatest delay with which a train comes out of it.
    pub delay: Time,
}

impl Network {
    /// The instance's own sections. Where it has none between two calls of a path, the path stands for one.
    pub fn new(instance: &Instance, paths: &[Path]) -> Self {
        let node = |(station, tracks): (&railsat_model::Station, usize)| Node {
            name: harmless(&station.name),
            tracks,
            position: station.position.map(|at| [at.longitude, at.latitude].map(|degrees| rounded(degrees, 1e5))),
        };
        let stations = instance.stations.iter().zip(station_tracks(instance)).map(node).collect();
        let spans = vec![None; instance.resources.len()];
        let mut network = Self { stations, sections: Vec::new(), spans, numbers: HashMap::new() };
        for section in &instance.sections {
            let number = network.add(section.ends);
            network.sections[number].tracks = section.tracks.len();
            network.place(section.tracks.iter().copied(), section.ends);
        }
        for (number, station) in instance.stations.iter().enumerate() {
            network.place(station.tracks.iter().copied(), [number; 2]);
        }
        let running_times = network.add_paths(paths, instance.sections.len());
        network.measure(instance, running_times);
        network
    }

    pub fn section_between(&self, [a, b]: [usize; 2]) -> Option<usize> {
        self.numbers.get(&[a.min(b), a.max(b)]).copied()
    }

    /// For each station, its neighbours with the sections that lead to them.
    fn neighbours(&self) -> Vec<Vec<(usize, usize)>> {
        let mut neighbours = vec![Vec::new(); self.stations.len()];
        for (number, Edge { ends: [a, b], .. }) in self.sections.iter().enumerate() {
            neighbours[*a].push((*b, number));
            neighbours[*b].push((*a, number));
        }
        neighbours
    }

    /// Whether it has a junction and more than two ends. A junction alone may be an express that leaves out stations.
    pub fn has_branches(&self) -> bool {
        let degrees: Vec<usize> = self.neighbours().iter().map(Vec::len).collect();
        degrees.iter().any(|&degree| degree > 2) && degrees.iter().filter(|&&degree| degree == 1).count() > 2
    }

    fn add(&mut self, [a, b]: [usize; 2]) -> usize {
        *self.numbers.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            self.sections.push(Edge { ends: [a, b], tracks: 0, length: 0.0, delay: 0 });
            self.sections.len() - 1
        })
    }

    fn place(&mut self, resources: impl Iterator<Item = usize>, ends: [usize; 2]) {
        resources.for_each(|resource| _ = self.spans[resource].get_or_insert(ends.map(|station| station as f64)));
    }

    /// Adds what the first `declared` sections lack, and gives the running times of each section.
    fn add_paths(&mut self, paths: &[Path], declared: usize) -> Vec<Vec<Time>> {
        let (mut times, mut tracks) = (vec![Vec::new(); declared], BTreeSet::new());
        for path in paths {
            let calls: Vec<(usize, usize)> = path.calls().collect();
            calls.iter().for_each(|&(position, station)| self.place(path.track(position).into_iter(), [station; 2]));
            for pair in calls.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                let (way, ends) = (pair[0].0 + 1..pair[1].0, [pair[0].1, pair[1].1]);
                let number = self.add(ends);
                times.resize(self.sections.len(), Vec::new());
                times[number].push(way.clone().map(|position| path.visit(position).min_duration).sum());
                self.place(way.clone().filter_map(|position| path.track(position)), ends);
                if number >= declared {
                    // Of several blocks in a row, the one next to the lower station stands for the track.
                    let mut held = way.filter_map(|position| path.track(position));
                    tracks.extend(
                        (if ends[0] < ends[1] { held.next() } else { held.next_back() }).map(|it| (number, it)),
                    );
                }
            }
        }
        tracks.into_iter().for_each(|(number, _)| self.sections[number].tracks += 1);
        times
    }

    /// Lengths go by kilometres if all stations have one, else by typical running times.
    fn measure(&mut self, instance: &Instance, running_times: Vec<Vec<Time>>) {
        let km = |edge: &Edge| Some((instance.stations[edge.ends[0]].km? - instance.stations[edge.ends[1]].km?).abs());
        let by_km: Option<Vec<f64>> = self.sections.iter().map(km).collect();
        let median = |mut times: Vec<Time>| {
            times.sort_unstable();
            times.get(times.len() / 2).map_or(0.0, |&time| time as f64)
        };
        let lengths = by_km.filter(|lengths| lengths.iter().sum::<f64>().is_normal());
        let lengths = lengths.unwrap_or_else(|| with_room_for_labels(running_times.into_iter().map(median).collect()));
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        for (edge, length) in self.sections.iter_mut().zip(lengths) {
            edge.length = rounded(length / longest, 1e6).max(1e-6);
        }
    }
}

/// The station at which each step of a path starts; `None` part-way between two, and off the railway.
pub fn stations_passed(instance: &Instance, sections: &[Option<usize>], path: &Path) -> Vec<Option<usize>> {
    let ends = |position: usize| {
        let hold = path.visit(position).uses.first()?;
        let [a, b] = instance.sections[sections[hold.resource]?].ends;
        Some(if hold.direction? == Direction::Forward { [a, b] } else { [b, a] })
    };
    let start = |position: usize| {
        let before = || path.visit(position.checked_sub(1)?).station.or_else(|| Some(ends(position - 1)?[1]));
        let entry = || ends(position).filter(|&own| position == 0 || ends(position - 1) != Some(own));
        path.visit(position).station.or_else(|| if ends(position).is_some() { Some(entry()?[0]) } else { before() })
    };
    (0..path.steps.len()).map(start).collect()
}

/// Few digits keep the page small.
fn rounded(value: f64, scale: f64) -> f64 {
    (value * scale).round() / scale
}
