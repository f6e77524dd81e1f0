//! An instance at a moment of its day.

use railsat::{Error, Instance, Solution, Station, Status, Time, Train, solve};
use railsat_testkit::{Features, random_instance};

use crate::{eastbound, line, linear, stay, westbound};

const MEET: &str =
    "train,station,arrival,departure\nA,Oakby,,08:00\nA,Pinewell,08:10,\nB,Pinewell,,08:12\nB,Oakby,08:22,\n";

fn solved_at(instance: &Instance, now: Time) -> (Solution, Vec<String>) {
    let later = instance.as_of(now).unwrap();
    (solve(&later, &linear()).unwrap(), later.notes()[instance.notes().len()..].to_vec())
}

#[test]
fn a_train_that_has_left_is_not_called_back() {
    let late = MEET.parse::<Instance>().unwrap().disturbed("A arrives 20 minutes late at Pinewell").unwrap();
    let note = solve(&late, &linear()).unwrap().notes().concat();
    assert!(note.starts_with("Train A is held at Oakby from 08:00 until 08:22, which is before its stated"), "{note}");
    let with_measures = late.allowing("cancel=10h".parse().unwrap()).unwrap();
    assert_eq!(solve(&with_measures, &linear()).unwrap().notes().concat(), note);
    for (minute, cost) in [(0, 1320), (5, 2280), (15, 2280), (60, 2280)] {
        let (solution, notes) = solved_at(&late, 8 * 3600 + minute * 60);
        assert_eq!((solution.objective(), solution.trains().count(), notes.len()), (Some(cost), 2, 0), "{minute}");
    }
}

#[test]
fn a_closure_lets_out_the_train_that_had_entered_and_stops_the_next() {
    let instance = line([eastbound("a", 0), eastbound("b", 100)]).closure("AB", 50..400).build().unwrap();
    let (solution, notes) = solved_at(&instance, 60);
    assert_eq!((stay(&solution, "a", "AB"), stay(&solution, "b", "AB").0), ((0, 100), 400));
    assert_eq!(notes, ["AB is not closed until train a has left it"]);
    assert_eq!(stay(&solved_at(&instance, 450).0, "b", "AB").0, 400);
}

#[test]
fn the_past_ends_in_no_deadlock() {
    let trains = || [eastbound("e", 0), westbound("w", 10), eastbound("e2", 20), westbound("w2", 30)];
    for tracks in [1, 2] {
        let station = Instance::builder().station(Station::new("B").tracks(tracks));
        let instance = trains().into_iter().fold(station, railsat::Builder::train).build().unwrap();
        for now in (5..700).step_by(45) {
            let (solution, _) = solved_at(&instance, now);
            assert_eq!(solution.status(), Status::Optimal, "{tracks} at {now}");
            assert_eq!(stay(&solution, "e", "AB").0, 0);
        }
    }
}

#[test]
fn the_clock_does_not_go_back() {
    let instance = line([Train::new("a", 0).run("X", 100)]).build().unwrap().as_of(50).unwrap();
    assert!(matches!(instance.as_of(49), Err(Error::Refused(_))));
    assert_eq!(instance.as_of(70).unwrap().now(), Some(70));
}

#[test]
fn trains_that_can_run_can_still_run_later() {
    for features in [Features::LINE, Features::BLOCKING, Features::ROUTES] {
        let (mut feasible, mut lost) = (0, 0);
        for seed in 0..60 {
            let instance = Instance::from_model(random_instance(seed, features)).unwrap();
            let Some(plan) = solve(&instance, &linear()).unwrap().schedule().cloned() else { continue };
            let times: Vec<Time> = plan.trains.iter().flatten().map(|step| step.enter).collect();
            feasible += 1;
            lost += usize::from(solved_at(&instance, times[seed as usize % times.len()] + 1).0.objective().is_none());
        }
        // A deadline can be lost to a train that came first.
        assert!(feasible > 30 && lost * 10 <= feasible, "{lost} of {feasible}");
    }
}
