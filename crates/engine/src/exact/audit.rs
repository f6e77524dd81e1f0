//! Holds every clause that the loop adds against the oracle's schedules.
//!
//! A schedule fixes the literals of routes, times and orders. The formula must then still have a model, and one that
//! costs no more than the schedule does. A wrong clause is caught even where it does not change the optimum.

use railsat_maxsat::{Lit, Outcome, Solver};
use railsat_model::{Instance, Measure, Objective};
use railsat_testkit::{Features, earliest_schedules, for_all, random_schedule};

use super::{Exact, Pace, Round};
use crate::{api::Backend, compile::compile, plan::Plan, units::Cost};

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

/// Runs the loop to its end with no known cost, which would rule schedules out.
fn run(exact: &mut Exact) {
    loop {
        match exact.round() {
            Round::Found(plan) if plan.cost(&exact.encoding.problem) <= exact.lower_bound() => return,
            Round::Exhausted => return,
            Round::Stalled => panic!("the loop has stalled"),
            _ => {}
        }
    }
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
    let scale: u64 = std::env::var("RAILSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for_all(Features::every_preset_with(3), 0..36 * scale, audit);
}
