use railsat::{Error, Event, Instance, Link, Objective, Options, Penalty, Station, Status, Train, Visit, solve};

use crate::{eastbound, line, linear, stay, westbound};

fn cost(builder: railsat::Builder) -> Option<i64> {
    solve(&builder.build().unwrap(), &linear()).unwrap().objective()
}

#[test]
fn it_builds_what_the_json_format_reads() {
    let json = r#"{"railsat": 1, "resources": [], "stations": [{"id": "B", "tracks": 2}, "C"], "trains": [
        {"id": "a", "weight": 2, "visits": [
            {"station": "C", "earliest": 5}, {"station": "B", "duration": 30, "aimed": 9}]}]}"#;
    let train = Train::new("a", 5).weight(2).stop("C", 0).visit(Visit::at("B").lasting(30).aimed(9));
    assert_eq!(line([train]).build().unwrap(), json.parse().unwrap());
}

#[test]
fn station_tracks_limit_meetings() {
    let meeting = |tracks| {
        Instance::builder().station(Station::new("B").tracks(tracks)).train(eastbound("e", 0)).train(westbound("w", 0))
    };
    assert_eq!([0, 1, 2].map(|tracks| cost(meeting(tracks))), [Some(0), Some(200), Some(0)]);
}

#[test]
fn a_train_frees_its_last_resource_unless_it_stays() {
    let train = |id| Train::new(id, 0).run("siding", 10);
    assert_eq!(cost(Instance::builder().train(train("a")).train(train("b"))), Some(10));
    let parked = Instance::builder().train(train("a").stays()).train(train("b").stays()).build().unwrap();
    assert_eq!(solve(&parked, &linear()).unwrap().status(), Status::Infeasible);
}

#[test]
fn alternative_routes_are_taken_when_they_pay() {
    let routes =
        || [vec![Visit::on("main").lasting(100)], vec![Visit::on("loop").lasting(60), Visit::on("curve").lasting(70)]];
    let instance = line(["a", "b"].map(|id| Train::new(id, 0).either(routes()))).build().unwrap();
    let solution = solve(&instance, &linear()).unwrap();
    assert_eq!(solution.objective(), Some(30));
    assert_eq!(solution.trains().map(|plan| plan.delay).sum::<i64>(), 30);
}

#[test]
fn each_rule_binds() {
    let two = || line([Train::new("a", 0).run("X", 100), Train::new("b", 0).run("Y", 40)]);
    let [a, b] = [Event::enter("a", "X"), Event::enter("b", "Y")];
    assert_eq!(cost(two()), Some(0));
    assert_eq!(cost(two().closure("X", 50..70)), Some(70));
    assert_eq!(cost(two().conflict("X", "Y")), Some(40));
    assert_eq!(cost(two().link(Link::new(Event::leave("a", "X"), b.clone()).at_least(5))), Some(105));
    assert_eq!(cost(two().link(Link::new(a.clone(), b.clone()).at_most(-7))), Some(7));
    assert_eq!(cost(two().separation(a, b, 30, 20)), Some(20));
    assert_eq!(cost(two().group(&[&[("a", "X")], &[("b", "Y")]])), Some(60));
    assert_eq!(cost(line([eastbound("a", 0), eastbound("b", 10)]).order("b", "a", Some("AB"))), Some(110));
}

#[test]
fn penalties_are_the_default_objective() {
    let train =
        |id, slope| Train::new(id, 0).visit(Visit::on("X").lasting(10).penalty(Penalty::new().piece(0, 0, slope)));
    let solution = solve(&line([train("cheap", 2), train("dear", 5)]).build().unwrap(), &Options::new()).unwrap();
    assert_eq!((solution.objective(), stay(&solution, "dear", "X")), (Some(20), (0, 10)));
    assert_eq!(solve(solution.instance(), &Options::new().objective(Objective::STEPS)).unwrap().objective(), Some(1));
}

#[test]
fn mistakes_are_named() {
    let fault = |builder: railsat::Builder| builder.build().unwrap_err().to_string();
    let one = || line([eastbound("a", 0)]);
    assert!(matches!(one().closure("XY", 0..1).build(), Err(Error::Unknown { kind: "resource", .. })));
    assert!(fault(one().train(eastbound("a", 5))).contains("used twice"));
    assert!(fault(one().station(Station::new("B"))).contains("used twice"));
    assert!(fault(one().train(Train::new("b", 0))).contains("no visits"));
    assert!(fault(one().train(Train::new("b", 0).run("AB", -1))).contains("negative"));
    assert!(fault(one().train(Train::new("b", i64::MAX).run("AB", 1))).contains("beyond"));
    assert!(
        fault(one().train(Train::new("b", 0).run("AB", 1).either([vec![], vec![Visit::at("B")]]).stays()))
            .contains("empty")
    );
    assert!(fault(one().link(Link::new(Event::enter("a", "Z"), Event::enter("a", "B")))).contains("does not pass `Z`"));
}
