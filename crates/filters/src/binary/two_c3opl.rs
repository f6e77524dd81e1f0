//! 2-C3OPL: a block is queued once for both directions, and a support found serves both of its values.

use rustc_hash::FxHashMap;

use super::{
    arcs::{Arcs, Grouping},
    run::{Queue, Run},
};
use crate::{Budget, Domain, Network, Refusal, Status, outcome::Halt};

/// An entry of a hash map, with its spare room.
const BYTES_A_VALUE: u64 = 40;

/// Makes a network 2-consistent, and remembers the last support of each value that it checks one by one.
///
/// # Errors
/// If a table or predicate has more than [`MAX_PAIRS`](crate::MAX_PAIRS) pairs of values, or the supports need more
/// than [`MAX_TABLE_BYTES`](crate::MAX_TABLE_BYTES).
pub fn two_c3opl(network: &mut Network, budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    let arcs = Arcs::new(network, Grouping::Blocks)?;
    arcs.check_memory(network, |targets, _| targets * BYTES_A_VALUE)?;
    Ok(Run::of(network, &arcs, budget, propagate))
}

/// The paper's `Last`: for each arc, a support that each value once had.
///
/// Departure: there is no `suppInv`. `Last` is written for both values and so says the same, whereas the paper's
/// flags outlive their block whenever the second half of ReviseOPL is skipped.
type Last = FxHashMap<usize, FxHashMap<i64, i64>>;

fn propagate(run: &mut Run<'_, '_>) -> Result<(), Halt> {
    let mut queue = Queue::full(run.arcs.all.len() / 2);
    // The paper's `t`: the directions of a queued block that are due.
    let mut due = vec![true; run.arcs.all.len()];
    let mut last = Last::default();
    while let Some(block) = queue.pop() {
        let mut min_support = i64::MIN;
        // Departure: the paper (line 12) also revises the inverse whenever the first half has pruned. A value without
        // a support was nobody's support, so a direction is revised only if it is due.
        for arc in [2 * block, 2 * block + 1] {
            if !std::mem::take(&mut due[arc]) {
                continue;
            }
            let kept = if run.arc(arc).is_arithmetic() {
                run.supported(run.arc(arc))?
            } else {
                supported_by_last(run, arc, &mut last, &mut min_support)?
            };
            // Departure: ReviseOPL never reports the empty domain that its caller tests for; `narrow` does.
            if run.narrow(arc, kept)?.is_some() {
                // The paper leaves AddQ undefined: every other block of the pruned variable is due.
                for &other in run.arcs.leaving[run.arc(arc).target].iter().filter(|&&other| other != arc ^ 1) {
                    due[other] = true;
                    queue.push(other / 2);
                }
            }
        }
    }
    Ok(())
}

/// One half of ReviseOPL. Values below `min_support` are known to have no support; it is then set for the inverse.
fn supported_by_last(
    run: &mut Run<'_, '_>,
    index: usize,
    last: &mut Last,
    min_support: &mut i64,
) -> Result<Domain, Halt> {
    let arc = run.arc(index);
    let (targets, sources) = (run.domain(arc.target).within(*min_support, i64::MAX), run.domain(arc.source).clone());
    let mut kept = Domain::default();
    *min_support = i64::MAX;
    for a in targets.values() {
        run.budget.spend(1)?;
        if last.entry(index).or_default().get(&a).is_some_and(|&b| sources.contains(b)) {
            // Departure: the paper (line 5) takes the remembered support for the least one, and line 15 then removes
            // values of solutions. One written from the other side need not be the least, so nothing is inferred.
            *min_support = i64::MIN;
        } else if let Some(b) = run.first_support(arc, a, &sources)? {
            last.entry(index).or_default().insert(a, b);
            last.entry(index ^ 1).or_default().insert(b, a);
            *min_support = b.min(*min_support);
        } else {
            // Departure: lines 7 and 20 have lost their negation. A value goes if it has *no* support.
            continue;
        }
        kept.push(a, a);
    }
    Ok(kept)
}
