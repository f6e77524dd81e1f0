//! Random rules between trains.

use railsat_model::{
    Event, Group, Instance, Link, Order, Period, Price, Purpose, Requirement, Rule, RuleKind, Separation, Side, Stay,
    Time,
};

use crate::{Features, demands::paths, dice::Dice};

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
    for _ in some(f.requirements, dice) {
        let rule = requirement(instance, dice);
        instance.rules.extend(rule);
    }
    for _ in some(f.prices, dice) {
        instance.rules.push(priced_link(instance, f, dice));
    }
}

/// A requirement between visits that trains can avoid, if there are any.
fn requirement(instance: &Instance, dice: &mut Dice) -> Option<Rule> {
    let mut optional = Vec::new();
    for (index, train) in instance.trains.iter().enumerate() {
        let paths = paths(train, 0);
        let avoidable = (0..train.visits.len()).filter(|visit| paths.iter().any(|path| !path.contains(visit)));
        optional.extend(avoidable.map(|visit| Stay::of(index, visit)));
    }
    dice.rng.shuffle(&mut optional);
    let when = if dice.percent(35) { Stay::of(dice.below(instance.trains.len()), 0) } else { optional.pop()? };
    optional.truncate(dice.one_of(&[usize::from(when.visits == [0]), 1, 1, 2]));
    Some(RuleKind::Requirement(Requirement { when, one_of: optional }).into())
}

/// A link that trains running alone would just break, at a price near that of keeping it.
fn priced_link(instance: &Instance, f: Features, dice: &mut Dice) -> Rule {
    let [from, to] = events(instance, dice);
    let alone = |event: &Event| {
        let (train, visit) = (&instance.trains[event.stay.train], event.stay.visits[0]);
        train.earliest_starts()[visit] + if event.side == Side::Leave { train.visits[visit].min_duration } else { 0 }
    };
    let (apart, off) = (alone(&to) - alone(&from), dice.time(-1..=4));
    let (min, max) = match dice.below(10) {
        0..7 => (Some(apart + off), None),
        7..9 => (None, Some(apart - off)),
        _ => (Some(apart + off), Some(apart + off + dice.time(0..=2))),
    };
    let price = match dice.below(10) {
        0..2 => Price::Fixed(dice.rng.i64(0..=3)),
        2..5 => Price::Fixed(dice.rng.i64(1..=4 * f.unit)),
        _ => {
            let visits = paths(&instance.trains[to.stay.train], 0).swap_remove(0);
            Price::Delay { passengers: None, at: Stay { train: to.stay.train, visits }, seconds: dice.time(0..=4) }
        }
    };
    let link = Link { purpose: Purpose::Connection, ..Link::new(from, to, min, max) };
    Rule { name: None, price: Some(price), kind: RuleKind::Link(link) }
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
    let possible: Vec<usize> = (0..all.len()).filter(|&at| side == Side::Enter || !all[at].next.is_empty()).collect();
    let visit = dice.one_of(&possible);
    // No path makes two visits that have the same successors.
    let alike = (0..all.len()).filter(|&other| all[other].next == all[visit].next);
    Stay { train, visits: if dice.percent(70) { alike.collect() } else { vec![visit] } }
}
