//! Result objects and CSV, as railsat and as other programs write them.

use railsat_formats::{ScheduleError, csv_cell, read_schedule, schedule_to_csv, schedule_to_displib};
use railsat_model::{Cost, Instance, Measure, Objective, Order, Resource, Schedule, Step, Train, Use, Visit, check};
use railsat_testkit::{Features, for_all, random_instance, random_schedule};
use serde_json::{Value, json};

use crate::common::{best, mutated, parse, text_of};

/// A result object with nothing but resources and times.
pub fn bare_result(instance: &Instance, schedule: &Schedule, tracks_only: bool) -> Value {
    let train = |(index, train): (usize, &Train)| {
        let visits = schedule.trains[index].iter().enumerate().filter_map(|(at, step)| {
            let held: Vec<_> =
                train.visits[step.visit].uses.iter().map(|hold| &instance.resources[hold.resource].name).collect();
            (!tracks_only || !held.is_empty())
                .then(|| json!({"resources": held, "enter": step.enter, "leave": schedule.leave(index, at)}))
        });
        json!({"id": train.name, "visits": visits.collect::<Vec<_>>()})
    };
    json!({"trains": instance.trains.iter().enumerate().rev().map(train).collect::<Vec<_>>()})
}

/// The cost, or the exit code that the fault deserves with its words.
fn verdict(instance: &Instance, text: impl AsRef<[u8]>, objective: Objective) -> Result<Cost, (u8, String)> {
    match read_schedule(text.as_ref(), "file", instance) {
        Ok(stated) => stated.verify(instance, objective, Measure::Final).map_err(|all| (1, all.join("\n"))),
        Err(error) => Err((if matches!(error, ScheduleError::Rejected(_)) { 1 } else { 2 }, error.to_string())),
    }
}

#[test]
fn every_way_to_write_an_optimum_checks() {
    let mut solved = 0;
    for seed in 0..500 {
        let (name, features) = Features::PRESETS[seed as usize % 5];
        let instance = random_instance(seed, Features { trains: 3, ..features });
        let objective = if instance.has_costs() { Objective::File } else { Objective::Linear };
        let Some((cost, schedule)) = best(&instance, objective) else { continue };
        let bare = |tracks_only| bare_result(&instance, &schedule, tracks_only).to_string();
        let mut texts =
            vec![schedule_to_csv(&instance, &schedule), schedule_to_displib(&instance, &schedule, cost), bare(false)];
        // With rules on the visits that are left out, their times cannot always be told.
        texts.extend((!features.links).then(|| bare(true)));
        for text in texts {
            assert_eq!(verdict(&instance, &text, objective), Ok(cost), "{name} {seed}\n{text}");
        }
        solved += 1;
    }
    assert!(solved > 250);
}

#[test]
fn a_railway_schedule_reads_back_with_and_without_its_ranks() {
    let close = Features { unit: 1, ..Features::FOLLOWING };
    let mut reordered = 0;
    for_all(Features::RAILWAY_PRESETS.into_iter().chain([("close", close)]), 0..40, |instance, seed| {
        let Some(mut schedule) = random_schedule(instance, seed) else { return };
        let cost = schedule.cost(instance, Objective::File, Measure::Final);
        assert_eq!(verdict(instance, schedule_to_csv(instance, &schedule), Objective::File), Ok(cost));
        schedule.trains.iter_mut().flatten().for_each(|step| step.rank = 0);
        reordered += usize::from(check(instance, &schedule).is_err());
        assert_eq!(verdict(instance, schedule_to_csv(instance, &schedule), Objective::File), Ok(cost));
        // Visits that hold nothing look alike in a bare list, and a rule may tell them apart.
        if instance.rules.is_empty() {
            let bare = verdict(instance, bare_result(instance, &schedule, false).to_string(), Objective::File);
            assert!(bare.as_ref().is_ok_and(|&read| read <= cost), "{bare:?} for {schedule:?}");
        }
    });
    assert!(reordered > 50, "{reordered}");
}

#[test]
fn version_1_still_opens_and_faults_are_told_apart() {
    let (instance, good) = (parse(&text_of("instances/two-trains.json")), text_of("tests/fixtures/result-v1.json"));
    assert_eq!(verdict(&instance, &good, Objective::STEPS), Ok(3));
    assert_eq!(verdict(&instance, good.replace("\"rank\": 1", "\"rank\": 0"), Objective::STEPS), Ok(3));
    let cases = [
        ("\"objective\": 3", "\"objective\": 2", 1, "states a cost of 2"),
        ("\"leave\": 30480", "\"leave\": 30479", 1, "file:4:5: train `R1` leaves `Alderton-Birchby` at 30479"),
        ("29940", "29939", 1, "leaves `Alderton` at 29939"),
        ("\"R1\"", "\"R9\"", 1, "no train `R9`"),
        ("\"R1\"", "\"IC2\"", 1, "listed twice"),
        ("\"R1\"", "\"R9\"", 1, "`R1` is missing"),
        ("[\"Alderton-Birchby\"]", "[]", 1, "no route"),
        ("\"visit\": 3", "\"visit\": 9", 1, "no route"),
        ("\"enter\": 29400", "\"enter\": 29000", 1, "before its earliest"),
        ("optimal", "infeasible", 1, "has no schedule"),
        ("\"version\": 1", "\"version\": 2", 2, "newer railsat"),
        ("\"enter\": 29400", "\"enter\": true", 2, "file:3:"),
        ("\"enter\": 29400", "\"enter\": -9223372036854775808", 2, "too large"),
        ("\"trains\"", "\"tracks\"", 2, "`trains` is missing"),
        ("}}\n", "", 2, "cut off"),
        ("{", "", 2, "not a schedule"),
    ];
    for (from, to, code, cause) in cases {
        let fault = verdict(&instance, good.replacen(from, to, 1), Objective::STEPS).unwrap_err();
        assert!(fault.0 == code && fault.1.contains(cause), "{cause}: {fault:?}");
    }
    assert!(
        verdict(&instance, text_of("instances/two-trains.json"), Objective::STEPS)
            .unwrap_err()
            .1
            .contains("an instance")
    );
}

