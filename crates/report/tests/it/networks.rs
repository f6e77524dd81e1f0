//! The diagram of one corridor of a network.

use std::sync::Arc;

use railsat_model::{
    Builder, Feed, Instance, Itinerary, Period, Portion, Position, Section, Station, Time, Trip, Visit,
};
use railsat_report::{Corridor, CorridorError, Report, svg};

use crate::{
    lines::{EIGHT, RUN, dispatch, summary},
    pictures::{scene, texts},
};

fn add_train(builder: &mut Builder, name: &str, stations: &[usize], start: Time, late: Time) {
    let mut stages = Vec::new();
    for (at, &station) in stations.iter().enumerate() {
        let aimed = Some(EIGHT + start + RUN * at as Time);
        stages.push(builder.stop(station, Visit { earliest: aimed, aimed, ..Visit::default() }));
        let run = Visit { earliest: aimed.map(|time| time + late), aimed, min_duration: RUN, ..Visit::default() };
        stages.extend(stations.get(at + 1).map(|&next| builder.run(station, next, run).unwrap()));
    }
    builder.add_train(name, 1, &Itinerary::chain(stages)).unwrap();
}

/// Double track from A to B, where single lines branch to C and to D and E. F lies apart. Train 2 is late on its way
/// to E, and holds up train 3.
pub fn junction() -> Instance {
    let mut builder = Builder::default();
    for (name, [east, north]) in "ABCDEF".chars().zip([[0, 0], [1, 0], [2, 1], [2, -1], [3, -2], [0, 2]]) {
        let position = Position { longitude: 10.0 + 0.1 * f64::from(east), latitude: 50.0 + 0.1 * f64::from(north) };
        builder.add_station(Station { position: Some(position), ..Station::new(name) }).unwrap();
    }
    for (ends, count) in [([0, 1], 2), ([1, 2], 1), ([1, 3], 1), ([3, 4], 1)] {
        let tracks = builder.new_section_tracks(ends, count);
        builder.add_section(Section { ends, tracks, ..Section::default() }).unwrap();
    }
    add_train(&mut builder, "1", &[0, 1, 2], 0, 0);
    add_train(&mut builder, "2", &[0, 1, 3, 4], 600, 120);
    add_train(&mut builder, "3", &[4, 3], 1500, 0);
    let trip = |(train, route): (&str, &str)| Trip {
        route: route.to_lowercase() + "-id",
        route_name: route.into(),
        portions: vec![Portion { train: train.into(), ..Portion::default() }],
        ..Trip::default()
    };
    let trips = [("1", "Hill"), ("3", "Coast"), ("2", "Coast")].map(trip).into();
    let feed = Feed { trips, certainty: "Tracks of 4 sections: 3 assumed.".into(), ..Feed::default() };
    Instance { clock: true, feed: Some(Arc::new(feed)), ..builder.instance }
}

/// The stations and the trains that a diagram names.
fn named(instance: &Instance, corridor: Option<Corridor>) -> String {
    let schedule = dispatch(instance);
    let mut report = Report::new(instance, Some(&schedule));
    report.corridor = corridor;
    let mut names = texts(&svg(&report));
    names.retain(|text| text.len() == 1);
    names.dedup();
    names.concat()
}

#[test]
fn a_diagram_shows_the_disturbed_line_or_the_one_that_is_asked_for() {
    let instance = junction();
    assert_eq!(named(&instance, None), "ABDE231");
    assert_eq!(named(&instance, Corridor::between(&instance, ["e", "C"]).ok()), "EDBC231");
    assert_eq!(named(&instance, Corridor::between(&instance, ["B", "C"]).ok()), "BC1", "train 2 only touches it");
    for (route, expected) in [("hill", "CBA21"), ("coast-id", "ABDE231"), ("3", "DE23")] {
        assert_eq!(named(&instance, Corridor::of_route(&instance, route).ok()), expected);
    }
}

#[test]
fn a_file_without_sections_has_corridors_too() {
    let mut instance = Instance { sections: Vec::new(), ..junction() };
    instance
        .trains
        .iter_mut()
        .flat_map(|it| &mut it.visits)
        .flat_map(|it| &mut it.uses)
        .for_each(|it| it.direction = None);
    assert_eq!(named(&instance, None), "ABDE231");
}

#[test]
fn a_corridor_that_is_not_there_is_refused_in_words() {
    let instance = junction();
    let words = |corridor: Result<Corridor, CorridorError>| match corridor.unwrap_err() {
        CorridorError::Unknown(name) => name.to_string(),
        CorridorError::NoLine(words) => words,
    };
    assert_eq!(words(Corridor::between(&instance, ["A", "F"])), "no line joins `A` and `F`");
    assert_eq!(words(Corridor::between(&instance, ["A", "A"])), "a diagram needs two stations, not `A` twice");
    assert!(words(Corridor::between(&instance, ["A", "Nowhere"])).starts_with("there is no station `Nowhere`"));
    assert_eq!(
        words(Corridor::of_route(&instance, "Cost")),
        "there is no route or train `Cost`; did you mean `Coast`?"
    );
}

#[test]
fn tracks_are_the_models_own_whether_or_not_a_train_uses_them() {
    let instance = junction();
    let schedule = dispatch(&instance);
    let scene = scene(&Report::new(&instance, Some(&schedule)));
    let sections = scene["network"]["sections"].as_array().unwrap();
    let field = |name: &str| Vec::from_iter(sections.iter().map(|section| section[name].as_i64().unwrap()));
    assert_eq!((field("tracks"), field("delay")), (vec![2, 1, 1, 1], vec![120, 0, 120, 120]));
    assert_eq!(scene["focus"]["train"], 1);
    assert!(summary(&Report::new(&instance, Some(&schedule))).ends_with("\n\nTracks of 4 sections: 3 assumed.\n"));
}

#[test]
fn a_still_picture_of_a_whole_day_shows_the_hours_of_the_disturbance() {
    let mut builder = Builder::on_network_of(&junction());
    builder.instance = junction();
    (1..=60).for_each(|at| add_train(&mut builder, &format!("T{at}"), &[0, 1], 900 * at + 1200, 0));
    let shown = texts(&svg(&Report::new(&builder.instance, None)));
    let has = |text: &str| shown.contains(&text.into());
    assert!(has("2") && has("T1") && has("08:30") && !has("T30"), "{shown:?}");
}

#[test]
fn one_closed_track_of_two_is_not_drawn_as_a_closed_line() {
    let mut instance = junction();
    for (track, key) in [(1, "a track closed"), (0, "closed")] {
        instance.resources[track].closures.push(Period { from: EIGHT, until: EIGHT + 60 });
        let mut keys = texts(&svg(&Report::new(&instance, None)));
        keys.retain(|text| text.ends_with("closed"));
        assert_eq!(keys, [key]);
    }
}
