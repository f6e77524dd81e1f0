//! The checker on routes, times and resources.

use railsat_model::{Instance, Period, Schedule, Train};

use crate::build::{at, broken, on, trains};

#[test]
fn a_path_runs_from_the_first_visit_to_the_last() {
    let instance = trains(&[&[0, 1]]);
    let path = |visits: &[usize]| {
        let mut schedule = at(&[&vec![0; visits.len()]]);
        schedule.trains[0].iter_mut().zip(visits).for_each(|(step, &visit)| step.visit = visit);
        broken(&instance, &schedule)
    };
    assert_eq!(path(&[0, 1, 2]), "");
    for visits in [&[][..], &[1, 2], &[0, 2], &[0, 1], &[0, 1, 1, 2], &[0, 9], &[0, 1, 2, 3]] {
        assert_eq!(path(visits), "route", "{visits:?}");
    }
    assert_eq!(broken(&instance, &Schedule::default()), "route");
}

#[test]
fn windows_and_durations_hold_to_the_second() {
    let mut instance = trains(&[&[0]]);
    let visit = &mut instance.trains[0].visits[0];
    (visit.earliest, visit.latest, visit.min_duration, visit.max_duration) = (Some(5), Some(7), 10, Some(12));
    let verdicts =
        [[5, 15], [7, 19], [4, 15], [8, 18], [5, 14], [5, 18], [7, 6]].map(|times| broken(&instance, &at(&[&times])));
    assert_eq!(verdicts, ["", "", "window", "window", "duration", "duration", "duration"]);
}

#[test]
fn a_train_keeps_its_own_order_within_a_second() {
    let mut schedule = at(&[&[3, 3]]);
    schedule.trains[0][0].rank = 1;
    assert_eq!(broken(&trains(&[&[0]]), &schedule), "duration");
}

#[test]
fn a_resource_is_left_before_it_is_taken() {
    let instance = trains(&[&[0], &[0]]);
    let verdicts =
        [[10, 20], [9, 20], [0, 10], [4, 5], [4, 4]].map(|times| broken(&instance, &at(&[&[0, 10], &times])));
    assert_eq!(verdicts, ["", "resource", "resource", "resource", "resource"]);
    let mut handover = at(&[&[10, 20], &[0, 10]]);
    assert_eq!(broken(&instance, &handover), "resource");
    handover.trains[0][0].rank = 1;
    assert_eq!(broken(&instance, &handover), "");
}

#[test]
fn no_ranks_let_trains_swap_or_rotate() {
    for instance in [trains(&[&[0, 1], &[1, 0]]), trains(&[&[0, 1], &[1, 2], &[2, 0]])] {
        let mut schedule = at(&vec![&[0, 10, 20][..]; instance.trains.len()]);
        for ranks in 0..27 {
            schedule
                .trains
                .iter_mut()
                .zip([ranks % 3, ranks / 3 % 3, ranks / 9])
                .for_each(|(path, rank)| path[1].rank = rank);
            assert_eq!(broken(&instance, &schedule), "resource");
        }
    }
}

#[test]
fn a_release_time_keeps_out_other_trains_only() {
    let mut instance = trains(&[&[0, 0], &[0]]);
    instance.trains[0].visits[0].uses[0].release_time = 30;
    assert_eq!([40, 39].map(|time| broken(&instance, &at(&[&[0, 10, 20], &[time, 50]]))), ["", "resource"]);
}

#[test]
fn every_resource_of_a_visit_counts() {
    let mut instance = trains(&[&[0], &[1]]);
    instance.trains[0] = Train::chain("0", vec![on(&[0, 1]), on(&[])]);
    assert_eq!(broken(&instance, &at(&[&[0, 10], &[5, 15]])), "resource");
}

#[test]
fn a_last_visit_holds_its_resources_for_good() {
    let mut instance = trains(&[&[0], &[0]]);
    instance.trains[1] = Train::chain("1", vec![on(&[0])]);
    assert_eq!([[0, 10], [9000, 9010]].map(|times| broken(&instance, &at(&[&times, &[10]]))), ["", "resource"]);
    instance.resources[0].closures.push(Period { from: 9000, until: 9001 });
    assert_eq!(broken(&instance, &at(&[&[0, 10], &[10]])), "closure");
}

#[test]
fn conflicts_work_both_ways_and_are_not_transitive() {
    let together = |first: usize, second: usize| {
        let instance = Instance { conflicts: vec![(0, 1), (1, 2)], ..trains(&[&[first], &[second]]) };
        broken(&instance, &at(&[&[0, 10], &[5, 15]]))
    };
    assert_eq!([together(0, 1), together(1, 0), together(0, 2)], ["resource", "resource", ""]);
}

#[test]
fn nothing_reaches_into_a_closure() {
    let mut instance = trains(&[&[0]]);
    instance.resources[0].closures = vec![Period { from: 25, until: 30 }, Period { from: 20, until: 25 }];
    instance.trains[0].visits[0].uses[0].release_time = 2;
    let verdicts =
        [[0, 18], [30, 40], [0, 19], [29, 40], [0, 40], [25, 25]].map(|times| broken(&instance, &at(&[&times])));
    assert_eq!(verdicts, ["", "", "closure", "closure", "closure", "closure"]);
}
