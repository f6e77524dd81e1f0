//! The model's branches for measures, against a reading of the measures that has none.

use railsat_model::{Measure, Objective};
use railsat_testkit::{Scenario, optimum};

#[test]
fn the_branches_have_the_optimum_that_trying_all_decisions_gives() {
    for seed in 0..64 {
        let scenario = Scenario::random(seed, 2, seed as u8 % 16);
        let mut instance = scenario.instance();
        instance.offer_measures(None);
        assert_eq!(instance.validate(), Ok(()), "seed {seed}");
        let found = optimum(&instance, Objective::Linear, Measure::Stops, None);
        assert_eq!(found.map(|(cost, ..)| cost), scenario.optimum(Measure::Stops), "seed {seed}: {scenario:?}");
    }
}

#[test]
fn offering_again_adds_nothing() {
    for seed in 0..200 {
        let mut instance = Scenario::random(seed, 12, 15).instance();
        instance.offer_measures(None);
        let once = instance.clone();
        instance.offer_measures(None);
        instance.rules.iter().zip(&once.rules).for_each(|(again, once)| assert_eq!(again, once, "seed {seed}"));
        assert!(instance == once, "seed {seed}");
    }
}
