//! Small disturbed lines on which measures are allowed, and their optimum by trying every set of decisions.

mod reference;

use railsat_model::{
    Allowed, Builder, Instance, Itinerary, Link, Period, Purpose, Rule, RuleKind, Section, Setting, Stage, Station,
    Stay, Time, Visit,
};

const MINUTE: Time = 60;

/// A line of a few stations, its timetable and a closure. It is kept apart from the model's graphs of visits, so that
/// [`Scenario::optimum`] can read the measures for itself.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// What every train may do.
    pub allowed: Allowed,
    /// The number of tracks of each station; 0 for any number.
    platforms: Vec<usize>,
    /// The time that a change of track takes at each station.
    crossover: Time,
    following: Option<Time>,
    trips: Vec<Trip>,
    /// The section, which of its two tracks are closed, and when.
    closure: (usize, [bool; 2], Period),
    /// The feeder, the connecting trip and the station.
    connection: Option<(usize, usize, usize)>,
}

#[derive(Clone, Debug)]
struct Trip {
    stations: Vec<usize>,
    /// Its planned time at each. It does not dwell.
    times: Vec<Time>,
    /// How late it leaves its first station.
    delay: Time,
    weight: i64,
    /// The trip that brings its unit.
    after: Option<usize>,
}

const PLANNED_TURN: Time = 2 * MINUTE;
const CHANGE: Time = MINUTE;

impl Scenario {
    /// Up to `most_trips` trains. The four lowest bits of `measures` allow cancelling, turning short, the wrong track
    /// and dropping a connection.
    pub fn random(seed: u64, most_trips: usize, measures: u8) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut price =
            |bit: u8| if measures >> bit & 1 == 1 { Setting::Yes(rng.i64(1..=30) * MINUTE) } else { Setting::Unstated };
        let (cancel, short_turn, drop_connection) = (price(0), price(1), price(3));
        let wrong_track = if measures >> 2 & 1 == 1 { Setting::Yes(0) } else { Setting::Unstated };
        let stations = rng.usize(3..=4);
        let mut trips: Vec<Trip> = Vec::new();
        for _ in 0..rng.usize(2..=most_trips) {
            trips.push(Trip::random(rng, stations, &trips));
        }
        let from = rng.i64(0..=15) * MINUTE;
        let period = Period { from, until: from + rng.i64(10..=90) * MINUTE };
        let tracks = [[true, true], [true, true], [true, false], [false, true]][rng.usize(..4)];
        let (feeder, other) = (rng.usize(..trips.len()), rng.usize(..trips.len()));
        let leaves =
            |station: &&usize| trips[other].stations.split_last().is_some_and(|(_, rest)| rest.contains(station));
        let meeting = trips[feeder].stations[1..].iter().find(leaves).filter(|_| feeder < other);
        Self {
            allowed: Allowed { cancel, short_turn, wrong_track, drop_connection },
            platforms: (0..stations).map(|_| [0, 0, 0, 1, 2][rng.usize(..5)]).collect(),
            crossover: rng.i64(0..=1) * MINUTE,
            following: rng.bool().then_some(MINUTE),
            closure: (if rng.bool() { 1 } else { rng.usize(..stations - 1) }, tracks, period),
            connection: meeting.map(|&station| (feeder, other, station)),
            trips,
        }
    }

    /// It as an instance, with the measures allowed but not yet offered.
    ///
    /// # Panics
    /// If the builder refuses it.
    pub fn instance(&self) -> Instance {
        let mut builder = self.railway();
        let mut stops: Vec<Vec<Stay>> = Vec::new();
        for (index, trip) in self.trips.iter().enumerate() {
            let stages = trip.stages(&builder, 0, trip.stations.len() - 1);
            stops.push(add_train(&mut builder, &format!("T{index}"), trip.weight, stages));
        }
        for (index, trip) in self.trips.iter().enumerate() {
            let arrival = trip.after.and_then(|before| stops[before].last());
            let turnaround = arrival.map(|arrival| wait(arrival, &stops[index][0], PLANNED_TURN, Purpose::Turnaround));
            builder.instance.rules.extend(turnaround);
        }
        if let Some((feeder, other, station)) = self.connection {
            let [from, to] = [feeder, other].map(|trip| &stops[trip][self.trips[trip].position_of(station)]);
            builder.instance.rules.push(wait(from, to, CHANGE, Purpose::Connection));
        }
        builder.instance.measures.allowed = self.allowed;
        builder.finish().expect("a scenario is valid")
    }

    fn railway(&self) -> Builder {
        let mut builder = Builder::default();
        for (index, &count) in self.platforms.iter().enumerate() {
            let tracks = (0..count).map(|track| builder.new_resource(format!("S{index} track {track}"))).collect();
            let station =
                Station { tracks, crossover: Setting::Yes(self.crossover), ..Station::new(format!("S{index}")) };
            builder.add_station(station).expect("a new name");
        }
        for index in 0..self.platforms.len() - 1 {
            let ends = [index, index + 1];
            let tracks = builder.new_section_tracks(ends, 2);
            let (section, closed, period) = self.closure;
            for (&track, _) in tracks.iter().zip(closed).filter(|&(_, closed)| closed && section == index) {
                builder.instance.resources[track].closures.push(period);
            }
            builder.add_section(Section { ends, tracks, following: self.following, headway: 0 }).expect("a new pair");
        }
        builder
    }
}

