//! Reports that come late, twice, out of order, or against each other.

use railsat::{Dispatcher, Instance, Options, ReadOptions, Solution, Status, Update};

use crate::{after, dispatch, eastbound, line, linear, stay};

pub const THREE: &str = r#"{"railsat":1,"stations":[{"id":"A","tracks":2},{"id":"B","tracks":2}],"resources":["AB"],"trains":[
{"id":"up","visits":[{"station":"A","earliest":0},{"resource":"AB","duration":300},{"station":"B","arrival":300}]},
{"id":"down","visits":[{"station":"B","earliest":100},{"resource":"AB","duration":300},{"station":"A","arrival":600}]},
{"id":"up2","visits":[{"station":"A","earliest":320},{"resource":"AB","duration":300},{"station":"B","arrival":900}]}]}"#;

fn three(options: &Options) -> Dispatcher {
    Dispatcher::new(&THREE.parse().unwrap(), options).unwrap()
}

fn on_line(answer: &Solution, train: &str) -> (i64, i64) {
    stay(answer, train, "AB")
}

fn says(answer: &Solution, words: &str) -> bool {
    answer.notes().iter().any(|note| note.contains(words))
}

#[test]
fn a_stale_or_repeated_report_changes_nothing_and_says_so() {
    for (arrival, word) in [(Some(Update::position("up", "B", 300)), "is stale"), (None, "is a repeat")] {
        let (dispatcher, first) = (&mut three(&linear()), Update::position("up", "AB", 0));
        let later = [Update::position("down", "AB", 310), Update::advance(320)];
        let before = after(dispatcher, [first.clone()].into_iter().chain(arrival).chain(later));
        let answer = after(dispatcher, [first]);
        assert!(says(&answer, word) && says(&answer, "changes nothing"), "{:?}", answer.notes());
        assert!(answer.trains().eq(before.trains()) && answer.changed_trains().count() == 0);
        assert_eq!(on_line(&answer, "up2").0, 610);
    }
}

#[test]
fn a_train_that_cannot_have_passed_is_still_waiting() {
    let answer = after(&mut three(&linear()), [Update::advance(110), Update::position("down", "AB", 120)]);
    assert_eq!([on_line(&answer, "down"), on_line(&answer, "up")], [(120, 420), (420, 720)]);
}

#[test]
fn a_report_without_a_time_of_its_own_says_that_the_train_is_still_there() {
    let start = || [Update::position("up", "AB", 0), Update::advance(305)];
    let again = |report| after(&mut three(&linear()), start().into_iter().chain([report])).objective();
    assert_eq!(again(Update::position("up", "AB", 0)), Some(15));
    assert_eq!(again(Update::position_at("up", "AB", 0, 302)), Some(6));
    assert_eq!(again(Update::position_at("up", "AB", 0, 200)), Some(0));
}

#[test]
fn two_trains_reported_on_one_track_block_it_until_both_have_left() {
    let reports = [Update::position("up", "AB", 0), Update::position("down", "AB", 120)];
    for reports in [reports.clone(), [reports[1].clone(), reports[0].clone()]] {
        let answer = after(&mut three(&linear()), reports);
        assert!(says(&answer, "train down entered AB at 120 s before train up had left"), "{:?}", answer.notes());
        assert_eq!((answer.status(), on_line(&answer, "up2").0), (Status::Optimal, 420));
    }
}

#[test]
fn a_train_reported_in_two_places_keeps_others_out_of_both() {
    let reports = [Update::position("down", "AB", 100), Update::position_at("down", "B", None, 110)];
    for reports in [reports.clone(), [reports[1].clone(), reports[0].clone()]] {
        let dispatcher = &mut three(&linear());
        after(dispatcher, [Update::advance(0), Update::hold_in_place("up", 105), Update::priority("up", 100)]);
        let answer = after(dispatcher, reports);
        assert!(
            says(&answer, "train down is reported at B at 110 s, but also on AB since 100 s"),
            "{:?}",
            answer.notes()
        );
        assert!(on_line(&answer, "up").0 >= on_line(&answer, "down").1);
    }
}

