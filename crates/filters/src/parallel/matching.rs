//! NC: the matching in the value-cover graph, as a flow between groups of units and intervals of values.
//!
//! The paper's graph has a node for each time unit of a task. If the task's starts form one interval, its units can
//! be matched to any values of its supply, as many as it has units: among `k` neighbouring values of the supply at
//! least `k` units, or all of them, have an edge. Such a task is one node with a capacity, and the result is the same.

use std::collections::{BTreeMap, VecDeque};

use super::{Task, Track, bounds, common_cover};
use crate::{Budget, Domain, outcome::Halt};

/// The most units of a task with gaps between its starts that get a node each.
const MAX_UNITS: i64 = 1024;

pub(super) fn check_coverable(tracks: &[Track], budget: &mut Budget<'_>) -> Result<(), Halt> {
    let needed = common_cover(tracks);
    for track in tracks {
        let mut suppliers: Vec<Supplier> = track.tasks.iter().flat_map(|task| suppliers(task, &needed)).collect();
        let pieces = pieces(&needed, &suppliers);
        let mut neighbours = Vec::new();
        for &(first, _) in &pieces {
            budget.spend(suppliers.len())?;
            neighbours.push((0..suppliers.len()).filter(|&at| suppliers[at].reach.contains(first)).collect());
        }
        for (piece, &(_, mut lacking)) in pieces.iter().enumerate() {
            while lacking > 0 {
                lacking -= augment(piece, lacking, &neighbours, &mut suppliers, budget)?;
            }
        }
    }
    Ok(())
}

/// Units that can each go to any value of `reach`.
struct Supplier {
    reach: Domain,
    spare: i64,
    /// How many it gives to each piece.
    given: BTreeMap<usize, i64>,
}

fn suppliers(task: &Task, needed: &Domain) -> Vec<Supplier> {
    let supplier = |reach: Domain, spare| Supplier { reach: reach.intersection(needed), spare, given: BTreeMap::new() };
    let units = bounds(&task.duration).1;
    if task.start.spans().len() == 1 || units > MAX_UNITS {
        return vec![supplier(task.supply(), units)];
    }
    (0..units).map(|unit| supplier(task.start.plus(&Domain::range(unit, unit)), 1)).collect()
}

/// Cuts the needed values into intervals whose values have the same suppliers: each one's first value and size.
fn pieces(needed: &Domain, suppliers: &[Supplier]) -> Vec<(i64, i64)> {
    let spans = suppliers.iter().flat_map(|supplier| supplier.reach.spans()).chain(needed.spans());
    let mut cuts: Vec<i64> = spans.flat_map(|&(min, max)| [min, max + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).filter(|pair| needed.contains(pair[0])).map(|pair| (pair[0], pair[1] - pair[0])).collect()
}

/// Brings up to `wanted` units to a piece along a shortest path, and returns how many.
fn augment(
    root: usize,
    wanted: i64,
    neighbours: &[Vec<usize>],
    suppliers: &mut [Supplier],
    budget: &mut Budget<'_>,
) -> Result<i64, Halt> {
    // The piece that each supplier on a path would give more to, and the supplier that each piece would get less from.
    let mut gives_to = BTreeMap::new();
    let mut loses = BTreeMap::from([(root, None)]);
    let mut queue = VecDeque::from([root]);
    let (source, mut piece) = loop {
        let piece = queue.pop_front().ok_or(Halt::Inconsistent)?;
        budget.spend(neighbours[piece].len())?;
        if let Some(&source) = neighbours[piece].iter().find(|&&at| suppliers[at].spare > 0) {
            break (source, piece);
        }
        for &at in &neighbours[piece] {
            if *gives_to.entry(at).or_insert(piece) == piece {
                for &fed in suppliers[at].given.keys() {
                    loses.entry(fed).or_insert_with(|| {
                        queue.push_back(fed);
                        Some(at)
                    });
                }
            }
        }
    };
    let mut amount = wanted.min(suppliers[source].spare);
    let mut changes = vec![(source, piece, 1)];
    while let Some(at) = loses[&piece] {
        amount = amount.min(suppliers[at].given[&piece]);
        changes.extend([(at, piece, -1), (at, gives_to[&at], 1)]);
        piece = gives_to[&at];
    }
    suppliers[source].spare -= amount;
    for (at, piece, sign) in changes {
        *suppliers[at].given.entry(piece).or_default() += sign * amount;
        suppliers[at].given.retain(|_, given| *given > 0);
    }
    Ok(amount)
}
