//! GTFS feeds, and the infrastructure that is inferred from them.

mod published;

use railsat_formats::ReadOptions;
use railsat_model::{Instance, Measure, Objective, Schedule, Step, Train, check};

fn on(date: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.feed.date = Some(date.into());
    options
}

/// Each train on its first choice of tracks, as early as it can.
fn as_planned(instance: &Instance) -> Schedule {
    let steps = |train: &Train| {
        let (starts, mut steps) = (train.earliest_starts(), Vec::<Step>::new());
        for visit in std::iter::successors(Some(0), |&at| train.visits[at].next.first().copied()) {
            // Within a second, sections are left before they are entered.
            let rank = u32::from(train.visits[visit].station.is_none());
            let before = steps.last().filter(|last| last.enter == starts[visit]).map_or(0, |last| last.rank);
            steps.push(Step { visit, enter: starts[visit], rank: rank.max(before) });
        }
        steps
    };
    Schedule { trains: instance.trains.iter().map(steps).collect() }
}

#[track_caller]
fn assert_runs_as_published(instance: &Instance) {
    let schedule = as_planned(instance);
    assert_eq!(check(instance, &schedule), Ok(()));
    assert_eq!(schedule.cost(instance, Objective::Linear, Measure::Everywhere), 0);
}
