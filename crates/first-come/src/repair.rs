//! On fixed routes, resolves the earliest conflict in favour of whoever comes first, and backtracks at a dead end.
//!
//! Rules with a price are let go here.

use railsat_disjunctive::{Arc, Network, Timing};
use railsat_model::{Schedule, Time};

use crate::budget::Budget;

/// A search that needs more than this has gone wrong too far back to recover.
const MAX_DEAD_ENDS: usize = 2000;

/// `guide` has a time for each node, by which to judge who comes first; without it the current times count.
pub(crate) fn run(network: &Network, on: &[bool], guide: Option<&[Time]>, budget: &mut Budget) -> Option<Schedule> {
    let mut timing = Timing::new(network, on)?;
    // For each decision, the state before it and the options not yet tried, the most natural last.
    let mut decisions: Vec<(usize, Vec<Vec<Arc>>)> = Vec::new();
    let mut dead_ends = 0;
    while dead_ends < MAX_DEAD_ENDS && budget.spend(network.places.len() + network.open.len()) {
        let Some((_, conflict)) = network.broken(on, &timing).into_iter().min() else {
            return Some(timing.schedule(network, on));
        };
        let mut options: Vec<Vec<Arc>> = network.choice(conflict).available(on).cloned().collect();
        options.reverse();
        options.sort_by_key(|arcs| guide.map_or(timing.time(arcs[0].to), |guide| guide[arcs[0].to]));
        decisions.push((timing.mark(), options));
        loop {
            let (mark, options) = decisions.last_mut()?;
            timing.undo(*mark);
            match options.pop() {
                Some(arcs) if timing.add(&arcs) => break,
                Some(_) => {}
                None => {
                    decisions.pop();
                    dead_ends += 1;
                }
            }
        }
    }
    None
}
