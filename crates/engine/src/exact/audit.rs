//! Holds every clause that the loop adds against the oracle's schedules.
//!
//! A schedule fixes the literals of routes, times and orders. The formula must then still have a model, and one that
//! costs no more than the schedule does. A wrong clause is caught even where it does not change the optimum.

use railsat_maxsat::{Lit, Outcome, Solver};
use railsat_model::{Instance, Measure, Objective};
use railsat_testkit::{Features, earliest_schedules, for_all, optimum, random_schedule};

use super::{Exact, Pace, Round};
use crate::{
    api::{Backend, Options},
    compile::compile,
    plan::Plan,
    units::Cost,
    wcnf::{Optimum, formula},
};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// The literals that say what happens in the plan.
fn facts(exact: &Exact, plan: &Plan) -> Vec<Lit> {
    let (problem, routes) = (&exact.encoding.problem, &exact.encoding.routes);
    let signed = |literal: Lit, holds: bool| if holds { literal } else { !literal };
    let mut facts: Vec<Lit> =
        problem.legs.indices().map(|leg| signed(routes.leg(leg), plan.takes(problem, leg))).collect();
    for event in problem.events.indices().filter(|&event| !problem.events[event].legs.is_empty()) {
        let is_reached = |time| plan.taken[event].is_some() && plan.time(event) >= time;
        facts.extend(exact.encoding.times.points(event).iter().map(|&(time, point)| signed(point, is_reached(time))));
    }
    for encounter in exact.orders.encounters().all() {
        let (a, b) = encounter.legs;
        if plan.takes(problem, a) && plan.takes(problem, b) {
            facts.push(encounter.order(plan.starts_first(problem, a, b)));
        }
    }
    facts
}

/// The optimum of the written formula among the models in which `facts` hold.
fn cheapest_model(wcnf: &str, facts: &[Lit]) -> Outcome {
    let (mut solver, mut variables) = (Solver::new(railsat_maxsat::Backend::Minisat), 1);
    let units: String = facts.iter().map(|fact| format!("h {} 0\n", fact.to_ipasir())).collect();
    for line in wcnf.lines().chain(units.lines()) {
        let (weight, literals) = line.split_once(' ').unwrap();
        let clause: Vec<Lit> =
            literals.split(' ').filter_map(|it| Lit::from_ipasir(it.parse().unwrap()).ok()).collect();
        while clause.iter().any(|literal| literal.vidx() >= variables) {
            variables = solver.new_literal().vidx() + 1;
        }
        match weight.parse() {
            Ok(weight) => solver.add_soft(&clause, weight),
            Err(_) => solver.add_hard(&clause),
        }
    }
    solver.solve()
}

/// Runs the loop with no known cost, which would rule schedules out. Returns the optimum, or [`Cost::MAX`] if there
/// is no schedule; `None` for the few cases that are slow without one.
fn run(exact: &mut Exact) -> Option<Cost> {
    const MOST_WORK: u64 = 500_000;
    while exact.work() < MOST_WORK {
        match exact.round() {
            Round::Found(plan) if plan.cost(&exact.encoding.problem) <= exact.lower_bound() => {
                return Some(exact.lower_bound());
            }
            Round::Exhausted => return Some(Cost::MAX),
            Round::Stalled => panic!("the loop has stalled"),
            _ => {}
        }
    }
    None
}

