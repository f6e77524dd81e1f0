//! Sections, units, prices and the rest of version 2, and how the versions get on with each other.

use railsat_formats::{
    Format,
    generate::{Options, generate},
    read_train, to_json, write,
};
use railsat_model::{Direction, Instance, Objective, Price, Purpose, RuleKind, Train};
use serde_json::Value;

use crate::common::{assert_refused, best, parse, text_of};

/// Each hold as "resource direction release".
fn holds(instance: &Instance, train: &Train) -> Vec<String> {
    let arrow = |direction| if direction == Direction::Forward { ">" } else { "<" };
    let uses = train.visits.iter().flat_map(|visit| &visit.uses);
    uses.map(|it| {
        format!("{} {}{}", instance.resources[it.resource].name, it.direction.map_or("", arrow), it.release_time)
    })
    .collect()
}

fn purposes(instance: &Instance) -> Vec<Purpose> {
    let purpose = |kind: &RuleKind| if let RuleKind::Link(link) = kind { Some(link.purpose) } else { None };
    instance.rules.iter().filter_map(|rule| purpose(&rule.kind)).collect()
}

fn on_line(trains: &str, rules: &str) -> String {
    let network = r#""stations": ["A", "B"], "resources": ["a", "b"], "sections": [{"between": ["A", "B"]}]"#;
    format!(r#"{{"railsat": 2, {network}, "trains": [{trains}]{rules}}}"#)
}

#[test]
fn version_2_opens() {
    let instance = parse(&text_of("tests/fixtures/instance-v2.json"));
    let [out, back, feeder] = [0, 1, 2].map(|train| holds(&instance, &instance.trains[train]));
    assert_eq!(out, ["A/1 30", "A/2 30", "A>B >45", "A-B >45", "branch >0", "C north 0", "C south 0"]);
    assert_eq!(back, ["branch <0", "A>B <45", "A/1 30", "A/2 30"], "its unit holds the track at C");
    assert_eq!(feeder, ["A/1 30", "A/2 30", "A-B 45"]);
    assert_eq!((instance.sections[0].following, instance.trains[1].last_visits().count()), (Some(120), 2));
    assert_eq!(instance.resources.iter().filter(|track| !track.closures.is_empty()).count(), 3);
    assert_eq!(purposes(&instance), [Purpose::Other, Purpose::Connection, Purpose::Turnaround]);
    assert_eq!(instance.rules[0].price, Some(Price::Fixed(7)));
    assert!(matches!(&instance.rules[1].price, Some(Price::Delay { at, seconds: 1800, .. }) if at.visits == [4, 5, 6]));
    assert_eq!(instance.find_train("t1"), Ok(0));
    let text = to_json(&instance);
    assert!(text.contains("\"railsat\": 2,") && text.contains(r#"{"section": ["C", "B"], "earliest""#), "{text}");
    assert_eq!(parse(&text), instance);
}

#[test]
fn a_state_of_version_1_gets_its_station_tracks_back() {
    let state = parse(&text_of("tests/fixtures/state-v1.json"));
    let added = |state: &Instance, station: &str| {
        let train = format!(r#"{{"id": "X", "visits": [{{"station": "{station}", "at": "09:00"}}]}}"#);
        holds(state, &read_train(&train, state).unwrap())
    };
    assert_eq!(added(&state, "Pinewell"), ["Pinewell track 1 60", "Pinewell track 2 60"]);
    assert!(added(&state, "Oakby").is_empty());
    let mut unlimited = state.clone();
    unlimited.stations.iter_mut().for_each(|station| station.tracks.clear());
    assert_eq!([&state, &unlimited].map(|it| parse(&to_json(it))), [state, unlimited]);
}

#[test]
fn what_one_train_holds_at_a_station_is_no_track_of_it() {
    for name in ["crane", "B/1", "B track 2"] {
        let stop = format!(r#"{{"id": "a", "visits": [{{"station": "B", "resource": "{name}", "at": 0}}]}}"#);
        let instance =
            parse(&format!(r#"{{"railsat": 1, "stations": ["B"], "resources": ["{name}"], "trains": [{stop}]}}"#));
        let added = read_train(r#"{"id": "b", "visits": [{"station": "B", "at": 0, "duration": 60}]}"#, &instance);
        assert!(holds(&instance, &added.unwrap()).is_empty(), "{name}");
    }
}

fn drop_comments(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_comments),
        Value::Object(members) => {
            members.remove("comment");
            members.values_mut().for_each(drop_comments);
        }
        _ => {}
    }
}

/// A reader of version 1 passes over comments, and must still get the same problem.
#[test]
fn version_1_is_written_wherever_it_holds_the_problem() {
    let sheet = parse(&text_of("instances/timetable.csv"));
    let named = [sheet, parse(&text_of("tests/fixtures/snapshot.xml")), generate(&Options::default()).unwrap()];
    assert!(
        named.iter().all(|instance| !instance.sections.is_empty() && to_json(instance).contains("\"railsat\": 1,"))
    );
    let random = (0..600).map(crate::json::decorated).filter(|instance| instance.validate().is_ok());
    let mut with_sections = 0;
    for mut instance in named.into_iter().chain(random) {
        let text = to_json(&instance);
        assert!(parse(&text) == instance, "{text}");
        let mut file: Value = serde_json::from_str(&text).unwrap();
        if file["railsat"] == 1 {
            drop_comments(&mut file);
            let older = parse(&file.to_string());
            let visits = instance.trains.iter_mut().flat_map(|train| &mut train.visits);
            visits.flat_map(|visit| &mut visit.uses).for_each(|hold| hold.direction = None);
            assert!(older.sections.is_empty() && older.rules.len() == instance.rules.len(), "{text}");
            assert!((&older.trains, &older.resources) == (&instance.trains, &instance.resources), "{text}");
            with_sections += usize::from(!instance.sections.is_empty());
        }
    }
    assert!(with_sections > 30, "{with_sections}");
}

#[test]
fn saved_links_of_version_1_are_known_by_their_names() {
    let instance = parse(&text_of("instances/timetable-rules.json"));
    let text = to_json(&instance);
    assert!(purposes(&instance).contains(&Purpose::Connection) && text.contains("\"railsat\": 1,"));
    assert_eq!(purposes(&parse(&text)), purposes(&instance));
}

#[test]
fn leaving_costs_only_the_route_that_is_taken() {
    let cost = |slope: i64| {
        let fast = format!(
            r#"{{"resource": "a", "duration": 10, "next": 4, "leave_costs": {{"from": 0, "slope": {slope}}}}}"#
        );
        let slow = r#"{"resource": "b", "duration": 30, "leave_costs": {"from": 20, "slope": 4}}"#;
        let end = r#"{"id": "end", "station": "B", "duration": 5, "leave_costs": {"from": 0, "slope": 1}}"#;
        let train = format!(r#"{{"id": 1, "visits": [{{"at": 0, "next": [2, 3]}}, {fast}, {slow}, {end}]}}"#);
        let instance = parse(&on_line(&train, ""));
        assert_eq!(parse(&to_json(&instance)), instance);
        best(&instance, Objective::File).unwrap().0
    };
    assert_eq!([cost(2), cost(9)], [2 * 10 + 15, 4 * 10 + 35]);
}

#[test]
fn a_rule_binds_whichever_of_several_visits_is_made() {
    let routes = r#"{"earliest": 0, "next": [2, 3]}, {"resource": "a", "next": 4}, {"resource": "b"}, {"aimed": 0}"#;
    let trains = format!(r#"{{"id": 1, "visits": [{routes}]}}, {{"id": 2, "visits": [{{"station": "A", "at": 50}}]}}"#);
    let cost = |place: &str| {
        let link = format!(r#"{{"from": {{"train": 2, "station": "A"}}, "to": {{"train": 1, {place}}}, "min": 0}}"#);
        best(&parse(&on_line(&trains, &format!(r#", "links": [{link}]"#))), Objective::Linear).unwrap().0
    };
    assert_eq!([r#""resource": "a""#, r#""resource": ["a", "b"]"#, r#""visit": [2, 3]"#].map(cost), [0, 50, 50]);
}

#[test]
fn faults_in_the_newer_keys_are_named() {
    let visit = |keys: &str| on_line(&format!(r#"{{"id": 1, "visits": [{{"at": 0, {keys}}}]}}"#), "");
    assert_refused(&visit(r#""section": ["A", "A"]"#), 1, "no section between `A` and `A`");
    assert_refused(&visit(r#""section": ["A", "B"], "resource": "a""#), 1, "no track of this section");
    assert_refused(&visit(r#""section": ["A", "B"], "station": "A""#), 1, "not both");
    assert_refused(&visit(r#""resource": "a", "stays": true, "leave_costs": {"from": 0}"#), 1, "never leaves");
    assert_refused(&on_line("", "").replace("]}]", r#"], "tracks": 0}]"#), 1, "1 to 100 tracks");
    let fixture = text_of("tests/fixtures/instance-v2.json");
    assert_refused(&fixture.replace("\"last\": 1", "\"last\": 2"), 46, "among the trip's `stop_times`");
    assert_refused(&fixture.replace("[\"out\", \"back\"]", "[\"out\", \"feeder\"]"), 38, "does not end in the station");
}

#[test]
fn other_formats_name_what_they_lack() {
    let instance = parse(&text_of("tests/fixtures/instance-v2.json"));
    for format in [Format::Lines, Format::Displib] {
        let cause = write(&instance, format).unwrap_err().cause;
        for lacked in ["following times", "keep their platform", "requirements", "prices", "several last visits"] {
            assert!(cause.contains(lacked), "{cause}");
        }
    }
}
