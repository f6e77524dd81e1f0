//! A line as a diagram shows it, and a guess at one for the files that have no sections, such as DISPLIB's.

mod arrange;
mod stations;
mod tracks;

pub use arrange::runs;
use railsat_model::{Instance, Schedule, Step, Train, Visit};
use serde::Serialize;

use crate::words::harmless;

/// Without kilometres, no section is drawn shorter than this share of the mean, so that labels fit.
const LEAST_SECTION: f64 = 0.6;
const EPSILON: f64 = 1e-7;

/// One way of one train through its visits.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub train: &'a Train,
    pub steps: &'a [Step],
}

impl<'a> Path<'a> {
    pub fn all(instance: &'a Instance, schedule: &'a Schedule) -> impl Iterator<Item = Self> {
        instance.trains.iter().zip(&schedule.trains).map(|(train, steps)| Self { train, steps })
    }

    /// The steps at stations, as `(position, station)`.
    pub fn calls(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.steps.len()).filter_map(|position| Some((position, self.visit(position).station?)))
    }

    pub fn visit(&self, position: usize) -> &'a Visit {
        &self.train.visits[self.steps[position].visit]
    }

    /// The resource that stands for a step's place: its first.
    pub fn track(&self, position: usize) -> Option<usize> {
        self.visit(position).uses.first().map(|hold| hold.resource)
    }
}

/// A line from height 0 at the top to 1 at the bottom.
#[derive(Serialize)]
pub struct Line {
    pub stops: Vec<Stop>,
    pub sections: Vec<Section>,
}

/// A line that follows from the paths alone.
pub struct Guess {
    pub line: Line,
    /// By resource: the heights of its ends, which are equal for a station's track.
    pub spans: Vec<Option<[f64; 2]>>,
    /// By path and step: the height at which the step starts. Empty for a path that is nowhere on the line.
    pub heights: Vec<Vec<f64>>,
}

/// A station, or with an empty name a place where two tracks meet.
#[derive(Serialize)]
pub struct Stop {
    pub name: String,
    pub y: f64,
    /// 0 if they are not limited.
    pub tracks: usize,
}

/// The open line between two neighbouring stops.
#[derive(Serialize)]
pub struct Section {
    /// Its tracks' names, where the stops have none.
    pub name: String,
    pub y: [f64; 2],
    pub tracks: usize,
}

/// A layout in which stop number `n` lies at height `n`.
struct Sketch {
    stops: Vec<Option<usize>>,
    heights: Vec<Vec<f64>>,
}

impl Guess {
    /// `None` if the paths do not run along one line.
    pub fn derive(instance: &Instance, paths: &[Path]) -> Option<Self> {
        let named = paths.iter().any(|path| path.calls().nth(1).is_some());
        let Sketch { stops, mut heights } =
            if named { stations::sketch(instance, paths) } else { tracks::sketch(instance, paths) }?;
        let (low, high) = heights.iter().flatten().fold((f64::MAX, f64::MIN), |(lo, hi), &y| (lo.min(y), hi.max(y)));
        if high - low < EPSILON {
            return None;
        }
        let drawn = low.floor() as usize..high.ceil() as usize + 1;
        let mut spans = spans(instance, paths, &heights);
        let levels = levels(instance, &stops[drawn.clone()], drawn.start, paths, &heights);
        let scale = |y: f64| {
            let above = (y as usize - drawn.start).min(levels.len() - 2);
            let exact = levels[above] + (y - (above + drawn.start) as f64) * (levels[above + 1] - levels[above]);
            (exact * 1e5).round() / 1e5
        };
        let station_tracks = station_tracks(instance);
        let stop = |at: usize| Stop {
            name: stops[at].map_or(String::new(), |station| harmless(&instance.stations[station].name)),
            y: scale(at as f64),
            tracks: stops[at].map_or(0, |station| station_tracks[station]),
        };
        let tracks = tracks_by_section(&spans, stops.len());
        let section = |at: usize| {
            let names: Vec<&str> = tracks[at].iter().map(|&track| instance.resources[track].name.as_str()).collect();
            let name = if named { String::new() } else { harmless(&names.join(" / ")) };
            Section { name, y: [scale(at as f64), scale(at as f64 + 1.0)], tracks: names.len() }
        };
        let (stops, sections) =
            (drawn.clone().map(stop).collect(), (drawn.start..drawn.end - 1).map(section).collect());
        heights.iter_mut().flatten().chain(spans.iter_mut().flatten().flatten()).for_each(|y| *y = scale(*y));
        Some(Self { line: Line { stops, sections }, spans, heights })
    }
}

