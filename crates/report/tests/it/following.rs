//! Trains that share a track, and units that turn.

use railsat_model::{Instance, Link, Purpose, Resource, RuleKind, Stay, Visit};
use railsat_report::{ConflictKind, Report, conflicts};

use crate::lines::{EIGHT, delay_reason, holds, summary, timed, train, uses, with_sections, with_trains};

fn hold_texts(instance: &Instance, times: &[&[i64]]) -> Vec<String> {
    holds(instance, &timed(instance, times)).into_iter().map(|hold| hold.text).collect()
}

#[test]
fn a_convoy_conflicts_only_when_it_is_too_close_or_meets_a_train() {
    let found = |others: [(usize, i64); 2]| {
        let others = others.map(|(from, start)| train(&start.to_string(), from, 1 - from, start, 0));
        let instance = with_sections(with_trains(2, [train("0", 0, 1, 0, 0)].into_iter().chain(others)), Some(120));
        conflicts(&instance).into_iter().map(|conflict| (conflict.kind, conflict.text)).collect::<Vec<_>>()
    };
    assert_eq!(found([(0, 120), (1, 420)]), []);
    let too_close = "08:01:30 on AB, for 30 s: train 90 is too close behind train 0";
    assert_eq!(found([(0, 90), (1, 420)]), [(ConflictKind::Following, too_close.into())]);
    let meeting = "08:06 on AB, for 1 min: trains 120 and 360 both need AB";
    assert_eq!(found([(0, 120), (1, 360)]), [(ConflictKind::Resource, meeting.into())]);
}

#[test]
fn a_follower_is_held_where_it_enters_and_where_it_catches_up() {
    let mut instance = with_sections(with_trains(2, [train("1", 0, 1, 0, 0), train("2", 0, 1, 60, 0)]), Some(120));
    instance.trains[0].visits[1].min_duration = 600;
    let expected = [
        "train 2 waits 1 min at A from 08:01 for train 1 ahead on AB",
        "train 2 waits 5 min on AB from 08:07 for train 1 ahead on AB",
    ];
    assert_eq!(hold_texts(&instance, &[&[0, 0, 600], &[60, 120, 720]]), expected);
    assert_eq!(conflicts(&instance)[0].seconds, Some(360));
}

/// Train 1 ends on B's only track, and leaves it as train 2, which is 10 minutes late. Train 3 ends there too.
fn turning() -> Instance {
    let mut instance = with_trains(3, [train("1", 0, 1, 0, 0), train("2", 1, 0, 600, 600), train("3", 2, 1, 600, 0)]);
    instance.resources.push(Resource::new("B1"));
    instance.stations[1].tracks = vec![2];
    for ending in [0, 2] {
        let visits = &mut instance.trains[ending].visits;
        (visits[2].uses, visits[2].next) = (uses(2), vec![3]);
        visits.push(Visit { station: Some(1), ..Visit::default() });
    }
    let (arriving, departing) = (Stay::of(0, 2), Stay::of(1, 0));
    let turn = Link { purpose: Purpose::Turnaround, ..Link::new(arriving.enter(), departing.leave(), Some(300), None) };
    instance.rules.push(RuleKind::Link(turn).into());
    instance.keep_platform(None, arriving, departing).unwrap();
    instance.trains[0].visits[3].earliest = Some(EIGHT + 600);
    instance.trains.swap(0, 1);
    for rule in &mut instance.rules {
        rule.kind.stays_mut().into_iter().for_each(|stay| stay.train = 1 - stay.train);
    }
    instance
}

#[test]
fn a_unit_that_keeps_its_platform_is_not_held_but_holds_up_others() {
    let instance = turning();
    let times: [&[i64]; 3] = [&[1200, 1200, 1500], &[0, 0, 300, 1200], &[600, 600, 1200, 1200]];
    assert_eq!(hold_texts(&instance, &times), ["train 3 waits 5 min on BC from 08:15 for train 1 on B1"]);
    let expected = "\
Train 3 is 5 min late. From the delay back to its cause:
  - train 3 waits 5 min on BC from 08:15 for train 1 on B1
  - train 1 waits 10 min at B from 08:10 for its unit to leave as train 2
  - train 2 starts 10 min late at B, at 08:20";
    assert_eq!(delay_reason(&instance, &timed(&instance, &times), 2).to_string(), expected);
    let found: Vec<String> = conflicts(&instance).into_iter().map(|conflict| conflict.text).collect();
    assert_eq!(found, ["08:15 at B, for 0 s: trains 1 and 3 both need B1"]);
}

#[test]
fn a_kept_platform_is_held_whatever_comes_after_it() {
    let (mut instance, plain) = (turning(), turning());
    instance.trains[1].visits[3].next = vec![4];
    instance.trains[1].visits.push(Visit::default());
    assert_eq!(conflicts(&instance), conflicts(&plain));
}

#[test]
fn a_train_that_is_too_close_all_the_way_has_one_conflict() {
    let instance = with_sections(with_trains(4, [train("1", 0, 3, 0, 0), train("2", 0, 3, 60, 0)]), Some(120));
    let found = conflicts(&instance);
    assert_eq!((found.len(), found[0].seconds, found[0].resources.len()), (1, Some(60), 3));
}

#[test]
fn the_summary_has_one_row_for_a_train_that_is_stuck_behind_another() {
    let mut instance = with_sections(with_trains(3, [train("1", 0, 2, 0, 0), train("2", 0, 2, 120, 0)]), Some(120));
    [1, 3].into_iter().for_each(|run| instance.trains[0].visits[run].min_duration = 360);
    let schedule = timed(&instance, &[&[0, 0, 360, 360, 720], &[120, 120, 480, 480, 840]]);
    let expected = "\
2 holds, 2 min in all:
  from   train  held               for    waiting for
  08:07  2      on AB and 1 later  2 min  train 1 ahead
";
    let text = summary(&Report::new(&instance, Some(&schedule)));
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn a_late_unit_holds_its_next_train() {
    let mut instance = turning();
    instance.trains.pop();
    instance.trains[0].visits[0].earliest = Some(EIGHT + 600);
    instance.trains[1].visits[0].earliest = Some(EIGHT + 240);
    let found = hold_texts(&instance, &[&[600, 840, 1140], &[240, 240, 540, 840]]);
    assert_eq!(found, ["train 2 waits 4 min at B from 08:10 for train 1 (turnaround)"]);
}
