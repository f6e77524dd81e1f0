//! A summary must not mislead: about the timetable, the cost, the cause of a hold or the objective.

use railsat_model::{
    Curve, Instance, Link, Measure, Objective, Period, Price, Purpose, Rule, RuleKind, Schedule, Stay, Train, Visit,
};
use railsat_report::{Account, Cause, ReasonKind, Report, conflicts, delays};
use railsat_testkit::{Features, optimum, random_instance};

use crate::lines::{EIGHT, dispatch, holds, summary, timed, train, with_sections, with_trains};

fn priced<'a>(instance: &'a Instance, schedule: &'a Schedule, objective: Objective) -> Report<'a> {
    let mut report = Report::new(instance, Some(schedule));
    report.objective = Some((objective, Measure::Final));
    report
}

/// Train 2 is planned a minute too close behind train 1, and train 3 follows it. Trains 4 and 5 fit.
fn too_dense(late: [i64; 5]) -> Instance {
    let starts = [(0, 0), (0, 240), (0, 540), (0, 3600), (1, 3900)].into_iter().zip(late).zip(1..);
    let trains = starts.map(|(((from, start), late), name)| train(&format!("{name}"), from, 1 - from, start, late));
    with_sections(with_trains(2, trains), None)
}

#[test]
fn the_timetables_own_conflicts_come_first_and_their_holds_apart() {
    let instance = too_dense([0, 0, 0, 120, 0]);
    let expected = "\
The timetable has 1 conflict even with no disturbance. If it works in practice, the infrastructure may lack:
  - a `following` time, so that trains of one direction can share a track, on A-B (1 conflict)
For a sheet, `-i infer` finds tracks on which the timetable fits.

1 hold from the disturbance, 2 min in all:
  from   train  held  for    waiting for
  09:05  5      at B  2 min  train 4 on AB

2 holds from the timetable's own conflicts, 2 min in all:
  from   train  held  for    waiting for
  08:04  2      at A  1 min  train 1 on AB
  08:09  3      at A  1 min  train 2 on AB

4 of 5 trains late, 6 min in all:
  train  delay  if it ran alone  cost  charged
  4      2 min  2 min            120   at B
  5      2 min  0 s              120   at A
  2      1 min  0 s              60    at B
  3      1 min  0 s              60    at B
";
    assert_eq!(summary(&priced(&instance, &dispatch(&instance), Objective::Linear)), expected);
}

#[test]
fn a_disturbance_does_not_hide_a_conflict_of_the_timetable() {
    let undisturbed = too_dense([0; 5]);
    for (late, from_timetable) in [(10, true), (200, false)] {
        let instance = too_dense([late, 0, 0, 0, 0]);
        let schedule = dispatch(&instance);
        let mut report = Report::new(&instance, Some(&schedule));
        report.undisturbed = &undisturbed;
        let account = Account::new(&report);
        assert_eq!(account.timetable_conflicts.len(), 1);
        assert_eq!(Vec::from_iter(account.holds().map(|hold| hold.from_timetable)), [from_timetable; 2]);
        let root = account.delay_reason(&instance, &schedule, 2).chain.pop().unwrap();
        assert_eq!(root.kind, if from_timetable { ReasonKind::PlanConflict } else { ReasonKind::LateStart });
    }
}

#[test]
fn a_test_of_the_timetable_that_is_given_up_is_owned_up_to() {
    let instance = too_dense([0; 5]);
    let schedule = dispatch(&instance);
    let mut report = Report::new(&instance, Some(&schedule));
    let account = Account::with_test(&report, |_| None);
    assert!(account.timetable_conflicts.is_empty());
    assert_eq!(account.holds().count(), 2);
    report.account = Some(&account);
    for text in [account.warnings().concat(), account.summary(&report), railsat_report::html(&report)] {
        assert!(text.contains("Time ran out before the timetable was tested"), "{text}");
    }

    let punctual = with_trains(2, [train("1", 0, 1, 0, 0)]);
    let account = Account::with_test(&Report::new(&punctual, Some(&dispatch(&punctual))), |_| None);
    assert!(account.warnings().is_empty());
}

