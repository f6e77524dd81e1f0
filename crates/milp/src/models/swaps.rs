//! Trains cannot swap places within a second.
//!
//! The rows on times allow a cycle of arcs that take no time. So each node that could lie on such a cycle gets a
//! rank, which must rise along the arcs that are picked. Lines with open stations have no such node.

use railsat_disjunctive::Rank;

use super::Picked;
use crate::program::{Program, Sum};

pub(super) fn exclude(program: &mut Program, nodes: usize, arcs: &[Picked]) {
    let ranked = || arcs.iter().filter(|(arc, _)| arc.rank != Rank::Any);
    let component = strong_components(nodes, ranked().map(|(arc, _)| (arc.from, arc.to)));
    let mut sizes = vec![0; nodes];
    component.iter().for_each(|&root| sizes[root] += 1);
    let mut ranks: Vec<Option<usize>> = vec![None; nodes];
    for (arc, when) in ranked().filter(|(arc, _)| component[arc.from] == component[arc.to]) {
        let size = sizes[component[arc.from]];
        let mut rank = |node: usize| *ranks[node].get_or_insert_with(|| program.column("r", size - 1, false));
        let rise = Sum::of(-i64::from(arc.rank == Rank::After)).plus(1, rank(arc.to)).plus(-1, rank(arc.from));
        program.at_least_zero(rise.unless(size, when));
    }
}

/// For each node, one node of its strongly connected component (Kosaraju's algorithm).
fn strong_components(nodes: usize, arcs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
    let (mut forward, mut backward) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for (from, to) in arcs {
        forward[from].push(to);
        backward[to].push(from);
    }
    let (mut finished, mut seen, mut stack) = (Vec::with_capacity(nodes), vec![false; nodes], Vec::new());
    for root in 0..nodes {
        stack.extend((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&node) = stack.last() {
            match forward[node].pop() {
                Some(next) => stack.extend((!std::mem::replace(&mut seen[next], true)).then_some(next)),
                None => finished.extend(stack.pop()),
            }
        }
    }
    let mut component = vec![usize::MAX; nodes];
    for root in finished.into_iter().rev() {
        stack.push(root);
        while let Some(node) = stack.pop() {
            if component[node] == usize::MAX {
                component[node] = root;
                stack.append(&mut backward[node]);
            }
        }
    }
    component
}
