//! The oracle against plain enumeration of paths, times and sequences, with the checker as the only judge.

use railsat_model::{Cost, Instance, Measure, Objective, Schedule, Step, Time, Train, check};
use railsat_testkit::{Features, earliest_schedules, for_all, optimum, random_instance};

/// Every way for a train to go on from `steps` by `horizon`, at its least durations or slower.
fn runs(train: &Train, steps: &mut Vec<Step>, visit: usize, from: Time, horizon: Time, all: &mut Vec<Vec<Step>>) {
    let here = &train.visits[visit];
    for enter in from.max(here.earliest.unwrap_or(from))..=horizon {
        steps.push(Step { visit, enter, rank: 0 });
        if here.next.is_empty() {
            all.push(steps.clone());
        }
        here.next.iter().for_each(|&next| runs(train, steps, next, enter + here.min_duration, horizon, all));
        steps.pop();
    }
}

/// Whether the checker accepts two trains' steps in some sequence that begins with the first `done` of each.
fn accepted(instance: &Instance, schedule: &mut Schedule, done: [usize; 2]) -> bool {
    let due = [0, 1].map(|train| schedule.trains[train].get(done[train]).map(|step| step.enter));
    let Some(&now) = due.iter().flatten().min() else { return check(instance, schedule).is_ok() };
    (0..2).filter(|&train| due[train] == Some(now)).any(|train| {
        schedule.trains[train][done[train]].rank = (done[0] + done[1]) as u32;
        let mut done = done;
        done[train] += 1;
        accepted(instance, schedule, done)
    })
}

#[test]
fn the_oracle_agrees_with_enumeration() {
    assert_agreement(Features { sections: 2, ..Features::ALL }, 200);
    assert_agreement(Features { sections: 1, closures: false, ..Features::RAILWAY }, 30);
}

#[test]
fn the_earliest_schedules_are_valid_and_hold_an_optimum() {
    const MOST: usize = 300;
    let mut counts = Vec::new();
    for_all(Features::every_preset_with(2), 0..60, |instance, _| {
        let all = earliest_schedules(instance, usize::MAX);
        all.iter().take(MOST).for_each(|schedule| assert_eq!(check(instance, schedule), Ok(())));
        let least = all.iter().map(|schedule| schedule.cost(instance, Objective::File, Measure::Final)).min();
        assert_eq!(least, optimum(instance, Objective::File, Measure::Final, None).map(|(cost, ..)| cost));
        assert_eq!(earliest_schedules(instance, 1).len(), all.len().min(1));
        counts.push(all.len());
    });
    assert!(counts.iter().filter(|&&count| count >= 10).count() >= 100);
}

fn assert_agreement(features: Features, least_feasible: usize) {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in 0..1500 {
        let instance = random_instance(seed, Features { trains: 2, unit: 1, ..features });
        let measure = [Measure::Final, Measure::Stops, Measure::Everywhere][seed as usize % 3];
        let objectives = [[Objective::File, Objective::Stairs(2)][seed as usize % 2], Objective::Linear];
        let found = optimum(&instance, objectives[0], measure, Some(objectives[1]));
        let ends = instance.trains.iter().flat_map(Train::earliest_starts);
        let used = found.iter().flat_map(|(.., schedule)| schedule.trains.iter().flatten().map(|step| step.enter));
        let horizon = ends.map(|time| time + if features.real_tracks { 0 } else { 3 }).chain(used).max().unwrap() + 1;
        if instance.trains.iter().any(|train| horizon - train.visits[0].earliest.unwrap() > 25) {
            continue;
        }
        let [first, second] = [0, 1].map(|train| {
            let mut all = Vec::new();
            runs(&instance.trains[train], &mut Vec::new(), 0, Time::MIN, horizon, &mut all);
            all
        });
        if first.len() * second.len() > if features.real_tracks { 2_000 } else { 8_000 } {
            continue;
        }
        let mut best: Option<[Cost; 2]> = None;
        for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            let mut schedule = Schedule { trains: vec![a.clone(), b.clone()] };
            let costs = objectives.map(|objective| schedule.cost(&instance, objective, measure));
            if best.is_none_or(|best| costs < best) && accepted(&instance, &mut schedule, [0, 0]) {
                best = Some(costs);
            }
        }
        assert_eq!(found.map(|(cost, then, _)| [cost, then.unwrap()]), best, "seed {seed}");
        *if best.is_some() { &mut feasible } else { &mut infeasible } += 1;
    }
    assert!(feasible >= least_feasible && infeasible >= 20, "only {feasible} and {infeasible} cases were small enough");
}