impl Trip {
    fn random(rng: &mut fastrand::Rng, stations: usize, earlier: &[Trip]) -> Self {
        let is_free = |before: &usize| earlier.iter().all(|trip| trip.after != Some(*before));
        let after = earlier.len().checked_sub(rng.usize(1..=2)).filter(is_free).filter(|_| rng.bool());
        let arrival = after.and_then(|before| earlier[before].stations.last().zip(earlier[before].times.last()));
        let end = if earlier.len() % 2 == usize::from(rng.u8(..5) == 0) { 0 } else { stations - 1 };
        let first = arrival.map_or(if rng.u8(..5) == 0 { 1 } else { end }, |(&station, _)| station);
        let mut route: Vec<usize> = if first <= 1 && (first == 0 || rng.bool()) {
            (first..stations).collect()
        } else {
            (0..=first).rev().collect()
        };
        if route.len() > 2 && rng.u8(..6) == 0 {
            route.pop();
        }
        let mut time = arrival.map_or(0, |(_, &time)| time + PLANNED_TURN) + rng.i64(0..=12) * MINUTE;
        let mut pass = |_| {
            let now = time;
            time += rng.i64(2..=6) * MINUTE;
            now
        };
        let times = route.iter().map(&mut pass).collect();
        let delay = if rng.u8(..4) == 0 { rng.i64(1..=30) * MINUTE } else { 0 };
        Self { stations: route, times, delay, weight: rng.i64(1..=2), after }
    }

    fn position_of(&self, station: usize) -> usize {
        self.stations.iter().position(|&at| at == station).expect("it calls there")
    }

    /// Its stops from one position to another, with a run between each two.
    fn stages(&self, builder: &Builder, first: usize, last: usize) -> Vec<Stage> {
        let mut stages = Vec::new();
        for at in first..=last {
            let time = Some(self.times[at]);
            let stop = Visit { earliest: time, aimed: time.filter(|_| at > first), ..Visit::default() };
            stages.push(builder.stop(self.stations[at], stop));
            if at < last {
                let earliest = Some(self.times[at] + if at == 0 { self.delay } else { 0 });
                let run = Visit {
                    earliest,
                    aimed: time,
                    min_duration: self.times[at + 1] - self.times[at],
                    ..Visit::default()
                };
                stages.push(builder.run(self.stations[at], self.stations[at + 1], run).expect("neighbours"));
            }
        }
        stages
    }
}

/// Gives its stops.
fn add_train(builder: &mut Builder, name: &str, weight: i64, stages: Vec<Stage>) -> Vec<Stay> {
    let spans = builder.add_train(name, weight, &Itinerary::chain(stages)).expect("a new name");
    let train = builder.instance.trains.len() - 1;
    spans.into_iter().step_by(2).map(|span| Stay { train, visits: span.collect() }).collect()
}

fn wait(arriving: &Stay, departing: &Stay, least: Time, purpose: Purpose) -> Rule {
    RuleKind::Link(Link { purpose, ..Link::new(arriving.enter(), departing.leave(), Some(least), None) }).into()
}
