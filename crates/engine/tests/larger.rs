//! Instances too large for brute force, where the search and the thorough pace really run.

use std::{
    sync::{Arc, atomic::AtomicBool},
    time::Duration,
};

use railsat_engine::{Backend, Control, Error, Options, Outcome, Session, Status};
use railsat_model::{Instance, MAX_TIME, Objective, Period, Resource, Train, Use, Visit, check};
use railsat_testkit::{Features, random_instance};

fn solve(instance: &Instance, options: &Options) -> Outcome {
    Session::default().solve(instance, options, None, Control::default()).unwrap()
}

fn crowded(seed: u64, features: Features) -> Instance {
    random_instance(seed, Features { trains: 7, sections: 5, windows: false, end_resources: false, ..features })
}

#[test]
fn both_paces_and_back_ends_agree() {
    for (name, features) in Features::PRESETS {
        for seed in 0..12 {
            let instance = crowded(seed, features);
            let objective = [Objective::Linear, Objective::STAIRS][seed as usize % 2];
            let answers = [(Backend::Cadical, 0, 1), (Backend::Minisat, 2_000, 2), (Backend::Minisat, 1_000_000, 1)]
                .map(|(backend, quick_work, threads)| {
                    let outcome =
                        solve(&instance, &Options { objective, backend, quick_work, threads, ..Options::default() });
                    (outcome.status, outcome.objective)
                });
            assert!(matches!(answers[0].0, Status::Optimal | Status::Infeasible), "{name} {seed}");
            assert_eq!(answers, [answers[0]; 3], "{name} {seed}");
        }
    }
}

#[test]
fn one_thread_repeats_exactly() {
    for seed in 0..8 {
        let instance = crowded(seed, Features::ROUTES);
        let options = Options { objective: Objective::Linear, quick_work: 1_000, ..Options::default() };
        let [a, b] = [(); 2].map(|()| solve(&instance, &options));
        assert_eq!((a.schedule, a.stats.sat_calls, a.stats.clauses), (b.schedule, b.stats.sat_calls, b.stats.clauses));
    }
}

#[test]
fn every_reported_schedule_and_bound_is_valid() {
    for seed in 0..20 {
        let instance = crowded(seed, Features::ROUTES);
        let options = Options { objective: Objective::Linear, quick_work: 1_000, ..Options::default() };
        let mut bounds = Vec::new();
        let mut observer = |progress: &railsat_engine::Progress, schedule: Option<&railsat_model::Schedule>| {
            bounds.push(progress.lower_bound);
            if let Some(schedule) = schedule {
                assert_eq!(check(&instance, schedule), Ok(()));
                assert_eq!(progress.objective, Some(schedule.cost(&instance, options.objective, options.measure)));
            }
        };
        let control = Control { cancel: None, observer: Some(&mut observer) };
        let outcome = Session::default().solve(&instance, &options, None, control).unwrap();
        assert!(bounds.is_sorted() && outcome.objective.is_none_or(|cost| bounds.last() == Some(&cost)), "seed {seed}");
    }
}

/// Trains stand nose to tail, the last in the list in front, so the order in which they start is the wrong one.
#[test]
fn standing_trains_get_a_schedule_even_when_cancelled_at_once() {
    let count = 6;
    let on = |resource: usize| Visit { min_duration: 60, uses: vec![Use::exclusive(resource, 5)], ..Visit::default() };
    let train = |start: usize| {
        let mut visits: Vec<Visit> = (start..count + 2).map(on).chain([Visit::default()]).collect();
        (visits[0].earliest, visits[0].latest) = (Some(0), Some(0));
        Train::chain(format!("t{start}"), visits)
    };
    let resources = (0..count + 2).map(|index| Resource::new(format!("r{index}"))).collect();
    let instance = Instance { resources, trains: (0..count).map(train).collect(), ..Instance::default() };
    let options = Options { objective: Objective::Linear, time_limit: Duration::MAX, ..Options::default() };
    let control = Control { cancel: Some(Arc::new(AtomicBool::new(true))), observer: None };
    let outcome = Session::default().solve(&instance, &options, None, control).unwrap();
    assert_eq!(check(&instance, &outcome.schedule.unwrap()), Ok(()));
    assert!(outcome.lower_bound <= solve(&instance, &options).objective.unwrap());
}

#[test]
fn an_instance_without_trains_costs_what_is_settled() {
    let outcome = solve(&Instance { settled_cost: 7, ..Instance::default() }, &Options::default());
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(7)));
}

fn two_trains(visits: Vec<Visit>, resources: usize) -> Instance {
    let train = |name: &str| {
        let mut train = Train::chain(name, [visits.clone(), vec![Visit::default()]].concat());
        train.visits[0].earliest = Some(0);
        train
    };
    let resources = (0..resources).map(|index| Resource::new(format!("r{index}"))).collect();
    Instance { resources, trains: vec![train("a"), train("b")], ..Instance::default() }
}

fn run(resource: usize, min_duration: i64) -> Visit {
    Visit { min_duration, uses: vec![Use::exclusive(resource, 0)], ..Visit::default() }
}

#[test]
fn numbers_near_the_limits_are_solved_or_refused_but_never_lose_a_proof() {
    let mut instance = two_trains(vec![run(0, 3600)], 300);
    instance.resources[1..].iter_mut().for_each(|resource| resource.closures.push(Period { from: 0, until: MAX_TIME }));
    instance.trains.iter_mut().for_each(|train| train.weight = 1000);
    let options = Options { objective: Objective::Linear, then: Some(Objective::Linear), ..Options::default() };
    let outcome = solve(&instance, &options);
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(3_600_000)));

    let mut instance = two_trains(vec![run(0, 3600)], 1);
    instance.trains.iter_mut().for_each(|train| train.weight = 10_000_000_000_000);
    let refused = Session::default().solve(&instance, &options, None, Control::default());
    assert!(matches!(refused, Err(Error::Invalid(_))));
}

#[test]
fn a_resource_may_be_held_over_hundreds_of_visits() {
    let outcome =
        solve(&two_trains(vec![run(0, 2); 300], 1), &Options { objective: Objective::Linear, ..Options::default() });
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(600)));
}

#[test]
fn a_rule_does_not_cost_the_first_schedule() {
    let instance = two_trains(vec![Visit { max_duration: Some(60), ..run(0, 60) }, run(1, 90)], 2);
    let outcome = solve(&instance, &Options { time_limit: Duration::ZERO, ..Options::default() });
    assert_eq!(check(&instance, &outcome.schedule.unwrap()), Ok(()));
}
