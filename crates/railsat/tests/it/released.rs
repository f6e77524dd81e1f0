//! A program written against the first release. It must go on compiling, and giving these answers.

use std::{
    ops::Range,
    sync::{Arc, atomic::AtomicBool},
    time::Duration,
};

use railsat::{
    Backend, Builder, Cancel, Cause, Change, Control, Cost, DelayReason, Dispatcher, Error, Event, FileError, Filter,
    Filters, Hold, Infeasibility, Instance, Link, Measure, NewTrain, Objective, Options, Penalty, PlannedVisit,
    Progress, ReadOptions, Reason, ReasonKind, Result, Solution, Station, Stats, Status, Time, Train, TrainPlan,
    Update, Visit,
};

#[test]
fn functions_keep_their_signatures() {
    let _: [fn(&Instance, &Options) -> Result<Solution>; 2] = [railsat::solve, railsat::first_come_first_served];
    let _: fn(&Instance, &Options, Control<'_>) -> Result<Solution> = railsat::solve_with;
    let _: fn(&Instance, &Options) -> Result<Option<Infeasibility>> = railsat::explain_infeasibility;
    let _: fn(&Instance, &Options, &Cancel) -> Result<Option<Infeasibility>> = railsat::explain_infeasibility_with;
    let _: fn(&[u8], &ReadOptions) -> Result<Instance> = Instance::from_bytes;
    let _: fn(&Instance, &str) -> Result<Instance> = Instance::disturbed;
    let _: fn(&Instance) -> Option<Time> = Instance::now;
    let _: [fn(&Solution) -> Option<Cost>; 3] =
        [Solution::objective, Solution::then_objective, Solution::then_lower_bound];
    let _: [fn(&Solution) -> String; 3] = [Solution::to_json, Solution::to_svg, Solution::to_html];
    let _: fn(&Solution) -> Result<String> = Solution::to_csv;
    let _: fn(&Solution) -> Vec<Change> = Solution::changes;
    let _: fn(&Solution) -> &[String] = Solution::notes;
    let _: fn(&Instance, &Options, Control<'_>) -> Result<Dispatcher> = Dispatcher::new_with;
    let _: fn(&mut Dispatcher, &Update, Control<'_>) -> Result<Solution> = Dispatcher::apply_with;
    let _: fn(&mut Dispatcher, &str, Control<'_>) -> String = Dispatcher::answer_with;
    let _: [fn(&str, &str, Time) -> Update; 3] = [Update::hold, Update::hold_at, Update::running_time];
    let _: [fn(&str, Time) -> Update; 2] = [Update::hold_in_place, Update::priority];
    let _: [fn(&str) -> Update; 3] = [Update::not_started, Update::reopen, Update::cancel_train];
    let _: [fn(&str, Range<Time>) -> Update; 2] = [Update::close, Update::reopen_during];
    let _ = [Update::order("a", "b", None), Update::lift_order("a", "b", Some("x")), Update::position("a", "x", None)];
    let _ = [Update::what_if(Update::undo()), Update::add_train(NewTrain::from(Train::new("a", 0)))];
    let _ = Cancel::from(Arc::new(AtomicBool::new(false)));

    fn is_shared<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    is_shared::<(Instance, Solution, Options, ReadOptions, Builder, Update, Cancel, Progress, FileError)>();
    is_shared::<(Hold, Cause, DelayReason, Reason, ReasonKind, Stats, Filter, Filters, Infeasibility, Change)>();
}

fn everything() -> Instance {
    let late = Penalty::new().piece(300, 5, 2);
    let local = Train::new("local", 0)
        .visit(Visit::on("A-B").lasting(300).release_time(10))
        .visit(Visit::at("B").holding("crane").lasting(30).at_most(900).aimed(300).penalty(late).named("call"))
        .run("B-C", 240);
    let routes = [vec![Visit::on("B-C").lasting(180)], vec![Visit::on("bypass").lasting(400).earliest(0).latest(9000)]];
    let express = Train::new("express", 200).weight(3).either(routes).stop("B", 0).run("A-B", 200).stop("A", 0).stays();
    let works = |id: &str, track: &str| Train::new(id, 5000).run(track, 60);
    let builder = Instance::builder().name("day").clock_times().resource("spare");
    builder
        .station(Station::new("B").tracks(2).km(4.5).reception(0).expedition(0))
        .train(local)
        .train(express)
        .train(works("left", "x"))
        .train(works("right", "y"))
        .closure("bypass", 0..100)
        .conflict("spare", "bypass")
        .order("local", "express", Some("A-B"))
        .link(
            Link::new(Event::enter("local", "call/2"), Event::leave("express", "B"))
                .at_least(0)
                .at_most(999)
                .named("n"),
        )
        .link(Link::new(Event::enter("local", "call/1"), Event::leave("express", "B")).at_least(0))
        .separation(Event::enter("local", "A-B"), Event::enter("left", "x"), 5, 5)
        .group(&[&[("left", "x")], &[("right", "y")]])
        .build()
        .unwrap()
}

#[test]
fn a_built_instance_keeps_its_visits_and_its_optimum() {
    let instance = everything();
    assert!(instance.name() == Some("day") && instance.stations().eq(["B", "A"]) && instance.trains().len() == 4);
    assert!(instance.resources().eq(["B/1", "B/2", "spare", "A-B", "crane", "B-C", "bypass", "x", "y"]));
    assert!(instance.to_json().starts_with("{\n  \"railsat\": 1,"));
    assert_eq!(instance.to_json().parse::<Instance>().unwrap(), instance);

    let options = Options::new().objective(Objective::Linear).measure(Measure::Everywhere).then(Objective::File);
    let options = options.backend(Backend::Minisat).filters(Filters::NONE).seed(3).time_limit(Duration::MAX).threads(1);
    let mut news = Vec::new();
    let control = Control::new().cancel_by(&Cancel::new()).on_progress(|now: Progress| news.push(now.objective));
    let solution = railsat::solve_with(&instance, &options, control).unwrap();
    assert_eq!((solution.status(), solution.objective(), solution.lower_bound()), (Status::Optimal, Some(100), 100));
    assert!(news.contains(&Some(100)) && solution.then_objective() == Some(5));
    let TrainPlan { id: "local", cost: 100, delay: 0, visits, .. } = solution.train("local").unwrap() else { panic!() };
    let PlannedVisit { visit: 1 | 2, station: Some("B"), resources, enter: 300, leave: Some(380), .. } = &visits[1]
    else {
        panic!("{visits:?}")
    };
    assert!(resources[0].starts_with("B/") && resources[1] == "crane" && visits.len() == 4);
    let [Hold { train, from: 330, seconds: 50, .. }] = &solution.holds()[..] else { panic!("{:?}", solution.holds()) };
    assert_eq!((train.as_str(), solution.delay_reason("express").unwrap().delay), ("local", 0));
    assert_eq!(
        railsat::solve(&instance, &Options::new()).unwrap().objective(),
        Some(5),
        "its own costs are the default"
    );
}

#[test]
fn a_dispatcher_keeps_its_protocol() {
    let options = Options::new().objective(Objective::Linear).threads(1);
    let pair = Instance::builder().train(Train::new("a", 0).run("X", 100)).train(Train::new("b", 10).run("X", 100));
    let mut dispatcher = Dispatcher::new(&pair.build().unwrap(), &options).unwrap();
    assert_eq!(dispatcher.what_if(&Update::order("b", "a", None)).unwrap().objective(), Some(110));
    assert_eq!(dispatcher.apply(&Update::advance(5)).unwrap().objective(), Some(90));
    let answer = dispatcher.answer(r#"{"op": "running_time", "train": "a", "resource": "X", "seconds": 120}"#);
    assert!(answer.starts_with(r#"{"version":1,"status":"optimal","objective":130,"#), "{answer}");
    assert_eq!((dispatcher.undo().unwrap().objective(), dispatcher.now()), (Some(90), Some(5)));
    assert_eq!(railsat::solve(&dispatcher.instance(), &Options::new()).unwrap().objective(), Some(90));
    assert!(dispatcher.answer("{}").starts_with(r#"{"error":"#) && dispatcher.solution().changes().is_empty());
}

#[test]
fn faults_keep_their_kinds() {
    let options = ReadOptions::new().infrastructure("simple").unwrap();
    let Err(Error::Read(FileError { line: Some(1), column: Some(_), .. })) = Instance::from_bytes(b"{", &options)
    else {
        panic!("a cut file is read")
    };
    assert!(matches!(Instance::read_with("no such file", &options), Err(Error::Read(_))));
    assert!(matches!(everything().write("no such folder/file"), Err(Error::Write { .. })));
    assert!(matches!(everything().disturbed("all is well"), Err(Error::Invalid(_))));
    let solution = railsat::first_come_first_served(&everything(), &Options::new().time_limit(Duration::ZERO)).unwrap();
    assert!(matches!(solution.delay_reason("ghost"), Err(Error::Unknown { kind: "train", .. })));
}
