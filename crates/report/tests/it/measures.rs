//! What is done beyond waiting, in words and pictures.

use railsat_model::{Allowed, Instance, Measure, Objective, Period, Schedule, Setting};
use railsat_report::{Account, Report, conflicts, delays, svg};
use railsat_testkit::optimum;

use crate::{
    lines::{EIGHT, summary, train, with_sections, with_trains},
    pictures::{scene, texts},
};

pub fn solved(mut instance: Instance) -> (Instance, Schedule) {
    instance.offer_measures(None);
    let (.., schedule) = optimum(&instance, Objective::Linear, Measure::Final, None).unwrap();
    (instance, schedule)
}

fn priced<'a>((instance, schedule): &'a (Instance, Schedule)) -> Report<'a> {
    let mut report = Report::new(instance, Some(schedule));
    report.objective = Some((Objective::Linear, Measure::Final));
    report
}

/// Two trains that cannot get between B and C all morning.
fn blocked(allowed: Allowed) -> Instance {
    let mut instance = with_sections(with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 0, 660, 0)]), None);
    instance.resources[1].closures.push(Period { from: EIGHT, until: EIGHT + 4 * 3600 });
    instance.measures.allowed = allowed;
    instance
}

pub fn turning_back() -> Instance {
    blocked(Allowed { short_turn: Setting::Yes(3600), ..Allowed::default() })
}

#[test]
fn a_cancelled_train_is_neither_late_nor_on_time() {
    let result = solved(blocked(Allowed { cancel: Setting::Yes(3600), ..Allowed::default() }));
    let expected = "\
Beyond waiting:
  - Trains 1 and 2 are cancelled.

No train is held.

No train ends late, but 2 of 2 have a cost:
  train  delay  if it ran alone  cost  charged
  1      -      -                3600  at A (cancelled)
  2      -      -                3600  at C (cancelled)
";
    assert_eq!(summary(&priced(&result)), expected);
    let mut report = priced(&result);
    report.waiting_cost = Some(28_000);
    let picture = svg(&report);
    assert!(picture.contains("with waiting alone 28000"));
    assert_eq!((picture.matches("class=\"tag struck\"").count(), picture.matches("class=\"run ").count()), (2, 1));
    assert!(texts(&picture).contains(&"not run".into()));
}

#[test]
fn a_short_turn_names_the_unit_and_holds_nobody() {
    let result = solved(turning_back());
    let text = summary(&priced(&result));
    let expected = "Beyond waiting:\n  - Train 1 ends at B at 08:05, and its unit goes on as 2.\n\nNo train is held.\n";
    assert!(text.starts_with(expected) && text.contains("at B (ends early)"), "{text}");
    assert!(delays(&result.0, &result.1).iter().all(|late| late.delay == 0));
    let scene = scene(&priced(&result));
    assert_eq!(scene["decisions"][1]["period"], serde_json::json!([EIGHT + 300, EIGHT + 960]));
    assert_eq!(scene["trains"][0]["dropped"], serde_json::json!([[[EIGHT + 300, 1.0], [EIGHT + 600, 2.0]]]));
}

#[test]
fn if_nobody_acts_no_measure_is_taken_but_facts_hold() {
    let all = Allowed { cancel: Setting::Yes(60), short_turn: Setting::Yes(60), ..Allowed::default() };
    let (mut offered, plain) = (blocked(all), blocked(Allowed::default()));
    offered.offer_measures(None);
    assert_eq!(conflicts(&offered), conflicts(&plain));
    let mut stated = plain;
    stated.measures.cancelled.insert("1".into());
    stated.offer_measures(None);
    assert_eq!(Vec::from_iter(conflicts(&stated).into_iter().flat_map(|conflict| conflict.trains)), ["2"]);
}

#[test]
fn the_prices_of_measures_are_among_the_charges() {
    let result = solved(turning_back());
    let charged: i64 = Account::new(&priced(&result)).charges.iter().map(|charge| charge.cost).sum();
    assert_eq!(charged, result.1.cost(&result.0, Objective::Linear, Measure::Final));
}
