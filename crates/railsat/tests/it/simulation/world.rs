//! A railway of its own, which strays from the plan, and a wire that delays, doubles and loses its reports.

use std::collections::HashMap;

use fastrand::Rng;
use railsat::{Instance, Solution, Station, Time, Train, Update, Visit};

const STATIONS: [&str; 8] = ["A", "B", "C", "D", "E", "F", "G", "H"];
const RUNNING_TIME: Time = 120;
const STOP: Time = 30;
const TRAINS: usize = 4;
const SECTIONS: usize = STATIONS.len() - 1;
/// The timetable has no margins.
const JOURNEY_TIME: Time = SECTIONS as Time * (RUNNING_TIME + STOP) - STOP;
/// The world moves in steps of this length.
pub const TICK: Time = 15;

/// A train has entered a place, which is a resource or one of the two ends of the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub train: String,
    pub place: String,
    pub since: Time,
    pub leg: usize,
}

impl Report {
    pub fn update(&self, is_timed: bool) -> Update {
        match is_timed {
            true => Update::position_at(&self.train, &self.place, self.since, self.since),
            false => Update::position(&self.train, &self.place, self.since),
        }
    }

    /// The least time that the train spends there.
    pub fn least_time(&self) -> Time {
        if self.leg.is_multiple_of(2) { RUNNING_TIME } else { STOP }
    }
}

struct Journey {
    id: String,
    is_up: bool,
    start: Time,
    /// What it has entered: sections and stations in turn.
    made: Vec<Report>,
    /// For each move, how much longer than the least time it takes to be ready for it.
    slack: Vec<Time>,
}

pub struct World {
    pub now: Time,
    journeys: Vec<Journey>,
    rng: Rng,
    /// Out of a hundred: how often a train goes out of turn.
    disobedience: u8,
}

fn section(index: usize) -> String {
    format!("{}{}", STATIONS[index], STATIONS[index + 1])
}

impl Journey {
    const LEGS: usize = 2 * SECTIONS;

    /// The section or the station of a leg.
    fn place(&self, leg: usize) -> String {
        let (step, last) = (leg / 2, STATIONS.len() - 1);
        match (leg.is_multiple_of(2), self.is_up) {
            (true, true) => section(step),
            (true, false) => section(last - 1 - step),
            (false, true) => STATIONS[step + 1].into(),
            (false, false) => STATIONS[last - 1 - step].into(),
        }
    }

    fn current(&self) -> Option<&Report> {
        self.made.last().filter(|_| self.made.len() < Self::LEGS)
    }

    /// With `now`, the train as it truly stands.
    fn train(&self, now: Option<Time>) -> Train {
        let visit = |leg: usize| {
            let place = self.place(leg);
            let made = self.made.get(leg).filter(|_| now.is_some());
            let visit = match made {
                _ if leg + 1 == Self::LEGS => Visit::at(&place).aimed(self.start + JOURNEY_TIME),
                Some(made) => Visit::on(&made.place).lasting(made.least_time()),
                None if leg.is_multiple_of(2) => Visit::on(&place).lasting(RUNNING_TIME),
                None => Visit::at(&place).lasting(STOP),
            };
            match (made, now) {
                (Some(made), _) => visit.earliest(made.since).latest(made.since),
                (None, Some(now)) => visit.earliest(now.max(self.start)),
                (None, None) => visit,
            }
        };
        (0..Self::LEGS).map(visit).fold(Train::new(&self.id, self.start), Train::visit)
    }
}

impl World {
    pub fn new(seed: u64, disobedience: u8) -> Self {
        let mut rng = Rng::with_seed(seed);
        let journey = |number: usize| {
            let slack = |_| TICK * if rng.i64(0..20) == 0 { rng.i64(4..12) } else { rng.i64(0..3) };
            let slack = (0..Journey::LEGS).map(slack).collect();
            let start = (number / 2) as Time * 600 + TICK * rng.i64(0..24);
            Journey { id: format!("T{number}"), is_up: number.is_multiple_of(2), start, made: Vec::new(), slack }
        };
        let journeys = (0..TRAINS).map(journey).collect();
        Self { now: 0, journeys, rng, disobedience }
    }

    fn instance(&self, now: Option<Time>) -> Instance {
        let station = |(index, name): (usize, &&str)| {
            Station::new(*name).tracks(if index.is_multiple_of(SECTIONS) { 0 } else { 2 })
        };
        let network = STATIONS.iter().enumerate().map(station).fold(Instance::builder(), railsat::Builder::station);
        self.journeys.iter().map(|journey| journey.train(now)).fold(network, railsat::Builder::train).build().unwrap()
    }

    pub fn timetable(&self) -> Instance {
        self.instance(None)
    }

    /// What an all-knowing dispatcher would solve.
    pub fn true_state(&self) -> Instance {
        self.instance(Some(self.now))
    }

