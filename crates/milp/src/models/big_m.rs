//! The big-M model: a continuous column for each time, and a row for each arc that lapses unless the arc is picked.
//!
//! With the integer columns fixed, the rows are differences of times with whole bounds. Their least solution is
//! whole and cheapest, so times need not be integer columns.

use railsat_disjunctive::{Conflict, Network, ORIGIN};
use railsat_model::Time;

use super::{Picked, costs, decide_all, lit, routed, swaps};
use crate::{
    error::Error,
    program::{Program, Sum},
    windows::{Clock, Windows},
};

/// Times farther from zero than this, such as Unix times, are shifted: solvers' tolerances are absolute.
const FAR: Time = 1_000_000;

/// The model with these conflicts only, and its arcs.
pub(crate) fn build(
    network: &Network,
    windows: &Windows,
    conflicts: &[Conflict],
) -> Result<(Program, Vec<Picked>), Error> {
    let mut program = routed(network);
    let epoch = network.earliest.iter().copied().min().filter(|first| first.abs() > FAR).unwrap_or(0);
    let columns = time_columns(&mut program, network, windows, epoch);
    let time = |node: usize| match windows.clocks[node] {
        Clock { base: ORIGIN, offset } => Sum::of(offset),
        Clock { base, offset } => Sum::of(epoch + offset).plus(1, columns[base]),
    };
    let arcs = decide_all(&mut program, network, windows, conflicts);
    for (arc, when) in &arcs {
        let big = -windows.slack(arc).0;
        if big > 0 {
            let slack = Sum::of(-arc.gap).plus_all(1, &time(arc.to)).plus_all(-1, &time(arc.from));
            program.at_least_zero(slack.unless(big, when));
        }
    }
    swaps::exclude(&mut program, network.nodes.len(), &arcs);
    for place in &network.places {
        let train = &network.instance.trains[place.train];
        let start = costs::Start { time: time(place.enter), window: windows.of(place.enter), made: lit(place.made) };
        for curve in train.visits[place.visit].costs.iter().filter(|_| train.weight > 0) {
            start.charge(&mut program, curve, train.weight);
        }
    }
    let big = program.largest_factor();
    program.notes = vec![
        "The big-M model. Its optimal value is the instance's least cost.".into(),
        format!("tA_B is the start of train A's visit B, in seconds after {epoch}; xA_B is 1 if that visit is made."),
        format!("The largest M is {big}. Keep the integrality tolerance far below 1/M, and the relative gap at 0."),
    ];
    Ok((program.finish()?, arcs))
}

/// The column of each node that is its own base.
fn time_columns(program: &mut Program, network: &Network, windows: &Windows, epoch: Time) -> Vec<usize> {
    let mut columns = vec![0; network.nodes.len()];
    let starts = network.places.iter().map(|place| ("t", place, Some(place.enter)));
    for (kind, place, node) in starts.chain(network.places.iter().map(|place| ("u", place, place.leave))) {
        if let Some(node) = node.filter(|&node| windows.clocks[node].base == node && columns[node] == 0) {
            let (least, most) = windows.of(node);
            let name = format!("{kind}{}_{}", place.train, place.visit);
            columns[node] = program.named(name, (least - epoch, most - epoch), false);
        }
    }
    columns
}
