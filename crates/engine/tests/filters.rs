//! No choice of filters changes an optimum: in one solve, or in a session whose instance keeps changing.

use railsat_engine::{Backend, Control, Filter, Filters, Options, Outcome, Session, Status};
use railsat_model::{Instance, Measure, Objective, Schedule};
use railsat_testkit::{Features, random_instance};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn random_options(rng: &mut fastrand::Rng, instance: &Instance) -> Options {
    let objectives = [Objective::STEPS, Objective::Stairs(90), Objective::Linear, Objective::default_for(instance)];
    let filters = match rng.u8(..3) {
        0 => Filters::ALL,
        1 => Filter::ALL[rng.usize(..Filter::ALL.len())].into(),
        _ => Filters::ALL.iter().filter(|_| rng.bool()).collect(),
    };
    Options {
        objective: objectives[rng.usize(..4)],
        measure: if rng.bool() { Measure::Final } else { Measure::Everywhere },
        then: (rng.u8(..4) == 0).then_some(Objective::Linear),
        backend: if rng.u8(..4) == 0 { Backend::Cadical } else { Backend::Minisat },
        filters,
        ..Options::default()
    }
}

/// Solves, and compares with a fresh solve without filters, which other tests hold against brute force.
fn solve(
    session: &mut Session,
    instance: &Instance,
    options: &Options,
    start: Option<&Schedule>,
    case: &str,
) -> Outcome {
    let plain = Options { filters: Filters::NONE, ..options.clone() };
    let expected = Session::default().solve(instance, &plain, None, Control::default()).unwrap();
    let found = session.solve(instance, options, start, Control::default()).unwrap_or_else(|e| panic!("{case}: {e}"));
    let result = |outcome: &Outcome| (outcome.status, outcome.objective, outcome.lower_bound, outcome.then);
    assert_eq!(result(&found), result(&expected), "{case}, {}", options.filters);
    found
}

fn pruned(outcome: &Outcome) -> usize {
    usize::from(outcome.stats.filters.iter().any(|counter| counter.seconds_pruned > 0))
}

#[test]
fn no_choice_of_filters_changes_an_optimum() {
    let railways = Features::RAILWAY_PRESETS.map(|(name, features)| (name, Features { trains: 3, ..features }));
    for (name, features) in Features::PRESETS.into_iter().chain(railways) {
        let mut pruning = 0;
        for seed in seeds(if features.real_tracks { 60 } else { 200 }) {
            let instance = random_instance(seed, features);
            let options = random_options(&mut fastrand::Rng::with_seed(seed), &instance);
            let case = format!("{name} {seed}");
            pruning += pruned(&solve(&mut Session::default(), &instance, &options, None, &case));
            // A schedule from another objective gives deadlines from the first round on.
            let other = Options { objective: Objective::Steps([0, 0, 1]), then: None, ..options.clone() };
            let start = solve(&mut Session::default(), &instance, &other, None, &case).schedule;
            pruning += pruned(&solve(&mut Session::default(), &instance, &options, start.as_ref(), &case));
        }
        // A plain line has no windows, so there all pruning comes from a known cost.
        assert!(pruning > if features.real_tracks { 3 } else { 30 }, "{name}: {pruning}");
    }
}

#[test]
fn deductions_do_not_outlive_an_update() {
    for (name, features) in Features::PRESETS {
        let mut pruning = 0;
        for seed in seeds(60) {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut instance = random_instance(seed, features);
            let options = random_options(rng, &instance);
            let (mut session, mut start) = (Session::default(), None);
            for update in 0..6 {
                let outcome =
                    solve(&mut session, &instance, &options, start.as_ref(), &format!("{name} {seed}/{update}"));
                pruning += pruned(&outcome);
                start = outcome.schedule.filter(|_| rng.bool());
                change(rng, &mut instance);
            }
        }
        assert!(pruning > 10, "{name}: {pruning}");
    }
}

/// Mostly delays, which raise the optimum above the cost that deadlines came from; also changes that loosen.
fn change(rng: &mut fastrand::Rng, instance: &mut Instance) {
    let train = rng.choice(&mut instance.trains).unwrap();
    let at = rng.usize(..train.visits.len());
    let (start, visit) = (train.earliest_starts()[at], &mut train.visits[at]);
    match rng.u8(..8) {
        0 => visit.latest = Some(start + rng.i64(0..600)),
        1 => (visit.earliest, visit.latest) = (Some(start - rng.i64(0..200)), None),
        2 => drop(instance.rules.pop()),
        _ => visit.earliest = Some(start + rng.i64(1..400)),
    }
}

#[test]
fn the_periodic_examples_are_solved_and_refuted() {
    for (file, status) in [("periodic", Status::Optimal), ("periodic-inconsistent", Status::Infeasible)] {
        let path = format!("{}/tests/project/instances/{file}.json", env!("CARGO_MANIFEST_DIR"));
        let instance = railsat_formats::read_file(path.as_ref(), &Default::default()).unwrap();
        let options = Options { objective: Objective::STEPS, filters: Filters::ALL, ..Options::default() };
        let outcome = solve(&mut Session::default(), &instance, &options, None, file);
        assert_eq!(outcome.status, status);
        assert_eq!(outcome.stats.sat_calls + outcome.stats.unsat_calls == 0, status == Status::Infeasible);
    }
}
