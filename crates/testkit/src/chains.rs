//! Plain instances for tests that spell out their case.

use railsat_model::{Instance, Measure, Objective, Resource, Time, Train, Use, Visit};

/// Trains that each start at a time and hold resources for 100 s apiece, with a linear cost. `None` is an open station.
pub fn chains(trains: &[(Time, &[Option<usize>])]) -> Instance {
    let mut instance = Instance::default();
    for (index, &(start, path)) in trains.iter().enumerate() {
        let visit = |held: &Option<usize>| Visit {
            min_duration: held.map_or(0, |_| 100),
            uses: held.iter().map(|&resource| Use::exclusive(resource, 0)).collect(),
            ..Visit::default()
        };
        let mut visits: Vec<Visit> = [&[None], path, &[None]].concat().iter().map(visit).collect();
        visits[0].earliest = Some(start);
        instance.trains.push(Train::chain(format!("t{index}"), visits));
    }
    let count = trains.iter().flat_map(|train| train.1).flatten().max().map_or(0, |last| last + 1);
    instance.resources = (0..count).map(|index| Resource::new(format!("r{index}"))).collect();
    instance.priced(Objective::Linear, Measure::Final)
}
