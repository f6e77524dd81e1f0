//! The engine against brute force on small random instances.

use railsat_engine::{Backend, Clustering, Control, Options, Session, Status};
use railsat_model::{Instance, Measure, Objective, Schedule, check};
use railsat_testkit::{Features, for_all, optimum, random_instance};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn options(seed: u64, instance: &Instance) -> Options {
    let mut rng = fastrand::Rng::with_seed(seed);
    let shapes =
        [Objective::STEPS, Objective::Stairs(rng.i64(30..200)), Objective::Linear, Objective::default_for(instance)];
    Options {
        objective: shapes[rng.usize(..4)],
        measure: [Measure::Final, Measure::Stops, Measure::Everywhere][rng.usize(..3)],
        then: (rng.u8(..4) == 0).then_some(Objective::Linear),
        backend: [Backend::Cadical, Backend::Minisat][rng.usize(..2)],
        // Small cases never get past the quick pace by themselves.
        quick_work: [0, 100, Options::default().quick_work][rng.usize(..3)],
        threads: if rng.u8(..8) == 0 { 2 } else { 1 },
        clustering: if rng.bool() { Clustering::Always } else { Clustering::Auto },
        ..Options::default()
    }
}

fn solve_and_compare(
    session: &mut Session,
    instance: &Instance,
    options: &Options,
    announced: Option<&Schedule>,
) -> Option<Schedule> {
    let outcome = session.solve(instance, options, announced, Control::default()).unwrap();
    let Some((cost, second, _)) = optimum(instance, options.objective, options.measure, options.then) else {
        assert_eq!(outcome.status, Status::Infeasible);
        return None;
    };
    assert_eq!((outcome.status, outcome.objective, outcome.lower_bound), (Status::Optimal, Some(cost), cost));
    assert!(outcome.history.iter().all(|progress| progress.lower_bound <= cost));
    assert_eq!(outcome.then, second.map(|cost| (cost, cost)));
    assert_eq!(check(instance, outcome.schedule.as_ref().unwrap()), Ok(()));
    outcome.schedule
}

#[test]
fn every_objective_and_back_end_gives_the_optimum() {
    let gives_the_optimum = |instance: &Instance, seed: u64| {
        solve_and_compare(&mut Session::default(), instance, &options(seed, instance), None);
    };
    for_all(Features::every_preset_with(3), seeds(200), gives_the_optimum);
    for_all(Features::every_preset(), seeds(30), gives_the_optimum);
}

#[test]
fn a_session_stays_right_as_windows_narrow_and_widen() {
    for_all(Features::every_preset_with(3), seeds(30), |instance, seed| {
        let (mut rng, mut instance) = (fastrand::Rng::with_seed(seed), instance.clone());
        let options = options(seed, &instance);
        let (mut session, mut announced) = (Session::default(), None);
        for _ in 0..6 {
            announced = solve_and_compare(&mut session, &instance, &options, announced.as_ref()).or(announced);
            let train = rng.usize(..instance.trains.len());
            let starts = instance.trains[train].earliest_starts();
            let at = rng.usize(..starts.len());
            let visit = &mut instance.trains[train].visits[at];
            match rng.u8(..6) {
                0 => visit.latest = Some(starts[at] + rng.i64(0..900)),
                1 => (visit.earliest, visit.latest) = (Some(starts[at] - rng.i64(0..200)), None),
                _ => visit.earliest = Some(starts[at] + rng.i64(0..300)),
            }
        }
    });
}

#[test]
fn ties_go_to_the_least_total_delay() {
    for_all(Features::every_preset_with(3), seeds(20), |instance, _| {
        let options = Options { objective: Objective::STEPS, tie_break: true, ..Options::default() };
        let outcome = Session::default().solve(instance, &options, None, Control::default()).unwrap();
        let delay = outcome.schedule.map(|schedule| schedule.cost(instance, Objective::Linear, options.measure));
        let best = optimum(instance, options.objective, options.measure, Some(Objective::Linear));
        assert_eq!((outcome.objective.zip(delay), outcome.then), (best.map(|best| (best.0, best.1.unwrap())), None));
    });
}

/// With stations to wait in, a run that could start sooner on its own is a wait for nothing.
#[test]
fn no_train_waits_for_nothing() {
    for seed in seeds(300) {
        let instance = random_instance(seed, Features::LINE);
        let options = Options { objective: Objective::Steps([0, 0, 1]), ..Options::default() };
        let schedule =
            Session::default().solve(&instance, &options, None, Control::default()).unwrap().schedule.unwrap();
        let times: Vec<i64> = schedule.trains.iter().flatten().map(|step| step.enter).collect();
        for (train, steps) in schedule.trains.iter().enumerate() {
            for (at, pair) in steps.windows(2).enumerate() {
                for shift in times.iter().map(|time| pair[0].enter - time).chain([1]).filter(|&shift| shift > 0) {
                    let mut sooner = schedule.clone();
                    sooner.trains[train][at..=at + 1].iter_mut().for_each(|step| step.enter -= shift);
                    assert!(check(&instance, &sooner).is_err(), "seed {seed}: train {train}, step {at}, {shift} s");
                }
            }
        }
    }
}

#[test]
fn an_announced_optimum_is_kept() {
    for_all(Features::every_preset_with(3), seeds(60), |instance, _| {
        let first = Options { objective: Objective::STEPS, ..Options::default() };
        let second = Options { backend: Backend::Minisat, seed: 9, ..first.clone() };
        let solve = |options, announced| {
            Session::default().solve(instance, options, announced, Control::default()).unwrap().schedule
        };
        let Some(announced) = solve(&first, None) else { return };
        let kept = solve(&second, Some(&announced)).unwrap();
        let routes = |s: &Schedule| s.trains.iter().flatten().map(|step| step.visit).collect::<Vec<_>>();
        assert_eq!(routes(&kept), routes(&announced));
        let pairs = kept.trains.iter().flatten().zip(announced.trains.iter().flatten());
        assert!(pairs.into_iter().all(|(new, old)| new.enter <= old.enter));
    });
}
