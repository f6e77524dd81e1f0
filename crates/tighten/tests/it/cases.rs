//! What each filter finds, and the others do not.

use railsat_model::{Event, Group, Instance, Link, Resource, Side, Stay, Time, Train, Use, Visit};
use railsat_tighten::{Filter, Filters, FixedOrder, Inconsistency, Rule, Tightened, Verdict, tighten};

/// Trains that each run once over the same track: earliest start, latest start, duration.
pub fn one_track(runs: &[(Time, Option<Time>, Time)]) -> Instance {
    let train = |(at, &(earliest, latest, min_duration)): (usize, &(Time, Option<Time>, Time))| {
        let uses = vec![Use::exclusive(0, 0)];
        let run = Visit { earliest: Some(earliest), latest, min_duration, uses, ..Visit::default() };
        Train::chain(at.to_string(), vec![run, Visit::default()])
    };
    let trains = runs.iter().enumerate().map(train).collect();
    Instance { resources: vec![Resource::new("T")], trains, ..Instance::default() }
}

fn run_of(train: usize) -> Stay {
    Stay { train, visits: vec![0] }
}

fn link(from: usize, to: usize, min: Time, max: Option<Time>) -> railsat_model::Rule {
    let [from, to] = [from, to].map(|train| Event { stay: run_of(train), side: Side::Enter });
    railsat_model::RuleKind::Link(Link::new(from, to, Some(min), max)).into()
}

fn verdict(instance: &Instance, filters: &str) -> Verdict {
    instance.validate().unwrap();
    tighten(instance, filters.parse().unwrap(), &[], &|| false).verdict
}

fn tightened(instance: &Instance, filters: &str) -> Tightened {
    match verdict(instance, filters) {
        Verdict::Tightened(tightened) => tightened,
        other => panic!("{other:?}"),
    }
}

fn earliest(instance: &Instance, filters: &str, train: usize) -> Time {
    tightened(instance, filters).windows[train][0].unwrap().earliest
}

#[test]
fn a_deadline_fixes_an_order_and_is_counted() {
    let instance = one_track(&[(0, None, 100), (10, None, 100)]);
    let deductions = tighten(&instance, Filter::TwoC3.into(), &[(0, 1, 150)], &|| false);
    let Verdict::Tightened(found) = deductions.verdict else { panic!() };
    assert_eq!(found.orders, [FixedOrder { first: (0, 0), second: (1, 0) }]);
    assert_eq!(found.windows[1][0].map(|window| (window.earliest, window.latest)), Some((100, None)));
    assert_eq!(deductions.counters[0].seconds_pruned, 2 * 90);
    assert!(found.complete);
}

#[test]
fn only_two_consistency_sees_a_frequency_shorter_than_the_running_time() {
    let mut instance = one_track(&[(0, None, 300), (0, None, 300), (0, None, 1)]);
    instance.rules.push(link(0, 1, 100, Some(200)));
    assert_eq!(earliest(&instance, "ac3,ac4", 1), 100);
    let expected = Inconsistency {
        trains: vec![0, 1],
        rules: vec![Rule::Between(railsat_model::RuleId::Stated(0)), Rule::Resource(0)],
    };
    for filter in ["2c3", "2c3opl", "2c4"] {
        assert_eq!(verdict(&instance, filter), Verdict::Inconsistent(expected.clone()));
    }
}

#[test]
fn a_positive_cycle_without_deadlines_is_refuted() {
    let mut instance = one_track(&[(0, None, 0); 3]);
    instance.rules = vec![link(0, 1, 1, None), link(1, 2, 0, None), link(2, 0, 0, None)];
    assert!(matches!(verdict(&instance, "ac3"), Verdict::Inconsistent(_)));
}

#[test]
fn edge_finding_puts_a_train_behind_two_others() {
    let instance = one_track(&[(0, Some(14), 10), (0, Some(14), 10), (0, None, 5)]);
    assert_eq!([earliest(&instance, "2c3", 2), earliest(&instance, "edge-finding", 2)], [0, 20]);
}

#[test]
fn inter_distance_tightens_what_edge_finding_does_not() {
    let instance = one_track(&[(0, Some(5), 5), (0, Some(10), 5), (6, None, 5)]);
    assert_eq!(earliest(&instance, "edge-finding,not-first-not-last", 2), 6);
    assert_eq!(earliest(&instance, "inter-distance", 2), 10);
}

#[test]
fn a_release_time_does_not_keep_out_its_own_train() {
    let mut instance = one_track(&[(0, Some(0), 10)]);
    let mut run = instance.trains[0].visits[0].clone();
    run.uses[0].release_time = 60;
    instance.trains[0] = Train::chain("0", vec![run.clone(), Visit { latest: Some(10), ..run }, Visit::default()]);
    assert_eq!(tightened(&instance, "all").windows[0][1].unwrap().earliest, 10);
}

#[test]
fn a_route_over_a_taken_track_is_impossible() {
    let mut instance = one_track(&[(0, Some(0), 100), (20, Some(50), 10)]);
    let run = Visit { next: vec![3], ..instance.trains[1].visits[0].clone() };
    let first = Visit { earliest: Some(0), next: vec![1, 2], ..Visit::default() };
    instance.trains[1].visits = vec![first, run.clone(), Visit { uses: Vec::new(), ..run }, Visit::default()];
    let windows = tightened(&instance, "ac3").windows;
    assert_eq!([windows[1][1].is_some(), windows[1][2].is_some()], [false, true]);
}

#[test]
fn a_group_moves_its_members_into_the_time_that_all_can_cover() {
    let mut instance = one_track(&[(0, None, 60), (500, None, 30), (400, None, 30)]);
    instance.trains.iter_mut().for_each(|train| train.visits[0].uses.clear());
    instance.rules.push(railsat_model::Rule::new(
        None,
        railsat_model::RuleKind::Group(Group { members: vec![vec![run_of(0)], vec![run_of(1), run_of(2)]] }),
    ));
    assert_eq!([earliest(&instance, "2c3", 0), earliest(&instance, "parallel", 0)], [0, 400]);
}

#[test]
fn names_are_read_as_they_are_written() {
    for filters in Filter::ALL.iter().map(|&filter| filter.into()).chain([Filters::NONE, Filters::ALL]) {
        assert_eq!(filters.to_string().parse(), Ok(filters));
    }
    assert_eq!("Edge-Finding, 2-C3OPL,2c3opl".parse::<Filters>().unwrap().to_string(), "2c3opl,edge-finding");
    for wrong in ["", "ac3,", "ac5", "all,ac3"] {
        assert!(wrong.parse::<Filters>().unwrap_err().to_string().contains("ac3, ac4, 2c3"));
    }
}
