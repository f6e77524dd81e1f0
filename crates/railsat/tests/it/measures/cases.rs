//! Small cases whose answers can be worked out by hand.

use railsat::{Allow, Dispatcher, Instance, Link, Measure, Train, Update, Visit};
use serde_json::Value;

use super::{outcome, read, solved};
use crate::linear;

const DOUBLE: &str = "from,to,tracks,turn,crossover; O,P,2; P,Q,2; Q,R,2";
const CROSS: &str = "A,O,,08:00; A,P,08:10; B,P,,08:05; B,O,08:15";
const TURN: &str = "A,O,,08:00; A,P,08:10,08:10; A,Q,08:20; B,Q,,08:15; B,P,08:25,08:25; B,O,08:35";
const THROUGH: &str = "A,O,,08:00; A,P,08:10; A,Q,08:20; A,R,08:30; B,R,,08:00; B,Q,08:10; B,P,08:20; B,O,08:30";
const SHUTTLE: &str = "A,O,,08:00,u; A,P,08:10,,u; A,Q,08:20,,u; B,Q,,08:30,u; B,P,08:40,,u; B,O,08:50,,u; \
                       C,O,,11:00,u; C,P,11:10,,u";
const BLOCKED: &str = "P-Q closed 08:00-12:00";

fn only(train: &str, rows: &str) -> String {
    rows.split("; ").filter(|row| row.starts_with(train)).collect::<Vec<_>>().join("; ")
}

fn with(rows: &str) -> String {
    format!("{DOUBLE}; {rows}")
}

#[test]
fn the_other_track_is_taken_only_if_allowed_and_while_the_own_is_closed() {
    let closed = ["O>P is closed from 07:50 to 09:00"];
    assert_eq!(outcome(&read(CROSS, DOUBLE, &closed, "")), (3600, String::new()));
    let allowed = read(CROSS, DOUBLE, &closed, "wrong-track");
    assert_eq!(outcome(&allowed), (300, "Train A takes the other track from O to P, at 08:00.".into()));
    assert_eq!(solved(&allowed).waiting().unwrap().to_string(), "Waiting alone would cost 3600.");
    // It cannot clear its own track by 08:02, and may not leave it before then.
    assert_eq!(outcome(&read("A,O,,08:00; A,P,08:10", DOUBLE, &["O>P closed 08:02-09:00"], "wrong-track")).0, 120);
}

#[test]
fn the_other_track_leads_from_one_crossover_to_the_next() {
    let closed = ["P>Q is closed from 07:50 to 12:00"];
    let (cost, decisions) = outcome(&read(&only("A", THROUGH), &with("O,,,,1; Q,,,,2"), &closed, "wrong-track"));
    assert_eq!((cost, &*decisions), (180, "Train A takes the other track from O to Q, at 08:00."));
    assert_eq!(outcome(&read(&only("A", THROUGH), &with("O,,,,no; P,,,,no"), &closed, "wrong-track")).0, 13_800);
}

#[test]
fn a_train_turns_only_where_it_can_and_takes_the_time_stated() {
    let (cost, decisions) = outcome(&read(TURN, DOUBLE, &[BLOCKED], "short-turn"));
    let turned =
        "Train A ends at P at 08:10, and its unit goes on as B. Train B starts at P at 08:25, with the unit of A.";
    assert_eq!((cost, &*decisions), (3600, turned));
    assert_eq!(outcome(&read(TURN, &with("P,,,20"), &[BLOCKED], "short-turn")).0, 3900);
    assert_eq!(outcome(&read(TURN, &with("Q,,,yes"), &[BLOCKED], "short-turn")).0, 13_800 + 13_500);
    assert_eq!(outcome(&read(&only("B", TURN), DOUBLE, &[BLOCKED], "short-turn")), (13_500, String::new()));
}

