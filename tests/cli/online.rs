//! `online`.

use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::{Desk, parse};

const ONLINE: &str = "railsat online two-trains.json --objective linear";
const HOLD: &str = r#"{"op": "hold", "train": "IC2", "resource": "Birchby-Coldwick", "until": "08:30"}"#;

fn costs(stdout: &str) -> Vec<Option<i64>> {
    stdout.lines().map(|line| parse(line)["objective"].as_i64()).collect()
}

#[test]
fn each_answer_comes_before_the_next_update() {
    let desk = Desk::new();
    let mut child = desk.shell(ONLINE).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(|line| parse(&line.unwrap()));
    let first = answers.next().unwrap();
    let mut ask = |update: &str| -> Value {
        writeln!(stdin, "{update}").unwrap();
        answers.next().unwrap()
    };
    let trial = ask(&format!(r#"{{"op": "what_if", "update": {HOLD}}}"#));
    let held = ask(HOLD);
    assert!(held["objective"].as_i64() > first["objective"].as_i64());
    assert_eq!(trial["objective"], held["objective"]);
    assert_eq!(ask(r#"{"op": "save", "path": "state.json"}"#)["saved"], "state.json");
    assert_eq!(ask(r#"{"op": "undo"}"#)["objective"], first["objective"]);
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert_eq!(desk.run("railsat online state.json").exits(0).json()["objective"], held["objective"]);
}

#[test]
fn a_bad_line_gets_an_error_and_changes_nothing() {
    let desk = Desk::new();
    let (too_long, deep) = (vec![b' '; 17 << 20], vec![b'['; 100_000]);
    let bad: [&[u8]; 7] =
        [b"", b"hold", br#"{"op": "fly"}"#, br#"{"op": "not_started", "train": "X"}"#, b"\xff", &too_long, &deep];
    let input = [bad.join(&b'\n'), format!("\n\u{feff}{HOLD}\r\n{HOLD}").into()].concat();
    let ran = desk.feed(ONLINE, input).exits(0);
    assert!(ran.stdout.lines().skip(1).take(bad.len()).all(|line| parse(line)["error"].is_string()), "{}", ran.stdout);
    let clean = costs(&desk.feed(ONLINE, HOLD).stdout);
    assert_eq!(costs(&ran.stdout)[bad.len() + 1..], [clean[1]; 2]);
}

#[test]
fn the_instance_may_lead_the_updates_on_standard_input() {
    let desk = Desk::new();
    let piped = desk.feed("railsat online - --objective linear", desk.read("two-trains.json") + HOLD).exits(0);
    assert_eq!(costs(&piped.stdout), costs(&desk.feed(ONLINE, HOLD).stdout));
    desk.run("railsat online - < three-trains.txt").refuses("an instance in JSON");
}
