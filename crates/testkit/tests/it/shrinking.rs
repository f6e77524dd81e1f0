//! A failing property is reported as a small case.

use std::panic::catch_unwind;

use railsat_model::{Instance, Measure, Objective};
use railsat_testkit::{Features, for_all, optimum};

#[test]
fn a_solver_that_ignores_following_is_shown_two_trains_on_one_track() {
    let least = |instance: &Instance| optimum(instance, Objective::Linear, Measure::Final, None).map(|(cost, ..)| cost);
    let failure = catch_unwind(|| {
        for_all([("following", Features::FOLLOWING)], 0..50, |instance, _| {
            let mut exclusive = instance.clone();
            exclusive.sections.iter_mut().for_each(|section| section.following = None);
            assert_eq!(least(&exclusive), least(instance), "another optimum");
        });
    });
    let report = *failure.unwrap_err().downcast::<String>().unwrap();
    let count = |word: &str| report.matches(word).count();
    assert_eq!(
        [count("\ntrain "), count("holds "), count(": following "), count("another optimum")],
        [2, 2, 1, 1],
        "{report}"
    );
    assert!(report.starts_with("preset following, seed ") && count("then") <= 4, "{report}");
}
