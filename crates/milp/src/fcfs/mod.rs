//! First come, first served: what happens when nobody optimises.
//!
//! The trains are simulated move by move. That knows nothing of deadlines and of rules between trains, so if the
//! checker rejects the result, its routes are kept and the conflicts resolved anew in time order, with backtracking.

mod repair;
mod safety;
mod simulate;

use std::time::Duration;

use railsat_model::{Instance, Schedule, check};

use crate::{Error, Outcome, budget::Budget, network::Network};

/// Gives each resource to the train that asks for it first, unless that risks a deadlock or breaks a rule.
///
/// Costs play no part in the decisions. The method is not complete: without a schedule, the status is
/// [`Unknown`](crate::Status::Unknown), never infeasible. The lower bound ignores all conflicts.
///
/// # Errors
/// If the instance is invalid, or the cost too large.
pub fn first_come_first_served(instance: &Instance, time_limit: Duration) -> Result<Outcome, Error> {
    let mut budget = Budget::new(time_limit);
    instance.validate()?;
    let network = Network::new(instance);
    let schedule = dispatch(&network, &mut budget);
    Outcome::checked(instance, schedule, network.least_cost(), &budget)
}

/// A checked schedule, if a little work finds one.
pub(crate) fn brief(network: &Network, time_limit: Duration) -> Option<Schedule> {
    dispatch(network, &mut Budget::brief(time_limit)).filter(|schedule| check(network.instance, schedule).is_ok())
}

fn dispatch(network: &Network, budget: &mut Budget) -> Option<Schedule> {
    let simulated = simulate::run(network, budget)?;
    if check(network.instance, &simulated).is_ok() {
        return Some(simulated);
    }
    let paths: Vec<Vec<usize>> =
        simulated.trains.iter().map(|steps| steps.iter().map(|step| step.visit).collect()).collect();
    let on = network.switches_along(&paths);
    // The simulated orders are free of deadlocks, so they are the better guide where arrival order leads nowhere.
    let mut guide = vec![0; network.nodes.len()];
    for (train, steps) in simulated.trains.iter().enumerate() {
        steps.iter().for_each(|step| guide[network.place(train, step.visit).enter] = step.enter);
    }
    [None, Some(&guide[..])].into_iter().find_map(|guide| repair::run(network, &on, guide, budget))
}
