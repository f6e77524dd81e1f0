//! Orders the steps within each second so that resources are left before they are taken.
//!
//! The times force most precedences. Only two occupations that start in one second and end in one second may go either
//! way round; those are settled by backtracking, for each set of steps that have to do with each other.

use std::collections::BTreeMap;

use railsat_model::{Instance, Schedule};

use super::precedences::{Arc, Precedences, Work, precedences};
use crate::Error;

/// Ranks all steps anew. Steps that have no valid order get rank 0, and the checker then names the fault.
pub(super) fn assign(instance: &Instance, schedule: &mut Schedule) -> Result<(), Error> {
    let mut work = Work::default();
    let count = schedule.trains.iter().map(Vec::len).sum();
    let mut ranks = vec![0; count];
    for (steps, part) in split(&precedences(instance, schedule, &mut work)?, count) {
        let positions = order(part, steps.len(), &mut work)?.unwrap_or_default();
        steps.into_iter().zip(positions).for_each(|(step, position)| ranks[step] = position as u32);
    }
    schedule.trains.iter_mut().flatten().zip(ranks).for_each(|(step, rank)| step.rank = rank);
    Ok(())
}

/// The connected sets of steps, each with its precedences in its own numbering.
fn split(all: &Precedences, count: usize) -> impl Iterator<Item = (Vec<usize>, Precedences)> + use<> {
    let mut parent: Vec<usize> = (0..count).collect();
    let root = |parent: &mut [usize], mut step: usize| {
        while parent[step] != step {
            parent[step] = parent[parent[step]];
            step = parent[step];
        }
        step
    };
    // The arcs of one choice may lie in two seconds, and still belong together.
    let joints =
        all.open.iter().flat_map(|[one, other]| one.iter().chain(other).flat_map(|&(a, b)| [(a, b), (a, one[0].0)]));
    for (a, b) in all.forced.iter().copied().chain(joints) {
        let (a, b) = (root(&mut parent, a), root(&mut parent, b));
        parent[a] = b;
    }
    let roots: Vec<usize> = (0..count).map(|step| root(&mut parent, step)).collect();
    let mut parts: BTreeMap<usize, (Vec<usize>, Precedences)> = BTreeMap::new();
    let mut local = Vec::with_capacity(count);
    for (step, &root) in roots.iter().enumerate() {
        let (steps, _) = parts.entry(root).or_default();
        local.push(steps.len());
        steps.push(step);
    }
    let renumber = |(a, b): Arc| (local[a], local[b]);
    all.forced.iter().for_each(|&arc| parts.entry(roots[arc.0]).or_default().1.forced.push(renumber(arc)));
    for options in &all.open {
        let renumbered = options.each_ref().map(|arcs| arcs.iter().copied().map(renumber).collect());
        parts.entry(roots[options[0][0].0]).or_default().1.open.push(renumbered);
    }
    parts.into_values().filter(|(steps, _)| steps.len() > 1)
}

/// A position for each step that keeps all precedences, if there is one.
fn order(part: Precedences, count: usize, work: &mut Work) -> Result<Option<Vec<usize>>, Error> {
    let Precedences { forced: mut arcs, open } = part;
    // For each decision, the length of `arcs` before it and the arcs not yet tried.
    let mut untried: Vec<(usize, &[Arc])> = Vec::new();
    loop {
        work.add(count + arcs.len() + open.len())?;
        let Some(positions) = topological(&arcs, count) else {
            let Some((length, other)) = untried.pop() else { return Ok(None) };
            arcs.truncate(length);
            arcs.extend(other);
            continue;
        };
        let broken =
            open.iter().find(|either| either.iter().all(|arcs| arcs.iter().any(|&(a, b)| positions[a] > positions[b])));
        let Some([one, other]) = broken else { return Ok(Some(positions)) };
        untried.push((arcs.len(), other));
        arcs.extend(one);
    }
}

/// Follows each train as far as it can go, which settles nearly all open pairs without a decision.
fn topological(arcs: &[Arc], count: usize) -> Option<Vec<usize>> {
    let (mut after, mut waiting) = (vec![Vec::new(); count], vec![0_usize; count]);
    for &(a, b) in arcs {
        after[a].push(b);
        waiting[b] += 1;
    }
    let mut ready: Vec<usize> = (0..count).rev().filter(|&step| waiting[step] == 0).collect();
    let (mut positions, mut placed) = (vec![0; count], 0);
    while let Some(step) = ready.pop() {
        positions[step] = placed;
        placed += 1;
        // A train's own next step is its first arc, so it ends up on top.
        for &next in after[step].iter().rev() {
            waiting[next] -= 1;
            if waiting[next] == 0 {
                ready.push(next);
            }
        }
    }
    (placed == count).then_some(positions)
}
