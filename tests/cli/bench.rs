//! `bench`.

use serde_json::{Value, json};

use crate::Desk;

/// Three instances, two objectives and three solvers.
const STUDY: &str = "railsat bench two-trains.json three-trains.txt rerouting.json --objective steps:1,2,3 \
                     --objective linear --solvers railsat,railsat-minisat,fcfs";

/// The answers without their times, sorted.
fn answers(study: &Value) -> Vec<String> {
    let answer =
        |row: &Value| json!(["instance", "objective", "solver", "status", "cost"].map(|key| &row[key])).to_string();
    let mut answers: Vec<String> = study["results"].as_array().unwrap().iter().map(answer).collect();
    answers.sort();
    answers
}

#[test]
fn a_study_gives_rows_tables_and_a_plot() {
    let desk = Desk::new();
    let ran = desk.run(&format!("{STUDY} -o r.csv --markdown t.md --plot p.svg")).exits(0);
    ran.says("[18/18]").prints("railsat-minisat").prints("No disagreement");
    assert_eq!(desk.read("r.csv").lines().count(), 19);
    let tables = desk.read("t.md");
    assert!(["Confl. pairs", "UNSAT", "Travel confl.", "## Objective linear"].iter().all(|part| tables.contains(part)));
    assert_eq!(tables.matches("| two-trains ").count(), 6);
    roxmltree::Document::parse(&desk.read("p.svg")).unwrap();
    assert!(desk.read("p.svg").contains("railsat (6)"));
}

#[test]
fn it_resumes_wherever_the_file_was_cut_off() {
    let desk = Desk::new();
    let study = || desk.run(&format!("{STUDY} -o r.csv --json")).exits(0);
    let expected = answers(&study().json());
    let whole = desk.read("r.csv");
    let header = whole.find('\n').unwrap();
    for length in [0, 5, header, header + 1, header + 9, whole.len() / 2, whole.len() - 1, whole.len()] {
        desk.write("r.csv", &whole[..length]);
        let ran = study();
        let kept = &whole[..whole[..length].rfind('\n').map_or(0, |end| end + 1)];
        assert_eq!(ran.stderr.matches("/18]").count(), 18 - kept.lines().skip(1).count(), "cut at {length}");
        assert_eq!(answers(&ran.json()), expected);
        assert!(desk.read("r.csv").starts_with(kept) && desk.read("r.csv").lines().count() == 19);
    }
}

#[test]
fn shards_merge_to_the_whole_study() {
    let desk = Desk::new();
    let shard =
        |number| answers(&desk.run(&format!("{STUDY} --shard {number}/4 -o s{number}.csv --json")).json()).len();
    assert_eq!([1, 2, 3, 4].map(shard), [6, 6, 3, 3]);
    for _ in 0..2 {
        let merged = desk.run("railsat bench --merge s?.csv -o all.csv --json").exits(0).json();
        assert_eq!(answers(&merged), answers(&desk.run(&format!("{STUDY} --json")).json()));
        assert_eq!(desk.read("all.csv").lines().count(), 19);
    }
    desk.run(&format!("for i in 1 2 3 4; do {STUDY} --shard $i/4 -o one.csv & done; wait; cat s?.csv > joined.csv"));
    for file in ["one.csv", "joined.csv"] {
        desk.run(&format!("{STUDY} -o {file}")).exits(0).says("18 of 18 runs are done");
    }
}

#[test]
fn known_values_are_compared_in_each_layout() {
    let desk = Desk::new();
    let cost = desk.run("railsat solve two-trains.json --json").json()["objective"].as_i64().unwrap();
    desk.run("railsat convert two-trains.json --objective steps -o own.json").exits(0);
    let compare = |table: String| {
        desk.write("known.csv", table);
        desk.run("railsat bench two-trains.json own.json --solvers railsat --known known.csv")
    };
    let layouts = [
        "instance,objective,lower,upper\ntwo-trains,steps,N,N\ntwo-trains,linear,1,1\n",
        "instance,steps,cost,published_ms\ntwo-trains,\"1,2,3\",N,1.5\n",
        "\u{feff}Instance;Cost\r\nown;N\r\n;\r\n",
        "instance,best\nown,N\n",
    ];
    for layout in layouts {
        let with = |value: i64| compare(layout.replace('N', &value.to_string()));
        with(cost).exits(0).prints("compared with known values: 1");
        with(cost - 1).exits(1).prints(&format!("railsat says that none costs less than {cost}"));
        match layout.contains("best") {
            true => with(cost + 1).exits(0).prints("Better than the known values"),
            false => with(cost + 1).exits(1).prints(&format!("railsat has a schedule of cost {cost}")),
        };
    }
    compare("instance,best\ntwo-trains,infeasible\n".into()).exits(1).prints("that there is none");
    compare("instance,best\nother,1\n".into()).exits(0).says("no known value");
    compare("instance,best\nown,cheap\n".into()).refuses("known.csv:2");
    compare("name,value\n".into()).refuses("expected the column instance");
}

#[test]
fn results_of_version_1_open_and_their_disagreement_is_flagged() {
    let desk = Desk::new();
    let results = include_str!("../fixtures/bench-v1.csv");
    desk.write("r.csv", results);
    assert_eq!(answers(&desk.run("railsat bench --merge r.csv --json").exits(0).json()).len(), 2);
    desk.write("r.csv", results.replace("feasible,910", "feasible,1"));
    desk.run("railsat bench --merge r.csv").exits(1).prints("fcfs has a schedule of cost 1, but railsat says");
    desk.write("r.csv", results.replace("\n1,", "\n2,"));
    desk.run("railsat bench --merge r.csv").refuses("newer railsat");
}

#[test]
fn other_files_and_other_studies_are_left_alone() {
    let desk = Desk::new();
    desk.run("railsat bench two-trains.json -o r.csv && cp two-trains.json two-trains.txt").exits(0);
    let before = [desk.read("r.csv"), desk.read("timetable.csv")];
    for (options, cause) in [
        ("-o r.csv --time-limit 5", "another study"),
        ("-o r.csv --measure stops", "another study"),
        ("-o timetable.csv", "not the results of"),
        ("two-trains.txt", "both be called"),
        ("--shard 0/2", "from 1 to N"),
        ("--plot p.png", ".svg"),
    ] {
        desk.run(&format!("railsat bench two-trains.json {options}")).refuses(cause);
    }
    assert_eq!([desk.read("r.csv"), desk.read("timetable.csv")], before);
}

#[test]
fn the_big_m_baselines_agree_or_ask_for_their_feature() {
    let ran = Desk::new().run("railsat bench two-trains.json rerouting.json --solvers railsat,big-m,lazy-big-m --json");
    if cfg!(feature = "highs") {
        assert_eq!(answers(&ran.exits(0).json()).iter().filter(|answer| answer.contains("optimal")).count(), 6);
    } else {
        ran.refuses("--features highs");
    }
}
