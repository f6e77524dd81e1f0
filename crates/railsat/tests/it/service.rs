//! Cancelled and shortened trips, single-line working, speed restrictions and live feeds as updates.

use railsat::{Dispatcher, Error, Instance, Options, ReadOptions, Time, Update, solve};

use crate::{after, linear, scratch, stay};

fn at(minute: Time) -> Time {
    8 * 3600 + minute * 60
}

/// A runs from Oakby to Quarry, and its unit comes back as B. C comes the other way at the same time.
fn double_line(name: &str) -> Dispatcher {
    let sheet = "train,station,arrival,departure,unit\nA,Oakby,,08:00,u\nA,Pinewell,08:10,08:10,u\nA,Quarry,08:20,,u\n\
        B,Quarry,,08:30,u\nB,Pinewell,08:40,08:40,u\nB,Oakby,08:50,,u\nC,Pinewell,,08:05,v\nC,Oakby,08:15,,v\n";
    let tracks = scratch(name);
    std::fs::write(&tracks, "from,to,tracks\nOakby,Pinewell,2\nPinewell,Quarry,2\n").unwrap();
    let instance =
        Instance::from_bytes(sheet.as_bytes(), &ReadOptions::new().infrastructure(&tracks).unwrap()).unwrap();
    Dispatcher::new(&instance, &linear()).unwrap()
}

fn runs_on(dispatcher: &Dispatcher, train: &str, track: &str) -> bool {
    dispatcher.solution().train(train).is_some_and(|plan| plan.visits.iter().any(|it| it.resources.contains(&track)))
}

#[test]
fn a_trip_can_be_cancelled_until_it_is_reported_under_way() {
    let dispatcher = &mut double_line("cancel.csv");
    // That it has left is only assumed.
    assert_eq!(after(dispatcher, [Update::advance(at(2)), Update::cancel_trip("A")]).objective(), Some(0));
    assert!(!runs_on(dispatcher, "A", "Oakby>Pinewell") && !runs_on(dispatcher, "B", "Pinewell>Oakby"));
    assert_eq!(after(dispatcher, [Update::advance(at(60))]).objective(), Some(0));
    after(dispatcher, [Update::undo(), Update::undo(), Update::position("A", "Oakby>Pinewell", at(0))]);
    assert!(matches!(dispatcher.apply(&Update::cancel_trip("A")), Err(Error::Refused(_))));
}

#[test]
fn a_train_that_terminates_early_turns_its_unit_there() {
    let dispatcher = &mut double_line("terminate.csv");
    let updates =
        [Update::position("A", "Oakby>Pinewell", at(0)), Update::advance(at(12)), Update::terminate("A", "Pinewell")];
    after(dispatcher, updates);
    assert!(!runs_on(dispatcher, "A", "Pinewell>Quarry") && !runs_on(dispatcher, "B", "Quarry>Pinewell"));
    // B still has its unit when A has long finished.
    let answer = after(dispatcher, [Update::advance(at(35)), Update::priority("B", 2)]);
    assert_eq!((stay(&answer, "B", "Pinewell>Oakby"), answer.objective()), ((at(40), at(50)), Some(0)));
}

#[test]
fn single_line_working_and_speed_restrictions_cost_what_they_do_in_a_single_solve() {
    let dispatcher = &mut double_line("slow.csv");
    after(dispatcher, [Update::advance(at(-5))]);
    let between = ["Oakby", "Pinewell"];
    assert_eq!(dispatcher.what_if(&Update::single_line(between, at(-5)..at(30))).unwrap().objective(), Some(300));
    // A has entered, and is slowed all the same.
    let answer = after(dispatcher, [Update::advance(at(1)), Update::speed_restriction(between, 180, at(0)..at(30))]);
    assert_eq!(answer.objective(), Some(360));
    assert_eq!(after(dispatcher, [Update::advance(at(60))]).objective(), Some(360));
}

#[test]
fn allowed_measures_are_taken_only_while_they_can_be() {
    let instance = double_line("allow.csv").instance().allowing("cancel=30m".parse().unwrap()).unwrap();
    let blocked = Update::close("Pinewell>Quarry", at(5)..at(200));
    let dispatcher = &mut Dispatcher::new(&instance, &linear()).unwrap();
    let answer = after(dispatcher, [Update::advance(at(-5)), blocked.clone()]);
    assert_eq!((answer.objective(), answer.decisions().len()), (Some(3600), 2));
    // Once A is under way it has to wait, and only its unit's next trip can be left out.
    let answer = after(dispatcher, [Update::undo(), Update::position("A", "Oakby>Pinewell", at(0)), blocked]);
    assert_eq!((stay(&answer, "A", "Pinewell>Quarry").0, answer.decisions().len()), (at(200), 1));
}

#[test]
fn a_snapshot_is_one_update_and_the_next_replaces_it() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/project/instances/feed");
    let (snapshot, day) = (format!("{folder}/realtime.json"), ReadOptions::new().date("2026-03-11"));
    let (instance, options) = (Instance::read_with(folder, &day).unwrap(), Options::new().threads(1));
    let once = solve(&Instance::read_with(folder, &day.realtime(&snapshot).unwrap()).unwrap(), &options).unwrap();
    let options = options.journal(scratch("snapshots.jsonl"));
    let dispatcher = &mut Dispatcher::new(&instance, &options).unwrap();
    let first = std::fs::read_to_string(snapshot).unwrap();
    let answer = after(dispatcher, [Update::realtime(first.clone())]);
    assert_eq!((answer.objective(), answer.instance().now()), (once.objective(), once.instance().now()));
    assert!(answer.decisions().iter().any(|it| it.train.contains("L9")), "{:?}", answer.decisions());

    let again = after(dispatcher, [Update::realtime(first.clone())]);
    assert!(again.notes()[0].contains("changes nothing") && again.objective() == answer.objective());
    let less_late =
        after(dispatcher, [Update::realtime(first.replace("1773214200", "1773214210").replace("720", "540"))]);
    assert!(less_late.objective() < answer.objective());
    assert!(Dispatcher::new(&instance, &options).unwrap().solution().trains().eq(less_late.trains()));
}

#[test]
fn an_update_that_begins_far_ahead_does_not_move_the_train_there() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/project/instances/feed");
    let instance = Instance::read_with(folder, &ReadOptions::new().date("2026-03-11")).unwrap();
    // At 07:30, half an hour before L9 starts, it is expected at its fifth stop: on time, or absurdly early.
    let snapshot = r#"{"header": {"gtfsRealtimeVersion": "2.0", "timestamp": "1773214200"}, "entity": [{"id": "1",
        "tripUpdate": {"trip": {"tripId": "L9"}, "stopTimeUpdate": [{"stopId": "QUA", "arrival": {"delay": DELAY}}]}}]}"#;
    for delay in ["0", "-3000"] {
        let dispatcher = &mut Dispatcher::new(&instance, &Options::new().threads(1)).unwrap();
        let answer = after(dispatcher, [Update::realtime(snapshot.replace("DELAY", delay))]);
        assert_eq!((answer.objective(), stay(&answer, "L9", "Pinewell>Quarry Cross").0), (Some(0), 8 * 3600 + 18 * 60));
    }
}
