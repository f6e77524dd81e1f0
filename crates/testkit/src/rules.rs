//! Random rules between trains.

use railsat_model::{Event, Group, Instance, Link, Order, Period, Rule, RuleKind, Separation, Side, Stay, Time};

use crate::{Features, dice::Dice};

pub(crate) fn add(instance: &mut Instance, f: Features, origin: Time, dice: &mut Dice) {
    let (trains, resources) = (instance.trains.len(), instance.resources.len());
    let some = |on: bool, dice: &mut Dice| 0..if on { dice.rng.usize(1..=2) } else { 0 };
    if f.own_costs && dice.percent(20) {
        instance.settled_cost = dice.rng.i64(1..=9);
    }
    for _ in some(f.conflicts && resources > 1, dice) {
        instance.conflicts.push(dice.pair(resources));
    }
    for _ in some(f.closures, dice) {
        let from = origin + dice.time(0..=8);
        instance.resources[dice.below(resources)].closures.push(Period { from, until: from + dice.time(1..=4) });
    }
    for _ in some(f.links, dice) {
        let [from, to] = events(instance, dice);
        let least = dice.time(-3..=3);
        let most = least + if dice.percent(25) { 0 } else { dice.time(0..=5) };
        let (min, max) = [(Some(least), None), (None, Some(most)), (Some(least), Some(most))][dice.below(3)];
        instance.rules.push(Rule::new(None, RuleKind::Link(Link::new(from, to, min, max))));
    }
    for _ in some(f.separations, dice) {
        if dice.rng.bool() {
            let [a, b] = events(instance, dice);
            let (after_a, after_b) = (dice.time(0..=4), dice.time(0..=4));
            instance.rules.push(Rule::new(None, RuleKind::Separation(Separation { a, b, after_a, after_b })));
        } else {
            let station = dice.below(instance.stations.len());
            instance.stations[station].reception = dice.time(0..=2);
            instance.stations[station].expedition = dice.time(0..=2);
        }
    }
    if f.groups {
        let first = dice.below(trains);
        let count = 2 + usize::from(trains > 2 && dice.percent(20));
        let mut member = |index: usize| {
            let mut stays = vec![stay(instance, (first + index) % trains, Side::Leave, dice)];
            if dice.percent(35) {
                stays.push(stay(instance, dice.below(trains), Side::Leave, dice));
            }
            stays
        };
        let members = (0..count).map(&mut member).collect();
        instance.rules.push(Rule::new(None, RuleKind::Group(Group { members })));
    }
    for _ in some(f.orders, dice) {
        let (first, second) = dice.pair(trains);
        instance.rules.push(
            RuleKind::Order(Order { first, second, resource: dice.percent(70).then(|| dice.below(resources)) }).into(),
        );
    }
}

/// Two events, mostly of different trains.
fn events(instance: &Instance, dice: &mut Dice) -> [Event; 2] {
    let (a, b) = dice.pair(instance.trains.len());
    [a, if dice.percent(10) { a } else { b }].map(|train| {
        let side = if dice.rng.bool() { Side::Enter } else { Side::Leave };
        Event { stay: stay(instance, train, side, dice), side }
    })
}

fn stay(instance: &Instance, train: usize, side: Side, dice: &mut Dice) -> Stay {
    let all = &instance.trains[train].visits;
    let visit = dice.below(all.len() - usize::from(side == Side::Leave));
    // No path makes two visits that have the same successors.
    let alike = (0..all.len()).filter(|&other| all[other].next == all[visit].next);
    Stay { train, visits: if dice.percent(70) { alike.collect() } else { vec![visit] } }
}
