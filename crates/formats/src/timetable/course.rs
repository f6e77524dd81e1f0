//! A train's way through every station, with a time at each. Sheets and feeds both come to this.

use std::collections::BTreeSet;

use railsat_model::{Cost, Direction, Time};

use super::{
    MAX_SECTIONS,
    layout::Pair,
    plan::{Service, Stop},
};
use crate::Error;

/// A larger share was probably meant in per cent.
const MAX_RECOVERY: f64 = 0.5;

/// For each station, those that a section joins it to.
pub(crate) type Neighbours = [BTreeSet<usize>];

/// What lies between a train's stops.
pub(crate) trait Geography {
    /// The stations from one stop to the next, both included.
    fn route(&mut self, from: usize, to: usize) -> Vec<usize>;
    /// In proportion to the time that a train takes for each of these sections; all above zero.
    fn lengths(&self, sections: &[Pair]) -> Vec<f64>;
}

#[derive(Clone)]
pub(crate) struct Course {
    pub name: String,
    pub weight: Cost,
    pub unit: Option<String>,
    /// Two or more; the first and the last have published times.
    pub points: Vec<Point>,
}

/// A station where a train stops or passes, and its run to the next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub station: usize,
    /// The row of the file that has it, or that has the stop before.
    pub line: usize,
    /// Whether it is one of the service's stops.
    pub listed: bool,
    /// Arrival and departure, as the timetable has them.
    pub published: Option<(Time, Time)>,
    /// When the train arrives if all goes to plan: as published, or as estimated.
    pub arrival: Time,
    pub departure: Time,
    /// Whether the arrival is timetabled.
    pub arrives: bool,
    /// What each second of delay in the arrival costs, where the file brings its own costs.
    pub price: Cost,
    /// How many get off.
    pub passengers: Option<Cost>,
    pub delay: Time,
    pub min_stop: Time,
    pub min_run: Time,
    /// Which of its possible tracks the train takes if all goes to plan, in the station and on the run.
    pub platform: usize,
    pub track: usize,
}

/// Makes courses, up to a limit on their size.
pub(crate) struct Plotter<'a> {
    geography: &'a mut dyn Geography,
    /// The share of its planned running time that a late train can save, unless the timetable gives a minimum.
    recovery: f64,
    max_points: usize,
}

impl<'a> Plotter<'a> {
    pub fn new(geography: &'a mut dyn Geography, recovery: f64, max_points: usize) -> Result<Self, Error> {
        if !(0.0..=MAX_RECOVERY).contains(&recovery) {
            let (most, given) = (MAX_RECOVERY * 100.0, recovery * 100.0);
            return Err(Error::new(format!(
                "a train can recover from 0 % to {most} % of its running time, not {given} %"
            )));
        }
        Ok(Self { geography, recovery, max_points })
    }

    pub fn courses(&mut self, services: impl IntoIterator<Item = Service>) -> Result<Vec<Course>, Error> {
        let mut room = self.max_points;
        let course = |service: Service| {
            let points = self.points(&service.stops, room)?;
            room = room.saturating_sub(points.len());
            Ok(Course { name: service.name, weight: service.weight, unit: service.unit, points })
        };
        services.into_iter().map(course).collect()
    }

    fn points(&mut self, stops: &[Stop], room: usize) -> Result<Vec<Point>, Error> {
        let mut points = vec![Point::at(&stops[0])];
        // The last point with times, where the present leg starts.
        let mut start = 0;
        for hop in stops.windows(2) {
            let route = self.geography.route(hop[0].station, hop[1].station);
            let passed = route[1..route.len() - 1].iter();
            points.extend(passed.map(|&station| Point { station, line: hop[0].line, ..Point::default() }));
            points.push(Point::at(&hop[1]));
            if points.len() - 1 - start > MAX_SECTIONS {
                return Err(Error::on_line(hop[1].line, "the train passes too many stations without a time"));
            }
            if points.len() > room {
                let cause = format!("the trains make more than the limit of {} visits", 2 * self.max_points);
                return Err(Error::on_line(hop[0].line, cause));
            }
            if hop[1].times.is_some() {
                self.estimate(&mut points[start..], hop[1].min_run);
                start = points.len() - 1;
            }
        }
        Ok(points)
    }

