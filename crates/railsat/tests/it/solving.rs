use std::{sync::mpsc, thread, time::Duration};

use railsat::{Cancel, Control, Dispatcher, Error, Instance, Objective, Solution, Status, Train, solve, solve_with};
use serde_json::{Value, json};

use crate::{eastbound, line, linear, westbound};

#[test]
fn everything_can_go_to_another_thread() {
    fn shared<T: Send + Sync>() {}
    fn sent<T: Send>() {}
    shared::<(Instance, Solution, Error, Cancel, railsat::Options, railsat::Update)>();
    sent::<Dispatcher>();
}

#[test]
fn the_result_object_keeps_all_of_version_1() {
    fn assert_within(old: &Value, new: &Value, key: &str) {
        match old {
            Value::Object(fields) => fields.iter().for_each(|(key, old)| assert_within(old, &new[key], key)),
            Value::Array(items) => items.iter().enumerate().for_each(|(at, old)| assert_within(old, &new[at], key)),
            // These depend on how the engine works, or on the wording.
            _ if key == "text" => assert!(new.is_string()),
            Value::Number(_) if old == -1 => assert!(new.is_number(), "{key}"),
            _ => assert_eq!(old, new, "{key}"),
        }
    }
    let instance = line([Train::new("a", 0).run("X", 100), Train::new("b", 60).run("X", 100)]).build().unwrap();
    let result = serde_json::from_str(&solve(&instance, &linear()).unwrap().to_json()).unwrap();
    assert_within(&serde_json::from_str(include_str!("../fixtures/result-1.json")).unwrap(), &result, "");
}

#[test]
fn an_infeasible_result_has_no_schedule() {
    let instance = line([eastbound("a", 0), eastbound("b", 0)]).order("a", "b", None).order("b", "a", None);
    let solution = solve(&instance.build().unwrap(), &linear()).unwrap();
    let result = serde_json::to_value(&solution).unwrap();
    assert_eq!(
        (&result["status"], &result["objective"], result.get("trains")),
        (&json!("infeasible"), &Value::Null, None)
    );
    assert_eq!(solution.trains().count(), 0);
    assert!(matches!(solution.delay_reason("a"), Err(Error::Refused(_))));
}

#[test]
fn faults_in_files_and_options_are_typed() {
    let Err(Error::Read(fault)) = "{\"railsat\": 1,\n\"trians\": []}".parse::<Instance>() else { panic!() };
    assert_eq!(fault.line, Some(2));
    assert!(matches!(Instance::read("no such file"), Err(Error::Read(_))));
    let instance = line([eastbound("a", 0)]).build().unwrap();
    assert!(matches!(instance.write("no such folder/file"), Err(Error::Write { .. })));
    assert!(matches!(solve(&instance, &linear().objective(Objective::Stairs(0))), Err(Error::Invalid(_))));
    assert_eq!(solve(&instance, &linear().time_limit(Duration::MAX)).unwrap().status(), Status::Optimal);
}

#[test]
fn first_come_first_served_ignores_priorities() {
    let instance = line([eastbound("a", 0), eastbound("b", 10).weight(5)]).build().unwrap();
    let costs =
        [railsat::first_come_first_served, solve].map(|method| method(&instance, &linear()).unwrap().objective());
    assert_eq!(costs, [Some(450), Some(110)]);
}

#[test]
fn first_come_first_served_says_why_it_has_no_schedule() {
    let mut model = railsat_testkit::chains(&[(0, &[Some(0)]), (0, &[Some(0)])]);
    model.trains.iter_mut().for_each(|train| train.visits[2].latest = Some(150));
    let solution = railsat::first_come_first_served(&Instance::from_model(model).unwrap(), &linear()).unwrap();
    assert_eq!(solution.status(), Status::Unknown);
    assert!(solution.to_string().contains("at 200, after its latest time 150"), "{solution}");
}

#[test]
fn a_timetable_is_read_disturbed_and_written() {
    let timetable: Instance = "train,station,arrival,departure\n7,Moss,,08:00\n7,Ski,08:20,\n".parse().unwrap();
    let solution = solve(&timetable.disturbed("7 is 10 min late at Moss").unwrap(), &linear()).unwrap();
    assert_eq!(solution.objective(), Some(600));
    assert!(solution.to_csv().unwrap().contains("08:30"));
    assert!([solution.to_svg(), solution.to_html(), solution.to_string()].iter().all(|text| text.contains("600")));
    assert!(matches!(timetable.disturbed("8 is 10 min late at Moss"), Err(Error::Invalid(_))));
}

#[test]
fn the_callback_sees_the_bounds_close() {
    let instance = line([eastbound("a", 0), eastbound("b", 10), westbound("c", 30)]).build().unwrap();
    let mut seen = Vec::new();
    let solution =
        solve_with(&instance, &linear(), Control::new().on_progress(|progress| seen.push(progress))).unwrap();
    assert!(seen.is_sorted_by_key(|progress| progress.lower_bound));
    assert!(seen.iter().filter_map(|progress| progress.objective).rev().is_sorted());
    assert_eq!(seen.last().unwrap().lower_bound, solution.lower_bound());
    assert_eq!(
        seen.iter().rev().find_map(|progress| progress.solution.as_ref()).unwrap().objective(),
        solution.objective()
    );
}

#[test]
fn another_thread_can_cancel() {
    // Far beyond a proof: eighty trains of all weights that want one line at once.
    let trains = (0..80).map(|n| {
        let sections = (0..6).map(|k| if n % 2 == 0 { k } else { 5 - k });
        let start = Train::new(n.to_string(), n * 7).weight(1 + n % 5);
        sections
            .fold(start, |train, k| train.run(format!("T{k}"), 60 + (n * 37 + k * 11) % 90).stop(format!("S{k}"), 0))
    });
    let (instance, cancel, (found, news)) = (line(trains).build().unwrap(), Cancel::new(), mpsc::channel());
    let solution = thread::scope(|scope| {
        let flag = cancel.clone();
        scope.spawn(move || news.iter().find(|&has_schedule| has_schedule).map(|_| flag.cancel()));
        let control = Control::new().cancel_by(&cancel).on_progress(move |now| _ = found.send(now.solution.is_some()));
        solve_with(&instance, &linear().time_limit(Duration::from_secs(600)), control).unwrap()
    });
    assert_eq!(solution.status(), Status::Feasible);
    assert!(solution.objective() > Some(solution.lower_bound()) && solution.stats().solve_seconds < 600.0);
}
