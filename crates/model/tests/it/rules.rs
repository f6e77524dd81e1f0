//! The checker on the rules between trains.

use railsat_model::{
    Group, Instance, Link, Measure, Objective, Order, Price, Requirement, Rule, RuleKind, Separation, Side, Station,
    Stay, Train, Visit,
};

use crate::build::{at, broken, event, on, stay, trains};

#[test]
fn a_link_bounds_the_time_between_two_events() {
    let mut instance = trains(&[&[0], &[1]]);
    let (from, to) = (event(0, 0, Side::Leave), event(1, 0, Side::Enter));
    instance.rules.push(Rule::new(None, RuleKind::Link(Link::new(from, to, Some(-2), Some(5)))));
    assert_eq!([7, 8, 15, 16].map(|time| broken(&instance, &at(&[&[0, 10], &[time, 30]]))), ["link", "", "", "link"]);
}

#[test]
fn a_rule_binds_only_the_visits_made() {
    let mut instance = trains(&[&[0, 1], &[2]]);
    instance.trains[0].visits[0].next = vec![1, 2];
    let (from, to) = (event(0, 1, Side::Enter), event(1, 0, Side::Enter));
    instance.rules.push(Rule::new(None, RuleKind::Link(Link::new(from, to, Some(100), None))));
    let mut schedule = at(&[&[0, 10, 20], &[0, 10]]);
    assert_eq!(broken(&instance, &schedule), "link");
    schedule.trains[0].remove(1);
    assert_eq!(broken(&instance, &schedule), "");
}

#[test]
fn a_separation_has_a_gap_on_either_side() {
    let mut instance = trains(&[&[0], &[1]]);
    let (a, b) = (event(0, 0, Side::Enter), event(1, 0, Side::Enter));
    instance.rules.push(Rule::new(None, RuleKind::Separation(Separation { a, b, after_a: 5, after_b: 3 })));
    let verdicts = [7, 8, 14, 15].map(|time| broken(&instance, &at(&[&[10, 30], &[time, 30]])));
    assert_eq!(verdicts, ["", "separation", "separation", ""]);
}

#[test]
fn reception_and_expedition_times_part_opposing_trains_only() {
    let line = |second: [usize; 3]| {
        let train = |name: &str, stops: [usize; 3]| {
            Train::chain(name, stops.map(|station| Visit { station: Some(station), ..on(&[]) }).into())
        };
        let mut stations: Vec<_> =
            ["A", "B", "C"].map(|name| Station { name: name.into(), ..Station::default() }).into();
        (stations[1].reception, stations[1].expedition) = (10, 5);
        Instance { stations, trains: vec![train("0", [0, 1, 2]), train("1", second)], ..Instance::default() }
    };
    let verdict = |second, arrival, departure| broken(&line(second), &at(&[&[0, 100, departure], &[0, arrival, 200]]));
    assert_eq!(verdict([2, 1, 0], 110, 115), "");
    assert_eq!(verdict([2, 1, 0], 109, 115), "separation");
    assert_eq!(verdict([2, 1, 0], 110, 114), "separation");
    assert_eq!(verdict([0, 1, 2], 101, 102), "");
}

#[test]
fn the_members_of_a_group_cover_the_same_seconds() {
    let mut instance = trains(&[&[0], &[1], &[2]]);
    instance.rules.push(Rule::new(
        None,
        RuleKind::Group(Group { members: vec![vec![stay(0, 0)], vec![stay(1, 0), stay(2, 0)]] }),
    ));
    let verdicts =
        [[5, 10], [3, 10], [6, 10], [5, 9], [5, 11]].map(|last| broken(&instance, &at(&[&[0, 10], &[0, 5], &last])));
    assert_eq!(verdicts, ["", "", "group", "group", "group"]);
}

#[test]
fn an_order_holds_on_one_resource_or_on_all() {
    let second_leads_on_b = at(&[&[0, 10, 20, 30], &[0, 5, 15, 20]]);
    let verdict = |first, second, resource| {
        let rules = vec![RuleKind::Order(Order { first, second, resource }).into()];
        broken(&Instance { rules, ..trains(&[&[0, 2, 1], &[1, 3, 0]]) }, &second_leads_on_b)
    };
    assert_eq!([verdict(0, 1, Some(0)), verdict(1, 0, Some(1)), verdict(0, 1, Some(2))], ["", "", ""]);
    assert_eq!([verdict(0, 1, Some(1)), verdict(1, 0, Some(0)), verdict(0, 1, None)], ["order", "order", "order"]);
}

#[test]
fn a_link_with_a_price_may_be_broken_at_that_price() {
    let mut instance = trains(&[&[0], &[1]]);
    (instance.trains[1].weight, instance.trains[1].visits[1].aimed) = (2, Some(30));
    let link = Link::new(event(0, 0, Side::Leave), event(1, 0, Side::Enter), Some(5), None);
    let price = Some(Price::Delay { at: Stay { train: 1, visits: vec![0, 1] }, seconds: 600, passengers: None });
    instance.rules.push(Rule { name: None, price, kind: RuleKind::Link(link) });
    for (departure, cost) in [(15, 0), (14, 1200)] {
        let schedule = at(&[&[0, 0], &[departure - 10, 30]]);
        assert_eq!(broken(&instance, &schedule), "");
        assert_eq!(schedule.cost(&instance, Objective::Linear, Measure::Final), cost);
    }
}

#[test]
fn a_requirement_ties_one_route_to_another() {
    let mut instance = trains(&[&[0, 1], &[2, 3]]);
    instance.trains.iter_mut().for_each(|train| train.visits[0].next = vec![1, 2]);
    instance.rules.push(RuleKind::Requirement(Requirement { when: stay(0, 1), one_of: vec![stay(1, 1)] }).into());
    let mut schedule = at(&[&[0, 10, 20], &[0, 10, 20]]);
    assert_eq!(broken(&instance, &schedule), "");
    schedule.trains[1].remove(1);
    assert_eq!(broken(&instance, &schedule), "requirement");
    schedule.trains[0].remove(1);
    assert_eq!(broken(&instance, &schedule), "");
}

#[test]
fn a_turning_unit_holds_its_platform_until_it_has_left() {
    let mut instance = trains(&[&[0], &[0, 1]]);
    instance.stations.push(Station { tracks: vec![0], ..Station::new("End") });
    for train in &mut instance.trains {
        (train.visits[0].station, train.visits[0].uses[0].release_time) = (Some(0), 60);
    }
    instance.keep_platform(None, stay(0, 0), stay(1, 0)).unwrap();
    let freed_at = |time, rank| {
        let mut schedule = at(&[&[0, time], &[5, 20, 30]]);
        schedule.trains[0][1].rank = rank;
        broken(&instance, &schedule)
    };
    assert_eq!([freed_at(19, 1), freed_at(20, 0), freed_at(20, 1), freed_at(21, 0)], ["platform", "platform", "", ""]);
}