    /// Shares the time between two timed points out among the sections between them.
    fn estimate(&self, leg: &mut [Point], min_run: Option<Time>) {
        let (departure, planned) = (leg[0].departure, leg[leg.len() - 1].arrival - leg[0].departure);
        let fastest = min_run.unwrap_or(planned - (planned as f64 * self.recovery) as Time);
        if let [only, _] = leg {
            only.min_run = fastest;
            return;
        }
        let sections: Vec<Pair> = leg.windows(2).map(|ends| (ends[0].station, ends[1].station)).collect();
        let shares = on_whole_minutes(shares(&self.geography.lengths(&sections)), planned);
        let part = |whole: Time, share: f64| (whole as f64 * share).round() as Time;
        for (point, share) in leg.iter_mut().zip(shares.windows(2)) {
            if point.published.is_none() {
                point.departure = departure + part(planned, share[0]);
                point.arrival = point.departure;
            }
            point.min_run = part(fastest, share[1]) - part(fastest, share[0]);
        }
    }
}

/// How much of a leg is behind the train at each station, from 0 to 1.
fn shares(lengths: &[f64]) -> Vec<f64> {
    let mut behind = vec![0.0];
    lengths.iter().for_each(|length| behind.push(behind[behind.len() - 1] + length));
    behind.iter().map(|length| length / behind[lengths.len()]).collect()
}

/// Estimated passing times are no finer than the timetable, unless a section takes under two minutes.
fn on_whole_minutes(shares: Vec<f64>, planned: Time) -> Vec<f64> {
    let minutes = (planned / 60) as f64;
    if planned % 60 != 0 || shares.windows(2).any(|share| (share[1] - share[0]) * minutes < 2.0) {
        return shares;
    }
    shares.iter().map(|share| (share * minutes).round() / minutes).collect()
}

impl Point {
    fn at(stop: &Stop) -> Self {
        let &Stop { line, station, times, arrives, min_stop, delay, passengers, .. } = stop;
        let ((arrival, departure), delay) = (times.unwrap_or_default(), delay.max(0));
        Self {
            station,
            line,
            listed: true,
            published: times,
            arrival,
            departure,
            arrives,
            delay,
            min_stop,
            passengers,
            ..Self::default()
        }
    }
}

impl Course {
    pub fn first(&self) -> &Point {
        &self.points[0]
    }

    pub fn last(&self) -> &Point {
        &self.points[self.points.len() - 1]
    }

    /// The way in which the train goes through the station at `index`: forward is from its first neighbour to its
    /// second. `None` where the train turns back, and at a junction or the end of a line.
    pub fn heading(&self, index: usize, neighbours: &Neighbours) -> Option<Direction> {
        let beside = Some(&neighbours[self.points[index].station]).filter(|beside| beside.len() == 2)?;
        let is_first = |point: &Point| beside.first() == Some(&point.station);
        let comes_from_first = self.points[..index].last().map(is_first);
        let goes_to_second = self.points.get(index + 1).map(|next| !is_first(next));
        let forward = comes_from_first.or(goes_to_second).filter(|&it| goes_to_second.unwrap_or(it) == it)?;
        Some(if forward { Direction::Forward } else { Direction::Backward })
    }

    /// Plans the train anew, at these arrivals and departures. A late train can save no more time than before.
    pub fn retime(&mut self, times: &[Time]) {
        for index in 0..self.points.len() {
            let (arrival, departure) = (times[2 * index], times[2 * index + 1]);
            let next_arrival = self.points.get(index + 1).map(|next| next.arrival);
            let point = &mut self.points[index];
            if let Some(next_arrival) = next_arrival {
                let (run, planned) = (times[2 * index + 2] - departure, next_arrival - point.departure);
                let fastest =
                    if planned == 0 { run + point.min_run } else { (point.min_run * run + planned - 1) / planned };
                // Sharing out a leg's times rounds them, which can make a least time a second too long.
                point.min_run = if point.min_run <= planned + 1 { fastest.min(run) } else { fastest };
            }
            point.min_stop += (departure - arrival) - (point.departure - point.arrival);
            (point.arrival, point.departure) = (arrival, departure);
        }
    }
}
