//! The MILP models, and what they share: a binary for each route switch and for each option of a choice.

pub(crate) mod big_m;
mod costs;
mod swaps;
pub(crate) mod time_indexed;

use railsat_disjunctive::{Arc, Choice, Conflict, MAX_PAIRS, Network, Rank, Switch};
use railsat_model::{Cost, Instance, Measure, Objective, Schedule};

use crate::{
    error::Error,
    program::{Lit, Program, Sum},
    windows::Windows,
};

/// An arc, and the literals that make it hold when all are true.
pub(crate) type Picked = (Arc, Vec<Lit>);

/// The cost that the models minimise.
pub(crate) fn cost(instance: &Instance, schedule: &Schedule) -> Cost {
    schedule.cost(instance, Objective::File, Measure::Final)
}

/// The open rules, and the pairs of visits on these rival resources.
pub(crate) fn conflicts(
    network: &Network,
    rivals: impl Iterator<Item = (usize, usize)>,
) -> Result<Vec<Conflict>, Error> {
    let too_many = || Error::Refused(format!("the model would have more than {MAX_PAIRS} conflicts"));
    network.conflicts(rivals).ok_or_else(too_many)
}

/// Switches are the first columns after the constant.
fn lit(switch: Switch) -> Lit {
    switch.map_or(Lit::Always(true), |switch| Lit::Is(switch + 1))
}

/// A program in which each train takes one route.
fn routed(network: &Network) -> Program {
    let mut program = Program::new(network.instance.settled_cost);
    for &(from, to) in &network.switches {
        let (train, from, to) = (network.places[from].train, network.places[from].visit, network.places[to].visit);
        let name = if from == to { format!("x{train}_{from}") } else { format!("x{train}_{from}_{to}") };
        program.named(name, (0, 1), true);
    }
    for (made, edges) in &network.flows {
        program.zero(edges.iter().fold(Sum::default().plus_if(-1, lit(*made)), |sum, &e| sum.plus_if(1, lit(e))));
    }
    program
}

/// Makes the program pick an option of each fixed and each priced choice, and of these conflicts. Returns each arc
/// that may be picked.
fn decide_all(program: &mut Program, network: &Network, windows: &Windows, conflicts: &[Conflict]) -> Vec<Picked> {
    let binding = network.fixed.iter().cloned().chain(conflicts.iter().map(|&conflict| network.choice(conflict)));
    let priced = network.priced.iter().map(|(price, choice)| (choice.clone(), Some(*price)));
    let choices = binding.map(|choice| (choice, None)).chain(priced);
    choices.flat_map(|(choice, price)| decide(program, windows, &choice, price)).collect()
}

/// With a price, the program may pay that instead.
fn decide(program: &mut Program, windows: &Windows, choice: &Choice, price: Option<Cost>) -> Vec<Picked> {
    let mut guard: Vec<Lit> = choice.guard.iter().map(|&switch| lit(Some(switch))).collect();
    let needs = |at: usize| choice.needs.iter().filter(move |need| need.0 == at).map(|need| lit(Some(need.1)));
    let holds_anyway = |arc: &Arc| windows.slack(arc).0 >= i64::from(arc.rank != Rank::Any);
    let mut possible: Vec<usize> = (0..choice.options.len()).collect();
    possible.retain(|&at| choice.options[at].iter().all(|arc| windows.slack(arc).1 >= 0));
    if possible.iter().any(|&at| needs(at).next().is_none() && choice.options[at].iter().all(holds_anyway)) {
        return Vec::new();
    }
    if let Some(price) = price {
        let broken = program.binary("b");
        program.charge(price, broken);
        guard.push(!broken);
    }
    let picks = match possible.len() {
        1 => vec![Lit::Always(true)],
        2 => {
            let first = program.binary("o");
            vec![first, !first]
        }
        count => {
            let picks: Vec<Lit> = (0..count).map(|_| program.binary("o")).collect();
            program.implies(&guard, &picks);
            picks
        }
    };
    let mut arcs = Vec::new();
    for (at, pick) in possible.into_iter().zip(picks) {
        let when = [&guard[..], &[pick]].concat();
        needs(at).for_each(|switch| program.implies(&when, &[switch]));
        arcs.extend(choice.options[at].iter().map(|&arc| (arc, when.clone())));
    }
    arcs
}
