//! `solve`, and the commands that explain a plan.

use serde_json::json;

use crate::{Desk, INFEASIBLE, MAKE_HARD, parse};

const LATE: &str = "timetable.csv -i infrastructure.csv -d 'R1 is 10 minutes late at Birkmoor'";

#[test]
fn the_result_object_has_what_scripts_rely_on() {
    let ran = Desk::new().run("railsat solve three-trains.txt --json").exits(0);
    assert_eq!((ran.stdout.lines().count(), ran.stderr.as_str()), (1, ""));
    let result = ran.json();
    assert_eq!((&result["status"], &result["lower_bound"]), (&json!("optimal"), &result["objective"]));
    let train = &result["trains"][0];
    let first = train["visits"].as_array().unwrap().iter().find(|visit| visit["resources"] != json!([])).unwrap();
    assert_eq!((&train["id"], &first["resources"]), (&json!("1"), &json!(["T1_Alderton_to_Birchby"])));
    assert!(first["leave"].as_i64().unwrap() >= first["enter"].as_i64().unwrap() + 360);
    let columns = "solve_seconds sat_calls unsat_calls travel_refinements resource_refinements variables clauses \
                   conflicting_pairs";
    assert!(columns.split(' ').all(|column| result["stats"][column].is_number()), "{result}");
}

#[test]
fn the_means_do_not_change_the_optimum_and_the_checker_agrees() {
    let desk = Desk::new();
    for file in ["two-trains.json", "three-trains.txt", "rerouting.json", "timetable-rules.json", LATE] {
        for goal in ["", "--objective linear --measure stops", "--objective stairs:60 --measure everywhere"] {
            let cost = |means: &str| {
                let result = desk.run(&format!("railsat solve {file} {goal} {means} --json -o r.json")).exits(0).json();
                assert_eq!(result["status"], "optimal");
                let verdict = desk.run(&format!("railsat check {file} r.json {goal} --json")).exits(0).json();
                assert_eq!(verdict["objective"], result["objective"]);
                result["objective"].clone()
            };
            let costs = ["", "--backend minisat --seed 5", "--filters all", "--threads 1 --then linear"].map(cost);
            assert!(costs.iter().all(|cost| *cost == costs[0]), "{file} {goal}: {costs:?}");
        }
    }
}

#[test]
fn one_thread_repeats_exactly() {
    let desk = Desk::new();
    let solve =
        || desk.run("railsat solve disturbed-line.json --threads 1 -t 600 --output-format visits").exits(0).stdout;
    assert_eq!(solve(), solve());
}

#[test]
fn the_summary_says_who_waits_for_whom_and_why() {
    let desk = Desk::new();
    let ran = desk.run("railsat solve two-trains.json --objective linear --then steps --why R1").exits(0);
    ran.prints("Optimal: cost").prints("waiting for").prints("IC2").prints("Train R1 is").prints("Then steps");
    let result = desk.run("railsat solve two-trains.json --why all --json").json();
    let late = result["trains"].as_array().unwrap().iter().filter(|train| train["delay"] != 0);
    assert!(late.map(|train| &train["id"]).eq(result["reasons"].as_array().unwrap().iter().map(|why| &why["train"])));
    assert!(result["reasons"][0]["chain"][0]["text"].is_string());
    desk.run("railsat solve two-trains.json --why R9").refuses("no train `R9`; did you mean `R1`?");
}

#[test]
fn a_timetable_comes_back_with_planned_and_new_times() {
    let desk = Desk::new();
    desk.run(&format!("railsat solve {LATE} -o new.csv --report plan.svg")).exits(0).says("Birkmoor at 07:49 or later");
    let sheet = desk.read("new.csv");
    assert!(sheet.starts_with("train,station,planned arrival,new arrival,arrival delay (min)"), "{sheet}");
    assert!(sheet.contains("R1,Alderwick,,,,07:30"), "{sheet}");
    roxmltree::Document::parse(&desk.read("plan.svg")).unwrap();

    desk.run("railsat solve timetable.csv --json").exits(0).says("note: ").says("single");
    assert_eq!(desk.run("railsat solve timetable.csv -q").exits(0).stderr, "");
}

