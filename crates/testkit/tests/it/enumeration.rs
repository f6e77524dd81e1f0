//! The oracle against plain enumeration of paths, times and sequences, with the checker as the only judge.

use railsat_model::{Cost, Instance, Measure, Objective, Schedule, Step, Time, Train, check};
use railsat_testkit::{Features, optimum, random_instance};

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
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in 0..1500 {
        let instance = random_instance(seed, Features { trains: 2, sections: 2, unit: 1, ..Features::ALL });
        let measure = [Measure::Final, Measure::Stops, Measure::Everywhere][seed as usize % 3];
        let objectives = [[Objective::File, Objective::Stairs(2)][seed as usize % 2], Objective::Linear];
        let found = optimum(&instance, objectives[0], measure, Some(objectives[1]));
        let ends = instance.trains.iter().flat_map(Train::earliest_starts);
        let used = found.iter().flat_map(|(.., schedule)| schedule.trains.iter().flatten().map(|step| step.enter));
        let horizon = ends.map(|time| time + 3).chain(used).max().unwrap() + 1;
        let [first, second] = [0, 1].map(|train| {
            let mut all = Vec::new();
            runs(&instance.trains[train], &mut Vec::new(), 0, Time::MIN, horizon, &mut all);
            all
        });
        if first.len() * second.len() > 8_000 {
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
    assert!(feasible >= 200 && infeasible >= 20, "only {feasible} and {infeasible} cases were small enough");
}
