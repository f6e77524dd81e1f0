use railsat::{Dispatcher, Instance, Options, Penalty, Train, Visit};
use serde_json::{Value, json};

use crate::{dispatch, eastbound, line, westbound};

fn ask(dispatcher: &mut Dispatcher, line: &str) -> Value {
    let answer = dispatcher.answer(line);
    assert!(!answer.contains('\n'));
    serde_json::from_str(&answer).unwrap()
}

#[test]
fn every_op_is_answered() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    let new_train = r#"{"id": "b", "visits": [{"resource": "AB", "earliest": 0, "duration": 10}, {"station": "B"}]}"#;
    for (update, cost) in [
        ("\u{feff}{\"op\": \"hold\", \"train\": \"a\", \"resource\": \"AB\", \"until\": 5}\r", 5),
        (r#"{"op": "hold", "train": "a", "station": "B", "until": "00:02"}"#, 20),
        (r#"{"op": "running_time", "train": "a", "resource": "BC", "seconds": 110}"#, 30),
        (r#"{"op": "priority", "train": "a", "weight": 2}"#, 60),
        (r#"{"op": "close", "resource": "BC", "from": 100, "until": 130}"#, 80),
        (r#"{"op": "reopen", "resource": "BC"}"#, 60),
        (&format!(r#"{{"op": "add_train", "train": {new_train}}}"#), 60),
        (r#"{"op": "order", "first": "a", "second": "b", "resource": "AB"}"#, 165),
        (r#"{"op": "lift_order", "first": "a", "second": "b"}"#, 60),
        (r#"{"op": "cancel_train", "train": "b"}"#, 60),
        (r#"{"op": "advance", "to": 50}"#, 60),
        (r#"{"op": "position", "train": "a", "station": "B", "since": 140}"#, 100),
        (r#"{"op": "not_started", "train": "a"}"#, 300),
        (r#"{"op": "undo"}"#, 100),
    ] {
        let answer = ask(dispatcher, update);
        assert_eq!((&answer["objective"], &answer["status"]), (&json!(cost), &json!("optimal")), "{update}: {answer}");
        assert!(answer["changes"].is_array());
    }
}

#[test]
fn a_what_if_gives_the_extra_cost_and_the_changes() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 10)]));
    let answer = ask(dispatcher, r#"{"op": "what_if", "update": {"op": "order", "first": "b", "second": "a"}}"#);
    assert_eq!((&answer["objective"], &answer["what_if"]), (&json!(110), &json!({"extra_cost": 20})));
    assert_eq!((&answer["changes"][0]["kind"], &answer["changes"][0]["first"]), (&json!("order"), &json!("b")));
    assert_eq!(dispatcher.solution().objective(), Some(90));
}

#[test]
fn a_saved_state_resumes() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 10), westbound("c", 200)]));
    let cost = ask(dispatcher, r#"{"op": "advance", "to": 250}"#)["objective"].as_i64();
    let path = format!("{}/saved-state.json", env!("CARGO_TARGET_TMPDIR"));
    assert_eq!(ask(dispatcher, &json!({"op": "save", "path": path}).to_string())["saved"], json!(path));
    let saved = Instance::read(&path).unwrap();
    assert_eq!(saved, ask(dispatcher, r#"{"op": "save"}"#)["instance"].to_string().parse().unwrap());
    let resumed = Dispatcher::new(&saved, &Options::new()).unwrap();
    assert_eq!((resumed.solution().objective(), resumed.now()), (cost, Some(250)));
}

#[test]
fn a_saved_state_keeps_its_objective_when_no_train_has_costs_left() {
    let priced = Train::new("a", 0).visit(Visit::on("X").penalty(Penalty::new().piece(0, 7, 0)));
    let instance = line([priced, eastbound("b", 100), eastbound("c", 100)]).build().unwrap();
    let mut dispatcher = Dispatcher::new(&instance, &Options::new()).unwrap();
    ask(&mut dispatcher, r#"{"op": "advance", "to": 50}"#);
    let saved = dispatcher.instance().to_json().parse().unwrap();
    assert_eq!(railsat::solve(&saved, &Options::new()).unwrap().objective(), Some(7));
}

#[test]
fn a_bad_update_is_explained_and_changes_nothing() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    let before = (dispatcher.instance(), dispatcher.solution().to_json());
    let deep = format!("{}{{}}{}", r#"{"op": "what_if", "update": "#.repeat(5000), "}".repeat(5000));
    for (update, complaint) in [
        ("", "JSON object"),
        (r#"["advance", 5]"#, "JSON object"),
        (r#"{"op": "advance", "to": 5"#, "EOF"),
        (r#"{"op": "advance", "to": 5} x"#, "trailing"),
        (r#"{"to": 5}"#, "`op`"),
        (r#"{"op": "halt"}"#, "`hold`"),
        (r#"{"op": "undo", "steps": 2}"#, "`steps`"),
        (r#"{"op": "advance", "to": 5, "to": 6}"#, "duplicate"),
        (r#"{"op": "advance", "to": 5.5}"#, "whole seconds"),
        (r#"{"op": "advance", "to": -9223372036854775808}"#, "beyond"),
        (r#"{"op": "hold", "train": "a", "resource": "AB"}"#, "`until`"),
        (r#"{"op": "hold", "train": "a", "track": "AB", "until": 5}"#, "`track`"),
        (r#"{"op": "hold", "train": "z", "resource": "AB", "until": 5}"#, "no train `z`"),
        (r#"{"op": "hold", "train": "a", "resource": "BA", "until": 5}"#, "no resource `BA`"),
        (r#"{"op": "running_time", "train": "a", "resource": "AB", "seconds": -1}"#, "negative"),
        (r#"{"op": "position", "train": "a", "resource": "AB"}"#, "clock"),
        (r#"{"op": "close", "resource": "AB", "from": 9, "until": 9}"#, "empty"),
        (r#"{"op": "priority", "train": "a", "weight": -1}"#, "weight"),
        (r#"{"op": "order", "first": "a", "second": "a"}"#, "different"),
        (r#"{"op": "add_train", "train": {"id": "a", "visits": [{"earliest": 0}]}}"#, "already"),
        (r#"{"op": "add_train", "train": {"id": "b", "visits": [{"earliest": 0, "speed": 1}]}}"#, "`speed`"),
        (r#"{"op": "what_if", "update": {"op": "undo"}}"#, "what_if"),
        (r#"{"op": "save", "path": "no such folder/file"}"#, "cannot write"),
        (r#"{"op": "undo"}"#, "nothing to undo"),
        (&deep, "recursion"),
    ] {
        let answer = ask(dispatcher, update);
        assert!(answer["error"].as_str().is_some_and(|error| error.contains(complaint)), "{update}: {answer}");
        assert_eq!((dispatcher.instance(), dispatcher.solution().to_json()), before);
    }
}
