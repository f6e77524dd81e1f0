//! AC4 (Mohr and Henderson), for networks with several constraints on one pair of variables.

use super::{
    arcs::{Arcs, Grouping},
    run::Run,
    supports::{Supports, Table},
};
use crate::{Budget, Network, Refusal, Status};

/// Makes a network arc consistent by counting every support, in each direction of each constraint.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values, or the supports need more
/// than [`MAX_TABLE_BYTES`](crate::MAX_TABLE_BYTES).
pub fn ac4(network: &mut Network, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    let arcs = Arcs::new(network, Grouping::Alone)?;
    arcs.check_memory(network, Table::bytes)?;
    Ok(Run::of(network, &arcs, budget, |run| {
        let mut supports = Supports::new(run);
        for arc in 0..arcs.all.len() {
            if !arcs.all[arc].is_arithmetic() {
                supports.tables.insert(arc, Table::checked(run, arc)?);
            }
            supports.prune(run, arc)?;
        }
        supports.propagate(run)
    }))
}