fn audit(instance: &Instance, seed: u64) {
    let objective = [Objective::Linear, Objective::STEPS, Objective::default_for(instance)][seed as usize % 3];
    let measure = [Measure::Final, Measure::Everywhere][seed as usize / 3 % 2];
    let pace = [Pace::Quick, Pace::Thorough][seed as usize / 6 % 2];
    let problem = compile(instance, &[(objective, 1)], measure).unwrap();
    let mut schedules = earliest_schedules(instance, 12);
    schedules.extend((0..4).filter_map(|sample| random_schedule(instance, seed + sample)));
    if problem.is_blocked() {
        return assert!(schedules.is_empty());
    }
    let mut exact = Exact::new(problem.clone(), Backend::Minisat, pace, None);
    run(&mut exact);
    let wcnf = exact.wcnf();
    for schedule in schedules {
        let cost = Cost(schedule.cost(instance, objective, measure));
        let outcome = cheapest_model(&wcnf, &facts(&exact, &Plan::from_schedule(&problem, &schedule)));
        assert!(matches!(outcome, Outcome::Optimal(paid) if Cost(paid) <= cost), "{outcome:?}, {cost}: {schedule:?}");
        assert!(exact.lower_bound() <= cost);
    }
}

#[test]
fn every_clause_holds_in_every_schedule() {
    for_all(Features::every_preset_with(3), seeds(36), audit);
}

/// The instance with two more copies of its first train, a little later or sooner, perhaps with other weights or costs.
fn with_like_trains(instance: &Instance, seed: u64) -> Instance {
    let (mut instance, mut rng) = (instance.clone(), fastrand::Rng::with_seed(seed));
    for copy in 0..2 {
        let mut train = instance.trains[0].clone();
        let (shift, late) = (rng.i64(-90..90), if rng.bool() { 0 } else { rng.i64(0..200) });
        for visit in &mut train.visits {
            [&mut visit.earliest, &mut visit.latest, &mut visit.aimed]
                .into_iter()
                .flatten()
                .for_each(|it| *it += shift);
        }
        train.visits[0].earliest.iter_mut().for_each(|earliest| *earliest += late);
        if rng.u8(..3) == 0 {
            train.visits[0].min_duration += 70;
            train.visits[0].max_duration = None;
        }
        (train.name, train.weight) = (format!("copy {copy}"), train.weight + i64::from(rng.u8(..4) == 0));
        instance.trains.push(train);
    }
    instance
}

#[test]
fn keeping_like_trains_in_order_keeps_an_optimum() {
    let mut savings = 0;
    for_all(Features::every_preset_with(2), seeds(40), |instance, seed| {
        let instance = with_like_trains(instance, seed);
        let objective = [Objective::Linear, Objective::Linear, Objective::default_for(&instance)][seed as usize % 3];
        let measure = [Measure::Final, Measure::Everywhere][seed as usize % 2];
        let problem = compile(&instance, &[(objective, 1)], measure).unwrap();
        if problem.is_blocked() {
            return;
        }
        // The plain loop is held against the oracle elsewhere.
        let [plain, ordered] = [false, true].map(|keeps_order| {
            let mut exact = Exact::new(problem.clone(), Backend::Minisat, Pace::Quick, None);
            keeps_order.then(|| exact.keep_like_trains_in_order());
            run(&mut exact).map(|cost| (cost, exact.stats().clauses))
        });
        let (Some(plain), Some(ordered)) = (plain, ordered) else { return };
        assert_eq!(plain.0, ordered.0);
        savings += usize::from(ordered.1 < plain.1);
    });
    assert!(savings > 20, "{savings}");
}

#[test]
fn the_written_formula_has_the_stated_optimum() {
    for_all(Features::every_preset_with(3), seeds(18), |instance, seed| {
        let objective = [Objective::Linear, Objective::STEPS][seed as usize % 2];
        // With little quick work, the loop starts again and closes the gap at once or half-way.
        let options = Options { objective, quick_work: [0, 1000, 1_000_000][seed as usize % 3], ..Options::default() };
        let known = random_schedule(instance, seed);
        let Some(written) = formula(instance, &options, known.as_ref(), None).unwrap() else {
            return assert_eq!(known, None);
        };
        let least = optimum(instance, objective, options.measure, None).map(|(cost, ..)| cost);
        assert_eq!(written.optimum, least.map_or(Optimum::Infeasible, Optimum::Exactly));
        assert_eq!(cheapest_model(&written.text, &[]), least.map_or(Outcome::Unsatisfiable, Outcome::Optimal));
    });
}
