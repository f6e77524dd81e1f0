//! Sections with their tracks, following times, one-way platforms and units.

use railsat_model::{Instance, Purpose, RuleKind, Schedule, Step, Violation, check};

use super::{assert_assumed, assert_refused, read};

const FOLLOWERS: &str = "train,station,time\n1,A,8:00\n1,B,8:09\n2,A,8:04\n2,B,8:13\n";

/// What the checker says of the trains as planned, each on its first choice of track.
fn as_planned(instance: &Instance) -> Result<(), Vec<Violation>> {
    let paths = instance.trains.iter().map(|train| {
        let step = |visit: usize| Step { visit, enter: train.visits[visit].earliest.unwrap(), rank: 0 };
        std::iter::successors(Some(0), |&visit| train.visits[visit].next.first().copied()).map(step).collect()
    });
    check(instance, &Schedule { trains: paths.collect() })
}

/// The resources that a train may take, in the order of its visits.
fn tracks(instance: &Instance, train: usize) -> Vec<&str> {
    let holds = instance.trains[train].visits.iter().flat_map(|visit| &visit.uses);
    holds.map(|hold| instance.resources[hold.resource].name.as_str()).collect()
}

#[test]
fn trains_share_a_track_only_with_a_following_time() {
    let fits = |row: &str| as_planned(&read(FOLLOWERS, &format!("from,to,tracks,following\n{row}"))).is_ok();
    assert_eq!(
        ["A,B,2,4", "A,B,1,4", "A,B,2,241 s", "A,B,2,", "A,B,2,no"].map(fits),
        [true, true, false, false, false]
    );
    assert_refused(FOLLOWERS, "from,to,following\nA,,3", "line.csv:2: a following time belongs to a section");
    assert_refused(FOLLOWERS, "from,to,following\nA,B,180", "very long if it is minutes");
}

#[test]
fn each_direction_has_half_of_a_sections_tracks_and_prefers_its_own() {
    let file = "train,station,time\n1,A,8:00\n1,B,8:09\n2,B,8:04\n2,A,8:13\n";
    let three = read(file, "from,to,tracks\nA,B,3");
    assert_eq!([tracks(&three, 0), tracks(&three, 1)], [["A>B", "A-B"], ["B>A", "A-B"]]);
    let four = read(file, "from,to,tracks\nA,B,quadruple");
    assert_eq!(tracks(&four, 0), ["A>B track 1", "A>B track 2"]);
    assert_eq!(four.sections[0].tracks.len(), 4);
}

#[test]
fn one_way_platforms_serve_one_direction_unless_the_train_turns() {
    let file = "train,station,time\n1,A,8:00\n1,B,8:10\n1,C,8:20\n2,C,9:00\n2,B,9:10\n3,A,10:00\n3,B,10:10\n3,A,10:20";
    let instance = read(file, "station,tracks,one way\nB,2,yes");
    assert_eq!(tracks(&instance, 0), ["A-B", "B track 1", "B-C"]);
    assert_eq!(tracks(&instance, 1), ["B-C", "B track 2"]);
    assert_eq!(tracks(&instance, 2), ["A-B", "B track 1", "B track 2", "A-B"]);
    assert_eq!(instance.stations[1].tracks.len(), 2);
    assert_refused(file, "station,tracks,one way\nB,,yes", "the row gives no number of them");
}

/// Train 2 is worked by the unit of train 1, which reaches B at 8:10.
fn turning(station: &str, departure: &str) -> String {
    format!("train,station,time,unit\n2,{station},{departure},u\n2,A,9:50,u\n1,A,8:00,u\n1,B,8:10,u\n")
}

#[test]
fn a_unit_turns_as_planned_but_in_five_minutes_at_most() {
    for (departure, least) in [("8:10", 0), ("8:13", 180), ("9:00", 300)] {
        let instance = read(turning("B", departure), "");
        let [rule] = &instance.rules[..] else { panic!("{:?}", instance.rules) };
        let RuleKind::Link(link) = &rule.kind else { panic!("{rule:?}") };
        assert_eq!((link.from.stay.train, link.min, link.purpose), (1, Some(least), Purpose::Turnaround));
    }
    assert_assumed(&turning("B", "8:05"), "", "one unit but run at once, so neither waits: 1 and 2");
    assert!(read(turning("B", "8:05"), "").rules.is_empty());
    assert_assumed(&turning("C", "8:20"), "", "changes station between trains");
}

#[test]
fn a_unit_keeps_its_platform_through_a_short_layover() {
    const ONE_TRACK: &str = "station,tracks,headway\nB,1,2";
    let visitor = "3,C,8:05,\n3,B,8:15,\n";
    assert_eq!(as_planned(&read(turning("B", "8:11"), ONE_TRACK)), Ok(()));
    assert!(as_planned(&read(turning("B", "8:20") + visitor, ONE_TRACK)).is_err());
    assert_eq!(as_planned(&read(turning("B", "9:00") + visitor, ONE_TRACK)), Ok(()));
    assert_assumed(&turning("B", "8:20"), ONE_TRACK, "keeps its station track");
}
