//! First come, first served.

use std::time::Duration;

use railsat_milp::{Error, Status, first_come_first_served};
use railsat_model::{Objective, check};
use railsat_testkit::Features;

use crate::{LIMIT, chains, least, priced, public};

#[test]
fn the_first_to_ask_goes_first_whatever_it_costs() {
    let mut instance = chains(&[(20, &[Some(0)]), (10, &[Some(0)]), (0, &[Some(0)])]);
    instance.trains[0].weight = 100;
    let outcome = first_come_first_served(&instance, LIMIT).unwrap();
    let entries: Vec<_> = outcome.schedule.unwrap().trains.iter().map(|steps| steps[1].enter).collect();
    assert_eq!(entries, [200, 100, 0]);
    assert_eq!((outcome.status, outcome.objective, outcome.lower_bound), (Status::Feasible, Some(18_090), 0));
}

#[test]
fn a_train_waits_outside_rather_than_meet_another_head_on() {
    let instance = chains(&[(0, &[Some(0), Some(1), Some(2)]), (10, &[Some(2), Some(1), Some(0)])]);
    let schedule = first_come_first_served(&instance, LIMIT).unwrap().schedule.unwrap();
    assert_eq!(schedule.trains[1][1].enter, 300);
}

#[test]
fn opposing_trains_both_set_out_for_a_passing_place() {
    let (east, west) = ([0, 1, 2, 3].map(Some), [3, 1, 2, 0].map(Some));
    let mut instance = chains(&[(0, &east), (0, &west)]);
    for train in &mut instance.trains {
        train.visits[1].next = vec![2, 3];
        train.visits[2].next = vec![4];
    }
    let schedule = first_come_first_served(&instance, LIMIT).unwrap().schedule.unwrap();
    assert!(schedule.trains.iter().all(|steps| steps.last().unwrap().enter == 300), "{schedule:?}");
}

#[test]
fn it_nearly_always_finds_a_schedule_and_never_a_wrong_one() {
    for (name, features) in Features::PRESETS {
        let (mut feasible, mut missed) = (0, 0);
        for seed in 0..300 {
            let instance = priced(seed, features);
            let (outcome, least) = (first_come_first_served(&instance, LIMIT).unwrap(), least(&instance));
            assert!(least.is_none_or(|least| outcome.lower_bound <= least), "{name} {seed}");
            feasible += usize::from(least.is_some());
            match outcome.schedule {
                Some(schedule) => assert_eq!(check(&instance, &schedule), Ok(()), "{name} {seed}"),
                None => {
                    assert_eq!(outcome.status, Status::Unknown);
                    missed += usize::from(least.is_some());
                }
            }
        }
        // On fixed routes the search is exhaustive at these sizes.
        let allowed = if features.routes { feasible / 15 } else { 0 };
        assert!(missed <= allowed, "{name}: no schedule for {missed} of {feasible} feasible instances");
    }
}

#[test]
fn real_blocking_networks_do_not_deadlock() {
    for name in ["nor1_critical_4", "nor3_2", "tiny_swapping1", "tiny_swapping2"] {
        let Some(instance) = public(&format!("displib/problems/{name}.json"), Objective::File) else { return };
        assert!(first_come_first_served(&instance, LIMIT).unwrap().schedule.is_some(), "{name}");
    }
}

#[test]
fn no_time_gives_no_schedule_and_a_bad_instance_an_error() {
    let mut instance = chains(&[(0, &[Some(0)])]);
    assert_eq!(first_come_first_served(&instance, Duration::ZERO).unwrap().status, Status::Unknown);
    instance.resources.clear();
    assert!(matches!(first_come_first_served(&instance, LIMIT), Err(Error::Invalid(_))));
}