#[test]
fn delays_closures_and_early_running_are_no_faults_of_the_timetable() {
    let late = with_trains(2, [train("1", 0, 1, 0, 60), train("2", 1, 0, 300, 0)]);
    let mut closed = with_trains(2, [train("1", 0, 1, 0, 0)]);
    closed.resources[0].closures.push(Period { from: 0, until: EIGHT + 60 });
    let mut early = with_trains(2, [train("1", 0, 1, 0, 0), train("2", 1, 0, 300, -60)]);
    early.trains[1].visits[1].earliest = None;
    for instance in [late, closed, early] {
        let account = Account::new(&Report::new(&instance, Some(&dispatch(&instance))));
        assert_eq!((account.holds().count(), account.warnings()), (1, Vec::new()));
    }
}

#[test]
fn opposing_trains_point_to_more_tracks() {
    let instance = with_sections(with_trains(2, [train("1", 0, 1, 0, 0), train("2", 1, 0, 60, 0)]), Some(60));
    let warnings = Account::new(&Report::new(&instance, Some(&dispatch(&instance)))).warnings();
    assert!(warnings[0].ends_with("lack more `tracks`, a passing loop or a shorter `headway`, on A-B (1 conflict)."));
}

#[test]
fn a_hold_is_blamed_on_what_causes_most_of_it() {
    let causes = |reopening: i64| {
        let mut instance = with_trains(2, [train("1", 0, 1, 0, 0), train("2", 0, 1, 300, 0)]);
        instance.resources[0].closures.push(Period { from: 0, until: EIGHT + reopening });
        let last = holds(&instance, &dispatch(&instance)).pop().unwrap();
        (last.cause, last.text)
    };
    let (cause, text) = causes(3600);
    assert!(matches!(cause, Cause::Closure { .. }));
    assert_eq!(text, "train 2 waits 1 h at A from 08:05 for AB to reopen at 09:00, then train 1 on AB");
    assert_eq!(causes(360).1, "train 2 waits 6 min at A from 08:05 for train 1 on AB");

    let mut instance = with_trains(2, [train("slow", 0, 1, 0, 0), train("2", 0, 1, 3000, 0), train("3", 1, 0, 0, 0)]);
    instance.trains[0].visits[1].min_duration = 3000;
    let found = holds(&instance, &timed(&instance, &[&[0, 0, 3000], &[3000, 3000, 3300], &[0, 3300, 3600]]));
    assert_eq!(found[0].cause, Cause::Train { train: "slow".into(), resource: "AB".into(), others: vec!["2".into()] });
}

/// The oracle runs each train alone.
#[test]
fn running_alone_counts_closures() {
    let mut closed = 0;
    for seed in 0..600 {
        let features = Features { closures: true, weights: false, max_durations: false, ..Features::BLOCKING };
        let mut instance = random_instance(seed, features);
        instance.trains.truncate(1);
        instance.rules.clear();
        let Some((.., schedule)) = optimum(&instance, Objective::Linear, Measure::Final, None) else { continue };
        let late = &delays(&instance, &schedule)[0];
        assert_eq!(late.alone, late.delay, "{seed}");
        closed += holds(&instance, &schedule).len();
    }
    assert!(closed > 30, "{closed}");
}

#[test]
fn a_slower_end_than_another_is_late() {
    let visit = |min_duration, next: &[usize]| Visit { min_duration, next: next.into(), ..Visit::default() };
    let visits = vec![Visit { earliest: Some(0), ..visit(0, &[1, 2]) }, visit(90, &[3]), visit(0, &[]), visit(0, &[])];
    let instance = with_trains(1, [Train { name: "1".into(), weight: 1, visits }]);
    let step = |(visit, enter)| railsat_model::Step { visit, enter, rank: 0 };
    let late = &delays(&instance, &Schedule { trains: vec![[(0, 0), (1, 0), (3, 90)].map(step).into()] })[0];
    assert_eq!((late.delay, late.alone), (90, 0));
}

