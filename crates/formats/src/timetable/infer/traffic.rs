//! The trains of all days as occupations of places, with how far each time is open to doubt.
//!
//! A train's events are numbered in running order: arrival, departure, arrival and so on. An occupation has the
//! number of the event that starts it, and ends at the next. So even ones are in stations, and odd ones on sections.

use std::collections::HashMap;

use railsat_model::{Direction, Time};

use super::Days;
use crate::{
    Error,
    timetable::{
        course::{Course, Neighbours, Point},
        layout::{Pair, pair},
    },
};

/// A run takes at least this share of its estimate, in per cent.
const LEAST_RUN_PERCENT: Time = 75;
pub(super) const HOUR: Time = 3600;
/// The number of pairs of trains that may have to be compared.
const MAX_PAIRS: usize = 200_000_000;
/// Stands for the place of a train's last event, which starts nothing.
const NOWHERE: u32 = u32::MAX;

/// A section, or a station as a pair of itself.
pub(super) struct Place {
    pub ends: Pair,
    /// By their earliest starts.
    pub occupations: Vec<u32>,
    /// No occupation can end later than this after its earliest start.
    reach: Time,
}

impl Place {
    pub fn is_station(&self) -> bool {
        self.ends.0 == self.ends.1
    }
}

/// Courses with the same times on different days, taken as one.
pub(super) struct Train {
    pub courses: Vec<usize>,
    pub first_event: usize,
    days: Days,
}

#[derive(Default)]
pub(super) struct Traffic {
    pub places: Vec<Place>,
    pub place_of: HashMap<Pair, usize>,
    pub trains: Vec<Train>,
    /// For each event.
    pub time: Vec<Time>,
    pub earliest: Vec<Time>,
    pub latest: Vec<Time>,
    pub published: Vec<bool>,
    train: Vec<u32>,
    /// For each occupation.
    pub least: Vec<Time>,
    pub heading: Vec<Option<Direction>>,
    place: Vec<u32>,
}

impl Traffic {
    /// `early` is how long before its published time a train may arrive.
    pub fn new(courses: &[Course], days: &[Days], neighbours: &Neighbours, early: Time) -> Result<Self, Error> {
        let mut traffic = Self::default();
        for (station, beside) in neighbours.iter().enumerate() {
            let ends = [station].into_iter().chain(beside.range(station..).copied());
            for ends in ends.map(|other| (station, other)) {
                traffic.place_of.insert(ends, traffic.places.len());
                traffic.places.push(Place { ends, occupations: Vec::new(), reach: 0 });
            }
        }
        let mut alike: HashMap<Vec<_>, usize> = HashMap::new();
        for (index, (course, days)) in courses.iter().zip(days).enumerate() {
            let times = course.points.iter().map(|it| (it.station, it.arrival, it.departure, it.published.is_some()));
            let known = *alike.entry(times.collect()).or_insert(traffic.trains.len());
            match traffic.trains.get_mut(known).filter(|train| !train.days.meets(days)) {
                Some(train) => {
                    train.courses.push(index);
                    train.days.add(days);
                }
                None => {
                    let first_event = traffic.time.len();
                    traffic.add_events(course, neighbours, early);
                    traffic.trains.push(Train { courses: vec![index], first_event, days: days.clone() });
                }
            }
        }
        traffic.sort_places()?;
        Ok(traffic)
    }

    fn add_events(&mut self, course: &Course, neighbours: &Neighbours, early: Time) {
        let first = self.time.len();
        for (index, point) in course.points.iter().enumerate() {
            let (next, fixed) = (course.points.get(index + 1), point.published.is_some());
            let margin = if index == 0 { 0 } else { early };
            self.time.extend([point.arrival, point.departure]);
            self.earliest.extend(if fixed { [point.arrival - margin, point.departure] } else { [Time::MIN; 2] });
            self.latest.extend(if fixed { [point.arrival, point.departure] } else { [Time::MAX; 2] });
            self.published.extend([fixed; 2]);
            self.train.extend([self.trains.len() as u32; 2]);
            self.least.extend([0, next.map_or(0, |next| least_run(point, next, early))]);
            let forward = |next: &Point| point.station < next.station;
            let way = next.map(|next| if forward(next) { Direction::Forward } else { Direction::Backward });
            self.heading.extend([course.heading(index, neighbours), way]);
            for ends in [Some((point.station, point.station)), next.map(|next| pair(point.station, next.station))] {
                let place = ends.map(|ends| self.place_of[&ends]);
                place.iter().for_each(|&place| self.places[place].occupations.push(self.place.len() as u32));
                self.place.push(place.map_or(NOWHERE, |place| place as u32));
            }
        }
        for event in first + 1..self.time.len() {
            self.earliest[event] = self.earliest[event].max(self.earliest[event - 1] + self.least[event - 1]);
        }
        for event in (first + 1..self.time.len()).rev() {
            self.latest[event - 1] = self.latest[event - 1].min(self.latest[event] - self.least[event - 1]);
        }
    }

