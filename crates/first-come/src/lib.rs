//! First come, first served: what happens when nobody optimises.
//!
//! The trains are simulated move by move. That knows nothing of deadlines and of rules that leave a choice, so if the
//! checker rejects the result, its routes are kept and the conflicts resolved anew in time order, with backtracking.

mod board;
mod budget;
mod clearances;
mod repair;
mod routes;
mod safety;
mod simulate;
mod waits;

use std::fmt;

use railsat_disjunctive::Network;
use railsat_model::{Cost, Instance, Schedule, Violation, check, some_of};

use crate::{budget::Budget, simulate::Run};

/// How far the method came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dispatch {
    /// One that the checker accepts.
    pub schedule: Result<Schedule, NoSchedule>,
    /// No schedule costs less under the instance's own costs. It ignores all conflicts.
    pub lower_bound: Cost,
}

/// Why the method found no schedule. It is not complete, so one may still exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoSchedule {
    /// It was stopped.
    Stopped,
    /// These trains came to wait for each other.
    Deadlock(Vec<String>),
    /// Serving the trains as they came broke a rule.
    Broken(Violation),
}

impl fmt::Display for NoSchedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self {
            Self::Stopped => return f.write_str("First come, first served was stopped before it had a schedule."),
            Self::Deadlock(trains) => format!("these trains cannot go on: {}", some_of(trains)),
            Self::Broken(violation) => violation.to_string(),
        };
        write!(f, "First come, first served finds no schedule: {cause}. ")?;
        f.write_str("No other order that it tried on the same routes works.")
    }
}

/// Gives each resource of a valid instance to the train that asks first, unless that risks a deadlock or breaks a rule.
///
/// Costs play no part in the decisions. It gives up once `stop` returns true.
pub fn first_come_first_served(instance: &Instance, stop: &dyn Fn() -> bool) -> Dispatch {
    let network = Network::new(instance);
    Dispatch { schedule: dispatch(&network, &mut Budget::new(stop)), lower_bound: network.least_cost() }
}

/// A checked schedule, if a few seconds' work finds one. The work is counted, so the result can be repeated.
pub fn briefly(network: &Network, stop: &dyn Fn() -> bool) -> Option<Schedule> {
    dispatch(network, &mut Budget::brief(stop)).ok()
}

fn dispatch(network: &Network, budget: &mut Budget) -> Result<Schedule, NoSchedule> {
    let instance = network.instance;
    let Run { schedule, deadlocked } = simulate_on_fitting_routes(network, budget).ok_or(NoSchedule::Stopped)?;
    let Err(mut violations) = check(instance, &schedule) else { return Ok(schedule) };
    let paths: Vec<Vec<usize>> =
        schedule.trains.iter().map(|steps| steps.iter().map(|step| step.visit).collect()).collect();
    let on = network.switches_along(&paths);
    // The simulated orders are free of deadlocks, so they are the better guide where arrival order leads nowhere.
    let mut guide = vec![0; network.nodes.len()];
    for (train, steps) in schedule.trains.iter().enumerate() {
        steps.iter().for_each(|step| guide[network.place(train, step.visit).enter] = step.enter);
    }
    match [None, Some(&guide[..])].into_iter().find_map(|guide| repair::run(network, &on, guide, budget)) {
        Some(repaired) => match check(instance, &repaired) {
            Ok(()) => Ok(repaired),
            Err(mut violations) => Err(NoSchedule::Broken(violations.swap_remove(0))),
        },
        None if !budget.spend(0) => Err(NoSchedule::Stopped),
        None if deadlocked.is_empty() => Err(NoSchedule::Broken(violations.swap_remove(0))),
        None => {
            Err(NoSchedule::Deadlock(deadlocked.iter().map(|&train| instance.trains[train].name.clone()).collect()))
        }
    }
}

/// Simulates again as long as the routes taken break a rule that narrower routes could keep.
fn simulate_on_fitting_routes(network: &Network, budget: &mut Budget) -> Option<Run> {
    let instance = network.instance;
    let rules = waits::lowered(network);
    let waits = waits::Waits::new(instance, &rules);
    let mut trains: Vec<_> = instance.trains.iter().map(routes::without_closed_windows).collect();
    loop {
        let run = simulate::run(network, &trains, &waits, budget)?;
        if !routes::narrow(&mut trains, &rules, &run.schedule) {
            return Some(run);
        }
    }
}
