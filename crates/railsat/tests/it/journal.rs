//! Coming back after a kill, and from a saved state.

use std::{fs, path::Path};

use railsat::{Dispatcher, Instance, Options, Result, Solution, Update};

use crate::{after, eastbound, linear, reports::THREE, scratch, stay};

fn open(path: &Path) -> Result<Dispatcher> {
    Dispatcher::new(&THREE.parse()?, &linear().journal(path))
}

fn plan(solution: &Solution) -> String {
    format!("{:?} {:?} {:?}", solution.status(), solution.objective(), Vec::from_iter(solution.trains()))
}

fn some_updates() -> [Update; 7] {
    [
        Update::position("up", "AB", 0),
        Update::hold("down", "AB", 400),
        Update::add_train(railsat::Train::new("extra", 500).run("AB", 60)),
        Update::undo(),
        Update::batch([Update::advance(305), Update::priority("up2", 3)]),
        Update::position("up", "AB", 0),
        Update::close("AB", 310..450),
    ]
}

#[test]
fn a_journal_that_is_cut_anywhere_gives_the_last_answer_before_the_cut() {
    let (path, cut) = (scratch("whole.jsonl"), scratch("cut.jsonl"));
    let mut dispatcher = open(&path).unwrap();
    let known =
        |dispatcher: &Dispatcher| (fs::read(&path).unwrap().len(), dispatcher.instance(), plan(dispatcher.solution()));
    let mut answers = vec![known(&dispatcher)];
    for update in some_updates() {
        dispatcher.what_if(&Update::advance(2000)).unwrap();
        dispatcher.apply(&Update::advance(-9_999_999_999)).unwrap_err();
        dispatcher.apply(&update).unwrap();
        answers.push(known(&dispatcher));
    }
    let whole = fs::read(&path).unwrap();
    let ends = answers.iter().flat_map(|(length, ..)| [*length, length + 1, length + 20, length.saturating_sub(1)]);
    for length in ends.filter(|length| (answers[0].0..=whole.len()).contains(length)) {
        fs::write(&cut, &whole[..length]).unwrap();
        let (end, state, announced) = answers.iter().rfind(|answer| answer.0 <= length).unwrap();
        let mut back = open(&cut).unwrap();
        assert_eq!((&back.instance(), &plan(back.solution())), (state, announced), "cut at {length}");
        assert_eq!(back.solution().notes().len(), 1 + usize::from(*end < length));
        back.apply(&Update::advance(400)).unwrap();
        assert_eq!(open(&cut).unwrap().instance(), back.instance());
    }
}

#[test]
fn a_journal_is_compacted_and_keeps_what_can_be_undone() {
    let path = scratch("long.jsonl");
    let mut dispatcher = open(&path).unwrap();
    after(&mut dispatcher, (0..502).map(|n| if n % 7 == 0 { Update::priority("up2", n) } else { Update::advance(n) }));
    assert_eq!(fs::read_to_string(&path).unwrap().lines().count(), 2 + 32 + 2);
    let copy = scratch("long copy.jsonl");
    fs::copy(&path, &copy).unwrap();
    let mut back = open(&copy).unwrap();
    for _ in 0..32 {
        assert_eq!(plan(&back.undo().unwrap()), plan(&dispatcher.undo().unwrap()));
    }
    assert_eq!(open(&copy).unwrap().instance(), dispatcher.instance());
    assert!(back.undo().is_err());
}

#[test]
fn a_file_that_is_not_this_journal_is_refused_and_left_alone() {
    let path = scratch("refused.jsonl");
    after(&mut open(&path).unwrap(), some_updates());
    let good = fs::read_to_string(&path).unwrap();
    let other = |instance: &str, options: Options| Dispatcher::new(&instance.parse().unwrap(), &options.journal(&path));
    assert!(other(THREE, Options::new()).unwrap_err().to_string().contains("kept with --objective linear"));
    assert!(other(&THREE.replace("320", "321"), linear()).unwrap_err().to_string().contains("another instance"));
    for (text, complaint) in [
        (THREE.to_owned(), ":1: this is no journal"),
        ("no line break".to_owned(), ":1: this is no journal"),
        (good.replacen("\"railsat_journal\":1", "\"railsat_journal\":2", 1), ":1: the journal has version 2"),
        (good.replacen("\"op\":\"hold\"", "\"op\":hold", 1), ":4: the line is damaged"),
        (good.replacen("[[0,", "[[77,", 1), ":2: the state is damaged"),
        (good.replacen("\"until\":450", "\"until\":4500", 1), ":9: the plan does not fit"),
    ] {
        fs::write(&path, &text).unwrap();
        let error = open(&path).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn two_dispatchers_do_not_mix_their_lines() {
    let path = scratch("shared.jsonl");
    let (mut first, mut second) = (open(&path).unwrap(), open(&path).unwrap());
    first.apply(&Update::advance(10)).unwrap();
    assert!(second.apply(&Update::advance(20)).unwrap_err().to_string().contains("another process"));
    assert!(first.save(&path).is_err());
    assert_eq!((second.now(), open(&path).unwrap().now()), (None, Some(10)));
}

#[test]
fn stored_journals_and_states_still_open() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let path = scratch("stored.jsonl");
    fs::copy(fixtures.join("journal-1.jsonl"), &path).unwrap();
    let expected = after(&mut Dispatcher::new(&THREE.parse().unwrap(), &linear()).unwrap(), some_updates());
    let back = open(&path).unwrap();
    assert_eq!((back.solution().objective(), back.now()), (expected.objective(), Some(305)));

    let mut resumed =
        Dispatcher::new(&Instance::read(fixtures.join("state-1.json")).unwrap(), &Options::new()).unwrap();
    assert!(resumed.solution().notes().is_empty());
    assert_eq!(after(&mut resumed, [Update::position("up", "AB", 0)]).objective(), Some(15));
}

#[test]
fn a_saved_state_keeps_the_plan_where_others_cost_the_same() {
    let options = Options::new().threads(1);
    let instance = crate::line([eastbound("a", 0), eastbound("b", 0)]).build().unwrap();
    for (first, second) in [("a", "b"), ("b", "a")] {
        let dispatcher = &mut Dispatcher::new(&instance, &options).unwrap();
        let announced =
            after(dispatcher, [Update::order(first, second, None), Update::lift_order(first, second, None)]);
        let resumed = Dispatcher::new(&dispatcher.instance().to_json().parse().unwrap(), &options).unwrap();
        assert_eq!(plan(resumed.solution()), plan(&announced));
    }
}

#[test]
fn what_is_done_to_a_saved_state_counts() {
    let dispatcher = &mut Dispatcher::new(&THREE.parse().unwrap(), &linear()).unwrap();
    after(dispatcher, [Update::advance(305)]);
    let resumed =
        Dispatcher::new(&dispatcher.instance().disturbed("AB closed from 600 to 900").unwrap(), &linear()).unwrap();
    assert_eq!((stay(resumed.solution(), "up2", "AB").0, resumed.solution().notes().len()), (900, 1));
}
