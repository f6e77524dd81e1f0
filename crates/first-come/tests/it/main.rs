//! First come, first served.

use std::path::PathBuf;

use railsat_first_come::{NoSchedule, first_come_first_served};
use railsat_model::{
    Builder, Instance, Itinerary, Link, Measure, Objective, Price, RuleKind, Schedule, Section, Station, Stay, Time,
    Visit, check,
};
use railsat_testkit::{Features, chains, for_all, optimum};

fn served(instance: &Instance) -> Result<Schedule, NoSchedule> {
    first_come_first_served(instance, &|| false).schedule
}

fn times(instance: &Instance) -> Vec<Vec<Time>> {
    served(instance).unwrap().trains.iter().map(|steps| steps.iter().map(|step| step.enter).collect()).collect()
}

/// One track from A to B on which trains follow at 10 s, and trains with their origin, start and running time.
/// B has one platform.
fn single_track(trains: &[(usize, Time, Time)]) -> Instance {
    let mut builder = Builder::default();
    let platform = builder.resource("B1");
    let stations = [Station::new("A"), Station { tracks: vec![platform], ..Station::new("B") }];
    let ends = stations.map(|station| builder.add_station(station).unwrap());
    let tracks = builder.new_section_tracks(ends, 1);
    builder.add_section(Section { ends, tracks, following: Some(10), headway: 5 }).unwrap();
    for (number, &(from, start, min_duration)) in trains.iter().enumerate() {
        let stages = vec![
            builder.stop(from, Visit { earliest: Some(start), ..Visit::default() }),
            builder.run(from, 1 - from, Visit { min_duration, ..Visit::default() }).unwrap(),
            builder.stop(1 - from, Visit::default()),
        ];
        builder.add_train(&format!("t{number}"), 1, &Itinerary::chain(stages)).unwrap();
    }
    builder.finish().unwrap()
}

#[test]
fn the_first_to_ask_goes_first_whatever_it_costs() {
    let mut instance = chains(&[(20, &[Some(0)]), (10, &[Some(0)]), (0, &[Some(0)])]);
    instance.trains[0].weight = 100;
    assert_eq!(times(&instance).iter().map(|times| times[1]).collect::<Vec<_>>(), [200, 100, 0]);
}

#[test]
fn a_train_waits_outside_rather_than_meet_another_head_on() {
    let instance = chains(&[(0, &[Some(0), Some(1), Some(2)]), (10, &[Some(2), Some(1), Some(0)])]);
    let schedule = served(&instance).unwrap();
    assert_eq!(schedule.trains[1][1].enter, 300);
}

#[test]
fn opposing_trains_both_set_out_for_a_passing_place() {
    let (east, west) = ([0, 1, 2, 3].map(Some), [3, 1, 2, 0].map(Some));
    let mut instance = chains(&[(0, &east), (0, &west)]);
    for train in &mut instance.trains {
        train.visits[1].next = vec![2, 3];
        train.visits[2].next = vec![4];
    }
    let schedule = served(&instance).unwrap();
    assert!(schedule.trains.iter().all(|steps| steps.last().unwrap().enter == 300), "{schedule:?}");
}

#[test]
fn a_convoy_keeps_its_order_and_the_opposing_train_waits_for_all_of_it() {
    let instance = single_track(&[(0, 0, 100), (0, 1, 50), (1, 20, 50)]);
    assert_eq!(times(&instance), [&[0, 0, 100, 100][..], &[1, 10, 110, 110], &[110, 115, 165]]);
}

#[test]
fn no_train_runs_towards_a_platform_that_a_turning_unit_keeps() {
    let mut instance = single_track(&[(0, 0, 100), (1, 300, 100), (0, 150, 100)]);
    instance.keep_platform(None, Stay::of(0, 2), Stay::of(1, 0)).unwrap();
    assert_eq!(times(&instance), [&[0, 0, 100, 300][..], &[300, 300, 400], &[150, 405, 505, 505]]);
}

#[test]
fn a_connection_is_waited_for_whatever_its_price() {
    let mut instance = chains(&[(50, &[Some(0)]), (0, &[Some(1)])]);
    let link = Link::new(Stay::of(0, 2).enter(), Stay::of(1, 0).leave(), Some(30), None);
    instance.rules.push(RuleKind::Link(link).into());
    for price in [None, Some(Price::Fixed(1))] {
        instance.rules[0].price = price;
        assert_eq!(times(&instance)[1], [0, 180, 280]);
    }
}

#[test]
fn it_nearly_always_finds_a_schedule_and_never_a_wrong_one() {
    for (name, features) in Features::every_preset() {
        let (mut feasible, mut missed) = (0, 0);
        for_all([(name, features)], 0..if features.real_tracks { 80 } else { 300 }, |instance, _| {
            let instance = instance.priced(Objective::Linear, Measure::Final);
            let least = optimum(&instance, Objective::File, Measure::Final, None).map(|(cost, ..)| cost);
            let found = first_come_first_served(&instance, &|| false);
            assert!(least.is_none_or(|least| found.lower_bound <= least));
            assert!(found.schedule.iter().all(|schedule| check(&instance, schedule).is_ok()));
            feasible += usize::from(least.is_some());
            missed += usize::from(least.is_some() && found.schedule.is_err());
        });
        // On fixed routes the search is exhaustive at these sizes.
        let allowed = if features.routes { feasible / if features.real_tracks { 10 } else { 15 } } else { 0 };
        assert!(missed <= allowed, "{name}: no schedule for {missed} of {feasible} feasible instances");
    }
}

#[test]
fn real_blocking_networks_do_not_deadlock() {
    let Some(folder) = std::env::var_os("RAILSAT_DATA") else { return eprintln!("skipped: RAILSAT_DATA is not set") };
    for name in ["nor1_critical_4", "nor3_2", "tiny_swapping1", "tiny_swapping2"] {
        let file = PathBuf::from(&folder).join(format!("displib/problems/{name}.json"));
        assert!(served(&railsat_formats::read_file(&file, &Default::default()).unwrap()).is_ok(), "{name}");
    }
}

#[test]
fn it_says_why_it_has_no_schedule() {
    let mut instance = chains(&[(0, &[Some(0), Some(1)]), (0, &[Some(1), Some(0)])]);
    assert_eq!(first_come_first_served(&instance, &|| true).schedule, Err(NoSchedule::Stopped));
    instance.trains.iter_mut().for_each(|train| train.visits[1].latest = Some(0));
    assert_eq!(served(&instance), Err(NoSchedule::Deadlock(vec!["t0".into(), "t1".into()])));
    instance = chains(&[(0, &[Some(0)]), (0, &[Some(0)])]);
    instance.trains.iter_mut().for_each(|train| train.visits[2].latest = Some(150));
    let reason = served(&instance).unwrap_err().to_string();
    assert!(reason.contains("train t1 enters visit 3 at 200, after its latest time 150"), "{reason}");
}