/// Where each resource lies. A track that no path takes lies beside the alternative that one does.
fn spans(instance: &Instance, paths: &[Path], heights: &[Vec<f64>]) -> Vec<Option<[f64; 2]>> {
    let mut spans = vec![None; instance.resources.len()];
    for alternatives in [false, true] {
        for (path, heights) in paths.iter().zip(heights) {
            for (position, &enter) in heights.iter().enumerate() {
                let (visit, track) = (path.visit(position), path.track(position));
                if track.is_none() || (position > 0 && path.track(position - 1) == track) {
                    continue;
                }
                let leave = (position..heights.len()).find(|&at| path.track(at) != track).map(|at| heights[at]);
                let Some(leave) = visit.station.map(|_| enter).or(leave) else { continue };
                let own = [path.steps[position].visit];
                let choices = if alternatives && position > 0 { &path.visit(position - 1).next[..] } else { &own };
                let beside = choices.iter().map(|&other| &path.train.visits[other]);
                for other in beside.filter(|other| other.station == visit.station && other.next == visit.next) {
                    if let Some(hold) = other.uses.first() {
                        spans[hold.resource].get_or_insert([enter.min(leave), enter.max(leave)]);
                    }
                }
            }
        }
    }
    spans
}

/// The parallel tracks in the middle of each section. One that passes over several sections, as a branch does,
/// counts only where there is no other.
fn tracks_by_section(spans: &[Option<[f64; 2]>], stops: usize) -> Vec<Vec<usize>> {
    let mut found: Vec<(usize, Vec<usize>)> = vec![(usize::MAX, Vec::new()); stops];
    for (resource, [low, high]) in spans.iter().enumerate().filter_map(|(at, span)| Some((at, (*span)?))) {
        let covered = (low + 0.5 - EPSILON) as usize..(high + 0.5 - EPSILON) as usize;
        for (length, tracks) in &mut found[covered.clone()] {
            if covered.len() < *length {
                (*length, *tracks) = (covered.len(), Vec::new());
            }
            tracks.extend((covered.len() == *length).then_some(resource));
        }
    }
    found.into_iter().map(|(_, tracks)| tracks).collect()
}

/// The number of each station's tracks. Where a station declares none, they are what trains hold there.
pub fn station_tracks(instance: &Instance) -> Vec<usize> {
    let mut counts: Vec<usize> = instance.stations.iter().map(|station| station.tracks.len()).collect();
    if !instance.sections.is_empty() {
        return counts;
    }
    let visits = instance.trains.iter().flat_map(|train| &train.visits);
    let mut tracks: Vec<_> = visits.filter_map(|visit| Some((visit.station?, visit.uses.first()?.resource))).collect();
    tracks.sort_unstable();
    tracks.dedup();
    tracks.retain(|&(station, _)| counts[station] == 0);
    tracks.into_iter().for_each(|(station, _)| counts[station] += 1);
    counts
}

/// The heights of `stops`, which begin with stop number `first`: by kilometres, else by typical running times.
fn levels(
    instance: &Instance,
    stops: &[Option<usize>],
    first: usize,
    paths: &[Path],
    heights: &[Vec<f64>],
) -> Vec<f64> {
    let km: Option<Vec<f64>> = stops.iter().map(|&stop| instance.stations[stop?].km).collect();
    let by_km = km.map(|km| km.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect::<Vec<f64>>());
    let usable = |lengths: &Vec<f64>| lengths.iter().sum::<f64>().is_normal();
    let lengths = by_km.filter(usable).unwrap_or_else(|| running_times(stops.len() - 1, first, paths, heights));
    let total: f64 = lengths.iter().sum();
    let sums = lengths.iter().scan(0.0, |sum, length| {
        *sum += length / total;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}

fn running_times(sections: usize, first: usize, paths: &[Path], heights: &[Vec<f64>]) -> Vec<f64> {
    let mut samples: Vec<Vec<f64>> = vec![Vec::new(); sections];
    for (path, heights) in paths.iter().zip(heights) {
        for (position, pair) in heights.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
            let (low, high) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            let pace = path.visit(position).min_duration as f64 / (high - low);
            samples[low as usize - first..high.ceil() as usize - first].iter_mut().for_each(|list| list.push(pace));
        }
    }
    let median = |mut list: Vec<f64>| {
        list.sort_by(f64::total_cmp);
        list.get(list.len() / 2).copied().unwrap_or(0.0)
    };
    with_room_for_labels(samples.into_iter().map(median).collect())
}

pub fn with_room_for_labels(running_times: Vec<f64>) -> Vec<f64> {
    let least = (LEAST_SECTION * running_times.iter().sum::<f64>() / running_times.len() as f64).max(1.0);
    running_times.into_iter().map(|length| length.max(least)).collect()
}
