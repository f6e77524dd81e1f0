//! The search by itself against brute force. No proof comes to its aid here.

use std::{cell::Cell, time::Duration};

use railsat_model::{Instance, Objective, check};
use railsat_testkit::{Features, for_all, optimum};

use super::{
    anneal::Annealing,
    planned::in_planned_order,
    timetable::{Reading, timetabled_paths},
    *,
};
use crate::{api::Options, compile::compile, ids::LegId};

/// The cost that first plans and annealing reach, with every plan on the way held against the checker.
fn annealed(instance: &Instance, steps: u32) -> Option<i64> {
    let (options, goal) = (&Options::default(), &[(Objective::Linear, 1)]);
    let problem = &compile(instance, goal, options.measure).ok().filter(|problem| !problem.is_blocked())?;
    let (best, rules, limit) = (&Best::new(), &RuleIndex::new(problem), &Limit::after(Duration::MAX));
    let rng = &mut Rng::with_seed(1);
    offer_first_plans(Task { instance, goal, problem, options }, best, rng, limit);
    let mut annealing = Annealing::new(problem, rules, best);
    for step in 0..=steps {
        let (cost, plan) = best.get()?;
        let schedule = plan.to_schedule(problem, instance);
        assert_eq!(check(instance, &schedule), Ok(()));
        assert_eq!(schedule.cost(instance, Objective::Linear, options.measure), cost.get());
        let back = Plan::from_schedule(problem, &schedule);
        let is_train = |&leg: &LegId| problem.legs[leg].visit.is_some();
        for event in plan.legs().filter(is_train).map(|leg| problem.legs[leg].from) {
            assert_eq!(back.keys[event], plan.keys[event], "a plan's schedule must give its keys back");
        }
        annealing.step(cost, Clock { elapsed: step.into(), total: steps.into() }, rng, limit);
    }
    Some(best.cost().get())
}

#[test]
fn insertion_keeps_every_kind_of_rule_and_mostly_finds_the_optimum() {
    for preset in Features::every_preset_with(3) {
        let (feasible, optimal) = (Cell::new(0), Cell::new(0));
        for_all([preset], 0..40, |instance, _| {
            let least = optimum(instance, Objective::Linear, Default::default(), None).map(|found| found.0);
            let found = annealed(instance, 1);
            assert!(found.is_none() || (least.is_some() && found >= least));
            feasible.set(feasible.get() + u32::from(least.is_some()));
            optimal.set(optimal.get() + u32::from(least.is_some() && found == least));
        });
        eprintln!("{}: {} of {}", preset.0, optimal.get(), feasible.get());
        assert!(3 * optimal.get() >= 2 * feasible.get(), "{}: {} of {}", preset.0, optimal.get(), feasible.get());
    }
}

#[test]
fn the_planned_order_survives_a_delay_and_a_closure() {
    use railsat_model::{Period, Resource, Train, Use, Visit};
    let train = |name: &str, aimed: i64, earliest: i64| {
        let uses = vec![Use::exclusive(0, 0)];
        let run = Visit { earliest: Some(earliest), aimed: Some(aimed), min_duration: 100, uses, ..Visit::default() };
        Train::chain(name, vec![run, Visit::default()])
    };
    let resources = vec![Resource { closures: vec![Period { from: 650, until: 900 }], ..Resource::new("track") }];
    let trains = vec![train("third", 400, 400), train("first", 0, 500), train("second", 200, 200)];
    let instance = &Instance { resources, trains, ..Instance::default() };
    let problem = &compile(instance, &[(Objective::Linear, 1)], Default::default()).unwrap();
    let timetable = Plan::from_schedule(problem, &timetabled_paths(instance, Reading::Early).unwrap());
    let schedule =
        in_planned_order(problem, &RuleIndex::new(problem), &timetable).unwrap().to_schedule(problem, instance);
    assert_eq!(Vec::from_iter(schedule.trains.iter().map(|path| path[0].enter)), [1000, 500, 900]);
}
