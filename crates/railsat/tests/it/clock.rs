//! The frozen past, and reports that correct it.

use railsat::{Dispatcher, Error, Event, Link, Measure, Objective, Solution, Station, Status, Train, Update, Visit};

use crate::{after, dispatch, eastbound, line, linear, stay, westbound};

fn resumed(dispatcher: &Dispatcher) -> Dispatcher {
    Dispatcher::new(&dispatcher.instance().to_json().parse().unwrap(), &linear()).unwrap()
}

#[test]
fn a_train_on_a_track_stays_on_it() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 10)]));
    let answer = after(dispatcher, [Update::advance(5), Update::priority("b", 1000)]);
    assert_eq!((stay(&answer, "a", "AB"), stay(&answer, "b", "AB").0), ((0, 100), 100));
    for past in [
        Update::hold("a", "AB", 50),
        Update::order("b", "a", Some("AB")),
        Update::advance(4),
        Update::close("AB", 0..5),
    ] {
        assert!(matches!(dispatcher.apply(&past), Err(Error::Refused(_))), "{past:?}");
    }
    // An order for everywhere still holds where it can.
    let answer = after(dispatcher, [Update::order("b", "a", None)]);
    assert!(stay(&answer, "b", "BC") < stay(&answer, "a", "BC"));
}

#[test]
fn nothing_is_planned_before_now() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]).closure("AB", 0..500));
    let answer = after(dispatcher, [Update::advance(300), Update::reopen("AB"), Update::add_train(westbound("w", 0))]);
    assert_eq!([stay(&answer, "a", "AB").0, stay(&answer, "w", "BC").0], [300, 300]);
    assert_eq!(answer.objective(), Some(600));
}

#[test]
fn finished_trains_leave_and_their_cost_stays() {
    for measure in [Measure::Final, Measure::Stops, Measure::Everywhere] {
        let instance = line([eastbound("a", 0), eastbound("b", 10), eastbound("c", 9000)]).build().unwrap();
        let options = linear().objective(Objective::STEPS).then(Objective::Linear).measure(measure);
        let dispatcher = &mut Dispatcher::new(&instance, &options).unwrap();
        let costs = |solution: &Solution| (solution.objective(), solution.then_objective());
        let at_first = costs(dispatcher.solution());
        for (now, trains) in [(150, 3), (250, 2), (400, 1), (8000, 1), (20_000, 0)] {
            let answer = after(dispatcher, [Update::advance(now)]);
            assert_eq!((costs(&answer), answer.trains().count()), (at_first, trains), "{measure} at {now}");
        }
        assert!(matches!(dispatcher.apply(&Update::position("a", "BC", 100)), Err(Error::Unknown { .. })));
    }
}

#[test]
fn a_finished_train_still_binds() {
    let held = || [Update::advance(150), Update::reopen("Y")];
    let b = Train::new("b", 0).run("Y", 10);
    let connection = Link::new(Event::leave("a", "X"), Event::enter("b", "Y")).at_least(200);
    let connected = line([Train::new("a", 0).run("X", 100), b.clone()]).link(connection);
    assert_eq!(stay(&after(&mut dispatch(connected), held()), "b", "Y").0, 300);
    let released = line([Train::new("a", 0).visit(Visit::on("Y").lasting(100).latest(0).release_time(200)), b]);
    assert_eq!(stay(&after(&mut dispatch(released), held()), "b", "Y").0, 300);
}

#[test]
fn a_late_train_holds_up_those_assumed_to_have_followed() {
    let mut dispatcher = dispatch(line([eastbound("a", 0), eastbound("b", 100)]));
    after(&mut dispatcher, [Update::advance(150)]);
    for dispatcher in [&mut resumed(&dispatcher), &mut dispatcher] {
        // It left AB 20 s late, so the other entered 20 s late.
        let answer = dispatcher.what_if(&Update::position("a", "BC", 120)).unwrap();
        assert_eq!(stay(&answer, "a", "BC").0, 120);
        let answer = dispatcher.what_if(&Update::position("a", "B", 120)).unwrap();
        assert_eq!((stay(&answer, "b", "AB").0, stay(&answer, "a", "BC").0), (120, 150));
        // It is still on AB, so the other cannot have entered.
        let answer = after(dispatcher, [Update::position("a", "AB", None)]);
        assert_eq!((stay(&answer, "a", "AB"), stay(&answer, "b", "AB").0), ((0, 150), 150));
        assert_eq!(answer.objective(), Some(100));
    }
}

#[test]
fn an_early_train_means_that_the_one_ahead_has_left_if_it_can_have() {
    let slow = |start| Train::new("a", start).run("AB", 100).visit(Visit::on("BC").lasting(100));
    let dispatcher = &mut dispatch(line([slow(0), eastbound("b", 500)]).closure("BC", 0..300));
    let answer = dispatcher.what_if(&Update::position("b", "AB", 80)).unwrap();
    assert_eq!((stay(&answer, "b", "AB"), stay(&answer, "a", "AB").0), ((80, 180), 180));
    let dispatcher = &mut dispatch(line([slow(0), Train::new("c", 0).weight(9).run("BC", 150), eastbound("b", 500)]));
    let answer = after(dispatcher, [Update::position("a", "AB", 0), Update::position("b", "AB", 160)]);
    assert_eq!((stay(&answer, "a", "BC").0, dispatcher.now()), (150, Some(160)));
}

