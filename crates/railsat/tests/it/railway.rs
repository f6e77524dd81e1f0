//! The builder's sections, units, prices and requirements give what the JSON format gives.

use railsat::{Event, Instance, Link, Penalty, Section, Station, Train, Visit};

#[test]
fn the_builder_and_the_json_format_agree() {
    let leaving = Visit::at("A").leave_penalty(Penalty::new().piece(0, 0, 2));
    let built = Instance::builder()
        .station(Station::new("A").position(59.5, 10.25))
        .station(Station::new("B").tracks(1).headway(30))
        .section(Section::new("A", "B").tracks(3).following(120).headway(45))
        .train(Train::new("out", 0).visit(leaving).visit(Visit::between("A", "B").lasting(300)).stop("B", 0))
        .train(
            Train::new("back", 400).stop("B", 0).run("B>A", 300).either([[Visit::on("x")], [Visit::on("y")]]).stays(),
        )
        .link(Link::new(Event::enter("out", "A"), Event::enter("back", "x").or("y")).at_least(9).price(7))
        .link(Link::connection("out", "back", "B").at_least(60).price_of_delay(600))
        .link(Link::turnaround("out", "back").at_least(90).keep_platform())
        .requirement(("out", "A-B"), &[("back", "x")]);
    let written = r#"{"railsat": 2,
      "stations": [{"id": "A", "latitude": 59.5, "longitude": 10.25}, {"id": "B", "tracks": 1, "headway": 30}],
      "sections": [{"between": ["A", "B"], "tracks": 3, "following": 120, "headway": 45}],
      "resources": ["B/1", "A>B", "A-B", "B>A", "x", "y"],
      "trains": [
        {"id": "out", "visits": [{"station": "A", "earliest": 0, "leave_costs": {"from": 0, "slope": 2}},
          {"section": ["A", "B"], "duration": 300}, {"station": "B"}]},
        {"id": "back", "visits": [{"station": "B", "earliest": 400}, {"resource": "B>A", "duration": 300},
          {"choice": ["x", "y"], "stays": true}]}],
      "links": [{"from": {"train": "out", "station": "A"}, "to": {"train": "back", "resource": ["x", "y"]},
        "min": 9, "price": 7}],
      "connections": [{"from": "out", "to": "back", "station": "B", "min": 60, "price": {"delay": 600}}],
      "units": [{"trains": ["out", "back"], "min": 90, "keep_platform": true}],
      "requirements": [{"when": {"train": "out", "resource": "A-B"}, "one_of": {"train": "back", "resource": "x"}}]}"#;
    assert_eq!(built.build().unwrap(), written.parse().unwrap());
}

#[test]
fn a_run_needs_its_section() {
    let builder = || Instance::builder().section(Section::new("A", "B")).station(Station::new("C"));
    let fault = |builder: railsat::Builder| builder.build().unwrap_err().to_string();
    assert!(fault(builder().train(Train::new("a", 0).visit(Visit::between("A", "C")))).contains("no section between"));
    assert!(fault(builder().section(Section::new("B", "A"))).contains("two sections"));
    assert!(fault(builder().section(Section::new("B", "C").tracks(0))).contains("1 to 100 tracks"));
}
