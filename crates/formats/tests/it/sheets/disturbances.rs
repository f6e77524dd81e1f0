use railsat_formats::{disturb, read_disturbances};
use railsat_model::{Instance, Period};
use railsat_testkit::{Features, random_instance};

use super::{INFRASTRUCTURE, SNAPSHOT, TIMETABLE, at, best, read};

const SHEET: &str = "train,station,arrival,departure\n\
    IC 12,Stoke-on-Sea,,23:00\n,Halt at Lee,23:10,23:15\n,Cray,23:25,\n";

fn disturbed(instance: &Instance, words: &str) -> Result<(Instance, String), String> {
    let mut changed = instance.clone();
    let applied = words.parse().and_then(|parsed| disturb(&mut changed, &[parsed])).map(|it| it.notes.join(" "));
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
        "IC 12 10 min late at Halt at Lee",
        "IC 12+10 at Halt at Lee",
        "IC 12 leaves Halt at Lee ten minutes late.",
        "delay IC 12 by 10 minutes at Halt at Lee",
        "At Halt at Lee, IC 12 is 10 mins behind schedule due to a door fault",
        "a 10-minute delay to train IC 12 at Halt at Lee",
        "IC 12 at Halt at Lee: 10 min late",
        "IC 12 held at Halt at Lee until 23:25",
        "hold \"IC 12\" for 10 minutes at Halt at Lee",
        "IC 12 will depart from Halt at Lee at 11:25 p.m.",
        "IC 12 cannot leave Halt at Lee before 23.25",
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
    assert_eq!(closed("Stoke-on-Sea>Halt at Lee is closed from 23:00 to 23:30"), first);
    let first = [first, vec![("Halt at Lee>Stoke-on-Sea".to_owned(), period("23:00", "23:30"))]].concat();
    assert_eq!(closed("Stoke-on-Sea-Halt at Lee is closed from 23:00 to 23:30"), first);
    assert_eq!(closed("line closed between Stoke-on-Sea and Halt at Lee from 11 pm for half an hour"), first);
    assert_eq!(closed("Between 23:00 and 23:30, no trains from Halt at Lee to Stoke-on-Sea"), first);
    assert_eq!(closed("the line between halt at lee and stoke-on-sea closed 23.00-11:30 PM"), first);
    assert_eq!(closed("Cray to Stoke-on-Sea closed 23:00 - 23:30").len(), 3);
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
        ("Birkmoor-Cranmere closed for 30 minutes", "say when it starts"),
        ("track 2 of Birkmoor-Cranmere closed 8-9", "1 is `Birkmoor-Cranmere`"),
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

const DAY_AND_NIGHT: &str = "train,station,arrival,departure\n\
    M1,Oakby,,05:30\n,Łąki,05:45,05:46\n,Quarry,05:55,\nE7,Oakby,,17:20\n,Łąki,17:35,\n";

#[test]
fn periods_are_read_as_people_mean_them() {
    let mut instance = read(DAY_AND_NIGHT, "");
    let periods = [
        ("5:00-6:00 pm", "from 17:00 to 18:00"),
        ("5-6pm", "from 17:00 to 18:00"),
        ("5pm - 6:30", "from 17:00 to 18:30"),
        ("from 11 to 1 pm", "from 11:00 to 13:00"),
        ("11:00–1:00 am", "from 23:00 to 25:00"),
        ("between 8 and 9 o'clock", "from 08:00 to 09:00"),
        ("from noon until midnight", "from 12:00 to 24:00"),
        ("18h-7h", "from 18:00 to 31:00"),
        ("for 1 hour and 30 minutes from 0800", "from 08:00 to 09:30"),
        ("at 8 for an hour", "from 08:00 to 09:00"),
        ("until 08:30", "until 08:30"),
        ("all day", "all day"),
    ];
    let said = |instance: &Instance, period| disturbed(instance, &format!("oakby-laki closed {period}")).unwrap().1;
    for (typed, meant) in periods {
        assert_eq!(said(&instance, typed), format!("Oakby-Łąki is closed {meant}."));
    }
    instance.now = Some(at("17:00"));
    assert_eq!(said(&instance, "for 30 minutes"), "Oakby-Łąki is closed from 17:00 to 17:30.");
    assert_eq!(said(&instance, "until 1 am"), "Oakby-Łąki is closed from 17:00 to 25:00.");
}

#[test]
fn one_track_or_one_direction_can_be_closed() {
    let instance = read(DAY_AND_NIGHT, "from,to,tracks\nOakby,Łąki,3\nŁąki,Quarry,4\nŁąki,,2");
    for (place, tracks) in [
        ("Oakby-Łąki", "Oakby>Łąki, Oakby-Łąki, Łąki>Oakby are"),
        ("Łąki>Oakby", "Oakby-Łąki, Łąki>Oakby are"),
        ("Oakby-Łąki track 2", "Oakby-Łąki is"),
        ("track 1 between Łąki and Oakby", "Łąki>Oakby is"),
        ("track 3 of Łąki-Oakby", "Oakby>Łąki is"),
        ("track 2 of Quarry-Łąki", "Quarry>Łąki track 2 is"),
        ("Quarry>Łąki track 1", "Quarry>Łąki track 1 is"),
        ("Oakby-Quarry towards Oakby", "Oakby-Łąki, Łąki>Oakby, Quarry>Łąki track 1, Quarry>Łąki track 2 are"),
        ("platform 2 at Łąki", "Łąki track 2 is"),
    ] {
        let (_, sentence) = disturbed(&instance, &format!("{place} closed 5-6")).unwrap();
        assert_eq!(sentence, format!("{tracks} closed from 05:00 to 06:00."), "{place}");
    }
    assert!(disturbed(&instance, "one track of Oakby-Łąki closed 5-6").unwrap_err().contains("say which track"));
}

#[test]
fn the_nearest_sentence_is_offered_and_is_understood() {
    let instance = read(TIMETABLE, INFRASTRUCTURE);
    for (typed, nearest) in [
        ("R2 is late", "R2 is 10 minutes late"),
        ("R2 is -5 min late", "R2 is 5 minutes late"),
        ("R2 is not 5 min late", "R2 is 5 minutes late"),
        ("R2 is 5 min early", "R2 is 5 minutes late"),
        ("R2 leaves before 9:00", "R2 is held until 9:00"),
        ("R2 is really 7 minuts dealyed at Birkmore", "R2 is 7 minutes late at Birkmoor"),
        ("IC4 is 5 min late", "IC3 is 5 minutes late"),
        ("Birkmoor-Cranmer clsoed 8:00-8:30", "Birkmoor-Cranmere is closed from 8:00 to 8:30"),
        ("Birkmoor to Cranmere closed from 8:00", "Birkmoor-Cranmere is closed from 8:00 for 30 minutes"),
        ("R2 is 300 hours late", "R2 is 10080 minutes late"),
        ("what now?", "R1 is 10 minutes late"),
    ] {
        let message = disturbed(&instance, typed).unwrap_err();
        assert!(message.ends_with(&format!(" `{nearest}`")) && message.contains("nearest"), "{message}");
        disturbed(&instance, nearest).unwrap();
    }
}

#[test]
fn what_touches_no_train_is_called_out() {
    let warnings = |lines: &str| {
        let disturbances = read_disturbances(lines.as_bytes(), "today.txt").unwrap();
        disturb(&mut read(DAY_AND_NIGHT, ""), &disturbances).map(|effects| effects.warnings.join("\n"))
    };
    assert_eq!(
        warnings("Oakby-Łąki closed 6-7").unwrap(),
        "`Oakby-Łąki closed 6-7` touches no train: the last one before is clear at 05:45, and the next one comes at 17:20"
    );
    assert_eq!(warnings("\u{feff}# works\r\nOakby-Łąki closed 6-7\r\n\r\nM1 and E7 are 20 min late\r\n").unwrap(), "");
    assert!(warnings("E7 held until 5:30").unwrap().ends_with("train E7 leaves Oakby at 17:20 or later anyway"));
    assert!(warnings("M1 +5\n\nZ +5").unwrap_err().to_string().starts_with("today.txt:3: `Z +5`: there is no train"));
}

#[test]
fn facts_are_handed_to_the_model() {
    let instance = read(DAY_AND_NIGHT, "from,to,tracks\nOakby,Łąki,2\nŁąki,Quarry,1");
    let period = Period { from: at("5:00"), until: at("6:00") };
    let expect = |change: &dyn Fn(&mut Instance), wordings: &[&str]| {
        let mut expected = instance.clone();
        change(&mut expected);
        assert_ne!(expected, instance);
        wordings.iter().for_each(|words| assert_eq!(disturbed(&instance, words).unwrap().0, expected, "{words}"));
    };
    expect(&|it| it.cancel(1, None).unwrap(), &["E7 is cancelled", "cancel train e7", "E7 will not run today"]);
    expect(&|it| it.terminate(0, 1, None).unwrap(), &["M1 terminates at Łąki", "terminate M1 at Laki"]);
    expect(
        &|it| _ = it.work_single_line(0, period).unwrap(),
        &["single line working between Oakby and Łąki from 5:00 to 6:00", "Oakby-Quarry is single track 5-6"],
    );
    expect(
        &|it| _ = it.restrict_speed(&instance.sections[0].tracks, None, 180, period, None),
        &[
            "Oakby-Łąki takes 3 minutes longer from 5:00 to 6:00",
            "5-6 am: trains need 3 min more between Laki and Oakby",
        ],
    );
    assert!(disturbed(&instance, "single line working on Łąki-Quarry").unwrap_err().contains("only one track"));
    assert!(disturbed(&instance, "M1 is not cancelled").is_err());
}

#[test]
fn a_trip_is_named_by_its_id_or_its_short_name() {
    let feed = super::archive::packed(super::samples::FEED.as_bytes(), zip::CompressionMethod::Stored);
    let (instance, _) = super::attempt_with(feed, |it| it.feed.date = Some("2026-03-11".into())).unwrap();
    // The trips a and b are one through train.
    let said = |words| disturbed(&instance, words).unwrap().1;
    assert!(said("a +5").ends_with("leaves Aby at 08:05 or later."));
    assert!(said("trip b +5").ends_with("leaves Bø at 08:17 or later."));
    assert_eq!(said("12 is 5 min late"), said("b +5"));
    assert!(said("12 is cancelled").ends_with("terminates at Bø."));
    assert!(said("11 is cancelled").ends_with("is cancelled, with its trips a, b."));
}

#[test]
fn a_station_is_found_by_the_first_words_of_its_name() {
    let instance =
        read("train,station,time\nA,Bø Town Station,8:00\nA,South Bø Town Station,8:10\nA,Bø Bay Station,8:20\n", "");
    let (_, sentence) = disturbed(&instance, "bo town to South Bø closed 8-9").unwrap();
    assert_eq!(sentence, "Bø Town Station-South Bø Town Station is closed from 08:00 to 09:00.");
    for ambiguous_or_cut in ["Bø", "Bø To", "Town Station"] {
        assert!(disturbed(&instance, &format!("A +5 at {ambiguous_or_cut}")).is_err(), "{ambiguous_or_cut}");
    }
}

#[test]
fn a_train_with_a_choice_of_first_tracks_is_late_from_that_station() {
    let json = r#"{"railsat": 1, "stations": [{"id": "A", "tracks": 2}, "B"], "resources": ["AB"], "trains": [{"id": "1",
        "visits": [{"station": "A", "departure": "08:00"}, {"resource": "AB", "duration": 60}, {"station": "B"}]}]}"#;
    assert_eq!(disturbed(&read(json, ""), "1 +6").unwrap().1, "Train 1 leaves A at 08:06 or later.");
}
