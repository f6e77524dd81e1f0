//! The checker on the rules between trains.

use railsat_model::{Group, Instance, Link, Order, Separation, Side, Station, Train, Visit};

use crate::build::{at, broken, event, on, stay, trains};

#[test]
fn a_link_bounds_the_time_between_two_events() {
    let mut instance = trains(&[&[0], &[1]]);
    let (from, to) = (event(0, 0, Side::Leave), event(1, 0, Side::Enter));
    instance.links.push(Link { name: None, from, to, min: Some(-2), max: Some(5) });
    assert_eq!([7, 8, 15, 16].map(|time| broken(&instance, &at(&[&[0, 10], &[time, 30]]))), ["link", "", "", "link"]);
}

#[test]
fn a_rule_binds_only_the_visits_made() {
    let mut instance = trains(&[&[0, 1], &[2]]);
    instance.trains[0].visits[0].next = vec![1, 2];
    let (from, to) = (event(0, 1, Side::Enter), event(1, 0, Side::Enter));
    instance.links.push(Link { name: None, from, to, min: Some(100), max: None });
    let mut schedule = at(&[&[0, 10, 20], &[0, 10]]);
    assert_eq!(broken(&instance, &schedule), "link");
    schedule.trains[0].remove(1);
    assert_eq!(broken(&instance, &schedule), "");
}

#[test]
fn a_separation_has_a_gap_on_either_side() {
    let mut instance = trains(&[&[0], &[1]]);
    let (a, b) = (event(0, 0, Side::Enter), event(1, 0, Side::Enter));
    instance.separations.push(Separation { name: None, a, b, after_a: 5, after_b: 3 });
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
    instance.groups.push(Group { name: None, members: vec![vec![stay(0, 0)], vec![stay(1, 0), stay(2, 0)]] });
    let verdicts =
        [[5, 10], [3, 10], [6, 10], [5, 9], [5, 11]].map(|last| broken(&instance, &at(&[&[0, 10], &[0, 5], &last])));
    assert_eq!(verdicts, ["", "", "group", "group", "group"]);
}

#[test]
fn an_order_holds_on_one_resource_or_on_all() {
    let second_leads_on_b = at(&[&[0, 10, 20, 30], &[0, 5, 15, 20]]);
    let verdict = |first, second, resource| {
        let orders = vec![Order { first, second, resource }];
        broken(&Instance { orders, ..trains(&[&[0, 2, 1], &[1, 3, 0]]) }, &second_leads_on_b)
    };
    assert_eq!([verdict(0, 1, Some(0)), verdict(1, 0, Some(1)), verdict(0, 1, Some(2))], ["", "", ""]);
    assert_eq!([verdict(0, 1, Some(1)), verdict(1, 0, Some(0)), verdict(0, 1, None)], ["order", "order", "order"]);
}
