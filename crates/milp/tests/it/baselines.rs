//! The big-M baselines.

use std::time::Duration;

use railsat_engine::{Control, Options, Session};
use railsat_milp::{Error, Status, big_m, lazy_big_m};
use railsat_model::{Instance, Measure, Objective, Period};
use railsat_testkit::{Features, chains, for_all};

use crate::common::{least, presets, priced, public};

const LIMIT: Duration = Duration::from_secs(120);

/// The published optimum of trackA8 under `linear`.
const TRACK_A8: i64 = 24_441;

fn assert_optimum(instance: &Instance, least: Option<i64>, label: &str) {
    for solve in [big_m, lazy_big_m] {
        let outcome = solve(instance, LIMIT).unwrap_or_else(|error| panic!("{label}: {error}"));
        let status = if least.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((outcome.status, outcome.objective), (status, least), "{label}");
    }
}

#[test]
fn both_models_give_the_optimum_of_brute_force() {
    for_all(presets(), 0..20, |instance, seed| {
        let instance = priced(instance, seed);
        assert_optimum(&instance, least(&instance), "random");
    });
}

#[test]
fn the_lazy_model_gives_the_optimum_of_the_engine() {
    for_all(Features::PRESETS, 2000..2030, |instance, seed| {
        let instance = priced(instance, seed);
        let exact = Session::default().solve(&instance, &Options::default(), None, Control::default()).unwrap();
        let milp = lazy_big_m(&instance, LIMIT).unwrap();
        assert!(matches!(milp.status, Status::Optimal | Status::Infeasible));
        assert_eq!(milp.objective, exact.objective);
    });
}

#[test]
fn trains_do_not_swap_places_in_twos_or_threes() {
    let facing = chains(&[(0, &[Some(0), Some(1)]), (0, &[Some(1), Some(0)])]);
    assert_optimum(&facing, Some(200), "facing");
    let circle = chains(&[(0, &[Some(0), Some(1)]), (0, &[Some(1), Some(2)]), (0, &[Some(2), Some(0)])]);
    assert_optimum(&circle, Some(200), "circle");
}

#[test]
fn unix_times_and_empty_instances_are_solved() {
    let now = 1_900_000_000;
    assert_optimum(&chains(&[(now, &[Some(0), Some(1), Some(2)]), (now + 1, &[Some(2)])]), Some(0), "apart");
    assert_optimum(&chains(&[(now, &[Some(0), Some(1)]), (now + 1, &[Some(1), Some(0)])]), Some(199), "facing");
    assert_optimum(&Instance { settled_cost: 5, ..Instance::default() }, Some(5), "empty");
}

#[test]
fn an_m_beyond_the_tolerance_is_refused() {
    let mut instance = chains(&[(0, &[Some(0)]), (0, &[Some(0)])]).priced(Objective::STEPS, Measure::Final);
    instance.resources[0].closures.push(Period { from: 150, until: 1 << 32 });
    assert!(matches!(big_m(&instance, LIMIT), Err(Error::Refused(message)) if message.contains("needs an M")));
}

#[test]
fn at_the_limit_the_bounds_are_valid() {
    let instance = chains(&[(0, &[Some(0)]), (0, &[Some(0)])]);
    assert_eq!(lazy_big_m(&instance, Duration::ZERO).unwrap().status, Status::Unknown);
    let Some(hard) = public("lines/trackA8.txt", Objective::Linear) else { return };
    for solve in [big_m, lazy_big_m] {
        let outcome = solve(&hard, Duration::from_millis(500)).unwrap();
        assert!(outcome.lower_bound <= TRACK_A8 && outcome.objective.is_none_or(|cost| cost >= TRACK_A8));
    }
}

#[test]
fn a_case_that_loose_tolerances_get_wrong() {
    let Some(instance) = public("lines/trackB4.txt", Objective::STEPS) else { return };
    assert_eq!(lazy_big_m(&instance, LIMIT).unwrap().objective, Some(19));
}