#[test]
fn the_charges_add_up_to_the_cost() {
    let objectives = [
        (Objective::File, Measure::Final),
        (Objective::STEPS, Measure::Stops),
        (Objective::Linear, Measure::Everywhere),
    ];
    for (name, features) in Features::PRESETS {
        for (seed, (objective, measure)) in (0..60).zip(objectives.into_iter().cycle()) {
            let instance = random_instance(seed, Features { trains: 3, ..features });
            let Some((cost, .., schedule)) = optimum(&instance, objective, measure, None) else { continue };
            let mut report = Report::new(&instance, Some(&schedule));
            report.objective = Some((objective, measure));
            let charged: i64 = Account::new(&report).charges.iter().map(|charge| charge.cost).sum();
            assert_eq!(charged + instance.settled_cost, cost, "{name} {seed}");
        }
    }
}

#[test]
fn a_cost_on_the_way_and_a_broken_link_have_their_places() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 120), train("2", 1, 0, 420, 0)]);
    let visits = &mut instance.trains[0].visits;
    (visits[2].costs, visits[4].aimed) = (vec![Curve::linear(EIGHT + 300)], Some(EIGHT + 900));
    let link = Link::new(Stay::of(0, 2).enter(), Stay::of(1, 0).leave(), Some(60), None);
    let kind = RuleKind::Link(Link { purpose: Purpose::Connection, ..link });
    instance.rules.push(Rule { price: Some(Price::Fixed(7)), ..kind.into() });
    let schedule = timed(&instance, &[&[120, 120, 420, 420, 720], &[420, 420, 720]]);
    let text = summary(&priced(&instance, &schedule, Objective::File));
    let expected = "\
No train ends late, but 2 of 2 have a cost:
  train  delay  if it ran alone  cost  charged
  1      0 s    0 s              120   at B (2 min late)
  2      0 s    0 s              7     at B (connection)
";
    assert!(text.ends_with(expected), "{text}");
}

#[test]
fn a_train_that_steps_sacrifices_gets_a_warning() {
    let others = (0..4).map(|at| train(&format!("S{at}"), 0, 1, 600 + 400 * at, 0));
    let instance = with_trains(2, [train("X", 1, 0, 0, 420)].into_iter().chain(others));
    let punctual = [600, 1000, 1400, 1800].map(|start| [start, start, start + 300]);
    let mut times: Vec<&[i64]> = vec![&[420, 2160, 2460]];
    times.extend(punctual.iter().map(|path| &path[..]));
    let warnings = |schedule: &Schedule, objective| Account::new(&priced(&instance, schedule, objective)).warnings();
    let expected = "Train X is held for 28 min to let others go first, since the objective `steps` charges nothing for \
                    delay beyond 6 min. With `--objective linear`, every second counts.";
    assert_eq!(warnings(&timed(&instance, &times), Objective::STEPS), [expected]);
    assert!(warnings(&timed(&instance, &times), Objective::Linear).is_empty());
    assert!(warnings(&dispatch(&instance), Objective::STEPS).is_empty());
}

/// Only the trains near a hindered one are searched, which must lose nothing.
#[test]
fn with_no_disturbance_all_conflicts_and_holds_are_the_timetables() {
    let (mut rng, mut seen) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..100 {
        let one = |name: usize| {
            let from = rng.usize(..8);
            train(&name.to_string(), from, (from + rng.usize(1..8)) % 8, 60 * rng.i64(0..600), 0)
        };
        let instance = with_trains(8, (0..20).map(one));
        let account = Account::new(&Report::new(&instance, Some(&dispatch(&instance))));
        assert_eq!(account.timetable_conflicts, conflicts(&instance));
        assert!(account.holds().all(|hold| hold.from_timetable));
        seen += account.timetable_conflicts.len();
    }
    assert!(seen > 100, "{seen}");
}