#[test]
fn trains_turn_on_both_sides_of_a_closure() {
    let instance = read(THROUGH, &with("P,,1; Q,,1"), &[BLOCKED], "short-turn");
    let solution = railsat::solve(&instance, &linear().measure(Measure::Stops)).unwrap();
    // Each leaves out one departure and one arrival.
    assert_eq!(solution.objective(), Some(4 * 3600));
    let rows = solution.to_csv().unwrap();
    for row in [
        "A,P,08:10,08:10,0,,,,P track 1,\"ends here, and turns into B (second part)\"",
        "B (second part),P,,,,08:20,08:20,0,,\"starts here, with the unit of A\"",
        "B (second part),O,08:30,08:30,0,,,,,",
    ] {
        assert!(rows.contains(row), "{row} in\n{rows}");
    }
}

#[test]
fn a_cancelled_train_takes_its_next_trip_with_it_unless_another_unit_is_there() {
    let (cost, decisions) = outcome(&read(SHUTTLE, DOUBLE, &["O-P closed 07:50-10:30"], "cancel"));
    let both = "Train A is cancelled. Train B is cancelled. Train C leaves O at 11:00 with the unit of A.";
    assert_eq!((cost, &*decisions), (7200, both));
    let spare =
        format!("{}; X,R,,08:00,v; X,Q,08:10,,v", SHUTTLE.replace("B,O,08:50,,u; C,O,,11:00,u; C,P,11:10,,u", ""));
    let (cost, decisions) = outcome(&read(&spare, DOUBLE, &["O-P closed 07:50-10:30"], "cancel"));
    assert_eq!((cost, &*decisions), (3600, "Train A is cancelled. Train B leaves Q at 08:30 with the unit of X."));
}

#[test]
fn a_train_is_allowed_and_priced_by_itself() {
    let instance = read(CROSS, DOUBLE, &["O-P closed 07:50-10:00"], "cancel");
    assert_eq!(outcome(&instance).0, 7200);
    let instance = instance.allowing_for("A", Allow::new().cancel(None)).unwrap();
    let instance = instance.allowing_for("B", Allow::new().cancel(600)).unwrap();
    assert_eq!(outcome(&instance), (7200 + 600, "Train B is cancelled.".into()));
}

#[test]
fn passengers_weigh_delays_unserved_stops_and_lost_connections() {
    let stop = |station: &str, time: i64| Visit::at(station).aimed(time);
    let feeder = |start: i64| {
        let train = Train::new("F", start).stop("O", 0).run("OP", 600).visit(stop("P", 600).passengers(30));
        train.run("PQ", 600).visit(stop("Q", 1200).passengers(5))
    };
    let cost = |feeder: Train, allow: Allow| {
        let connecting = Train::new("C", 900).stop("P", 0).run("PR", 600).visit(stop("R", 1500).passengers(100));
        let change = Link::connection("F", "C", "P").at_least(180).passengers(10);
        outcome(&Instance::builder().train(feeder).train(connecting).link(change).allow(allow).build().unwrap())
    };
    // F is ten minutes late, which holds C for eight.
    assert_eq!(cost(feeder(600), Allow::new()), (35 * 600 + 100 * 480, String::new()));
    let dropped = "Train C leaves P at 900 s without waiting for F.";
    assert_eq!(cost(feeder(600), Allow::new().drop_connection(1800)), (35 * 600 + 10 * 1800, dropped.into()));
    assert_eq!(cost(feeder(7200).allow(Allow::new().cancel(3600)), Allow::new()).0, 35 * 3600);
}

#[test]
fn facts_take_the_later_trips_of_the_unit_with_them() {
    let both = "Train A is cancelled. Train B is cancelled, since its unit does not arrive. \
                Train C leaves O at 11:00 with the unit of A.";
    assert_eq!(outcome(&read(SHUTTLE, DOUBLE, &["A is cancelled"], "")), (0, both.into()));
    let turned =
        "Train A ends at P at 08:40, and its unit goes on as B. Train B starts at P at 08:45, with the unit of A.";
    assert_eq!(outcome(&read(SHUTTLE, DOUBLE, &["A terminates at P", "A +30"], "")), (1800 + 300, turned.into()));
}

