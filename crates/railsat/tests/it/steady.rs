//! A price on changes, and locked decisions.

use railsat::{Dispatcher, Options, Status, Update};

use crate::{after, eastbound, line, linear, stay};

/// `a` goes first. Held until 30, it is 40 s cheaper to let `b` go first.
fn two_trains(options: &Options) -> Dispatcher {
    let train = |id, start| railsat::Train::new(id, start).run("AB", 100);
    let mut dispatcher = Dispatcher::new(&line([train("a", 0), train("b", 10)]).build().unwrap(), options).unwrap();
    dispatcher.apply(&Update::advance(-100)).unwrap();
    dispatcher
}

#[test]
fn an_order_changes_only_if_that_saves_more_than_its_price() {
    let answer = after(&mut two_trains(&linear().change_price(39)), [Update::hold("a", "AB", 30)]);
    assert_eq!((answer.objective(), answer.change_cost(), answer.status()), (Some(110), Some(39), Status::Optimal));
    let answer = after(&mut two_trains(&linear().change_price(41)), [Update::hold("a", "AB", 30)]);
    assert_eq!((answer.objective(), answer.change_cost(), answer.changes()), (Some(150), Some(0), Vec::new()));
    // The steadier plan is not passed off as the one with the least delay.
    assert_eq!((answer.status(), answer.lower_bound()), (Status::Feasible, 110));
}

#[test]
fn a_track_changes_only_if_that_saves_more_than_its_price() {
    for (price, cost) in [(29, 0), (31, 30)] {
        let instance = line([eastbound("a", 0)]).build().unwrap();
        let dispatcher = &mut Dispatcher::new(&instance, &linear().change_price(price)).unwrap();
        let track = dispatcher.solution().train("a").unwrap().visits[2].resources[0].to_owned();
        assert_eq!(after(dispatcher, [Update::close(&track, 0..130)]).objective(), Some(cost));
    }
}

#[test]
fn a_lock_holds_what_is_about_to_happen_unless_nothing_can() {
    for (lock, cost) in [(100, 110), (101, 150)] {
        assert_eq!(after(&mut two_trains(&linear().lock(lock)), [Update::hold("a", "AB", 30)]).objective(), Some(cost));
    }
    let answer = after(&mut two_trains(&linear().lock(600)), [Update::order("b", "a", None)]);
    assert_eq!((stay(&answer, "b", "AB").0, answer.notes().len()), (10, 1));
}
