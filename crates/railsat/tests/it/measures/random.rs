//! Random lines, against trying every set of decisions and against a count of the units.

use std::collections::BTreeSet;

use railsat::{Instance, Measure, Status};
use railsat_model::{self as model, Purpose, RuleKind, Schedule};
use railsat_testkit::Scenario;

use super::solved;
use crate::linear;

#[test]
fn each_set_of_measures_has_the_optimum_that_trying_all_decisions_gives() {
    let mut taken = BTreeSet::new();
    for seed in 0..320 {
        let scenario = Scenario::random(seed, 3, seed as u8 % 16);
        let measure = [Measure::Final, Measure::Stops][seed as usize / 16 % 2];
        let instance = Instance::from_model(scenario.instance()).unwrap();
        let solution = railsat::solve(&instance, &linear().measure(measure)).unwrap();
        let expected = scenario.optimum(measure);
        assert_eq!(solution.objective(), expected, "seed {seed}: {scenario:?}");
        assert_eq!(solution.status(), if expected.is_some() { Status::Optimal } else { Status::Infeasible });
        assert!(solution.waiting().and_then(|it| it.objective).is_none_or(|waiting| expected <= Some(waiting)));
        taken.extend(solution.decisions().iter().map(|it| (it.kind, it.train.ends_with("(second part)"))));
    }
    assert_eq!(taken.len(), 7, "every kind of decision, and a second part, must occur: {taken:?}");
}

/// Whether a train leaves a station that has no unit, given one for each train that does not get its own from another.
fn lacks_a_unit(instance: &model::Instance, planned: &model::Instance, schedule: &Schedule) -> bool {
    let mut stock = vec![0; instance.stations.len()];
    let is_brought = |train: usize| {
        let is_turnaround = |kind: &RuleKind| matches!(kind, RuleKind::Link(it) if it.purpose == Purpose::Turnaround && it.to.stay.train == train);
        planned.rules.iter().any(|rule| is_turnaround(&rule.kind))
    };
    (0..planned.trains.len())
        .filter(|&it| !is_brought(it))
        .for_each(|it| stock[planned.trains[it].visits[0].station.unwrap()] += 1);
    let mut moves = Vec::new();
    for (train, steps) in instance.trains.iter().zip(&schedule.trains) {
        let station = |at: usize| train.visits[steps[at].visit].station.unwrap();
        let runs: Vec<usize> = (0..steps.len()).filter(|&at| train.visits[steps[at].visit].min_duration > 0).collect();
        moves.extend(runs.first().map(|&at| (steps[at].enter, -1, station(at - 1))));
        moves.extend(runs.last().map(|&at| (steps[at + 1].enter + 1, 1, station(at + 1))));
    }
    moves.sort_by_key(|&(time, change, _)| (time, -change));
    moves.into_iter().any(|(_, change, station)| {
        stock[station] += change;
        stock[station] < 0
    })
}

#[test]
fn facts_keep_units_real_and_measures_never_raise_their_cost() {
    for seed in 0..60 {
        let (planned, mut rng) = (Scenario::random(seed, 5, 15).instance(), fastrand::Rng::with_seed(seed));
        let mut stated = model::Instance { measures: model::Measures::default(), ..planned.clone() };
        for _ in 0..2 {
            let train = rng.usize(..stated.trains.len());
            // A station that the train does not pass is refused, which leaves one fact less.
            _ = if rng.bool() { stated.cancel(train, None) } else { stated.terminate(train, rng.usize(1..3), None) };
        }
        let mut costs = Vec::new();
        for allowed in [model::Allowed::default(), planned.measures.allowed] {
            stated.measures.allowed = allowed;
            let solution = solved(&Instance::from_model(stated.clone()).unwrap());
            assert!(!lacks_a_unit(solution.instance().model(), &planned, solution.schedule().unwrap()), "seed {seed}");
            costs.push(solution.objective());
        }
        assert!(costs[1] <= costs[0], "seed {seed}");
    }
}
