//! Plans trains one by one, each through the gaps that the earlier ones leave.

use std::collections::BTreeMap;

use fastrand::Rng;
use railsat_model::Time;

use super::line::Line;

const FIRST_DEPARTURE: Time = 6 * 3600;
/// Between departures, which alternate between the two directions.
const INTERVAL: Time = 15 * 60;
/// The least planned time between two trains on one track.
const BUFFER: Time = 30;
const SUPPLEMENT_PERCENT: Time = 5;

struct Class {
    prefix: &'static str,
    hundreds: usize,
    km_per_hour: i64,
    /// The seconds that it stands in a town, and at any other station.
    dwell: [Time; 2],
}

const EXPRESS: Class = Class { prefix: "IC", hundreds: 1, km_per_hour: 130, dwell: [90, 0] };
const REGIONAL: Class = Class { prefix: "R", hundreds: 3, km_per_hour: 100, dwell: [60, 30] };
const FREIGHT: Class = Class { prefix: "G", hundreds: 5, km_per_hour: 80, dwell: [0, 0] };

pub(super) struct Service {
    pub name: String,
    pub calls: Vec<Call>,
}

pub(super) struct Call {
    pub station: usize,
    pub arrival: Time,
    pub dwell: Time,
    pub onward: Option<Run>,
}

pub(super) struct Run {
    pub departure: Time,
    pub fastest: Time,
}

/// For each resource, the start and end of its bookings, buffers included. They do not overlap.
struct Bookings(Vec<BTreeMap<Time, Time>>);

impl Bookings {
    /// The end of the last booking that reaches into `from..until`.
    fn obstacle(&self, resource: usize, from: Time, until: Time) -> Option<Time> {
        self.0[resource].range(..until).next_back().map(|(_, &end)| end).filter(|&end| end > from)
    }
}

pub(super) fn plan(line: &Line, trains: usize, rng: &mut Rng) -> Vec<Service> {
    let mut bookings = Bookings(vec![BTreeMap::new(); line.builder.instance.resources.len()]);
    let count = line.towns.len();
    let service = |index: usize| {
        let class = [&EXPRESS, &REGIONAL, &REGIONAL, &FREIGHT][rng.u8(..4) as usize];
        // Some regional trains turn at a town.
        let turns = class.prefix == REGIONAL.prefix && count > 11 && rng.u8(..3) == 0;
        let mut route: Vec<usize> = (0..if turns { count * 2 / 3 / 5 * 5 + 1 } else { count }).collect();
        if index % 2 == 1 {
            route.reverse();
        }
        let mut start = FIRST_DEPARTURE + index as Time * INTERVAL + 60 * rng.i64(0..=5);
        let calls = loop {
            match book(line, class, &route, start, &mut bookings) {
                Some(calls) => break calls,
                None => start += 60,
            }
        };
        Service { name: format!("{}{}", class.prefix, class.hundreds * 100 + 1 + index), calls }
    };
    (0..trains).map(service).collect()
}

/// Books the earliest run from `start`, unless it would have to wait at its origin or in a full station.
fn book(line: &Line, class: &Class, route: &[usize], start: Time, bookings: &mut Bookings) -> Option<Vec<Call>> {
    let (mut calls, mut wanted) = (Vec::new(), Vec::new());
    let mut arrival = start;
    for (at, &station) in route.iter().enumerate() {
        let next = route.get(at + 1);
        let dwell = if at > 0 && next.is_some() { class.dwell[usize::from(!line.towns[station])] } else { 0 };
        let mut call = Call { station, arrival, dwell, onward: None };
        let mut departure = arrival + dwell;
        if let Some(&next) = next {
            let section = &line.sections[station.min(next)];
            let resource = section.resources[usize::from(next < station)];
            let fastest = section.metres * 36 / (class.km_per_hour * 10) + 20;
            let planned = (fastest * (100 + SUPPLEMENT_PERCENT) / 100 / 30 + 1) * 30;
            while let Some(end) = bookings.obstacle(resource, departure, departure + planned + BUFFER) {
                departure = end;
            }
            arrival = departure + planned;
            wanted.push((resource, departure, arrival + BUFFER));
            call.onward = Some(Run { departure, fastest });
        }
        if at == 0 && departure > start {
            return None;
        }
        let (tracks, from, until) = (&line.builder.instance.stations[station].tracks, call.arrival, departure + BUFFER);
        if !tracks.is_empty() {
            wanted.push((
                tracks.iter().copied().find(|&track| bookings.obstacle(track, from, until).is_none())?,
                from,
                until,
            ));
        }
        calls.push(call);
    }
    wanted.into_iter().for_each(|(resource, from, until)| _ = bookings.0[resource].insert(from, until));
    Some(calls)
}
