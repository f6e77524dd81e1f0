//! From a seed to an instance.

use railsat_model::Instance;

use crate::{Features, dice::Dice, graphs::graphs, railway::railway, rules};

/// A small valid instance. The same seed and features give the same instance.
pub fn random_instance(seed: u64, features: Features) -> Instance {
    let mut dice = Dice::new(seed, features.unit);
    let features = thinned(features, &mut dice);
    let origin = if features.negative_times { dice.time(-12..=-1) } else { 2 * features.unit };
    let mut instance = if features.real_tracks { railway } else { graphs }(features, origin, &mut dice);
    rules::add(&mut instance, features, origin, &mut dice);
    assert_eq!(instance.validate(), Ok(()), "seed {seed}");
    instance
}

/// The features of one instance.
fn thinned(mut f: Features, dice: &mut Dice) -> Features {
    for (feature, chance) in [
        (&mut f.blocking, 80),
        (&mut f.routes, 85),
        (&mut f.several_resources, 35),
        (&mut f.release_times, 45),
        (&mut f.zero_durations, 40),
        (&mut f.windows, 40),
        (&mut f.end_resources, 40),
        (&mut f.revisits, 30),
        (&mut f.conflicts, 30),
        (&mut f.closures, 40),
        (&mut f.weights, 50),
        (&mut f.max_durations, 40),
        (&mut f.links, 40),
        (&mut f.separations, 40),
        (&mut f.groups, 30),
        (&mut f.orders, 30),
        (&mut f.negative_times, 40),
    ] {
        *feature &= dice.percent(chance);
    }
    // These throw no dice when they are off, so that a new one leaves the other presets their instances.
    for feature in
        [&mut f.kept_platforms, &mut f.requirements, &mut f.prices, &mut f.several_ends, &mut f.station_times]
    {
        *feature = *feature && dice.percent(70);
    }
    f
}
