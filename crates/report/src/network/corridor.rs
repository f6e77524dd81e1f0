//! A row of stations through a network, laid out as a line.

use std::{cmp::Reverse, collections::BinaryHeap};

use railsat_model::{Instance, UnknownName, find_name, quoted};

use super::{Network, routes, stations_of, upright};
use crate::{
    analysis::first_choices,
    line::{Line, Path, Section, Stop},
    scene::Point,
};

/// The most stations that fit a diagram well. It gets more only if a disturbed train's own run has more.
const MOST_STATIONS: usize = 40;

/// The part of a network that a diagram shows: stations in a row, from the top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Corridor(pub(crate) Vec<usize>);

/// Why there is no such corridor.
#[derive(Debug)]
pub enum CorridorError {
    /// A name is not known.
    Unknown(UnknownName),
    /// The names are known, but make no line; in words.
    NoLine(String),
}

impl Corridor {
    /// The quickest way between two stations; the shortest, if all have kilometres.
    ///
    /// # Errors
    /// If one is not known, or no line joins them.
    pub fn between(instance: &Instance, ends: [&str; 2]) -> Result<Self, CorridorError> {
        let [from, to] = ends.map(|name| instance.find_station(name).map_err(CorridorError::Unknown));
        let (from, to, plan) = (from?, to?, first_choices(instance, &vec![true; instance.trains.len()]));
        let stations = Network::new(instance, &Vec::from_iter(Path::all(instance, &plan))).way(from, to);
        let [from, to] = ends.map(quoted);
        match stations {
            Some(stations) if stations.len() > 1 => Ok(Self(stations)),
            Some(_) => Err(CorridorError::NoLine(format!("a diagram needs two stations, not {from} twice"))),
            None => Err(CorridorError::NoLine(format!("no line joins {from} and {to}"))),
        }
    }

    /// The stations of a feed's route, by its name or its id, or else those of the train of that name.
    ///
    /// # Errors
    /// If there is neither, or it does not run between named stations.
    pub fn of_route(instance: &Instance, name: &str) -> Result<Self, CorridorError> {
        let mut routes = routes(instance);
        let by_id = routes.iter().find(|route| route.id == name).map(|route| route.train);
        // Each direction may be a route of the same name.
        routes.sort_by_cached_key(|it| (it.name.clone(), Reverse(stations_of(instance, it.train).len())));
        routes.dedup_by(|later, kept| later.name == kept.name);
        let names = routes.iter().map(|route| route.name.as_str());
        let train =
            match (find_name(name, names.clone()).map(|at| routes[at].train).or(by_id), instance.find_train(name)) {
                (Some(train), _) | (None, Ok(train)) => train,
                (None, Err(unknown)) if routes.is_empty() => return Err(CorridorError::Unknown(unknown)),
                (None, Err(_)) => {
                    return Err(CorridorError::Unknown(UnknownName::among("route or train", name, names)));
                }
            };
        let stations = Some(stations_of(instance, train)).filter(|stations| stations.len() > 1);
        stations
            .map(Self)
            .ok_or_else(|| CorridorError::NoLine(format!("{} runs between no two stations", quoted(name))))
    }
}

impl Network {
    /// The whole network if it is one line, else the line that `train` runs on, else the longest run that fits.
    pub fn corridor_for(&self, instance: &Instance, train: Option<usize>) -> Option<Corridor> {
        let whole = self.as_line(instance);
        let runs = || (0..instance.trains.len()).map(|train| stations_of(instance, train));
        let own = train.map(|train| stations_of(instance, train)).filter(|own| own.len() > 1);
        let lengthened = |own: Vec<usize>| {
            let covers = |run: &Vec<usize>| run.len() <= MOST_STATIONS && own.iter().all(|it| run.contains(it));
            runs().filter(covers).max_by_key(Vec::len).unwrap_or(own)
        };
        let stations = whole
            .or_else(|| own.map(lengthened))
            .or_else(|| runs().rev().max_by_key(|run| (run.len() <= MOST_STATIONS && run.len() > 1, run.len())));
        stations.filter(|stations| stations.len() > 1).map(Corridor)
    }

    /// All stations that have a section, if they lie in one row.
    fn as_line(&self, instance: &Instance) -> Option<Vec<usize>> {
        let neighbours = self.neighbours();
        let mut ends = (0..neighbours.len()).filter(|&station| neighbours[station].len() == 1);
        let stations = self.way(ends.next()?, ends.next_back()?)?;
        (stations.len() == self.sections.len() + 1).then(|| upright(instance, stations))
    }

    /// Dijkstra's search, from the far end so that the stations come out in order.
    fn way(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let (neighbours, mut onward) = (self.neighbours(), vec![None; self.stations.len()]);
        let mut queue = BinaryHeap::from([Reverse((0, to, to))]);
        while let Some(Reverse((distance, station, next))) = queue.pop() {
            if onward[station].is_none() {
                onward[station] = Some(next);
                let length = |section: usize| (self.sections[section].length * 1e6).round() as u64;
                queue.extend(
                    neighbours[station].iter().map(|&(other, by)| Reverse((distance + length(by), other, station))),
                );
            }
        }
        onward[from]?;
        Some(std::iter::successors(Some(from), |&station| onward[station].filter(|_| station != to)).collect())
    }

    /// The corridor as a line, and the way from stations' numbers to heights on it.
    pub fn lay_out(&self, Corridor(stations): &Corridor) -> (Line, Projection) {
        let edge = |pair: &[usize]| self.section_between([pair[0], pair[1]]).map(|number| &self.sections[number]);
        let lengths = stations.windows(2).map(|pair| edge(pair).map_or(1.0, |edge| edge.length));
        let (total, mut levels) = (lengths.clone().sum::<f64>(), vec![0.0]);
        lengths.for_each(|length| levels.push(levels[levels.len() - 1] + length / total));
        let mut heights = vec![None; self.stations.len()];
        let stops = stations.iter().zip(&levels).map(|(&station, &y)| {
            heights[station] = Some(y);
            Stop { name: self.stations[station].name.clone(), y, tracks: self.stations[station].tracks }
        });
        let sections = stations.windows(2).zip(levels.windows(2)).map(|(pair, y)| Section {
            name: String::new(),
            y: [y[0], y[1]],
            tracks: edge(pair).map_or(0, |edge| edge.tracks),
        });
        (Line { stops: stops.collect(), sections: sections.collect() }, Projection(Some(heights)))
    }
}

/// Turns the heights of a scene into those of a diagram. The default leaves them as they are.
#[derive(Default)]
pub struct Projection(Option<Vec<Option<f64>>>);

impl Projection {
    pub fn height(&self, y: f64) -> Option<f64> {
        self.0.as_ref().map_or(Some(y), |heights| heights[y as usize])
    }

    pub fn extent(&self, ends: Option<[f64; 2]>) -> Option<[f64; 2]> {
        let [a, b] = ends?.map(|y| self.height(y));
        Some([a?.min(b?), a?.max(b?)])
    }

    /// The parts of a run that lie along the diagram. One that only crosses it at a junction has none.
    pub fn pieces(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let on_it = points.split(|&(_, y)| self.height(y).is_none());
        let along = on_it.filter(|piece| piece.iter().any(|point| self.0.is_none() || point.1 != piece[0].1));
        along.map(|piece| piece.iter().filter_map(|&(time, y)| Some((time, self.height(y)?))).collect()).collect()
    }
}
