//! Lines to test on, and a plain dispatcher for them.

use std::{cmp::Reverse, collections::BinaryHeap};

use railsat_model::{
    Direction, Event, Instance, Resource, Schedule, Section, Side, Station, Stay, Step, Time, Train, Use, Visit, check,
};
use railsat_report::{Account, DelayReason, Hold, Report};

pub const EIGHT: Time = 8 * 3600;
/// The running time over each section.
pub const RUN: Time = 300;
pub const HOSTILE: [&str; 8] = [
    "</script><script>window.hacked=1</script>",
    "<img src=x onerror=window.hacked=1>",
    "\"quoted\" 'and' &amp;",
    "Åndalsnes–Zürich 東京",
    "<!--<script>",
    "=1+1 @@scene@@ ]]>",
    "bell\u{7}\u{1b}[31m\n\u{202e}\u{ffff}",
    "</title></text></svg>",
];

/// Stations A, B, … with the single tracks AB, BC, … between them.
pub fn line(stations: u8) -> Instance {
    let letter = |at: u8| char::from(b'A' + at);
    Instance {
        clock: true,
        stations: (0..stations).map(|at| Station { name: letter(at).into(), ..Station::default() }).collect(),
        resources: (1..stations).map(|at| Resource::new(format!("{}{}", letter(at - 1), letter(at)))).collect(),
        ..Instance::default()
    }
}

pub fn uses(resource: usize) -> Vec<Use> {
    vec![Use::exclusive(resource, 0)]
}

/// A train that is timetabled to leave station `from` at `start` seconds after 08:00, and is `late`.
pub fn train(name: &str, from: usize, to: usize, start: Time, late: Time) -> Train {
    let stations: Vec<usize> = if from < to { (from..=to).collect() } else { (to..=from).rev().collect() };
    let mut visits = Vec::new();
    for (at, &station) in stations.iter().enumerate() {
        let aimed = Some(EIGHT + start + RUN * at as Time);
        visits.push(Visit { station: Some(station), aimed, ..Visit::default() });
        if let Some(&next) = stations.get(at + 1) {
            let uses = uses(station.min(next));
            visits.push(Visit { earliest: aimed, aimed, min_duration: RUN, uses, ..Visit::default() });
        }
    }
    visits[0].earliest = Some(EIGHT + start + late);
    Train::chain(name, visits)
}

pub fn with_trains(stations: u8, trains: impl IntoIterator<Item = Train>) -> Instance {
    Instance { trains: trains.into_iter().collect(), ..line(stations) }
}

/// Trains in turns from either end of nine stations, some of them late.
pub fn busy_line(trains: usize) -> Instance {
    let mut rng = fastrand::Rng::with_seed(1);
    let one = |at: usize| {
        let late = if rng.u8(..4) == 0 { rng.i64(60..900) } else { 0 };
        train(&(101 + at).to_string(), at % 2 * 8, 8 - at % 2 * 8, 600 * at as Time, late)
    };
    with_trains(9, (0..trains).map(one))
}

/// A busy line on which everything has a hostile name.
pub fn hostile_line() -> Instance {
    let mut instance = busy_line(HOSTILE.len());
    instance.name = Some(HOSTILE.concat());
    for (at, name) in HOSTILE.into_iter().enumerate() {
        instance.trains[at].name = name.into();
        instance.stations[at].name = name.into();
        instance.resources[at].name = name.into();
    }
    instance
}

pub fn event(train: usize, visit: usize, side: Side) -> Event {
    Event { stay: Stay { train, visits: vec![visit] }, side }
}

/// A schedule of chains from the start of each visit, in seconds after 08:00.
pub fn timed(instance: &Instance, times: &[&[Time]]) -> Schedule {
    let step = |(visit, &time): (usize, &Time)| Step { visit, enter: EIGHT + time, rank: 0 };
    let schedule = Schedule { trains: times.iter().map(|path| path.iter().enumerate().map(step).collect()).collect() };
    assert_eq!(check(instance, &schedule), Ok(()));
    schedule
}

/// First come, first served, for chains that can wait in their stations.
pub fn dispatch(instance: &Instance) -> Schedule {
    let mut schedule = Schedule { trains: vec![Vec::new(); instance.trains.len()] };
    let mut free = vec![Time::MIN; instance.resources.len()];
    let mut queue: BinaryHeap<_> = (0..instance.trains.len()).map(|train| Reverse((Time::MIN, 0, train))).collect();
    let mut rank = 0;
    while let Some(Reverse((time, _, train))) = queue.pop() {
        let at = schedule.trains[train].len();
        let Some(visit) = instance.trains[train].visits.get(at) else { continue };
        let mut enter = visit.earliest.unwrap_or(time).max(time);
        for hold in &visit.uses {
            let closures = instance.resources[hold.resource].merged_closures();
            let hit =
                closures.iter().find(|c| time < c.until && c.from < time + visit.min_duration + hold.release_time);
            enter = enter.max(free[hold.resource]).max(hit.map_or(time, |closed| closed.until));
        }
        if enter == time {
            rank += 1;
            schedule.trains[train].push(Step { visit: at, enter, rank });
            visit.uses.iter().for_each(|hold| free[hold.resource] = time + visit.min_duration + hold.release_time);
            queue.push(Reverse((time + visit.min_duration, usize::from(visit.uses.is_empty()), train)));
        } else {
            queue.push(Reverse((enter, 1, train)));
        }
    }
    assert_eq!(check(instance, &schedule), Ok(()));
    schedule
}

/// Declares each track of a line as a section.
pub fn with_sections(mut instance: Instance, following: Option<Time>) -> Instance {
    let section = |at: usize| Section { ends: [at, at + 1], tracks: vec![at], following, headway: 0 };
    instance.sections = (0..instance.stations.len() - 1).map(section).collect();
    for train in &mut instance.trains {
        let is_forward = train.visits[0].station < train.visits[train.visits.len() - 1].station;
        let holds = train.visits.iter_mut().flat_map(|visit| &mut visit.uses);
        holds.for_each(|hold| hold.direction = Some(if is_forward { Direction::Forward } else { Direction::Backward }));
    }
    instance
}

pub fn holds(instance: &Instance, schedule: &Schedule) -> Vec<Hold> {
    Account::new(&Report::new(instance, Some(schedule))).holds().cloned().collect()
}

pub fn summary(report: &Report) -> String {
    Account::new(report).summary(report)
}

pub fn delay_reason(instance: &Instance, schedule: &Schedule, train: usize) -> DelayReason {
    Account::new(&Report::new(instance, Some(schedule))).delay_reason(instance, schedule, train)
}
