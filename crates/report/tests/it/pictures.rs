use railsat_model::{Instance, MAX_TIME, Measure, Objective, Period, Resource, Train};
use railsat_report::{Report, cactus_svg, html, svg};
use railsat_testkit::{Features, optimum, random_instance};
use serde_json::Value;

use crate::lines::{HOSTILE, busy_line, dispatch, hostile_line, train, uses, with_trains};

/// The data that a page draws.
pub fn scene(report: &Report) -> Value {
    let page = html(report);
    let (_, data) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

/// One field of the stops or sections of an instance's line, from the top.
fn layout(instance: &Instance, part: &str, field: &str) -> String {
    let scene = scene(&Report::new(instance, None));
    let values = scene["line"][part].as_array().unwrap().iter().map(|item| item[field].to_string().replace('"', ""));
    values.collect::<Vec<_>>().join(", ")
}

/// The texts of a well-formed SVG that has no broken number.
pub fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let mut values = document.descendants().flat_map(|node| node.attributes()).map(|attribute| attribute.value());
    assert!(values.all(|value| !value.contains("NaN") && !value.contains("inf")), "{svg}");
    let labels = document.descendants().filter(|node| node.has_tag_name("text"));
    labels.map(|node| node.text().unwrap_or("").to_owned()).collect()
}

/// Four sections, the middle two with a track for each direction.
fn partly_double() -> Instance {
    let mut instance =
        with_trains(5, [train("down", 0, 4, 0, 0), train("up", 4, 0, 0, 0), train("short", 3, 1, 900, 0)]);
    instance.resources.extend(["CB", "DC"].map(Resource::new));
    let upward = instance.trains[1..].iter_mut().flat_map(|train| &mut train.visits).flat_map(|visit| &mut visit.uses);
    upward.filter(|hold| matches!(hold.resource, 1 | 2)).for_each(|hold| hold.resource += 3);
    instance
}

fn unnamed(mut instance: Instance) -> Instance {
    instance.stations.clear();
    instance.trains.iter_mut().flat_map(|train| &mut train.visits).for_each(|visit| visit.station = None);
    instance
}

#[test]
fn double_track_is_found_with_and_without_stations() {
    assert_eq!(layout(&partly_double(), "sections", "tracks"), "1, 2, 2, 1");
    assert_eq!(layout(&unnamed(partly_double()), "sections", "name"), "AB, BC / CB, CD / DC, DE");
}

#[test]
fn a_track_held_over_two_visits_is_one_section() {
    let mut visits = unnamed(partly_double()).trains.swap_remove(1).visits;
    visits.insert(1, visits[1].clone());
    let instance = unnamed(with_trains(7, [Train::chain("1", visits)]));
    assert_eq!(layout(&instance, "sections", "tracks"), "1, 1, 1, 1");
}

#[test]
fn stations_are_ordered_by_kilometres_or_by_the_runs() {
    let mut instance = partly_double();
    let listed_as = [0, 3, 1, 4, 2];
    for (station, place) in instance.stations.clone().into_iter().zip(listed_as) {
        instance.stations[place] = station;
    }
    let visits = instance.trains.iter_mut().flat_map(|train| &mut train.visits);
    visits.for_each(|visit| visit.station = visit.station.map(|station| listed_as[station]));
    assert_eq!(layout(&instance, "stops", "name"), "A, B, C, D, E");
    for (place, km) in listed_as.into_iter().zip([10.0, 9.0, 5.0, 2.0, 0.0]) {
        instance.stations[place].km = Some(km);
    }
    assert_eq!(layout(&instance, "stops", "name"), "E, D, C, B, A");
    assert_eq!(layout(&instance, "stops", "y"), "0.0, 0.2, 0.5, 0.9, 1.0");
}

#[test]
fn a_network_is_shown_along_a_route() {
    let mut instance = unnamed(with_trains(4, [train("1", 0, 3, 0, 0), train("2", 0, 2, 60, 0)]));
    instance.trains[1].visits[3].uses = uses(2);
    let schedule = dispatch(&instance);
    let mut report = Report::new(&instance, Some(&schedule));
    let shown = texts(&svg(&report));
    assert!(shown.iter().any(|text| text.starts_with("Along the route of train 2")) && !shown.contains(&"BC".into()));
    report.route_of = Some(0);
    assert!(texts(&svg(&report)).contains(&"BC".into()));
}

#[test]
fn every_train_and_station_of_a_busy_line_is_named() {
    let instance = busy_line(30);
    let shown = texts(&svg(&Report::new(&instance, Some(&dispatch(&instance)))));
    assert!(instance.trains.iter().all(|train| shown.contains(&train.name)));
    assert!(instance.stations.iter().all(|station| shown.contains(&station.name)));
}

#[test]
fn names_stay_text() {
    let instance = hostile_line();
    let schedule = dispatch(&instance);
    let mut report = Report::new(&instance, Some(&schedule));
    report.status = Some(HOSTILE[0]);
    for route_of in [None, Some(0)] {
        report.route_of = route_of;
        let shown = texts(&svg(&report));
        assert!([2, 3, 4, 5, 7].iter().all(|&at| shown.contains(&HOSTILE[at].into())), "{shown:?}");
    }
    let page = html(&report);
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains('\u{1b}'));
    assert_eq!(scene(&report)["trains"][0]["name"], HOSTILE[0]);
}

#[test]
fn any_instance_can_be_drawn() {
    let mut extreme = with_trains(2, [train("1", 0, 1, -MAX_TIME, 0), train("2", 0, 1, MAX_TIME / 2, 0)]);
    extreme.resources[0].closures.push(Period { from: MAX_TIME - 1, until: MAX_TIME });
    extreme.stations.iter_mut().zip([f64::MIN, f64::MAX]).for_each(|(station, km)| station.km = Some(km));
    let odd = [Instance::default(), with_trains(1, [train("parked", 0, 0, 0, 0)]), extreme];
    let random = Features::PRESETS
        .into_iter()
        .flat_map(|(_, features)| (0..80).map(move |seed| random_instance(seed, Features { trains: 3, ..features })));
    for instance in odd.into_iter().chain(random).flat_map(|instance| [unnamed(instance.clone()), instance]) {
        let best = optimum(&instance, Objective::Linear, Measure::Final, None).map(|(.., schedule)| schedule);
        for schedule in [None, best.as_ref()] {
            let mut report = Report::new(&instance, schedule);
            report.history = &[(0.0, 0, None), (f64::NAN, 1, None), (0.5, 3, Some(3))];
            assert_eq!(scene(&report)["trains"].as_array().unwrap().len(), instance.trains.len());
            for route_of in [None, Some(0), Some(99)] {
                report.route_of = route_of;
                assert!(!texts(&svg(&report)).is_empty());
            }
        }
    }
}

#[test]
fn the_cactus_plot_counts_cases_and_spans_their_times() {
    let series = [("a <b>", vec![2.0, 0.004, 0.3, f64::NAN]), ("none", vec![])];
    let shown = texts(&cactus_svg(&series));
    assert!(["a <b> (3)", "none (0)", "1 ms", "10 s"].iter().all(|&text| shown.contains(&text.into())), "{shown:?}");
    assert!(texts(&cactus_svg(&[("at once", vec![0.0])])).contains(&"0.01 ms".into()));
    assert!(texts(&cactus_svg::<&str>(&[])).contains(&"Cases proved over time".into()));
}
