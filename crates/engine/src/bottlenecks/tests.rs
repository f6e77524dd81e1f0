use std::time::Duration;

use railsat_model::{Instance, Measure, Objective, Period, Resource, Train, Use, Visit};
use railsat_testkit::{Features, for_all, optimum};

use super::{Alone, QueueBound, assignment::cheapest_assignment, queue_bound};
use crate::{compile::compile, limit::Limit, units::Cost};

fn bound(instance: &Instance, objective: Objective, measure: Measure) -> Option<QueueBound> {
    let problem = compile(instance, &[(objective, 1)], measure).unwrap();
    (!problem.is_blocked())
        .then(|| queue_bound(&problem, &Alone::new(&problem), u64::MAX, &Limit::after(Duration::MAX)))
}

/// Trains a minute apart over a row of blocks, the last of which is closed for the first 1,000 s.
fn behind_a_closure(trains: i64, durations: &[i64]) -> Instance {
    let run = |(block, &min_duration)| Visit { min_duration, uses: vec![Use::exclusive(block, 0)], ..Visit::default() };
    let train = |number: i64| {
        let mut visits: Vec<Visit> = durations.iter().enumerate().map(run).chain([Visit::default()]).collect();
        visits[0].earliest = Some(60 * number);
        Train::chain(format!("t{number}"), visits)
    };
    let mut resources: Vec<Resource> = (0..durations.len()).map(|block| Resource::new(format!("b{block}"))).collect();
    resources[durations.len() - 1].closures.push(Period { from: 0, until: 1000 });
    Instance { resources, trains: (0..trains).map(train).collect(), ..Instance::default() }
}

#[test]
fn like_trains_behind_a_closure_get_their_optimum_as_the_bound() {
    // The k-th train ends at 1060 + 60 k in place of 180 + 60 k. Alone, each would end at 1060.
    let found = bound(&behind_a_closure(12, &[60, 60, 60]), Objective::Linear, Measure::Final).unwrap();
    assert_eq!(found.total, Cost(12 * 880));
    assert_eq!((found.queues.len(), found.queues[0].gain), (1, Cost(60 * 66)));
}

#[test]
fn a_queue_that_backs_up_is_charged_where_it_stands() {
    let instance = behind_a_closure(4, &[60, 60, 60]);
    let (cost, ..) = optimum(&instance, Objective::Linear, Measure::Everywhere, None).unwrap();
    assert_eq!(bound(&instance, Objective::Linear, Measure::Everywhere).unwrap().total, Cost(cost));
}

#[test]
fn no_bound_exceeds_the_optimum() {
    let scale: u64 = std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let with_closures = |(name, features)| (name, Features { closures: true, ..features });
    let mut gains = 0;
    for_all(Features::every_preset_with(3).map(with_closures), 0..50 * scale, |instance, seed| {
        let objective = [Objective::Linear, Objective::STEPS, Objective::default_for(instance)][seed as usize % 3];
        let measure = [Measure::Final, Measure::Everywhere][seed as usize % 2];
        let Some((cost, ..)) = optimum(instance, objective, measure, None) else { return };
        let found = bound(instance, objective, measure).expect("a train is blocked, yet there is a schedule");
        assert!(found.total <= Cost(cost), "{} > {cost}", found.total);
        gains += usize::from(!found.queues.is_empty());
    });
    assert!(gains > 50, "{gains}");
}

#[test]
fn the_assignment_is_the_cheapest_of_all() {
    fn by_trying_all(rows: &[Vec<Cost>], columns: &[usize]) -> Cost {
        let with = |&column: &usize| {
            let rest: Vec<usize> = columns.iter().copied().filter(|&other| other != column).collect();
            rows[0][column] + by_trying_all(&rows[1..], &rest)
        };
        columns.iter().map(with).min().unwrap_or_default()
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for count in (0..7).cycle().take(210) {
        let most = [3, 1000][rng.usize(..2)];
        let rows: Vec<Vec<Cost>> = (0..count).map(|_| (0..count).map(|_| Cost(rng.i64(0..most))).collect()).collect();
        assert_eq!(cheapest_assignment(&rows, &mut 0), by_trying_all(&rows, &Vec::from_iter(0..count)));
    }
}
