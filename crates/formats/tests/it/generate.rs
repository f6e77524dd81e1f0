//! Generated lines.

use railsat_formats::{
    Format,
    generate::{Options, generate},
    to_json, write,
};
use railsat_model::{Instance, Measure, Objective, Schedule, Step, Train, check};

use crate::common::{parse, text_of};

fn generated(change: impl FnOnce(&mut Options)) -> Instance {
    let mut options = Options::default();
    change(&mut options);
    generate(&options).unwrap()
}

/// Every train at its timetabled times. In order of arrival, each takes the track that has been free the longest.
fn timetable(instance: &Instance) -> Schedule {
    let mut stops = Vec::new();
    let mut schedule = Schedule::default();
    for (index, train) in instance.trains.iter().enumerate() {
        let mut steps = vec![Step { visit: 0, enter: train.visits[0].earliest.unwrap(), rank: 0 }];
        while let next @ [first, ..] = &train.visits[steps[steps.len() - 1].visit].next[..] {
            let enter = train.visits[*first].aimed.unwrap_or(steps[steps.len() - 1].enter);
            stops.extend((next.len() > 1).then_some((enter, index, steps.len(), next)));
            steps.push(Step { visit: *first, enter, rank: 0 });
        }
        schedule.trains.push(steps);
    }
    stops.sort_unstable();
    let mut free_from = vec![0; instance.resources.len()];
    for (_, train, at, choice) in stops {
        let track = |visit: usize| instance.trains[train].visits[visit].uses[0].resource;
        let visit = choice.iter().copied().min_by_key(|&visit| free_from[track(visit)]).unwrap();
        free_from[track(visit)] = schedule.leave(train, at).unwrap();
        schedule.trains[train][at].visit = visit;
    }
    schedule
}

#[test]
fn the_undisturbed_timetable_can_be_kept() {
    for seed in 0..40 {
        let instance = generated(|options| {
            (options.seed, options.delayed, options.limited_stations) = (seed, 0.0, seed % 2 == 0);
            (options.stations, options.double_track) = (2 + seed as usize, [0.0, 0.3, 1.0][seed as usize % 3]);
        });
        assert_eq!(instance.validate(), Ok(()));
        let schedule = timetable(&instance);
        assert_eq!(check(&instance, &schedule), Ok(()), "{seed}");
        assert_eq!(schedule.cost(&instance, Objective::Linear, Measure::Stops), 0);
        assert!(parse(&to_json(&instance)) == instance);
    }
}

#[test]
fn more_trains_make_a_longer_day_at_the_same_density() {
    for limited in [false, true] {
        let [short, long] = [30, 300].map(|trains| {
            let instance = generated(|options| (options.trains, options.limited_stations) = (trains, limited));
            let departure = |train: &Train| train.visits.iter().find_map(|visit| visit.aimed).unwrap();
            let late = instance.trains.iter().filter(|train| train.visits[0].earliest > Some(departure(train))).count();
            (late, departure(&instance.trains[trains - 1]) - departure(&instance.trains[0]))
        });
        assert_eq!((short.0, long.0), (6, 60));
        assert!((9 * short.1..11 * short.1).contains(&long.1), "{short:?} {long:?}");
    }
}

#[test]
fn the_seed_decides() {
    assert!(generated(|_| ()) == parse(&text_of("instances/disturbed-line.json")));
    assert!(generated(|_| ()).trains != generated(|options| options.seed = 2).trains);
}

#[test]
fn the_default_line_fits_the_public_formats() {
    for format in [Format::Lines, Format::Displib] {
        assert_eq!(parse(&write(&generated(|_| ()), format).unwrap().text).trains.len(), 30);
    }
}

#[test]
fn options_out_of_range_are_refused() {
    let changes: [fn(&mut Options); 6] = [
        |options| options.trains = 0,
        |options| options.trains = usize::MAX,
        |options| options.stations = 1,
        |options| options.double_track = f64::NAN,
        |options| options.delayed = 1.5,
        |options| options.delay = -1,
    ];
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        assert!(generate(&options).is_err(), "{options:?}");
    }
}
