//! What the columns of a timetable and of its infrastructure mean.

use railsat_model::{Measure, Schedule, Step, check};

use super::{INFRASTRUCTURE, SNAPSHOT, TIMETABLE, assert_assumed, assert_refused, at, best, read, visits};

/// Two trains that are planned to meet at B.
const MEETING: &str = "train,station,arrival,departure\n\
    1,A,,8:00\n1,B,8:10,8:10\n1,C,8:20,\n2,C,,8:00\n2,B,8:10,8:10\n2,A,8:20,\n";

/// One train, with a further column.
fn with_column(heading: &str, [a, b, c]: [&str; 3]) -> String {
    format!("train;station;arrival;departure;{heading}\n1;A;;8:00;{a}\n1;B;8:10;8:15;{b}\n1;C;8:25;;{c}\n")
}

fn durations(file: &str) -> Vec<i64> {
    read(file, "").trains[0].visits.iter().map(|visit| visit.min_duration).collect()
}

#[test]
fn the_example_is_free_of_conflicts_as_planned() {
    for infrastructure in ["", INFRASTRUCTURE] {
        let instance = read(TIMETABLE, infrastructure);
        // Trains alternate in direction, and each direction keeps to its own station track.
        let paths = instance.trains.iter().enumerate().map(|(index, train)| {
            let onward = |&visit: &usize| train.visits[visit].next.iter().cycle().nth(index % 2).copied();
            let step = |visit: usize| Step { visit, enter: train.visits[visit].earliest.unwrap(), rank: 0 };
            std::iter::successors(Some(0), onward).map(step).collect()
        });
        let planned = Schedule { trains: paths.collect() };
        assert_eq!(check(&instance, &planned), Ok(()));
        assert_eq!(planned.cost(&instance, railsat_model::Objective::Linear, Measure::Stops), 0);
    }
}

#[test]
fn final_delay_is_that_of_the_arrival_at_the_last_stop() {
    for infrastructure in ["", "station,tracks\nC,1"] {
        let instance = read(MEETING.replace("8:20,", "8:20,8:45"), infrastructure);
        assert_eq!(Measure::Final.targets(&instance.trains[0]), [(4, at("8:20"))]);
    }
}

#[test]
fn assumptions_cover_what_the_infrastructure_leaves_open() {
    assert_assumed(MEETING, "", "Every section is single track");
    assert_assumed(MEETING, "", "meet and overtake at every station");
    let partial = "from,to,tracks\nA,B,2\nB,,2\nCc,,2";
    for words in ["leaves out B-C: single track", "any number of trains at A, C.", "No train uses Cc"] {
        assert_assumed(MEETING, partial, words);
    }
}

#[test]
fn tracks_and_headways_decide_the_optimum() {
    let cases = [
        ("", 0),
        ("station,tracks\nA,1\nB,2\nC,1", 0),
        ("station,tracks\nB,1", 1200),
        ("from,to,tracks\nB,,1\nA,B,double\nC,B,Double track", 0),
        ("from,to,headway\nA,B,2\nB,C,90 s", 120 + 90),
        ("Station;Platforms;Line tracks;Headway (s)\nA;2;single;120\nB;2;2;90\nC;2", 120),
        ("from,to,tracks,headway\nB,,1,3\nA,B,2,\nB,C,2,", 180),
    ];
    for (infrastructure, cost) in cases {
        assert_eq!(best(&read(MEETING, infrastructure)).unwrap().0, cost, "{infrastructure}");
    }
}

#[test]
fn faults_in_the_infrastructure_name_its_file() {
    let faults = [
        ("from,to,tracks\nA,B,0", "line.csv:2: `0` under `tracks` is not single, double or a number of tracks"),
        ("from,to,tracks\nA,,0", "line.csv:2: `0` under `tracks` is not a number of station tracks"),
        ("from,to,tracks\nA,B,1\nB,A,2", "line.csv:3: the section from `B` to `A` differs"),
        ("from,to,headway\nA,B,120", "line.csv:2: `120` under `headway` is very long if it is minutes"),
        ("from,to\nA,a", "line.csv:2: the section leads from `A` to itself"),
        ("from,to,tracks", "line.csv:1: no station or section follows"),
        ("full", "input: a timetable holds no infrastructure"),
    ];
    for (infrastructure, words) in faults {
        assert_refused(MEETING, infrastructure, words);
    }
    assert_refused(SNAPSHOT, INFRASTRUCTURE, "goes with a timetable CSV only");
}

#[test]
fn minimum_running_times_stand_at_either_end_of_their_run() {
    let columns = [
        ("min run", ["8", "7,5", ""]),
        ("Minimum running time", ["0", "8 min", "0:07:30"]),
        ("min_run_s", ["", "480", "4.5E+02"]),
        ("run time (mm:ss)", ["8:00", "7:30", "-"]),
        ("min run to next", ["8", "7 min 30 s", "3"]),
    ];
    for (heading, cells) in columns {
        assert_eq!(durations(&with_column(heading, cells)), [0, 480, 60, 450, 0], "{heading}");
    }
    assert_eq!(durations(&with_column("min stop", ["", "3", ""])), [0, 600, 180, 600, 0]);
    assert_assumed(&with_column("min run", ["", "8", ""]), "", "from the previous station");
    assert_refused(&with_column("min run", ["8", "8", "8"]), "", "head the column `min run to next`");
    assert_refused(&with_column("min run", ["8:00", "", ""]), "", "could be h:mm or mm:ss");
    assert_refused(&with_column("min run", ["480", "", ""]), "", "very long if it is minutes");
    assert_refused(&with_column("min run", ["-8", "", ""]), "", "is negative");
}

#[test]
fn a_current_delay_holds_the_departure_on_its_row() {
    let late = |cells| visits(&read(with_column("Current delay", cells), ""), 0);
    assert_eq!(late(["+5", "", ""]), "A 08:00, A-B 08:05, B 08:10, B-C 08:15, C 08:25");
    assert_eq!(late(["5", "5", "5"]), late(["5", "", ""]));
    assert_eq!(late(["-2", "90 s", "4"]), "A 08:00, A-B 08:00, B 08:10, B-C 08:16:30, C 08:29");
    assert_refused(&with_column("delay (s)", ["1,200", "", ""]), "", "could be a fraction or thousands");
}

#[test]
fn priority_is_the_weight() {
    let weight = |cells| read(with_column("priority", cells), "").trains[0].weight;
    assert_eq!([["", "", ""], ["", "5.0", "5"], ["High", "", ""]].map(weight), [1, 5, 3]);
    assert_refused(&with_column("priority", ["1", "2", ""]), "", "input:3: train `1` has two priorities, 1 and 2");
    assert_refused(&with_column("priority", ["1.5", "", ""]), "", "is not a whole number");
}