    /// Where each train is, if it has started.
    pub fn positions(&self) -> impl Iterator<Item = (&str, Option<&Report>)> {
        self.journeys.iter().map(|journey| (journey.id.as_str(), journey.made.last()))
    }

    /// The sum of the arrival delays, once all trains have arrived.
    pub fn delay(&self) -> Option<Time> {
        self.journeys.iter().map(|it| Some(it.made.get(Journey::LEGS - 1)?.since - it.start - JOURNEY_TIME)).sum()
    }

    /// Lets time pass, and the trains move that are ready and whose way is free.
    pub fn tick(&mut self, advice: &mut Advice) -> Vec<Report> {
        self.now += TICK;
        let mut reports = Vec::new();
        while let Some((train, place)) = (0..TRAINS).find_map(|train| Some((train, self.next_move(train, advice)?))) {
            let journey = &mut self.journeys[train];
            let report = Report { train: journey.id.clone(), place, since: self.now, leg: journey.made.len() };
            journey.made.push(report.clone());
            reports.push(report);
        }
        reports
    }

    fn holder(&self, resource: &str) -> Option<&Journey> {
        self.journeys.iter().find(|journey| journey.current().is_some_and(|at| at.place == resource))
    }

    fn next_move(&mut self, train: usize, advice: &Advice) -> Option<String> {
        let is_defiant = self.rng.u8(..100) < self.disobedience;
        let journey = &self.journeys[train];
        let leg = journey.made.len();
        let ready =
            journey.made.last().map_or(journey.start, |at| at.since + at.least_time()) + journey.slack.get(leg)?;
        let place = Some(journey.place(leg)).filter(|_| ready <= self.now)?;
        let tracks = |station: &str| [1, 2].map(|track| format!("{station}/{track}"));
        if leg + 1 == Journey::LEGS {
            return Some(place);
        }
        if leg % 2 == 1 {
            let planned = advice.tracks.get(&(journey.id.clone(), place.clone())).filter(|_| !is_defiant);
            return planned.cloned().into_iter().chain(tracks(&place)).find(|track| self.holder(track).is_none());
        }
        // The signallers let no second train of one direction into a station, so there is never a deadlock.
        let is_alone =
            tracks(&journey.place(leg + 1)).iter().all(|it| self.holder(it).is_none_or(|it| it.is_up != journey.is_up));
        let has_passed = |other: &Journey| other.made.iter().any(|made| made.place == place);
        let is_before = |other: &Journey| advice.time(&other.id, &place) < advice.time(&journey.id, &place);
        let is_its_turn = self.journeys.iter().all(|other| has_passed(other) || !is_before(other));
        // Nobody waits for ever for a train that cannot come.
        let goes = is_its_turn || is_defiant || self.now > ready + 900;
        (self.holder(&place).is_none() && is_alone && goes).then_some(place)
    }
}

/// What the signallers have last been told.
#[derive(Default)]
pub struct Advice {
    entries: HashMap<(String, String), Time>,
    tracks: HashMap<(String, String), String>,
}

impl Advice {
    pub fn take(&mut self, plan: &Solution) {
        for train in plan.changed_trains() {
            for (visit, resource) in train.visits.iter().filter_map(|it| Some((it, *it.resources.first()?))) {
                match visit.station {
                    Some(station) => _ = self.tracks.insert((train.id.into(), station.into()), resource.into()),
                    None => _ = self.entries.insert((train.id.into(), resource.into()), visit.enter),
                }
            }
        }
    }

    fn time(&self, train: &str, section: &str) -> Time {
        self.entries[&(train.to_owned(), section.to_owned())]
    }
}

/// Carries reports, each up to 90 s late.
pub struct Wire {
    rng: Rng,
    /// Out of a hundred: how many are lost, and how many doubled.
    faults: u8,
    under_way: Vec<(Time, Report)>,
    pub lost: Vec<Report>,
}

impl Wire {
    pub fn new(seed: u64, faults: u8) -> Self {
        Self { rng: Rng::with_seed(seed), faults, under_way: Vec::new(), lost: Vec::new() }
    }

    pub fn send(&mut self, report: Report) {
        if self.rng.u8(..100) < self.faults {
            return self.lost.push(report);
        }
        if self.rng.u8(..100) < self.faults {
            self.under_way.push((report.since + self.rng.i64(0..600), report.clone()));
        }
        self.under_way.push((report.since + self.rng.i64(0..=90), report));
    }

    /// The reports that have arrived by `time`, in any order.
    pub fn receive(&mut self, time: Time) -> Vec<Report> {
        let mut arrived: Vec<Report> = self.under_way.extract_if(.., |it| it.0 <= time).map(|it| it.1).collect();
        self.rng.shuffle(&mut arrived);
        arrived
    }
}
