//! Updates without a clock, and steady plans.

use railsat::{Change, Dispatcher, Error, Options, Penalty, Status, Train, Update, Visit};

use crate::{dispatch, eastbound, line, stay, westbound};

fn cost(dispatcher: &mut Dispatcher, update: Update) -> Option<i64> {
    dispatcher.apply(&update).unwrap().objective()
}

#[test]
fn holds_count_as_delay_and_are_never_shortened() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    assert_eq!(cost(dispatcher, Update::hold_in_place("a", 10)), Some(10));
    assert_eq!(cost(dispatcher, Update::hold("a", "AB", 30)), Some(30));
    assert_eq!(cost(dispatcher, Update::hold("a", "AB", 20)), Some(30));
    assert_eq!(cost(dispatcher, Update::hold_at("a", "B", 170)), Some(70));
}

#[test]
fn running_times_rise_and_fall() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    assert_eq!(cost(dispatcher, Update::running_time("a", "AB", 160)), Some(60));
    assert_eq!(cost(dispatcher, Update::running_time("a", "B", 15)), Some(75));
    assert_eq!(cost(dispatcher, Update::running_time("a", "AB", 50)), Some(0));
}

#[test]
fn closures_can_be_reopened_in_part() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    assert_eq!(cost(dispatcher, Update::close("BC", 0..1000)), Some(900));
    assert_eq!(cost(dispatcher, Update::reopen_during("BC", 300..399)), Some(900));
    assert_eq!(cost(dispatcher, Update::reopen_during("BC", 399..400)), Some(200));
    assert_eq!(cost(dispatcher, Update::reopen("BC")), Some(0));
}

#[test]
fn trains_come_and_go_and_change_priority() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    assert_eq!(cost(dispatcher, Update::add_train(eastbound("b", 10))), Some(90));
    assert!(dispatcher.solution().changes().is_empty());
    assert!(dispatcher.solution().train("b").unwrap().visits[2].resources[0].starts_with("B/"));
    assert_eq!(cost(dispatcher, Update::priority("b", 5)), Some(110));
    assert_eq!(
        dispatcher.solution().changes()[0].to_string().split(" on AB").next(),
        Some("train b now goes before train a")
    );
    assert_eq!(cost(dispatcher, Update::cancel_train("a")), Some(0));
    assert_eq!(cost(dispatcher, Update::cancel_train("b")), Some(0));
    assert!(matches!(
        dispatcher.apply(&Update::add_train(Train::new("c", 0).run("BA", 5))),
        Err(Error::Unknown { .. })
    ));
}

#[test]
fn a_new_train_cannot_run_for_free_by_mistake() {
    let priced = Train::new("a", 0).visit(Visit::on("X").penalty(Penalty::new().piece(0, 0, 1)));
    let mut dispatcher = Dispatcher::new(&line([priced]).build().unwrap(), &Options::new()).unwrap();
    let unpriced = Train::new("b", 0).run("X", 5);
    assert!(matches!(dispatcher.apply(&Update::add_train(unpriced.clone())), Err(Error::Refused(_))));
    assert_eq!(cost(&mut dispatcher, Update::add_train(unpriced.weight(0))), Some(0));
}

#[test]
fn orders_are_imposed_and_lifted() {
    let dispatcher = &mut dispatch(line([eastbound("e", 0), westbound("w", 0)]));
    assert_eq!(cost(dispatcher, Update::order("w", "e", None)), Some(200));
    assert_eq!(cost(dispatcher, Update::lift_order("w", "e", Some("BC"))), Some(200));
    assert_eq!(cost(dispatcher, Update::lift_order("w", "e", Some("AB"))), Some(0));
    assert!(matches!(dispatcher.apply(&Update::lift_order("e", "w", None)), Err(Error::Refused(_))));
}

#[test]
fn an_infeasible_update_is_reported_and_undone() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 10)]));
    let before = dispatcher.apply(&Update::order("a", "b", Some("AB"))).unwrap();
    assert_eq!(dispatcher.apply(&Update::order("b", "a", Some("AB"))).unwrap().status(), Status::Infeasible);
    assert!(matches!(dispatcher.apply(&Update::advance(50)), Err(Error::Refused(_))));
    let after = dispatcher.undo().unwrap();
    assert!(after.trains().eq(before.trains()) && after.changes().is_empty());
    dispatcher.undo().unwrap();
    assert!(matches!(dispatcher.undo(), Err(Error::Refused(_))));
}

#[test]
fn an_order_once_announced_survives_a_tie() {
    for (first, second) in [("a", "b"), ("b", "a")] {
        let dispatcher = &mut dispatch(line([eastbound("a", 0), eastbound("b", 0)]));
        dispatcher.apply(&Update::order(first, second, None)).unwrap();
        dispatcher.what_if(&Update::priority(second, 9)).unwrap();
        let ties = [Update::lift_order(first, second, None), Update::close("AB", 0..50), Update::reopen("AB")];
        for update in ties.into_iter().chain([Update::add_train(westbound("late", 5000))]) {
            let answer = dispatcher.apply(&update).unwrap();
            assert_eq!(answer.changes(), [], "{update:?}");
            assert!(stay(&answer, first, "AB") < stay(&answer, second, "AB"));
        }
    }
}

#[test]
fn a_route_once_announced_survives_a_tie() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    for (closed, open) in [("B/1", "B/2"), ("B/2", "B/1")] {
        let changes = dispatcher.apply(&Update::close(closed, 0..1000)).unwrap().changes();
        let is_expected =
            |change: &Change| matches!(change, Change::Route { from, to, .. } if from == &[closed] && to == &[open]);
        assert!(changes.iter().all(is_expected) && (closed == "B/1" || changes.len() == 1));
        assert_eq!(dispatcher.apply(&Update::reopen(closed)).unwrap().changes(), []);
        assert_eq!(stay(dispatcher.solution(), "a", open), (100, 100));
    }
}