    fn sort_places(&mut self) -> Result<(), Error> {
        for place in &mut self.places {
            place.occupations.sort_by_key(|&it| self.earliest[it as usize]);
            let reach = |&it: &u32| self.latest[it as usize + 1] - self.earliest[it as usize];
            place.reach = place.occupations.iter().map(reach).max().unwrap_or(0);
        }
        let occupations = self.places.iter().flat_map(|place| &place.occupations);
        if occupations.map(|&it| self.around(it as usize, super::MAX_FOLLOWING).len()).sum::<usize>() > MAX_PAIRS {
            return Err(Error::new("too many trains are in one place at a time to infer the tracks from them"));
        }
        Ok(())
    }

    /// `None` for a train's last event.
    pub fn place(&self, occupation: usize) -> Option<usize> {
        Some(self.place[occupation]).filter(|&place| place != NOWHERE).map(|place| place as usize)
    }

    pub fn train(&self, event: usize) -> &Train {
        &self.trains[self.train[event] as usize]
    }

    pub fn same_way(&self, a: usize, b: usize) -> bool {
        self.heading[a] == self.heading[b]
    }

    /// The occupations of the same place that could come within `margin` of this one.
    fn around(&self, occupation: usize, margin: Time) -> &[u32] {
        let Some(Place { occupations, reach, .. }) = self.place(occupation).map(|at| &self.places[at]) else {
            return &[];
        };
        let before = |time: Time| occupations.partition_point(|&other| self.earliest[other as usize] < time);
        &occupations[before(self.time[occupation] - margin - reach)..before(self.time[occupation + 1] + margin + 1)]
    }

    /// The other trains' occupations of the same place on a common day: all within `margin`, and some more.
    pub fn rivals(&self, occupation: usize, margin: Time) -> impl Iterator<Item = usize> {
        self.around(occupation, margin).iter().map(|&other| other as usize).filter(move |&other| {
            self.train[other] != self.train[occupation] && self.train(other).days.meets(&self.train(occupation).days)
        })
    }

    /// The most trains that enter a section within one hour of one day, for each direction.
    pub fn busiest_hour(&self, place: usize) -> [usize; 2] {
        let mut most = [0; 2];
        for first in self.places[place].occupations.iter().map(|&it| it as usize) {
            let (start, Some(day)) = (self.time[first], self.train(first).days.first()) else { continue };
            let follows = |&other: &usize| {
                (start..start + HOUR).contains(&self.time[other])
                    && self.same_way(first, other)
                    && self.train(other).days.has(day)
            };
            let count = self.around(first, HOUR).iter().map(|&other| other as usize).filter(follows).count();
            let most = &mut most[usize::from(self.heading[first] == Some(Direction::Backward))];
            *most = count.max(*most);
        }
        most
    }

    /// Each two occupations of a place that are [rivals](Self::rivals), once.
    pub fn pairs(&self, place: usize, margin: Time) -> impl Iterator<Item = (usize, usize)> {
        let with_later = move |a: usize| self.rivals(a, margin).filter(move |&b| a < b).map(move |b| (a, b));
        self.places[place].occupations.iter().flat_map(move |&it| with_later(it as usize))
    }
}

/// Published times are rounded, which weighs most on a short run. But none loses more than half.
fn least_run(point: &Point, next: &Point, early: Time) -> Time {
    let estimate = next.arrival - point.departure;
    let rounding = if next.published.is_some() { early } else { 0 };
    (estimate * LEAST_RUN_PERCENT / 100).min(estimate - rounding).max(estimate / 2)
}
