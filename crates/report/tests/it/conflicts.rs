use railsat_model::{
    Group, Instance, Link, Measure, Objective, Order, Period, Resource, Rule, RuleKind, Side, Time, Train, Visit,
};
use railsat_report::{ConflictKind, conflicts, conflicts_summary};
use railsat_testkit::{Features, optimum, random_instance};

use crate::lines::{EIGHT, event, line, train, uses, with_trains};

fn found(instance: &Instance) -> Vec<(ConflictKind, Time, Option<Time>)> {
    assert_eq!(instance.validate(), Ok(()));
    conflicts(instance).iter().map(|conflict| (conflict.kind, conflict.from - EIGHT, conflict.seconds)).collect()
}

#[test]
fn a_conflict_has_place_time_duration_and_trains() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 1, 500, 0)]);
    instance.resources[0].closures.push(Period { from: EIGHT + 240, until: EIGHT + 900 });
    let expected = "\
2 conflicts if nobody acts:
  from      for         where  what
  08:04     1 min       on AB  train 1 needs AB, which is closed
  08:08:20  1 min 40 s  on BC  trains 1 and 2 both need BC
";
    assert_eq!(conflicts_summary(&instance, &conflicts(&instance)), expected);
}

/// Trains that stand at station A for the given periods, on any of its tracks.
fn station(tracks: usize, stays: &[(Time, Time)]) -> Instance {
    let train = |(index, &(from, until)): (usize, &(Time, Time))| {
        let mut visits = vec![Visit { earliest: Some(EIGHT + from), next: (1..=tracks).collect(), ..Visit::default() }];
        let stay = Visit { station: Some(0), min_duration: until - from, next: vec![tracks + 1], ..Visit::default() };
        visits.extend((0..tracks).map(|track| Visit { uses: uses(track), ..stay.clone() }));
        visits.push(Visit::default());
        Train { name: index.to_string(), weight: 1, visits }
    };
    let resources = (0..tracks).map(|track| Resource::new(format!("A{track}"))).collect();
    Instance { resources, trains: stays.iter().enumerate().map(train).collect(), ..line(1) }
}

#[test]
fn a_station_conflicts_only_when_it_has_more_trains_than_tracks() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let tracks = rng.usize(1..4);
        let stays: Vec<_> = (0..6).map(|_| rng.i64(0..20)).map(|from| (from, from + 1 + from * 7 % 6)).collect();
        let most = (0..30).map(|t| stays.iter().filter(|stay| (stay.0..stay.1).contains(&t)).count()).max().unwrap();
        let found = conflicts(&station(tracks, &stays));
        assert_eq!(found.is_empty(), most <= tracks, "{tracks} tracks, {stays:?}");
        assert!(found.iter().all(|conflict| conflict.place == "at A"));
    }
}

#[test]
fn a_train_with_a_choice_leaves_free_the_only_track_that_suits_another() {
    let mut instance = station(2, &[(0, 100), (50, 60)]);
    instance.trains[1].visits[2].min_duration += 30;
    assert_eq!(found(&instance), []);
}

#[test]
fn trains_cross_in_one_second_only_where_there_is_room() {
    let mut instance = with_trains(3, [train("1", 0, 2, 0, 0), train("2", 2, 0, 0, 0)]);
    assert_eq!(found(&instance), []);
    instance.resources.extend(["B1", "B2"].map(Resource::new));
    instance.trains.iter_mut().for_each(|train| train.visits[2].uses = uses(2));
    assert_eq!(found(&instance), [(ConflictKind::Swap, 300, Some(0))]);
    instance.trains[1].visits[2].uses = uses(3);
    assert_eq!(found(&instance), []);
}

#[test]
fn broken_rules_are_conflicts() {
    let plain = with_trains(3, [train("1", 0, 1, 0, 0), train("2", 1, 2, 100, 0), train("3", 2, 0, 400, 0)]);
    assert_eq!(found(&plain), []);

    let mut linked = plain.clone();
    let (from, to) = (event(0, 2, Side::Enter), event(1, 0, Side::Leave));
    linked.rules.push(Rule::new(None, RuleKind::Link(Link::new(from, to, Some(60), None))));
    assert_eq!(found(&linked), [(ConflictKind::Link, 100, Some(260))]);

    let mut apart = plain.clone();
    apart.stations[2].expedition = 30;
    assert_eq!(found(&apart), [(ConflictKind::Separation, 400, Some(30))]);

    let mut grouped = plain.clone();
    grouped.rules.push(Rule::new(
        None,
        RuleKind::Group(Group { members: [0, 1].map(|t| vec![event(t, 1, Side::Enter).stay]).into() }),
    ));
    assert_eq!(found(&grouped), [(ConflictKind::Group, 0, Some(100))]);

    let mut ordered = plain;
    ordered.rules.push(RuleKind::Order(Order { first: 2, second: 0, resource: None }).into());
    assert_eq!(found(&ordered), [(ConflictKind::Order, 0, Some(700))]);
}

/// For chains, the plan is free of conflicts exactly if no visit need start later than its earliest time.
#[test]
fn no_conflicts_means_that_nobody_need_wait() {
    let mut outcomes = [0; 2];
    for features in [Features::LINE, Features::BLOCKING, Features::RULES] {
        for seed in 0..600 {
            let features = Features { trains: 3, windows: false, max_durations: false, weights: false, ..features };
            let instance = random_instance(seed, features);
            let best = optimum(&instance, Objective::Linear, Measure::Everywhere, None);
            let undisturbed = best.is_some_and(|(cost, ..)| cost == instance.settled_cost);
            let found = conflicts(&instance);
            assert_eq!(found.is_empty(), undisturbed, "{seed} {features:?}: {found:#?}");
            outcomes[usize::from(undisturbed)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
