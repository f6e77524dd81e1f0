//! GTFS feeds, their realtime updates, and `infer`.

use crate::Desk;

const SOLVE: &str = "railsat solve feed --threads 1";

#[test]
fn a_feed_needs_a_day_and_then_runs_as_published() {
    let desk = Desk::new();
    desk.run(SOLVE).refuses("--date; the feed has trains from 2026-01-01 to 2026-12-31");
    desk.run(&format!("{SOLVE} --date 2026-03-11")).exits(0).prints("Optimal: cost 0.").says("3 assumed");
    desk.run("railsat solve feed/stop_times.txt").refuses("GTFS feed");
    desk.run("railsat solve timetable.csv --date 2026-03-11").refuses("only a GTFS feed has dates");
    desk.run("railsat solve timetable.csv -o new.pb").refuses("GTFS feed");
    desk.run("railsat solve timetable.csv --realtime feed/realtime.json").refuses("with a GTFS feed only");
}

#[test]
fn flags_choose_the_trains_and_let_them_recover() {
    let solve = |more: &str| Desk::new().run(&format!("{SOLVE} --date 2026-03-11 --json {more}")).exits(0).json();
    assert_eq!(solve("--route Regional --hours 6-07:30")["trains"].as_array().unwrap().len(), 2);
    // Five arrivals are ten minutes late, less a tenth of the running time until each.
    assert_eq!(solve("--trip L1 -d 'L1 +10'")["objective"], 3000);
    assert_eq!(solve("--trip L1 -d 'L1 +10' --recovery 10%")["objective"], 3000 - 36 - 66 - 96 - 120 - 156);
}

#[test]
fn inferred_tracks_can_be_corrected() {
    let desk = Desk::new();
    desk.run("railsat infer feed -o tracks.csv").exits(0).says("5 forced by the timetable");
    let cost = |more: &str| {
        desk.run(&format!("{SOLVE} --date 2026-03-11 -d 'R1 +12' --json {more}")).exits(0).json()["objective"].as_i64()
    };
    desk.write("known.csv", "from,to,tracks\nSaltmere,,2\n");
    assert_eq!(cost("-i tracks.csv"), cost(""));
    assert!(cost("-i known.csv") < cost(""));
    desk.run("railsat infer feed -i known.csv").exits(0).prints("\nSaltmere,,2,,,,,given,");
    desk.write("turns.csv", "station,turn,crossover\nOakby,4,no\n");
    let turns =
        desk.run("railsat infer feed -i turns.csv").exits(0).prints("\nOakby,,2,,,yes,,240,no,filled in").stdout;
    desk.write("turns.csv", &turns);
    assert_eq!(desk.run("railsat infer feed -i turns.csv").exits(0).stdout, turns);
    desk.run("railsat infer feed -d 'R1 +12'").refuses("from the timetable alone");
    desk.run("railsat infer two-trains.json").refuses("from a timetable or a GTFS feed only");
    desk.run("railsat solve timetable.csv -i infer").exits(0).prints("Optimal: cost 0.");
}

#[test]
fn realtime_updates_give_the_day_the_clock_and_the_delays() {
    let desk = Desk::new();
    desk.run(&format!("{SOLVE} --realtime feed/realtime.json -o new.csv")).exits(0).says("of 07:30 match 4 of 4 trips");
    let csv = desk.read("new.csv");
    let row = |end: &str| csv.lines().find(|row| row.ends_with(end)).unwrap();
    assert!(row(",R1,OAK,2").starts_with("R1,Oakby,07:21,07:34,13,"), "three minutes behind L5: {csv}");
    assert!(row(",L9,OAK,3").contains(",cancelled,") && row(",L11,TAN,2").contains(",not served,"), "{csv}");
    assert!(!row(",L14,OAK,4").contains("cancelled"), "the unit's next trip runs");

    desk.run(&format!("{SOLVE} --realtime feed/realtime.json -o new.pb")).exits(0);
    desk.run(&format!("{SOLVE} --realtime new.pb")).exits(0).says("cancelled: 1; stops skipped: 1.");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let desk = Desk::new();
    desk.run("ln -s . instances").exits(0);
    let text = std::fs::read_to_string(crate::root().join("docs/tutorial.md")).unwrap();
    let sessions = text.split("```console").skip(1).filter_map(|block| block.split("```").next());
    let steps: Vec<&str> = sessions.flat_map(|session| session.split("\n$ ").skip(1)).collect();
    assert!(steps.len() >= 6);
    for step in steps {
        let mut lines = step.lines();
        let ran = desk.run(lines.next().unwrap()).exits(if step.contains("\nerror: ") { 2 } else { 0 });
        let printed = ran.stderr + &ran.stdout;
        lines.filter(|&line| line != "…").for_each(|line| assert!(printed.contains(line), "no {line:?} in\n{printed}"));
    }
}

#[test]
fn a_running_trip_whose_first_stops_are_skipped_has_started_on_time() {
    let desk = Desk::new();
    let stops = r#"[{"stopId": "RUS", "scheduleRelationship": "SKIPPED"}, {"stopId": "TAN", "arrival": {"delay": 0}}]"#;
    let update = format!(r#"{{"tripUpdate": {{"trip": {{"tripId": "L6"}}, "stopTimeUpdate": {stops}}}}}"#);
    desk.write("at-07-40.json", format!(r#"{{"header": {{"timestamp": 1773214800}}, "entity": [{update}]}}"#));
    desk.run(&format!("{SOLVE} --realtime at-07-40.json")).exits(0).prints("Optimal: cost 0.");
}
