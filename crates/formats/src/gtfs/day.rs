//! The trains of one day, and the published trips that they run.

use std::collections::{BTreeMap, HashMap, HashSet};

use jiff::civil::Date;
use railsat_model::{self as model, Portion, Purpose, StopTime, Time};

use super::{
    calendar::days_after,
    feed::Feed,
    trains::Trains,
    working::{Piece, Run, Working},
};
use crate::timetable::{Course, LEAST_TURN, Wait};

/// A piece of a trip in one of the day's trains.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub piece: Piece,
    pub train: usize,
    /// The train's call at which it starts.
    at: usize,
}

pub(super) struct Day<'a> {
    feed: &'a Feed,
    /// In the order of their departures.
    pub courses: Vec<Course>,
    /// For each course, the point of each call.
    calls: Vec<Vec<usize>>,
    /// The pieces of each trip, in order.
    pub trips: BTreeMap<Run, Vec<Seat>>,
}

impl<'a> Day<'a> {
    /// `courses` are those of all workings.
    pub fn of(
        feed: &'a Feed,
        trains: &Trains,
        courses: &[Course],
        kind: Option<usize>,
        hours: Option<(Time, Time)>,
    ) -> Self {
        let is_today = |working: &Working| kind.is_some_and(|kind| working.days.has(kind));
        let mut aboard: HashMap<usize, Vec<(usize, Piece)>> = HashMap::new();
        let own = trains.workings.iter().enumerate().map(|(train, working)| (train, 0, working));
        for (train, at, part) in own.chain(trains.rides.iter().map(|it| (it.train, it.at, &it.part))) {
            if is_today(part) {
                aboard.entry(train).or_default().extend(part.placed_pieces().map(|(call, piece)| (at + call, piece)));
            }
        }
        let is_chosen = |train: &usize| {
            let working = &trains.workings[*train];
            aboard[train].iter().any(|(_, piece)| feed.trips.list[piece.run.trip].chosen)
                && hours.is_none_or(|(from, until)| working.departure() < until && from <= working.arrival())
        };
        let mut chosen: Vec<usize> = aboard.keys().copied().filter(is_chosen).collect();
        chosen.sort_by_key(|&train| (trains.workings[train].departure(), train));

        let mut day = Self { feed, courses: Vec::new(), calls: Vec::new(), trips: BTreeMap::new() };
        let mut names = HashSet::new();
        for train in chosen {
            let mut course = courses[train].clone();
            while !names.insert(course.name.clone()) {
                course.name.push('\'');
            }
            day.add(course, &aboard[&train]);
        }
        day.trips.values_mut().for_each(|seats| seats.sort_by_key(|seat| seat.piece.first));
        day
    }

    /// Each trip aboard pays for its own arrivals.
    fn add(&mut self, mut course: Course, aboard: &[(usize, Piece)]) {
        let calls: Vec<usize> = (0..course.points.len()).filter(|&point| course.points[point].listed).collect();
        for &(at, piece) in aboard {
            let (halts, rows) = (&self.feed.halts[piece.run.trip], &self.feed.trips.list[piece.run.trip].rows);
            for halt in piece.first + 1..=piece.last {
                let stops = halt + 1 == halts.len() || rows[halts[halt].rows.clone()].iter().any(|row| !row.passes);
                course.points[calls[at + halt - piece.first]].price += i64::from(stops);
            }
            self.trips.entry(piece.run).or_default().push(Seat { piece, train: self.courses.len(), at });
        }
        self.courses.push(course);
        self.calls.push(calls);
    }

    /// The course and the point of one of a seat's halts.
    pub fn point(&self, seat: Seat, halt: usize) -> (usize, usize) {
        (seat.train, self.calls[seat.train][seat.at + halt - seat.piece.first])
    }

    /// Where a trip goes on in another train, that train waits for it.
    pub fn couplings(&self) -> impl Iterator<Item = Wait> {
        let changes = self.trips.values().flat_map(|seats| seats.windows(2));
        changes.filter(|two| two[0].piece.last == two[1].piece.first && two[0].train != two[1].train).map(|two| {
            let (trip, halt) = (two[0].piece.run.trip, two[0].piece.last);
            let (arrival, departure) = self.feed.halts[trip][halt].times.unwrap_or_default();
            Wait {
                name: format!("through carriages of {}", self.feed.trips.list[trip].id),
                arriving: self.point(two[0], halt),
                departing: self.point(two[1], halt),
                least: (departure - arrival).min(LEAST_TURN),
                purpose: Purpose::Other,
                passengers: None,
                keeps_platform: false,
            }
        })
    }

    /// A sentence on how the trips became trains.
    pub fn summary(&self, date: Date) -> String {
        let count = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let overnight = self.trips.keys().filter(|run| run.back > 0).count();
        let mut text = format!("On {date} there are {}", count(self.trips.len() - overnight, "trip"));
        if overnight > 0 {
            text += &format!(", and {overnight} still running from before");
        }
        if self.courses.len() != self.trips.len() {
            text += &format!("; through and coupled trips make them {}", count(self.courses.len(), "train"));
        }
        text + ". Each second of delay at each published arrival costs 1."
    }

    pub fn published(&self, date: Date, certainty: String) -> model::Feed {
        let Feed { stops, stations, calendar, .. } = self.feed;
        let named = |(&stop, &station): (&usize, &usize)| {
            (stops.ids.name(stop).to_owned(), stations.spellings.names[station].clone())
        };
        let mut trips: Vec<(&Run, &Vec<Seat>)> = self.trips.iter().collect();
        trips.sort_by_key(|(run, seats)| (run.back, seats[0].train, seats[0].at, &self.feed.trips.list[run.trip].id));
        model::Feed {
            date: date.to_string(),
            zone: calendar.zone_name.clone(),
            origin: calendar.origin(date),
            stations: stations.of_stop.iter().map(named).collect(),
            certainty,
            trips: trips.into_iter().map(|(&run, seats)| self.trip(date, run, seats)).collect(),
        }
    }

    fn trip(&self, date: Date, run: Run, seats: &[Seat]) -> model::Trip {
        let (trip, halts) = (&self.feed.trips.list[run.trip], &self.feed.halts[run.trip]);
        let rows = |seat: &Seat| (halts[seat.piece.first].rows.start, halts[seat.piece.last].rows.end - 1);
        let (start, end) = (rows(&seats[0]).0, rows(&seats[seats.len() - 1]).1);
        let stop_times = trip.rows[start..=end].iter().map(|row| StopTime {
            stop: self.feed.stops.ids.name(row.stop).to_owned(),
            sequence: row.sequence,
            times: row.times.map(|(arrival, departure)| (arrival + run.shift, departure + run.shift)),
            skipped: false,
        });
        let portion = |seat: &Seat| {
            let (first, last) = rows(seat);
            Portion { train: self.courses[seat.train].name.clone(), first: first - start, last: last - start }
        };
        let route = &self.feed.trips.routes[trip.route];
        model::Trip {
            id: trip.id.clone(),
            short_name: trip.short_name.clone(),
            route: route.id.clone(),
            route_name: route.name.clone(),
            service_date: days_after(date, -run.back).to_string(),
            start_time: run.start,
            stop_times: stop_times.collect(),
            portions: seats.iter().map(portion).collect(),
        }
    }
}