#[test]
fn a_csv_may_come_from_a_spreadsheet() {
    let instance = parse(&text_of("instances/two-trains.json"));
    let text = "New plan\r\n\r\nTrain;Enter;Leave;\"Resources\"\r\nIC2;28980.0;8:11;Birchby-Coldwick\r\n;;;\r\n\
        IC2;8:12;8:19; Alderton-Birchby\r\nR1;08:19:00;8:28;Alderton-Birchby\r\n\r\nR1;8:29;8:39;Birchby-Coldwick\r\n";
    assert_eq!(verdict(&instance, text, Objective::Linear), Ok(900));
    let fault = |from, to| verdict(&instance, text.replace(from, to), Objective::Linear).unwrap_err();
    assert!(matches!(fault("8:29", "soon"), (2, cause) if cause.starts_with("file:9: enter")));
    assert!(matches!(fault("8:39", ""), (1, cause) if cause.contains("never leaves")));
    assert!(matches!(fault("08:19:00", "08:18"), (1, cause) if cause.contains("holds")));
}

#[test]
fn names_stay_text_in_csv() {
    assert_eq!(
        ["=1+1", "-x", "a,\"b\"", " @x", "plain"].map(csv_cell),
        ["'=1+1", "'-x", "\"a,\"\"b\"\"\"", "\"' @x\"", "plain"]
    );
    for name in ["=cmd()", "+a+b", "'quoted", "a\nb", " padded ", "\"; é"] {
        let mut instance = parse(&text_of("instances/two-trains.json"));
        instance.trains[0].name = name.into();
        instance.resources[0].name = name.into();
        instance.stations[0].name = name.into();
        let (cost, schedule) = best(&instance, Objective::Linear).unwrap();
        assert_eq!(verdict(&instance, schedule_to_csv(&instance, &schedule), Objective::Linear), Ok(cost), "{name}");
    }
}

#[test]
fn damaged_schedules_never_check_below_the_optimum() {
    let instance = parse(&text_of("instances/two-trains.json"));
    let (cost, schedule) = best(&instance, Objective::Linear).unwrap();
    let mut rng = fastrand::Rng::with_seed(2);
    let bare = bare_result(&instance, &schedule, true).to_string();
    for text in [schedule_to_csv(&instance, &schedule), schedule_to_displib(&instance, &schedule, cost), bare] {
        for _ in 0..2000 {
            assert!(verdict(&instance, mutated(&text, &mut rng), Objective::Linear).unwrap_or(cost) >= cost);
        }
    }
}

/// Trains that stand on a resource each, and at time 1 make all their further steps.
fn one_busy_second(rng: &mut fastrand::Rng) -> (Instance, Schedule) {
    let (mut instance, mut schedule) = (Instance::default(), Schedule::default());
    instance.resources = (0..6).map(|index| Resource::new(index.to_string())).collect();
    for train in 0..3 {
        let visit = |at: usize| {
            let resource = if at == 0 { train } else { rng.usize(..8) };
            let uses = Vec::from_iter((resource < 6).then(|| Use::exclusive(resource, i64::from(rng.u8(..15) == 0))));
            Visit { earliest: Some(0), uses, ..Visit::default() }
        };
        instance.trains.push(Train::chain(train.to_string(), (0..4).map(visit).collect()));
        schedule.trains.push((0..4).map(|visit| Step { visit, enter: visit.min(1) as i64, rank: 0 }).collect());
    }
    instance.conflicts.extend(rng.bool().then_some((3, 4)));
    instance.rules.extend(
        rng.bool().then(|| railsat_model::RuleKind::Order(Order { first: 2, second: 1, resource: Some(5) }).into()),
    );
    (instance, schedule)
}

fn any_order_checks(instance: &Instance, schedule: &mut Schedule, done: [usize; 3]) -> bool {
    let rank = done.iter().sum::<usize>() as u32;
    if rank == 9 {
        return check(instance, schedule).is_ok();
    }
    (0..3).filter(|&train| done[train] < 3).any(|train| {
        let mut done = done;
        done[train] += 1;
        schedule.trains[train][done[train]].rank = rank;
        any_order_checks(instance, schedule, done)
    })
}

#[test]
fn an_order_within_a_second_is_found_exactly_if_there_is_one() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut outcomes = [0, 0];
    for _ in 0..400 {
        let (instance, mut schedule) = one_busy_second(&mut rng);
        let text = bare_result(&instance, &schedule, false).to_string();
        let exists = any_order_checks(&instance, &mut schedule, [0; 3]);
        assert_eq!(verdict(&instance, &text, Objective::Linear).is_ok(), exists, "{text}");
        outcomes[usize::from(exists)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}
