//! Each fault of an instance is found, and placed.

use railsat_model::{
    Curve, Group, Instance, Link, Location, MAX_COST, MAX_TIME, Order, Period, Piece, Resource, RuleKind, Separation,
    Side, Station, Stay, Time, Train, Visit,
};

use crate::build::{event, stay, trains};

type Damage<T> = (fn(&mut T), &'static str);

fn good() -> Instance {
    let (a, b) = (event(0, 0, Side::Enter), event(1, 0, Side::Leave));
    Instance {
        stations: ["A", "B"].map(|name| Station { name: name.into(), ..Station::default() }).into(),
        conflicts: vec![(0, 1)],
        rules: [
            RuleKind::Link(Link::new(a.clone(), b.clone(), Some(0), None)),
            RuleKind::Separation(Separation { a, b, after_a: 1, after_b: 1 }),
            RuleKind::Group(Group { members: vec![vec![stay(0, 0)], vec![stay(1, 0)]] }),
            RuleKind::Order(Order { first: 0, second: 1, resource: None }),
        ]
        .map(Into::into)
        .into(),
        ..trains(&[&[0, 1], &[2]])
    }
}

#[track_caller]
fn assert_found<T>(location: Location, part: fn(&mut Instance) -> &mut T, cases: &[Damage<T>]) {
    assert_eq!(good().validate(), Ok(()));
    for (damage, cause) in cases {
        let mut instance = good();
        damage(part(&mut instance));
        let invalid = instance.validate().expect_err(cause);
        assert!(invalid.location == location && invalid.message.contains(cause), "{cause}: {invalid:?}");
    }
}

#[test]
fn the_network() {
    assert_found::<Instance>(
        Location::Instance,
        |all| all,
        &[(|all| all.now = Some(Time::MIN), "beyond"), (|all| all.settled_cost = -1, "settled cost")],
    );
    assert_found::<Station>(
        Location::Station(1),
        |all| &mut all.stations[1],
        &[
            (|station| station.name = "A".into(), "used twice"),
            (|station| station.km = Some(f64::NAN), "finite"),
            (|station| station.reception = -1, "negative"),
            (|station| station.expedition = MAX_TIME + 1, "beyond"),
        ],
    );
    assert_found::<Resource>(
        Location::Resource(1),
        |all| &mut all.resources[1],
        &[
            (|resource| resource.name = "a".into(), "used twice"),
            (|resource| resource.closures.push(Period { from: 5, until: 5 }), "end after"),
            (|resource| resource.closures.push(Period { from: 5, until: Time::MAX }), "beyond"),
        ],
    );
    assert_found::<(usize, usize)>(
        Location::Conflict(0),
        |all| &mut all.conflicts[0],
        &[(|pair| pair.1 = 4, "no such resource"), (|pair| pair.1 = 0, "different")],
    );
}

#[test]
fn trains_and_their_graphs() {
    assert_found::<Train>(
        Location::Train(1),
        |all| &mut all.trains[1],
        &[
            (|train| train.name = "0".into(), "used twice"),
            (|train| train.visits.clear(), "no visits"),
            (|train| train.weight = -1, "weight"),
            (|train| train.weight = MAX_COST + 1, "weight"),
        ],
    );
    assert_found::<Vec<Visit>>(
        Location::Visit { train: 0, visit: 2 },
        |all| &mut all.trains[0].visits,
        &[(|visits| visits[1].next.clear(), "no visit leads to it")],
    );
    assert_found::<Vec<Visit>>(
        Location::Visit { train: 0, visit: 1 },
        |all| &mut all.trains[0].visits,
        &[
            (|visits| visits[0].next = vec![2], "no visit leads"),
            (|visits| visits[1].next = vec![1], "later"),
            (|visits| visits[1].next = vec![3], "later"),
            (|visits| visits[1].next = vec![2, 2], "twice"),
            (|visits| visits.iter_mut().for_each(|visit| visit.name = Some("x".into())), "used twice"),
            (|visits| visits.iter_mut().for_each(|visit| visit.min_duration = MAX_TIME), "add up"),
        ],
    );
    assert_found::<Visit>(
        Location::Visit { train: 0, visit: 2 },
        |all| &mut all.trains[0].visits[2],
        &[(|last| last.max_duration = Some(5), "never ends")],
    );
}

fn cost(visit: &mut Visit, pieces: &[Piece]) {
    visit.costs.push(Curve { pieces: pieces.to_vec() });
}

#[test]
fn visits_and_their_costs() {
    assert_found::<Visit>(
        Location::Visit { train: 0, visit: 0 },
        |all| &mut all.trains[0].visits[0],
        &[
            (|visit| visit.earliest = None, "needs an earliest"),
            (|visit| visit.earliest = Some(Time::MIN), "beyond"),
            (|visit| visit.latest = Some(MAX_TIME + 1), "beyond"),
            (|visit| visit.aimed = Some(Time::MAX), "beyond"),
            (|visit| visit.min_duration = -1, "negative"),
            (|visit| visit.min_duration = Time::MAX, "beyond"),
            (|visit| (visit.min_duration, visit.max_duration) = (2, Some(1)), "too short"),
            (|visit| visit.station = Some(2), "no such station"),
            (|visit| visit.uses[0].resource = 4, "no such resource"),
            (|visit| visit.uses.push(visit.uses[0]), "twice"),
            (|visit| visit.uses[0].release_time = -1, "negative"),
            (|visit| cost(visit, &[Piece::line(Time::MIN, 0, 1)]), "beyond"),
            (|visit| cost(visit, &[Piece::line(0, 0, -1)]), "negative"),
            (|visit| cost(visit, &[Piece::line(0, MAX_COST + 1, 0)]), "too large"),
            (|visit| cost(visit, &[Piece { per: 0, ..Piece::line(0, 0, 1) }]), "period"),
            (|visit| cost(visit, &[Piece::line(5, 0, 0), Piece::line(5, 1, 0)]), "increasing"),
            (|visit| cost(visit, &[Piece::line(0, 0, 1), Piece::line(5, 3, 0)]), "fall"),
        ],
    );
}

#[test]
fn rules() {
    assert_found::<Link>(
        Location::Rule(0),
        |all| match &mut all.rules[0].kind {
            RuleKind::Link(rule) => rule,
            _ => unreachable!(),
        },
        &[
            (|link| link.min = None, "minimum or a maximum"),
            (|link| link.max = Some(Time::MAX), "beyond"),
            (|link| link.from.stay.train = 2, "no such train"),
            (|link| link.from.stay.visits.clear(), "no visit"),
            (|link| link.to.stay.visits = vec![2], "no such visit"),
            (|link| link.to.stay.visits = vec![1], "never leaves"),
            (|link| link.from.stay.visits = vec![0, 1], "two of the visits"),
            (|link| link.from.stay.visits = vec![0, 0], "two of the visits"),
        ],
    );
    assert_found::<Separation>(
        Location::Rule(1),
        |all| match &mut all.rules[1].kind {
            RuleKind::Separation(rule) => rule,
            _ => unreachable!(),
        },
        &[(|rule| rule.after_b = -1, "negative"), (|rule| rule.b.stay.train = 2, "no such train")],
    );
    assert_found::<Vec<Vec<Stay>>>(
        Location::Rule(2),
        |all| match &mut all.rules[2].kind {
            RuleKind::Group(rule) => &mut rule.members,
            _ => unreachable!(),
        },
        &[
            (|members| members.truncate(1), "two members"),
            (|members| members[1].clear(), "empty"),
            (|members| members[1] = vec![stay(1, 1)], "never leaves"),
        ],
    );
    assert_found::<Order>(
        Location::Rule(3),
        |all| match &mut all.rules[3].kind {
            RuleKind::Order(rule) => rule,
            _ => unreachable!(),
        },
        &[
            (|order| order.second = 2, "no such train"),
            (|order| order.second = 0, "different"),
            (|order| order.resource = Some(4), "no such resource"),
        ],
    );
}
