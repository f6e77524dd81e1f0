//! 2-C4: AC4 over blocks of constraints, with each pair of values checked once for both directions.

use super::{
    arcs::{Arcs, Grouping},
    run::Run,
    supports::{Supports, Table},
};
use crate::{Budget, Network, Refusal, Status, outcome::Halt};

/// Makes a network 2-consistent by counting every support of each block.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values, or the supports need more
/// than [`MAX_TABLE_BYTES`](crate::MAX_TABLE_BYTES).
pub fn two_c4(network: &mut Network, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    let arcs = Arcs::new(network, Grouping::Blocks)?;
    arcs.check_memory(network, Table::bytes)?;
    Ok(Run::of(network, &arcs, budget, |run| initialize(run)?.propagate(run)))
}

/// Departure: as indented, Initialize2C4 tests a value's total (line 23) before all its supports are counted, and
/// returns (line 42) after the first block. Both belong one loop further out.
fn initialize(run: &mut Run<'_, '_>) -> Result<Supports, Halt> {
    let mut supports = Supports::new(run);
    for arc in (0..run.arcs.all.len()).step_by(2) {
        if !run.arc(arc).is_arithmetic() {
            let table = Table::checked(run, arc)?;
            // The inverse table's counts are the paper's `suppInv`.
            supports.tables.extend([(arc + 1, table.inverse()), (arc, table)]);
        }
        supports.prune(run, arc)?;
        supports.prune(run, arc + 1)?;
    }
    Ok(supports)
}
