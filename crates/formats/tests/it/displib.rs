//! DISPLIB problems and solutions.

use railsat_formats::{ReadOptions, ScheduleError, load, read_file, read_schedule, schedule_to_displib};
use railsat_model::{Measure, Objective};

use crate::common::{assert_refused, best, parse, public_files};

pub const PROBLEM: &str = r#"{"trains": [
[{"resources": [{"resource": "a", "release_time": 0}], "min_duration": 5, "successors": [1]},
 {"successors": []}],
[{"start_lb": 1, "start_ub": 9, "resources": [{"resource": "a"}], "successors": [1]},
 {"successors": []}]],
"objective": [{"type": "op_delay", "train": 1, "operation": 1, "threshold": 5, "increment": 7},
 {"type": "op_delay", "train": 1, "operation": 1, "threshold": 3, "coeff": 2}]}"#;

fn verdict(cost: i64, events: [(i64, usize, usize); 4]) -> Result<i64, String> {
    let events = events.map(|(time, train, op)| format!(r#"{{"time": {time}, "train": {train}, "operation": {op}}}"#));
    let text = format!(r#"{{"objective_value": {cost}, "events": [{}]}}"#, events.join(","));
    let instance = parse(PROBLEM);
    match read_schedule(text.as_bytes(), "", &instance) {
        Ok(stated) => stated.verify(&instance, Objective::File, Measure::Final).map_err(|all| all.join("; ")),
        Err(error @ ScheduleError::Rejected(_)) => Err(error.to_string()),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn defaults_and_terms() {
    let instance = parse(PROBLEM);
    let train = &instance.trains[1];
    assert_eq!((instance.trains[0].visits[0].earliest, train.visits[1].aimed), (Some(0), Some(3)));
    assert_eq!([3, 4, 5].map(|time| train.cost_at(1, time)), [0, 2, 11]);
    assert!(parse(r#"{"trains": [[{"successors": []}]], "objective": []}"#).has_costs());
}

#[test]
fn faults_are_placed() {
    let cases = [
        ("\"min_duration\": 5", "\"min_duration\": -5", 2, "train 0, operation 0: duration -5 is negative"),
        ("\"min_duration\"", "\"duration\"", 2, "unknown field `duration`"),
        ("\"start_ub\"", "\"start_lb\"", 4, "duplicate field"),
        ("\"start_lb\": 1", "\"start_lb\": -1", 4, "negative"),
        ("\"start_lb\": 1", "\"start_lb\": 9000000000000", 4, "beyond"),
        ("\"min_duration\": 5", "\"min_duration\": 5.5", 2, "whole number"),
        ("[1]", "[-1]", 2, "later"),
        ("[1]", "[0]", 2, "later"),
        ("op_delay", "other", 6, "op_delay"),
        ("\"train\": 1", "\"train\": 2", 6, "no such train"),
        ("\"operation\": 1", "\"operation\": 2", 6, "no such operation"),
        ("\"coeff\": 2", "\"coeff\": -2", 7, "coeff"),
    ];
    for (from, to, line, cause) in cases {
        assert_refused(&PROBLEM.replacen(from, to, 1), line, cause);
    }
}

#[test]
fn what_the_verifier_accepts_is_read() {
    let loose = PROBLEM.replace(": 5,", ": 5.0,").replace("[1]", "[1.0, 1]").replace(": 0}", ": 0e0}");
    assert_eq!(parse(&loose), parse(PROBLEM));
    for huge in ["9223372036854775807", "18446744073709551616", "1e30"] {
        assert_eq!(parse(&PROBLEM.replace(": 9", &format!(": {huge}"))).trains[1].visits[0].latest, None);
    }
}

#[test]
fn a_solution_states_the_costs_of_the_instance() {
    let instance = parse(PROBLEM);
    let (minimised, schedule) = best(&instance, Objective::Linear).unwrap();
    let stated = read_schedule(schedule_to_displib(&instance, &schedule, minimised).as_bytes(), "", &instance).unwrap();
    assert_eq!((minimised, stated.cost), (1, Some(0)));
    assert_eq!(stated.verify(&instance, Objective::Linear, Measure::Final), Ok(1));
}

#[test]
fn the_order_of_events_counts() {
    assert_eq!(verdict(11, [(0, 0, 0), (5, 0, 1), (5, 1, 0), (5, 1, 1)]), Ok(11));
    let rejected = [
        (11, [(0, 0, 0), (5, 1, 0), (5, 0, 1), (5, 1, 1)], "later in that second"),
        (11, [(5, 1, 0), (5, 1, 1), (0, 0, 0), (5, 0, 1)], "out of time order"),
        (11, [(0, 0, 0), (5, 0, 1), (5, 1, 0), (5, 2, 1)], "no train 2"),
        (11, [(0, 0, 0), (5, 0, 1), (5, 1, 0), (5, 1, 2)], "no operation 2"),
        (11, [(0, 0, 0), (5, 0, 1), (5, 1, 1), (5, 1, 0)], "does not start"),
        (10, [(0, 0, 0), (5, 0, 1), (5, 1, 0), (5, 1, 1)], "states a cost of 10"),
    ];
    for (cost, events, cause) in rejected {
        assert!(verdict(cost, events).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn public_solutions_check_at_their_stated_cost() {
    for path in public_files("displib/solutions", "json") {
        let problem = path.parent().unwrap().with_file_name("problems").join(path.file_name().unwrap());
        let instance = read_file(&problem, &ReadOptions::default()).unwrap();
        let stated = read_schedule(&load(&path).unwrap(), "", &instance).unwrap();
        let cost = stated.cost.unwrap();
        assert_eq!(stated.verify(&instance, Objective::File, Measure::Final), Ok(cost), "{path:?}");
        let written = schedule_to_displib(&instance, &stated.schedule, 0);
        assert!(read_schedule(written.as_bytes(), "", &instance).unwrap() == stated);
        // Without indices and ranks, the routes and an order within each second are found again.
        let bare = crate::schedules::bare_result(&instance, &stated.schedule, false).to_string();
        let found = read_schedule(bare.as_bytes(), "", &instance).unwrap();
        assert_eq!(found.verify(&instance, Objective::File, Measure::Final), Ok(cost), "{path:?}");
    }
}