#[test]
fn conflicts_follow_from_typed_disturbances() {
    let desk = Desk::new();
    desk.run("railsat conflicts timetable.csv -i infrastructure.csv").exits(0).prints("No conflicts");
    desk.run(&format!("railsat conflicts {LATE} --report c.html")).exits(0).prints("if nobody acts").prints("R2");
    assert!(desk.read("c.html").to_lowercase().starts_with("<!doctype html>"));
    let closed = "railsat conflicts timetable.csv -d 'Birkmoor-Cranmere is closed from 07:40 to 07:42' --json";
    let conflict = &desk.run(closed).exits(0).json()["conflicts"][0];
    assert_eq!((&conflict["kind"], &conflict["trains"]), (&json!("closure"), &json!(["R1"])));
}

#[test]
fn a_snapshot_is_read_with_either_infrastructure() {
    let desk = Desk::new();
    desk.write("s.xml", include_bytes!("../fixtures/snapshot.xml"));
    let convert = |option: &str| desk.run(&format!("railsat convert s.xml {option}")).exits(0).stdout;
    assert_eq!(convert(""), convert("--infrastructure note"));
    assert_ne!(convert(""), convert("--infrastructure full"));
    desk.run("railsat solve s.xml --measure everywhere").exits(0).says("--measure has no effect");
}

#[test]
fn infeasibility_is_explained_and_no_schedule_written() {
    let desk = Desk::new();
    desk.feed("railsat solve - -o new.csv", INFEASIBLE).exits(3).prints("Trains a and b cannot").says("no schedule");
    assert!(!desk.path("new.csv").exists());
    let result = desk.feed("railsat solve - --json --report plan.html", INFEASIBLE).exits(3).json();
    assert_eq!((&result["status"], &result["infeasibility"]["trains"]), (&json!("infeasible"), &json!(["a", "b"])));
    assert!(result["trains"].is_null());
}

#[test]
fn out_of_time_gives_bounds_or_exit_code_4() {
    let desk = Desk::new();
    desk.run(MAKE_HARD).exits(0);
    let ran = desk.run("railsat solve hard.json --objective linear --time-limit 0.5 -o r.json");
    let result = parse(&desk.read("r.json"));
    match ran.code {
        Some(0) => assert!(result["lower_bound"].as_i64() < result["objective"].as_i64()),
        _ => drop(ran.exits(4)),
    }
    // No construction can succeed here, and there is no time for a proof.
    let result = desk.run("railsat solve periodic-inconsistent.json --time-limit 0 --json").exits(4).json();
    assert_eq!(result["status"], "unknown");
}

#[test]
fn the_filters_tighten_a_draft_or_refute_it() {
    let desk = Desk::new();
    desk.run("railsat filter periodic.json").exits(0).prints("Windows tightened");
    desk.run("railsat filter periodic-inconsistent.json").exits(3).prints("Inconsistent: trains");
    let findings = desk.run("railsat filter periodic.json --filters 2c4,edge-finding --json").exits(0).json();
    assert_eq!((&findings["inconsistent"], &findings["filters"][1]["filter"]), (&json!(false), &json!("edge-finding")));
    desk.run("railsat filter periodic.json --filters ac5").refuses("ac3, ac4");
}

#[test]
fn bad_options_are_refused() {
    let desk = Desk::new();
    for (option, cause) in [
        ("--objective quadratic", "steps[:A,B,C]"),
        ("--objective steps:3,2,1", "must not fall"),
        ("--measure nowhere", "everywhere"),
        ("--time-limit -1", "expected seconds"),
        ("--time-limit nan", "expected seconds"),
        ("--threads 0", "--threads"),
        ("--backend glucose", "minisat"),
        ("--output-format csv --json", "standard output"),
        ("--report plan.svg --along R9", "no train `R9`"),
    ] {
        desk.run(&format!("railsat solve two-trains.json {option}")).refuses(cause);
    }
    for limit in ["inf", "1e300", "5m", "2.5s"] {
        desk.run(&format!("railsat solve two-trains.json --time-limit {limit}")).exits(0).prints("Optimal");
    }
}
