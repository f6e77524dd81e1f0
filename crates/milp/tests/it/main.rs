//! The models and baselines against brute force, and against known optima.

#[cfg(feature = "highs")]
mod baselines;
mod fcfs;
#[cfg(feature = "highs")]
mod read_back;
mod text;

use std::{path::PathBuf, time::Duration};

use railsat_model::{Cost, Instance, Measure, Objective, Resource, Time, Train, Use, Visit};
use railsat_testkit::{Features, optimum, random_instance};

const LIMIT: Duration = Duration::from_secs(120);

/// A random instance, priced by one of all the objectives and measures.
fn priced(seed: u64, features: Features) -> Instance {
    let own = if features.own_costs { Objective::File } else { Objective::Stairs(7) };
    let objective = [own, Objective::STEPS, Objective::Linear, own, Objective::STAIRS][seed as usize % 5];
    let measure = [Measure::Final, Measure::Stops, Measure::Everywhere][seed as usize % 3];
    random_instance(seed, features).priced(objective, measure)
}

fn least(instance: &Instance) -> Option<Cost> {
    optimum(instance, Objective::File, Measure::Final, None).map(|(cost, ..)| cost)
}

/// Trains that each start at a time and hold resources for 100 s apiece, with a linear cost. `None` is an open station.
fn chains(trains: &[(Time, &[Option<usize>])]) -> Instance {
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

/// A public instance; `None`, with a note, if `RAILSAT_DATA` is not set.
fn public(file: &str, objective: Objective) -> Option<Instance> {
    let Some(folder) = std::env::var_os("RAILSAT_DATA") else {
        eprintln!("skipped {file}: RAILSAT_DATA is not set");
        return None;
    };
    let instance = railsat_formats::read_file(&PathBuf::from(folder).join(file), &Default::default()).unwrap();
    Some(instance.priced(objective, Measure::Final))
}
