use std::time::Duration;

use railsat::{Cancel, Error, Instance, Measure, Objective, Section, Station, Train, Update, Visit};
use railsat::{explain_infeasibility, explain_infeasibility_with};
use railsat_testkit::{Features, optimum, random_instance};

use crate::{dispatch, eastbound, line, linear};

#[test]
fn a_delay_is_traced_to_the_hold() {
    let mut dispatcher = dispatch(line([eastbound("a", 0).weight(9), eastbound("b", 100)]));
    let reason = dispatcher.apply(&Update::hold("a", "AB", 20)).unwrap().delay_reason("b").unwrap();
    assert_eq!(reason.delay, 20);
    assert_eq!(reason.chain.iter().map(|link| link.train.as_str()).collect::<Vec<_>>(), ["b", "a"]);
}

#[test]
fn only_what_matters_is_named() {
    let urgent = |id| Train::new(id, 0).visit(Visit::on("X").lasting(100).latest(150));
    let instance = line([urgent("a"), eastbound("other", 0), urgent("b")]).closure("X", 0..60).closure("AB", 0..60);
    let why = explain_infeasibility(&instance.build().unwrap(), &linear()).unwrap().unwrap();
    let expected = "Trains a and b cannot run together under these rules:
  - train a must enter X by 150 s, and cannot before 0 s
  - train b must enter X by 150 s, and cannot before 0 s
  - X is closed from 0 s until 60 s";
    assert_eq!(why.to_string(), expected);
}

#[test]
fn trains_that_never_leave_are_named() {
    let instance = line(["a", "b"].map(|id| Train::new(id, 0).run("X", 5).stays())).build().unwrap();
    let why = explain_infeasibility(&instance, &linear()).unwrap().unwrap();
    assert_eq!(why.rules, ["train a ends on X and stays there", "train b ends on X and stays there"]);
}

#[test]
fn following_times_and_each_last_track_are_named() {
    let prompt = |id| Train::new(id, 0).visit(Visit::between("A", "B").lasting(100).latest(60));
    let section = Section::new("A", "B").following(90);
    let instance = Instance::builder().section(section).train(prompt("a")).train(prompt("b")).build().unwrap();
    let why = explain_infeasibility(&instance, &linear()).unwrap().unwrap();
    assert_eq!(why.rules[2..], ["trains follow each other at least 90 s apart between A and B"]);

    let parked = ["a", "b", "c"].map(|id| Train::new(id, 0).stop("Depot", 5).stays());
    let instance = line(parked).station(Station::new("Depot").tracks(2)).build().unwrap();
    let why = explain_infeasibility(&instance, &linear()).unwrap().unwrap();
    assert_eq!((why.trains.len(), why.rules.len(), &*why.rules[1]), (3, 6, "train a ends on Depot/2 and stays there"));
}

#[test]
fn two_trains_are_found_in_a_crowded_day() {
    let urgent = |id| Train::new(id, 3000).visit(Visit::on("AB").lasting(100).latest(3050));
    let crowd = (0..100).map(|number| eastbound(&number.to_string(), 60 * number));
    let instance = line(crowd.chain([urgent("a"), urgent("b")])).build().unwrap();
    let why = explain_infeasibility(&instance, &linear()).unwrap().unwrap();
    assert!(why.trains.ends_with(&["a".into(), "b".into()]) && (!why.irreducible || why.trains.len() == 2), "{why}");
}

#[test]
fn the_past_is_called_the_past() {
    let mut dispatcher = dispatch(line([eastbound("a", 0)]));
    dispatcher.apply(&Update::advance(10)).unwrap();
    let answer = dispatcher.apply(&Update::close("AB", 50..500)).unwrap();
    let why = explain_infeasibility(answer.instance(), &linear()).unwrap().unwrap();
    assert_eq!(why.rules, ["train a entered AB at 0 s", "AB is closed from 50 s until 500 s"]);
}

#[test]
fn without_time_nothing_is_claimed() {
    let instance = line([eastbound("a", 0)]).build().unwrap();
    assert!(matches!(explain_infeasibility(&instance, &linear().time_limit(Duration::ZERO)), Err(Error::Refused(_))));
    let cancel = Cancel::new();
    cancel.cancel();
    assert!(matches!(explain_infeasibility_with(&instance, &linear(), &cancel), Err(Error::Refused(_))));
}

#[test]
fn the_trains_named_cannot_run_together_and_any_fewer_can() {
    let mut explained = 0;
    for seed in 0..150 {
        let instance = Instance::from_model(random_instance(seed, Features::ALL)).unwrap();
        let can_run = |trains: &[&String]| {
            let mut dispatcher = railsat::Dispatcher::new(&instance, &linear()).unwrap();
            for other in instance.trains().filter(|id| !trains.iter().any(|kept| kept == id)) {
                dispatcher.apply(&Update::cancel_train(other)).unwrap();
            }
            optimum(dispatcher.instance().model(), Objective::Linear, Measure::Final, None).is_some()
        };
        let Some(why) = explain_infeasibility(&instance, &linear()).unwrap() else {
            assert!(optimum(instance.model(), Objective::Linear, Measure::Final, None).is_some(), "seed {seed}");
            continue;
        };
        explained += 1;
        assert!(why.irreducible && !can_run(&Vec::from_iter(&why.trains)), "seed {seed}");
        for spared in &why.trains {
            assert!(can_run(&Vec::from_iter(why.trains.iter().filter(|&id| id != spared))), "seed {seed}");
        }
    }
    assert!(explained >= 10, "only {explained} instances were infeasible");
}