#[test]
fn a_speed_restriction_slows_the_trains_that_enter_in_its_period() {
    let cost = |words: &str| outcome(&read(CROSS, DOUBLE, &[words], "")).0;
    assert_eq!(cost("O-P takes 3 minutes longer from 07:50 to 09:00"), 360);
    assert_eq!(cost("O-P takes 3 minutes longer from 08:01 to 09:00"), 180);
    // B does better to wait a minute for the end.
    assert_eq!(cost("O-P takes 3 minutes longer from 07:50 to 08:06"), 180 + 60);
}

#[test]
fn a_speed_restriction_slows_a_train_whose_first_visit_is_the_run() {
    let train = Train::new("a", 100).run("X", 100).visit(Visit::at("B").aimed(200));
    let instance = Instance::builder().train(train).build().unwrap();
    for (from, until, cost) in [(0, 1000, 300), (0, 160, 60), (101, 1000, 0)] {
        let slowed = instance.disturbed(&format!("X takes 5 minutes longer from {from} to {until}")).unwrap();
        assert_eq!(outcome(&slowed.to_json().parse().unwrap()), (cost, String::new()));
        assert_eq!(outcome(&slowed.allowing("cancel".parse().unwrap()).unwrap()).0, cost);
        let mut dispatcher = Dispatcher::new(&instance, &linear()).unwrap();
        dispatcher.apply(&Update::advance(0)).unwrap();
        let answer = dispatcher.apply(&Update::speed_restriction_on("X", 300, from..until)).unwrap();
        assert_eq!(answer.objective(), Some(cost));
        assert_eq!(dispatcher.apply(&Update::advance(2000)).unwrap().objective(), Some(cost));
    }
}

#[test]
fn a_train_that_has_started_is_not_cancelled() {
    let instance = read(TURN, DOUBLE, &[BLOCKED], "cancel");
    assert_eq!(outcome(&instance).0, 7200);
    assert_eq!(outcome(&instance.as_of(8 * 3600 + 300).unwrap()), (13_800 + 3600, "Train B is cancelled.".into()));
    // B is still at its first stop when its time has passed.
    assert_eq!(outcome(&instance.as_of(9 * 3600).unwrap()).1, "Train B is cancelled.");
}

#[test]
fn the_checker_rejects_a_train_that_starts_without_a_unit() {
    let instance = read(TURN, DOUBLE, &[BLOCKED], "short-turn");
    let result = |instance: &Instance| serde_json::from_str::<Value>(&solved(instance).to_json()).unwrap();
    let mut forged = result(&instance);
    // A waits for the line instead, while B still starts at P.
    let waiting = read(TURN, DOUBLE, &[BLOCKED], "");
    forged["trains"][0] = result(&waiting)["trains"][0].take();
    forged["trains"][0]["visits"].as_array_mut().unwrap().iter_mut().for_each(|visit| visit["visit"] = Value::Null);
    forged["objective"] = Value::Null;
    let verdict = railsat::check(&instance, forged.to_string().as_bytes(), "", &linear()).unwrap();
    assert!(verdict.violations.len() == 1 && verdict.violations[0].starts_with("train B needs a unit"), "{verdict}");
}

#[test]
fn measures_that_are_not_understood_are_refused() {
    let refusal = |words: &str| words.parse::<Allow>().unwrap_err().to_string();
    assert!(refusal("cancel,shortturn").contains("`short-turn`"));
    assert_eq!(refusal("wrong-track=5m"), "`wrong-track=5m`: `wrong-track` takes no price");
    assert!(refusal("cancel=-5m").contains("negative") && refusal("cancel=soon").contains("`soon`"));
    assert_eq!(
        "all, cancel=no".parse::<Allow>().unwrap().to_string(),
        "cancel=no,short-turn=60m,wrong-track,drop-connection=30m"
    );
}
