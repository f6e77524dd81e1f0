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
