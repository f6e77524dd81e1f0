//! All faulty trains are named at once, and can be left out.

use super::{SNAPSHOT, attempt, attempt_with, edited, read};

const SOUND: &str = "train,station,arrival,departure,priority\nOK,Oakby,,11:00\nOK,Pinewell,11:10,\n";
/// A train for each stage of reading.
const FAULTY: &str = "A,Oakby,,08:00\nA,Pinwell,8:1O,\nB,Oakby,,09:00\nB,Pinewell,08:10,\nC,Oakby,,10:00\n\
    D,Oakby,,12:00,soon\nD,Pinewell,12:10\nE,Oakby,,13:00\nE,Pinewell, north,13:10,,1\nF,#REF!,,14:00\nF,Oakby,14:10\n";

#[test]
fn every_faulty_train_is_named() {
    let message = attempt(format!("{SOUND}{FAULTY}"), "").unwrap_err().to_string();
    let expected = [(5, 'A'), (7, 'B'), (8, 'C'), (9, 'D'), (12, 'E'), (13, 'F')];
    assert_eq!(message.lines().count(), expected.len(), "{message}");
    for (fault, (line, train)) in message.lines().zip(expected) {
        assert!(
            fault.starts_with(&format!("input:{line}: ")) && fault.contains(&format!("train `{train}`")),
            "{fault}"
        );
    }
}

#[test]
fn skipped_trains_leave_no_trace_but_a_note() {
    let skipping = |file: String| attempt_with(file, |options| options.skip_bad_trains = true);
    let (instance, notes) = skipping(format!("{SOUND}{FAULTY}")).unwrap();
    assert_eq!(instance, read(SOUND, ""));
    assert_eq!(notes.iter().filter(|note| note.starts_with("A train is left out: line ")).count(), 6);
    assert!(!notes.concat().contains("Pinwell"));
    assert_eq!(skipping(SOUND.replace("11:00", "x")).unwrap_err().line, Some(2), "no train is left");
    let many: String = (0..1001).map(|train| format!("{train},Oakby,,x\n")).collect();
    assert!(skipping(format!("{SOUND}{many}")).unwrap_err().to_string().ends_with("the rest are not listed"));
}

#[test]
fn a_snapshot_can_go_on_without_a_train() {
    let trains = read(SNAPSHOT, "").trains.len();
    let one = edited(SNAPSHOT, " SpeedClass=\"", " SpeedClass=\"no");
    let (instance, notes) = attempt_with(&one, |options| options.skip_bad_trains = true).unwrap();
    assert_eq!(instance.trains.len(), trains - 1);
    assert!(notes.concat().contains("A train is left out"), "{notes:?}");
    let all = attempt(SNAPSHOT.replace(" SpeedClass=\"", " SpeedClass=\"no"), "").unwrap_err();
    assert_eq!(all.others.len() + 1, trains);
}
