//! Instances for the tests that need HiGHS.

use std::path::PathBuf;

use railsat_model::{Cost, Instance, Measure, Objective};
use railsat_testkit::{Features, optimum};

/// Every preset, small enough for HiGHS to be quick.
pub fn presets() -> impl Iterator<Item = (&'static str, Features)> {
    Features::every_preset().map(|(name, it)| (name, Features { trains: if it.real_tracks { 3 } else { 4 }, ..it }))
}

/// The instance priced by one of all the objectives and measures.
pub fn priced(instance: &Instance, seed: u64) -> Instance {
    let own = if instance.has_costs() { Objective::File } else { Objective::Stairs(7) };
    let objective = [own, Objective::STEPS, Objective::Linear, own, Objective::STAIRS][seed as usize % 5];
    instance.priced(objective, [Measure::Final, Measure::Stops, Measure::Everywhere][seed as usize % 3])
}

pub fn least(instance: &Instance) -> Option<Cost> {
    optimum(instance, Objective::File, Measure::Final, None).map(|(cost, ..)| cost)
}

/// A public instance; `None`, with a note, if `RAILSAT_DATA` is not set.
pub fn public(file: &str, objective: Objective) -> Option<Instance> {
    let Some(folder) = std::env::var_os("RAILSAT_DATA") else {
        eprintln!("skipped {file}: RAILSAT_DATA is not set");
        return None;
    };
    let instance = railsat_formats::read_file(&PathBuf::from(folder).join(file), &Default::default()).unwrap();
    Some(instance.priced(objective, Measure::Final))
}
