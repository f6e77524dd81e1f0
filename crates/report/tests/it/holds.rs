use railsat_model::{Group, Link, Measure, Objective, Order, Period, Rule, RuleKind, Separation, Side};
use railsat_report::{Cause, Hold, Report, delays};
use railsat_testkit::{Features, optimum, random_instance};

use crate::lines::{EIGHT, RUN, busy_line, dispatch, event, holds, hostile_line, summary, timed, train, with_trains};

fn texts(holds: &[Hold]) -> Vec<&str> {
    holds.iter().map(|hold| hold.text.as_str()).collect()
}

#[test]
fn summary_says_who_waits_where_and_for_whom() {
    let instance = with_trains(2, [train("1", 0, 1, 0, 120), train("2", 1, 0, 300, 0)]);
    let expected = "\
1 hold, 2 min in all:
  from   train  held  for    waiting for
  08:05  2      at B  2 min  train 1 on AB

2 of 2 trains late, 4 min in all:
  train  delay  if it ran alone
  1      2 min  2 min
  2      2 min  0 s
";
    assert_eq!(summary(&Report::new(&instance, Some(&dispatch(&instance)))), expected);
}

#[test]
fn an_unnamed_station_is_named_after_the_track_ahead() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 1, 100, 0)]);
    instance.clock = false;
    instance.trains.iter_mut().flat_map(|train| &mut train.visits).for_each(|visit| visit.station = None);
    let found = holds(&instance, &dispatch(&instance));
    assert_eq!(texts(&found), ["train 1 waits 1 min 40 s before BC from 29100 s for train 2 on BC"]);
}

#[test]
fn waiting_for_the_timetable_is_no_hold() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 0)]);
    instance.trains[0].visits[3].earliest = Some(EIGHT + 900);
    assert_eq!(holds(&instance, &dispatch(&instance)), []);
    // With fixed times, that wait moves back to the first station.
    instance.trains[0].visits[1].max_duration = Some(RUN);
    instance.trains[0].visits[2].max_duration = Some(0);
    assert_eq!(holds(&instance, &timed(&instance, &[&[0, 600, 900, 900, 1200]])), []);
}

#[test]
fn a_train_with_fixed_times_waits_early_for_a_track_ahead() {
    let mut instance = with_trains(3, [train("1", 2, 1, 200, 0), train("2", 0, 2, 0, 0)]);
    instance.trains[1].visits[1].max_duration = Some(RUN);
    instance.trains[1].visits[2].max_duration = Some(0);
    let found = holds(&instance, &timed(&instance, &[&[200, 200, 500], &[0, 200, 500, 500, 800]]));
    assert_eq!(texts(&found), ["train 2 waits 3 min 20 s at A from 08:00 for train 1 on BC"]);
}

#[test]
fn each_rule_is_named_as_the_cause() {
    let plain = with_trains(3, [train("1", 0, 1, 60, 0), train("2", 1, 2, 0, 0)]);
    let cause = |instance| {
        let found = holds(&instance, &timed(&instance, &[&[60, 60, 360], &[0, 60, 360]]));
        assert_eq!(found.iter().map(|hold| (hold.from, hold.seconds)).collect::<Vec<_>>(), [(EIGHT, 60)]);
        found[0].cause.clone()
    };
    let (a, b) = (event(0, 1, Side::Enter), event(1, 0, Side::Leave));
    let (name, train, rule) = (Some("rule".to_owned()), || "1".to_owned(), || "rule".to_owned());
    assert_eq!(cause(plain.clone()), Cause::Nothing);

    let mut closed = plain.clone();
    closed.resources[1].closures.push(Period { from: 0, until: EIGHT + 60 });
    assert_eq!(cause(closed), Cause::Closure { resource: "BC".into(), from: 0, until: EIGHT + 60 });

    for (from, to, min, max) in [(&a, &b, Some(0), None), (&b, &a, None, Some(0))] {
        let mut linked = plain.clone();
        linked.rules.push(Rule::new(name.clone(), RuleKind::Link(Link::new(from.clone(), to.clone(), min, max))));
        assert_eq!(cause(linked), Cause::Link { train: train(), rule: rule() });
    }

    let mut apart = plain.clone();
    apart.rules.push(Rule::new(name.clone(), RuleKind::Separation(Separation { a, b, after_a: 0, after_b: 100 })));
    assert_eq!(cause(apart), Cause::Separation { train: train(), rule: rule() });

    let mut grouped = plain;
    grouped.rules.push(Rule::new(
        name,
        RuleKind::Group(Group { members: [1, 0].map(|t| vec![event(t, 1, Side::Enter).stay]).into() }),
    ));
    assert_eq!(cause(grouped), Cause::Group { train: train(), rule: rule() });
}

#[test]
fn a_hold_names_the_trains_that_pass_or_the_imposed_order() {
    let mut instance = with_trains(2, [train("1", 0, 1, 0, 0), train("2", 0, 1, 300, 0), train("3", 1, 0, 60, 0)]);
    let schedule = timed(&instance, &[&[0, 0, 300], &[300, 300, 600], &[60, 600, 900]]);
    assert_eq!(texts(&holds(&instance, &schedule)), ["train 3 waits 9 min at B from 08:01 for trains 1 and 2 on AB"]);
    instance.rules.push(RuleKind::Order(Order { first: 1, second: 2, resource: None }).into());
    assert_eq!(holds(&instance, &schedule)[0].cause, Cause::Order { train: "2".into(), resource: "AB".into() });
}

/// The oracle's schedules are as early as their orders allow, so every wait has a cause.
#[test]
fn every_hold_of_an_earliest_schedule_is_explained() {
    let mut seen = 0;
    for (name, features) in Features::PRESETS {
        for seed in 0..150 {
            let instance = random_instance(seed, Features { trains: 3, groups: false, ..features });
            let Some((.., schedule)) = optimum(&instance, Objective::Linear, Measure::Final, None) else { continue };
            let found = holds(&instance, &schedule);
            assert!(found.is_sorted_by_key(|hold| hold.from));
            assert!(
                found.iter().all(|hold| hold.seconds > 0 && hold.cause != Cause::Nothing),
                "{name} {seed}: {found:?}"
            );
            assert_eq!(serde_json::from_str::<Vec<Hold>>(&serde_json::to_string(&found).unwrap()).unwrap(), found);
            seen += found.len();
        }
    }
    assert!(seen > 300, "{seen}");
}

#[test]
fn without_slack_the_holds_add_up_to_the_added_delay() {
    let instance = busy_line(40);
    let schedule = dispatch(&instance);
    let found = holds(&instance, &schedule);
    for late in delays(&instance, &schedule) {
        let held: i64 = found.iter().filter(|hold| hold.train == late.train).map(|hold| hold.seconds).sum();
        assert_eq!(late.delay, late.alone + held);
    }
}

#[test]
fn summary_stays_short_and_harmless() {
    for instance in [busy_line(400), hostile_line()] {
        let text = summary(&Report::new(&instance, Some(&dispatch(&instance))));
        assert!(text.lines().count() <= 36, "{text}");
        assert!(!text.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'));
    }
}
