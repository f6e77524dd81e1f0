//! Bad inputs, and the care taken over outputs.

use crate::{Desk, MAKE_HARD, READERS};

#[test]
fn every_command_names_the_file_and_the_cause() {
    let desk = Desk::new();
    desk.write("cut.json", &desk.read("two-trains.json")[..500]);
    desk.write("empty.csv", "");
    desk.write("binary.txt", [7, 7, 7, 7, 0, 159, 146, 150]);
    for reader in READERS {
        for (file, cause) in [
            ("missing.json", "missing.json: cannot open it"),
            ("cut.json", "cut.json:"),
            ("empty.csv", "empty.csv:1: the file is empty"),
            ("binary.txt", "binary.txt:1"),
            (".", "directory"),
            ("timetable.csv -i missing.csv", "missing.csv: cannot open it"),
            ("timetable.csv -d 'R1 is sad'", "expected words like"),
            ("timetable.csv -d 'R7 is 5 minutes late'", "R7"),
        ] {
            desk.run(&format!("railsat {}", reader.replace("FILE", file))).refuses(cause);
        }
    }
}

#[test]
fn a_dash_is_standard_input() {
    let desk = Desk::new();
    for command in ["solve --output-format csv --threads 1", "conflicts", "filter", "convert", "export -o - --to lp"] {
        let run = |file: &str| desk.run(&format!("railsat {command} {file}")).exits(0).stdout;
        assert_eq!(run("- < rerouting.json"), run("rerouting.json"), "{command}");
    }
}

#[test]
fn a_bad_output_is_refused_before_the_solve() {
    let desk = Desk::new();
    desk.run(&format!("{MAKE_HARD} && mkdir folder.json && echo old > kept.json && chmod a-w kept.json")).exits(0);
    let listing = desk.run("ls -A; cat kept.json; cksum hard.json").stdout;
    for (option, cause) in [
        ("-o nowhere/r.json", "its directory does not exist"),
        ("-o folder.json", "it is a directory"),
        ("-o new.json/", "names no file"),
        ("-o kept.json", "read-only"),
        ("-o ./hard.json", "also reads it"),
        ("-o r.docx", ".json or .csv"),
        ("--report plan.png", ".html or .svg"),
        ("--report nowhere/plan.svg", "its directory does not exist"),
        ("--report same.svg -o same.svg --output-format json", "something else"),
    ] {
        let ran = desk.run(&format!("railsat solve hard.json --objective linear -t 1 -v {option}"));
        assert!(!ran.stderr.contains("lower bound"), "{option}: the solve began");
        ran.refuses(cause);
    }
    assert_eq!(desk.run("ls -A; cat kept.json; cksum hard.json").stdout, listing);
}

#[test]
fn an_output_is_replaced_whole_or_not_at_all() {
    let desk = Desk::new();
    desk.run("echo old > out.txt && ln out.txt reader.txt").exits(0);
    desk.run("railsat convert rerouting.json -o out.txt").refuses("cannot express closures");
    assert_eq!(desk.read("out.txt"), "old\n");
    desk.run("railsat convert three-trains.txt -o out.txt").exits(0);
    // Whoever has the old file open sees none of the new one.
    assert_eq!((desk.read("out.txt").contains("TrainId=3"), desk.read("reader.txt").as_str()), (true, "old\n"));
    desk.run("railsat convert three-trains.txt -o /dev/stdout --to lines").exits(0).prints("TrainId=3");
}

#[test]
fn the_standard_streams_may_be_named() {
    let desk = Desk::new();
    let dashes = desk.run("railsat solve - -o - --output-format csv < timetable.csv").exits(0).stdout;
    let named = desk.run("railsat solve /dev/stdin -o /dev/stdout --output-format csv < timetable.csv > out; cat out");
    assert_eq!(named.exits(0).stdout, dashes);
    assert_eq!(desk.run("railsat convert two-trains.json -o /dev/stdout").exits(0).json()["railsat"], 1);
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let desk = Desk::new();
    desk.write("new.csv", "old");
    if std::os::unix::fs::chown(desk.path("new.csv"), Some(1234), Some(5678)).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    desk.run("railsat solve timetable.csv -o new.csv && ls -ln new.csv").exits(0).prints(" 1234 5678 ");
    assert!(desk.read("new.csv").starts_with("train,"));
}

#[test]
fn every_faulty_train_gets_a_line_of_its_own() {
    let desk = Desk::new();
    desk.write(
        "faults.csv",
        "train,station,time\nA,Oak,8:00\nA,Elm,soon\nB,Oak,later\nB,Elm,9:00\nC,Oak,9:00\nC,Elm,9:10\n",
    );
    desk.run("railsat solve faults.csv").says("error: faults.csv:3").refuses("\nerror: faults.csv:4");
    desk.run("railsat solve faults.csv --skip-bad-trains --trains-across --output-format csv").exits(0).prints(",C\n");
}
