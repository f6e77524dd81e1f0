use railsat_formats::Disturbance;
use railsat_model::{Instance, Period};
use railsat_testkit::{Features, random_instance};

use super::{INFRASTRUCTURE, SNAPSHOT, TIMETABLE, at, best, read};

const SHEET: &str = "train,station,arrival,departure\n\
    IC 12,Stoke-on-Sea,,23:00\n,Halt at Lee,23:10,23:15\n,Cray,23:25,\n";

fn disturbed(instance: &Instance, words: &str) -> Result<(Instance, String), String> {
    let mut changed = instance.clone();
    let applied = words.parse().and_then(|disturbance: Disturbance| disturbance.apply(&mut changed));
    assert!(applied.is_ok() || changed == *instance);
    assert_eq!(changed.validate(), Ok(()));
    applied.map(|sentence| (changed, sentence)).map_err(|error| error.to_string())
}

#[test]
fn many_wordings_give_the_same_delay() {
    let instance = read(SHEET, "");
    let mut expected = instance.clone();
    expected.trains[0].visits[3].earliest = Some(at("23:25"));
    for words in [
        "IC 12 is 10 minutes late at Halt at Lee",
        "train ic 12 10 late in halt at lee",
        "IC 12 is running 600s late from station Halt at Lee",
        "IC 12 is delayed by 9 min 60 s at Halt at Lee",
        "IC 12 +10 at Halt at Lee",
        "IC 12 leaves 0:10:00 LATE  at Halt at Lee",
    ] {
        let sentence = "Train IC 12 leaves Halt at Lee at 23:25 or later.";
        assert_eq!(disturbed(&instance, words), Ok((expected.clone(), sentence.into())), "{words}");
    }
}

#[test]
fn delays_reach_the_last_stop_less_what_a_long_stop_makes_up() {
    for infrastructure in ["", "station,tracks\nStoke-on-Sea,2\nHalt at Lee,2\nCray,2"] {
        let cost = |words| best(&disturbed(&read(SHEET, infrastructure), words).unwrap().0).unwrap().0;
        assert_eq!(cost("IC 12 10 late"), 360);
        assert_eq!(cost("IC 12 arrives 10 min late at Halt at Lee"), 360);
        assert_eq!(cost("IC 12 is 10 min late at Halt at Lee"), 600);
        assert_eq!(cost("IC 12 is 10 min late at Cray"), 600);
    }
}

#[test]
fn a_closure_takes_every_track_between_two_stations() {
    let instance = read(SHEET, "from,to,tracks\nStoke-on-Sea,Halt at Lee,double\nCray,,1");
    let closed = |words: &str| {
        let (changed, _) = disturbed(&instance, words).unwrap();
        Vec::from_iter(changed.resources.into_iter().filter_map(|it| Some((it.name, *it.closures.first()?))))
    };
    let period = |from, until| Period { from: at(from), until: at(until) };
    let first = vec![("Stoke-on-Sea>Halt at Lee".to_owned(), period("23:00", "23:30"))];
    assert_eq!(closed("Stoke-on-Sea-Halt at Lee is closed from 23:00 to 23:30"), first);
    assert_eq!(closed("the line between halt at lee and stoke-on-sea closed 23.00-11:30 PM"), first);
    assert_eq!(closed("Cray to Stoke-on-Sea closed 23:00 - 23:30").len(), 2);
    assert_eq!(closed("Cray closed 23:50–00:10"), [("Cray track 1".to_owned(), period("23:50", "24:10"))]);
    assert_eq!(closed("Cray closed 00:10 to 00:20")[0].1, period("24:10", "24:20"));
    assert_eq!(closed("Cray closed 22:10 to 22:20")[0].1, period("22:10", "22:20"));
    let (_, sentence) =
        disturbed(&read(SNAPSHOT.replace("InStation", "Offline"), ""), "Bø-Cray closed 8:00-8:30").unwrap();
    assert_eq!(sentence, "T2, T3 are closed from 08:00 to 08:30.");
}

#[test]
fn faults_list_near_names() {
    let faults = [
        ("IC4 is 5 min late", "there is no train `IC4`; did you mean `IC3`?"),
        ("train 999 is 5 min late", "there is no train `999`; there are `R1`, `R2`, `IC3`"),
        ("R1 is 5 min late at Birkmore", "`Birkmore`; did you mean `Birkmoor`?"),
        ("Birkmoor-Cranmer closed 8:00-8:30", "there is no station `Cranmer`; did you mean `Cranmere`?"),
        ("Birkmoor-Cranmere closed 8:30-8:00", "must end after it starts"),
        ("Birkmoor-Cranmere closed 8:00-8:3x", "`8:3x` is not a time"),
        ("R1 is late", "expected words like"),
        ("R1 is -5 min late", "expected words like"),
        ("", "expected words like"),
    ];
    for (words, cause) in faults {
        let message = disturbed(&read(TIMETABLE, INFRASTRUCTURE), words).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    let running = read(SNAPSHOT, "full");
    assert!(disturbed(&running, "1 is 5 late at Aby").unwrap_err().contains("not come to `Aby`, but to `Bø`, `Cray`"));
    assert!(disturbed(&running, "1 is 5 late on T1").unwrap_err().contains("enters T1 by 07:58, which is fixed"));
    assert_eq!(disturbed(&running, "1 is 5 late").unwrap().1, "Train 1 leaves T1 at 08:06 or later.");
}

#[test]
fn any_instance_can_be_disturbed_by_its_resources() {
    for seed in 0..100 {
        let instance = random_instance(seed, Features { routes: true, ..Features::LINE });
        let train = &instance.trains[0];
        let Some(visit) = train.visits.iter().position(|visit| !visit.uses.is_empty()) else { continue };
        let resource = train.visits[visit].uses[0].resource;
        let name = &instance.resources[resource].name;
        let (late, _) = disturbed(&instance, &format!("{} is 10 h late on {name}", train.name)).unwrap();
        assert!(late.trains[0].earliest_starts()[visit] > train.earliest_starts()[visit] + 18_000);
        let (closed, _) = disturbed(&instance, &format!("{name} closed from -5 to 40 s")).unwrap();
        assert_eq!(closed.resources[resource].closures, [Period { from: -5, until: 40 }]);
        assert!(disturbed(&instance, &format!("{name} closed 8:00-8:30")).unwrap_err().contains("has no clock"));
    }
}
