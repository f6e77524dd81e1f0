//! Small instances and schedules in few words.

use railsat_model::{Event, Instance, Resource, Schedule, Side, Stay, Step, Time, Train, Use, Visit, check};

/// A visit that holds these resources, from time 0 on.
pub fn on(resources: &[usize]) -> Visit {
    let uses = resources.iter().map(|&resource| Use::exclusive(resource, 0)).collect();
    Visit { earliest: Some(0), uses, ..Visit::default() }
}

/// Four resources, and trains that run over the given ones and then leave.
pub fn trains(routes: &[&[usize]]) -> Instance {
    let train = |(index, route): (usize, &&[usize])| {
        Train::chain(index.to_string(), route.iter().map(|&resource| on(&[resource])).chain([on(&[])]).collect())
    };
    let resources = ["a", "b", "c", "d"].map(Resource::new).into();
    Instance { resources, trains: routes.iter().enumerate().map(train).collect(), ..Instance::default() }
}

/// Every train through all its visits at these times, with rank 0.
pub fn at(times: &[&[Time]]) -> Schedule {
    let path =
        |times: &&[Time]| times.iter().enumerate().map(|(visit, &enter)| Step { visit, enter, rank: 0 }).collect();
    Schedule { trains: times.iter().map(path).collect() }
}

pub fn stay(train: usize, visit: usize) -> Stay {
    Stay { train, visits: vec![visit] }
}

pub fn event(train: usize, visit: usize, side: Side) -> Event {
    Event { stay: stay(train, visit), side }
}

/// The kinds of rule that the schedule breaks, joined by spaces.
pub fn broken(instance: &Instance, schedule: &Schedule) -> String {
    assert_eq!(instance.validate(), Ok(()));
    let mut rules: Vec<&str> = check(instance, schedule).err().into_iter().flatten().map(|fault| fault.rule).collect();
    rules.dedup();
    rules.join(" ")
}
