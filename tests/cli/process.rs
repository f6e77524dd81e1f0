//! Signals, closed pipes and the log.

use std::{
    io::{self, BufRead, BufReader},
    os::unix::process::ExitStatusExt,
    process::Child,
};

use crate::{Desk, MAKE_HARD, parse};

fn send(desk: &Desk, signal: &str, child: &Child) {
    desk.run(&format!("kill -{signal} {}", child.id())).exits(0);
}

#[test]
fn a_signal_gives_the_best_schedule_so_far() {
    let desk = Desk::new();
    desk.run(MAKE_HARD).exits(0);
    for (command, signal, code) in [("solve --json", "INT", 0), ("solve --json", "TERM", 0), ("online", "INT", 130)] {
        let line = format!("exec railsat {command} hard.json --objective linear -t 600 -v > r.json");
        let mut child = desk.shell(&line).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(log.any(|line| line.contains("s: cost ")));
        send(&desk, signal, &child);
        log.for_each(drop);
        assert_eq!(child.wait().unwrap().code(), Some(code), "{line}");

        let result = parse(&desk.read("r.json"));
        assert!(result["status"] == "feasible" && result["lower_bound"].as_i64() < result["objective"].as_i64());
        desk.run("railsat check hard.json r.json --objective linear").exits(0);
    }
}

#[test]
fn ctrl_c_ends_a_dispatcher_that_waits_for_input() {
    let desk = Desk::new();
    let mut child = desk.shell("exec railsat online two-trains.json").spawn().unwrap();
    let _kept_open = child.stdin.take();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    send(&desk, "INT", &child);
    let status = child.wait().unwrap();
    assert!(status.signal() == Some(2) || status.code() == Some(130), "{status}");
}

#[test]
fn closed_pipes_are_no_error() {
    let desk = Desk::new();
    desk.run("railsat solve timetable.csv -o r.json").exits(0);
    let commands = [
        "solve timetable.csv -v -o kept.csv",
        "solve timetable.csv --json",
        "check timetable.csv r.json",
        "online timetable.csv",
        "conflicts timetable.csv",
        "filter timetable.csv",
        "convert timetable.csv",
        "export timetable.csv -o - --to mps",
        "generate",
        "bench timetable.csv --solvers fcfs",
        "completions bash",
        "--help",
    ];
    for command in commands {
        let closed = || io::pipe().unwrap().1;
        let status = desk.shell(&format!("railsat {command}")).stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(0), "{command}");
    }
    assert!(desk.read("kept.csv").contains("Elverby"));
}

#[test]
fn the_log_keeps_to_standard_error() {
    let ran = Desk::new().run("railsat solve two-trains.json --json -vv").exits(0);
    assert_eq!(ran.says("info: ").says("lower bound").says("sat_calls").json()["status"], "optimal");
}

#[test]
fn one_ctrl_c_ends_a_wait_for_a_reader() {
    let desk = Desk::new();
    desk.run("railsat generate --trains 100 --delayed 0 -o long.json").exits(0);
    let mut child = desk.shell("exec railsat solve long.json --json").spawn().unwrap();
    // The answer has begun, and is far longer than a pipe holds.
    io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    send(&desk, "INT", &child);
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}
