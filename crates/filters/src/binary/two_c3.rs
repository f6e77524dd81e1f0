//! 2-C3: the loop of AC3 over blocks of constraints.

use super::{
    ac3::revise_until_stable,
    arcs::{Arcs, Grouping},
    run::Run,
};
use crate::{Budget, Network, Refusal, Status};

/// Makes a network 2-consistent by revising one direction of a block at a time, and remembers no supports.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values.
pub fn two_c3(network: &mut Network, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    // Departure: the paper (line 4) collects constraints on (x, y) and on (y, x) in two blocks. Its definition of
    // 2-consistency needs them in one.
    let arcs = Arcs::new(network, Grouping::Blocks)?;
    Ok(Run::of(network, &arcs, budget, revise_until_stable))
}
