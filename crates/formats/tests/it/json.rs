//! What railsat's JSON means, and that writing loses nothing.

use railsat_formats::{parse_allowed, read_train, to_json};
use railsat_model::{Curve, Instance, Objective, Period, Position, RuleKind, Setting, Side, Train, Use};
use railsat_testkit::{Features, Scenario, random_instance};

use crate::common::{best, parse, text_of};

fn with_trains(trains: &str) -> Instance {
    let network = r#""stations": [{"id": "S", "tracks": 2}, {"id": "H", "halt": true}, "U"], "resources": ["a", "b"]"#;
    parse(&format!(r#"{{"railsat": 1, {network}, "trains": [{trains}]}}"#))
}

/// Each visit as "resources>successors".
fn shape(instance: &Instance, train: &Train) -> Vec<String> {
    let names =
        |uses: &[Use]| uses.iter().map(|hold| &*instance.resources[hold.resource].name).collect::<Vec<_>>().join("+");
    train.visits.iter().map(|visit| format!("{}>{:?}", names(&visit.uses), visit.next)).collect()
}

fn shape_of(visits: &str) -> Vec<String> {
    let instance = with_trains(&format!(r#"{{"id": 1, "visits": [{visits}]}}"#));
    shape(&instance, &instance.trains[0])
}

#[test]
fn version_1_still_opens() {
    let instance = parse(&text_of("tests/fixtures/instance-v1.json"));
    let first = &instance.trains[0];
    let routes = [">[1, 2]", "Å/1>[3, 4, 5]", "Å/2>[3, 4, 5]", "a+b>[6]", "b>[6]", "c>[6]", "C/up>[7]", ">[]"];
    assert_eq!(shape(&instance, first), routes);
    assert_eq!((instance.now, instance.settled_cost, first.weight), (Some(28_500), 4, 2));
    assert_eq!(first.earliest_starts(), [28_740, 28_740, 28_740, 28_800, 28_800, 28_800, 28_860, 28_860]);
    assert_eq!((first.visits[3].max_duration, first.visits[4].max_duration), (Some(60), Some(5400)));
    assert_eq!(first.visits[3].uses.iter().map(|hold| hold.release_time).collect::<Vec<_>>(), [10, 5]);
    assert_eq!(first.visits[5].aimed, Some(28_800));
    assert_eq!(first.visits[6].costs, [Curve::linear(28_950), Curve::steps(28_950, [1, 2, 4])]);
    assert_eq!(instance.resources[1].closures, [Period { from: 84_600, until: 88_200 }]);
    let links =
        instance.rules.iter().filter_map(|rule| if let RuleKind::Link(it) = &rule.kind { Some(it) } else { None });
    let links: Vec<_> = links.map(|l| (&l.from.stay.visits[..], l.from.side, l.to.side, l.min, l.max)).collect();
    let expected = [
        (&[1, 2][..], Side::Leave, Side::Enter, Some(-60), Some(7200)),
        (&[6], Side::Enter, Side::Leave, Some(60), Some(1200)),
        (&[6], Side::Enter, Side::Leave, Some(120), None),
        (&[1, 2], Side::Leave, Side::Leave, Some(300), Some(900)),
    ];
    assert_eq!(links, expected);
    let has = |wanted: fn(&RuleKind) -> bool| instance.rules.iter().any(|rule| wanted(&rule.kind));
    assert!(has(|kind| matches!(kind, RuleKind::Separation(rule) if rule.after_b == 180)));
    assert!(has(|kind| matches!(kind, RuleKind::Order(order) if order.resource == Some(0))));
    assert_eq!(parse(&to_json(&instance)), instance);
}

#[test]
fn a_train_leaves_its_last_track_unless_it_stays() {
    assert_eq!(shape_of(r#"{"resource": "a", "earliest": 0}"#), ["a>[1]", ">[]"]);
    assert_eq!(shape_of(r#"{"resource": "a", "earliest": 0, "stays": true}"#), ["a>[]"]);
    assert_eq!(shape_of(r#"{"resource": "a", "earliest": 0}, {"station": "U"}"#), ["a>[1]", ">[]"]);
    let two_ends = r#"{"earliest": 0, "next": [2, 3]}, {"resource": "a", "next": []}, {"station": "U"}"#;
    assert_eq!(shape_of(two_ends), [">[1, 2]", "a>[3]", ">[3]", ">[]"]);
}

#[test]
fn a_stop_takes_any_track_unless_it_says_what_it_holds() {
    assert_eq!(shape_of(r#"{"station": "S", "at": 0}"#), [">[1, 2]", "S/1>[3]", "S/2>[3]", ">[]"]);
    assert_eq!(shape_of(r#"{"station": "S", "at": 0, "track": 2, "resource": "a"}"#), ["a+S/2>[1]", ">[]"]);
    assert_eq!(shape_of(r#"{"station": "S", "at": 0, "resources": []}"#), [">[]"]);
}

#[test]
fn trains_cross_at_a_station_but_not_at_a_halt() {
    let delay_via = |station: &str| {
        let train = |id, from, to| {
            let run = |track| format!(r#"{{"resource": "{track}", "earliest": 0, "duration": 100}}"#);
            format!(r#"{{"id": {id}, "visits": [{}, {{"station": "{station}"}}, {}]}}"#, run(from), run(to))
        };
        best(&with_trains(&format!("{}, {}", train(1, "a", "b"), train(2, "b", "a"))), Objective::Linear).unwrap().0
    };
    assert_eq!(["S", "U", "H"].map(delay_via), [0, 0, 200]);
}

#[test]
fn one_more_train_reads_as_it_would_in_the_file() {
    let train = r#"{"id": "new", "visits": [{"station": "S", "departure": 60}, {"resource": "a"}, {"station": "H"}]}"#;
    let (empty, full) = (with_trains(""), with_trains(train));
    assert_eq!(read_train(train, &empty).as_ref(), Ok(&full.trains[0]));
    assert_eq!(read_train(&train.replace("new", "next"), &full).unwrap().visits, full.trains[0].visits);
    assert!(read_train(train, &full).unwrap_err().cause.contains("already"));
    assert!(read_train(&train.replace("\"a\"", "\"c\""), &empty).unwrap_err().cause.contains("`c`"));
    let invalid = train.replace("\"resource\": \"a\"", "\"resources\": [\"a\", \"a\"]");
    assert!(read_train(&invalid, &empty).unwrap_err().cause.contains("visit 2: it names a resource twice"));
}

#[test]
fn the_manuals_example_reads() {
    let manual = text_of("docs/formats.md");
    let example = manual.split("```json").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(best(&parse(example), Objective::Linear).unwrap().0, 600);
}

/// A random instance with labels of every kind, and with visits that are alternatives in all but small ways.
pub fn decorated(seed: u64) -> Instance {
    let mut rng = fastrand::Rng::with_seed(seed);
    let presets: Vec<_> = Features::PRESETS.into_iter().chain(Features::RAILWAY_PRESETS).collect();
    let mut instance = random_instance(seed, presets[seed as usize % presets.len()].1);
    rng.shuffle(&mut instance.rules);
    instance.dispatcher = rng.bool().then(|| r#"{"plan": [1, 2]}"#.into());
    instance.name = rng.bool().then(|| "a \"title\"\n\\ é\u{0}".into());
    (instance.clock, instance.now, instance.settled_cost) = (rng.bool(), rng.bool().then_some(-5), rng.i64(0..3));
    for station in &mut instance.stations {
        station.km = rng.bool().then(|| rng.f64() * 1e3);
        station.position = rng.bool().then(|| Position { latitude: -90.0 * rng.f64(), longitude: 180.0 * rng.f64() });
        station.headway += rng.i64(0..2);
    }
    for hold in instance.trains.iter_mut().flat_map(|train| &mut train.visits).flat_map(|visit| &mut visit.uses) {
        hold.direction = hold.direction.filter(|_| rng.u8(..10) > 0);
    }
    for (index, resource) in instance.resources.iter_mut().enumerate() {
        if !instance.stations.is_empty() && rng.u8(..4) == 0 {
            resource.name = format!("{}/{}", instance.stations[0].name, index + 10);
        }
    }
    for train in &mut instance.trains {
        let (naming, twins) = (rng.u8(..4), rng.bool());
        for at in 0..train.visits.len() {
            if twins && at > 1 && train.visits[at].next == train.visits[at - 1].next {
                let uses = train.visits[at].uses.clone();
                train.visits[at] = railsat_model::Visit { uses, ..train.visits[at - 1].clone() };
            }
            let visit = &mut train.visits[at];
            let held = visit.uses.first().map_or("", |hold| &instance.resources[hold.resource].name);
            visit.name =
                [None, Some(at.to_string()), Some(format!("{:?}@{held}", visit.next)), None][naming as usize].clone();
            visit.aimed = visit.aimed.map(|aimed| aimed - 50_000 * i64::from(rng.u8(..20) == 0));
            if rng.u8(..10) == 0 {
                visit.next.reverse();
            }
        }
    }
    instance
}

/// Measures, facts and passengers, first as they are stated and then as they are built into the trains.
pub fn with_measures(seed: u64) -> [Instance; 2] {
    let mut stated = Scenario::random(seed, 4, seed as u8 % 16).instance();
    let period = Period { from: 600, until: 1200 };
    _ = match seed % 5 {
        0 => stated.cancel(0, None),
        1 => stated.terminate(0, 1, None),
        2 => stated.start_part_way(1, 1, None),
        _ => stated.work_single_line(0, period).map(drop),
    };
    stated.measures.by_train.insert("T1".into(), parse_allowed("cancel=no,short-turn=90").unwrap());
    (stated.stations[1].turn, stated.stations[2].turn) = (Setting::Yes(240), Setting::No);
    stated.trains[0].visits.iter_mut().for_each(|it| it.passengers = it.station.and(it.aimed).map(|_| 30));
    for rule in &mut stated.rules {
        if let RuleKind::Link(link) = &mut rule.kind {
            link.passengers = Some(10);
        }
    }
    let mut offered = stated.clone();
    offered.offer_measures(None);
    [stated, offered]
}

#[test]
fn measures_and_their_branches_are_written_and_read_back() {
    for instance in (0..160).flat_map(with_measures) {
        assert_eq!(parse(&to_json(&instance)), instance);
    }
}

#[test]
fn writing_then_reading_gives_an_equal_instance() {
    let (mut tried, mut folded) = (0, 0);
    for instance in (0..3000).map(decorated).filter(|instance| instance.validate().is_ok()) {
        let text = to_json(&instance);
        assert!(parse(&text) == instance, "{text}\n{instance:?}");
        tried += 1;
        folded += usize::from(text.contains("\"choice\""));
    }
    assert!(tried > 2000 && folded > 50, "{tried} {folded}");
    assert_eq!(parse(&to_json(&Instance::default())), Instance::default());
}

#[test]
fn written_files_keep_the_shorthands() {
    let instance = parse(&text_of("instances/rerouting.json"));
    let text = to_json(&instance);
    assert_eq!(parse(&text), instance);
    assert!(text.contains("\n      {\"station\": \"Alderton\", \"earliest\": \"08:04\"},\n"), "{text}");
    assert!(!text.contains("{}") && text.lines().count() < 70, "{text}");
}

#[test]
fn the_shipped_rules_can_be_kept_at_a_price() {
    let instance = parse(&text_of("instances/timetable-rules.json"));
    let freer = Instance {
        rules: instance.rules.iter().filter(|rule| rule.kind.word() != "link").cloned().collect(),
        ..instance.clone()
    };
    assert!(best(&freer, Objective::Linear).unwrap().0 < best(&instance, Objective::Linear).unwrap().0);
}

#[test]
fn a_stations_tracks_are_known_again_after_reading() {
    let tracks = |instance: &Instance, station: &str| {
        let text = format!(r#"{{"id": "new", "visits": [{{"station": "{station}", "at": 0}}]}}"#);
        let visits = read_train(&text, instance).unwrap().visits;
        visits
            .iter()
            .flat_map(|v| &v.uses)
            .map(|hold| instance.resources[hold.resource].name.clone())
            .collect::<Vec<_>>()
    };
    let rules = parse(&text_of("instances/timetable-rules.json"));
    assert_eq!(tracks(&rules, "Birchby"), ["Birchby/1", "Birchby/2", "Birchby/3"]);
    let mut other = parse(&text_of("instances/rerouting.json"));
    assert_eq!(tracks(&other, "Coldwick"), ["Coldwick/main", "Coldwick/loop"]);
    other.stations[1].name = "renamed".into();
    assert_eq!(tracks(&other, "renamed"), ["Birchby/1", "Birchby/2"]);
    let line = parse(&text_of("instances/two-trains.json").replace("Alderton-Birchby", "Alderton/Birchby"));
    assert!(tracks(&line, "Alderton").is_empty());
}