#[test]
fn a_late_report_corrects_the_past_and_leaves_the_train_where_it_is() {
    let dispatcher = &mut dispatch(line([eastbound("a", 0)]));
    let answer = after(dispatcher, [Update::position("a", "BC", 200), Update::position("a", "AB", 70)]);
    assert_eq!([stay(&answer, "a", "AB"), stay(&answer, "a", "BC")], [(70, 170), (200, 300)]);
    assert!(says(&answer, "corrects only its past"));
}

#[test]
fn reports_that_are_too_close_together_both_stand_with_a_note() {
    let answer = after(&mut three(&linear()), [Update::position("up", "AB", 0), Update::position("up", "B", 280)]);
    assert!(says(&answer, "train up must have been 20 s faster"), "{:?}", answer.notes());
    assert_eq!(on_line(&answer, "down").0, 280);
}

#[test]
fn in_strict_mode_a_train_stays_where_it_was_last_reported() {
    let dispatcher = &mut three(&linear().strict(true));
    let answer = after(dispatcher, [Update::position("up", "AB", 0), Update::advance(500)]);
    assert_eq!((on_line(&answer, "up"), on_line(&answer, "down").0.min(on_line(&answer, "up2").0)), ((0, 500), 500));
    let answer = after(dispatcher, [Update::position("up", "B", 310), Update::advance(501)]);
    assert!(answer.train("up").is_none() && answer.instance().model().settled_cost == 10);
}

#[test]
fn a_batch_is_one_update() {
    let dispatcher = &mut three(&linear());
    let reports = [Update::position("down", "AB", 310), Update::position("up", "B", 305)];
    assert_eq!(after(dispatcher, [Update::batch(reports)]).objective(), Some(25));
    assert!(dispatcher.apply(&Update::batch([Update::advance(400), Update::not_started("nobody")])).is_err());
    assert_eq!((dispatcher.now(), dispatcher.undo().unwrap().instance().now()), (Some(310), None));
}

#[test]
fn a_train_that_has_left_still_binds_the_one_that_follows_it() {
    let sheet =
        "train,station,arrival,departure\nA,Oakby,,08:00\nA,Pinewell,08:09,\nB,Oakby,,08:04\nB,Pinewell,08:13,\n";
    let tracks = crate::scratch("following.csv");
    std::fs::write(&tracks, "from,to,tracks,following (s)\nOakby,Pinewell,2,180\n").unwrap();
    let instance =
        Instance::from_bytes(sheet.as_bytes(), &ReadOptions::new().infrastructure(&tracks).unwrap()).unwrap();
    let dispatcher = &mut Dispatcher::new(&instance, &linear()).unwrap();
    let at = |minute: i64| 8 * 3600 + minute * 60;
    let reports = [Update::position("B", "Oakby>Pinewell", at(4)), Update::position("A", "Pinewell", at(12))];
    let answer = after(dispatcher, reports.into_iter().chain([Update::advance(at(13)), Update::priority("B", 1)]));
    assert_eq!(stay(&answer, "B", "Oakby>Pinewell"), (at(4), at(15)));
}

#[test]
fn answers_can_hold_only_what_changed() {
    let dispatcher = &mut three(&linear().only_changes(true));
    let mut ask = |line: &str| serde_json::from_str::<serde_json::Value>(&dispatcher.answer(line)).unwrap();
    let ids = |list: &serde_json::Value| Vec::from_iter(list.as_array().unwrap().iter().map(|it| it["id"].to_string()));
    let answer = ask(r#"{"op": "hold", "train": "up2", "resource": "AB", "until": 700}"#);
    assert_eq!((ids(&answer["changed_trains"]), answer.get("trains")), (vec![r#""up2""#.to_owned()], None));
    let answer = ask(r#"{"op": "advance", "to": 310}"#);
    assert_eq!((ids(&answer["changed_trains"]).len(), &answer["left_trains"]), (0, &serde_json::json!(["up"])));
    assert_eq!(ids(&ask(r#"{"op": "undo"}"#)["changed_trains"]), [r#""up""#]);
}
