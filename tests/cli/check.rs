//! `check`.

use serde_json::json;

use crate::Desk;

#[test]
fn every_checkable_format_passes_at_its_cost() {
    let desk = Desk::new();
    let cost = desk.run("railsat solve rerouting.json --objective linear --json").json()["objective"].clone();
    for format in ["json", "visits", "displib"] {
        let solve = format!("railsat solve rerouting.json --objective linear --output-format {format}");
        let ran = desk.run(&format!("{solve} | railsat check rerouting.json - --objective linear --report r.svg"));
        ran.exits(0).prints(&format!("Valid: cost {cost} "));
        std::fs::remove_file(desk.path("r.svg")).unwrap();
    }
    desk.run("railsat solve rerouting.json -o new.csv").exits(0);
    desk.run("railsat check rerouting.json new.csv").refuses("--output-format visits");
}

#[test]
fn broken_rules_and_wrong_costs_are_rejected() {
    let desk = Desk::new();
    let good = desk.run("railsat solve two-trains.json --json").json();
    let check = |schedule: &serde_json::Value, more: &str| {
        desk.feed(&format!("railsat check two-trains.json - {more}"), schedule.to_string()).exits(1)
    };
    let mut early = good.clone();
    early["trains"][0]["visits"][0]["enter"] = json!(0);
    check(&early, "").prints("Rejected").prints("before its earliest time");
    let mut cheap = good.clone();
    cheap["objective"] = json!(0);
    check(&cheap, "").prints("states a cost of 0");
    let mut short = good.clone();
    short["trains"].as_array_mut().unwrap().pop();
    check(&short, "").prints("IC2");

    let verdict = check(&good, "-d 'Alderton-Birchby closed 06:00-12:00' --json").json();
    assert_eq!((&verdict["valid"], verdict["violations"].as_array().unwrap().len()), (&json!(false), 2));
}

#[test]
fn what_is_no_schedule_is_bad_input() {
    let desk = Desk::new();
    desk.run("railsat check two-trains.json two-trains.json").refuses("not a schedule");
    desk.feed("railsat check two-trains.json -", "{\"trains\": [").refuses("standard input:1");
    desk.run("railsat check - -").refuses("both");
}
