//! AC3 (Mackworth), for networks with several constraints on one pair of variables.

use super::{
    arcs::{Arcs, Grouping},
    run::{Queue, Run},
};
use crate::{Budget, Network, Refusal, Status, outcome::Halt};

/// Makes a network arc consistent by revising one constraint at a time, and remembers no supports.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values.
pub fn ac3(network: &mut Network, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    let arcs = Arcs::new(network, Grouping::Alone)?;
    Ok(Run::of(network, &arcs, budget, revise_until_stable))
}

pub(super) fn revise_until_stable(run: &mut Run<'_, '_>) -> Result<(), Halt> {
    let mut queue = Queue::full(run.arcs.all.len());
    while let Some(arc) = queue.pop() {
        if run.revise(arc)?.is_some() {
            // Departure: the railway paper's AC3 (line 7) skips every arc back to the source. A value lost to one
            // constraint may have been a support in another on the same pair, so only the inverse arc is skipped.
            let affected = &run.arcs.leaving[run.arc(arc).target];
            affected.iter().filter(|&&other| other != arc ^ 1).for_each(|&other| queue.push(other));
        }
    }
    Ok(())
}
