use railsat_model::{Instance, Measure, Objective, Period};
use railsat_report::{ReasonKind, delays};
use railsat_testkit::{Features, optimum, random_instance};

use crate::lines::{EIGHT, delay_reason, dispatch, train, with_trains};

fn chain(instance: &Instance, train: usize) -> Vec<(ReasonKind, String, i64)> {
    let reason = delay_reason(instance, &dispatch(instance), train);
    reason.chain.into_iter().map(|link| (link.kind, link.train, link.seconds)).collect()
}

#[test]
fn a_knock_on_delay_leads_back_to_the_late_start() {
    let instance = with_trains(3, [train("1", 2, 1, 0, 120), train("2", 1, 2, 300, 0), train("3", 2, 0, 600, 0)]);
    let expected = "\
Train 3 is 2 min late. From the delay back to its cause:
  - train 3 waits 2 min at C from 08:10 for train 2 on BC
  - train 2 waits 2 min at B from 08:05 for train 1 on BC
  - train 1 starts 2 min late at C, at 08:02";
    assert_eq!(delay_reason(&instance, &dispatch(&instance), 2).to_string(), expected);
}

#[test]
fn each_kind_of_disturbance_ends_a_chain() {
    let plain = with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 1, 600, 0)]);
    assert_eq!(delay_reason(&plain, &dispatch(&plain), 1).to_string(), "Train 2 is on time.");
    let ends_in = |kind| [(ReasonKind::Hold, "2".to_owned(), 60), (kind, "1".to_owned(), 60)];

    let mut closed = plain.clone();
    closed.resources[0].closures.push(Period { from: 0, until: EIGHT + 60 });
    assert_eq!(chain(&closed, 1), ends_in(ReasonKind::Closure));

    let mut held = plain.clone();
    held.trains[0].visits[3].earliest = Some(EIGHT + 360);
    assert_eq!(chain(&held, 1), ends_in(ReasonKind::NotBefore));

    let mut slow = plain.clone();
    slow.trains[0].visits[1].min_duration += 60;
    assert_eq!(chain(&slow, 1), ends_in(ReasonKind::SlowRun));

    let mut tight = plain;
    tight.trains[1] = train("2", 2, 1, 540, 0);
    assert_eq!(chain(&tight, 1), [(ReasonKind::PlanConflict, "2".to_owned(), 60)]);
}

#[test]
fn a_late_train_that_misses_its_slot_is_its_own_cause() {
    let instance = with_trains(2, [train("1", 0, 1, 0, 700), train("2", 1, 0, 600, 0)]);
    assert_eq!(
        chain(&instance, 0),
        [(ReasonKind::Hold, "1".to_owned(), 200), (ReasonKind::LateStart, "1".into(), 700)]
    );
}

#[test]
fn exactly_the_late_trains_have_a_chain_and_it_starts_with_them() {
    for (name, features) in Features::PRESETS {
        for seed in 0..150 {
            let instance = random_instance(seed, Features { trains: 3, ..features });
            let Some((.., schedule)) = optimum(&instance, Objective::Linear, Measure::Final, None) else { continue };
            for (train, late) in delays(&instance, &schedule).into_iter().enumerate() {
                let reason = delay_reason(&instance, &schedule, train);
                let first = reason.chain.first().map(|link| &link.train);
                assert_eq!(first, (late.delay > 0).then_some(&late.train), "{name} {seed}");
                assert!(reason.chain.iter().all(|link| link.seconds > 0), "{name} {seed}: {reason}");
            }
        }
    }
}

#[test]
fn a_window_is_to_blame_only_if_it_makes_the_next_event_late() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 1, 800, 0)]);
    let visits = &mut instance.trains[0].visits;
    (visits[3].aimed, visits[3].earliest, visits[4].aimed) = (None, Some(EIGHT + 600), Some(EIGHT + 900));
    assert_eq!(chain(&instance, 1), [(ReasonKind::PlanConflict, "2".to_owned(), 100)]);
    instance.trains[0].visits[3].earliest = Some(EIGHT + 660);
    assert_eq!(chain(&instance, 1)[1], (ReasonKind::NotBefore, "1".to_owned(), 60));
}