#[test]
fn a_train_on_the_other_track_swaps_with_the_one_assumed_there() {
    let waiting = |train: Train| train.stop("B", 60).stop("beyond", 0);
    let mut dispatcher =
        dispatch(line([waiting(Train::new("e", 0).run("AB", 100)), waiting(Train::new("w", 0).run("BC", 100))]));
    let plan = after(&mut dispatcher, [Update::advance(120)]);
    let [own, other] = ["e", "w"].map(|id| plan.train(id).unwrap().visits[1].resources[0]);
    for dispatcher in [&mut resumed(&dispatcher), &mut dispatcher] {
        let answer = after(dispatcher, [Update::position("e", other, 100)]);
        assert_eq!((stay(&answer, "e", other), stay(&answer, "w", own).0), ((100, 160), 120));
        assert_eq!(answer.changes().len(), 2);
    }
}

#[test]
fn a_train_assumed_to_have_finished_or_started_comes_back() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    assert_eq!(after(dispatcher, [Update::advance(500)]).trains().count(), 0);
    assert!(matches!(dispatcher.apply(&Update::priority("a", 2)), Err(Error::Refused(_))));
    assert_eq!(after(dispatcher, [Update::position("a", "BC", 450)]).objective(), Some(350));
    assert_eq!(after(dispatcher, [Update::not_started("a")]).objective(), Some(500));
}

#[test]
fn rules_that_a_report_has_broken_give_way_with_a_note() {
    let (a, b) = (|| Train::new("a", 0).run("X", 100), || Train::new("b", 0).run("Y", 500));
    let together = Link::new(Event::enter("a", "X"), Event::enter("b", "Y")).at_least(0).at_most(0);
    let cases = [
        (line([a().visit(Visit::on("Z").latest(110)), b()]), "train a misses its latest time at Z"),
        (line([a(), b()]).closure("X", 100..900), "X is not closed until train a has left it"),
        (line([a(), b()]).link(together), "the link from train a entering X to train b entering Y is missed"),
        (line([a(), b()]).group(&[&[("a", "X")], &[("b", "Y")]]), "a group did not keep together"),
    ];
    for (builder, note) in cases {
        let answer = after(&mut dispatch(builder), [Update::position("b", "Y", 0), Update::position("a", "X", 50)]);
        assert_eq!((answer.status(), answer.notes()), (Status::Optimal, &[note.to_owned()][..]));
    }
}

#[test]
fn a_fixed_running_time_gives_way_only_if_it_must() {
    let train = Train::new("a", 100).visit(Visit::on("X").lasting(50).at_most(50)).run("Y", 10);
    let dispatcher = &mut dispatch(line([train]).closure("Y", 0..140));
    assert!(dispatcher.what_if(&Update::position("a", "X", 90)).unwrap().notes().is_empty());
    let answer = after(dispatcher, [Update::position("a", "X", 80)]);
    assert_eq!((stay(&answer, "a", "X"), answer.notes().len()), ((80, 140), 1));
}

#[test]
fn reported_arrivals_may_break_a_reception_time() {
    let trains = [eastbound("e", 0), westbound("w", 0)].into_iter();
    let builder =
        trains.fold(railsat::Instance::builder().station(Station::new("B").reception(60)), railsat::Builder::train);
    let answer = after(&mut dispatch(builder), [Update::position("e", "B", 100), Update::position("w", "B", 101)]);
    assert_eq!([stay(&answer, "e", "B").0, stay(&answer, "w", "B").0], [100, 101]);
}

#[test]
fn a_closure_that_has_begun_lets_the_train_on_it_out() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 10)]));
    let answer = after(dispatcher, [Update::advance(50), Update::close("AB", 50..400)]);
    assert_eq!((stay(&answer, "a", "AB"), stay(&answer, "b", "AB").0, answer.notes().len()), ((0, 100), 400, 1));
}

#[test]
fn the_state_does_not_grow_over_a_day() {
    let dispatcher = &mut dispatch(line([eastbound("0", 0), westbound("-1", 0)]));
    for n in 1..300 {
        let (id, start) = (n.to_string(), n * 300);
        let train = if n % 2 == 0 { eastbound(&id, start) } else { westbound(&id, start) };
        let order = Update::order(&(n - 1).to_string(), &id, None);
        after(
            dispatcher,
            [Update::add_train(train), order, Update::close("AB", start - 20..start - 10), Update::advance(start)],
        );
        let state = dispatcher.instance();
        let closures: usize = state.model().resources.iter().map(|resource| resource.closures.len()).sum();
        assert!(state.trains().len() + state.model().rules.len() + closures <= 3, "at {start}");
    }
}
