//! Orders the steps within each second so that resources are left before they are taken.
//!
//! The times force most precedences. Only two occupations that both start and end in the same second may go either
//! way round; those are settled by backtracking, for each set of steps that have to do with each other.

use std::collections::BTreeMap;

use railsat_model::{Instance, Schedule, Time};

use crate::Error;

/// The problem is NP-complete, so the precedences that may be looked at are counted.
const MAX_WORK: usize = 20_000_000;

/// One step before another. Steps are numbered train by train, in running order.
type Arc = (usize, usize);

#[derive(Clone, Copy)]
struct Occupation {
    enter: Time,
    step: usize,
    train: usize,
    /// When it ends, if others may enter in that same second.
    handover: Option<Time>,
}

#[derive(Default)]
struct Precedences {
    forced: Vec<Arc>,
    /// One of the two must hold.
    open: Vec<[Arc; 2]>,
}

struct Budget(usize);

impl Budget {
    fn spend(&mut self, work: usize) -> Result<(), Error> {
        let cause =
            "too many trains pass the same resources in one second to find their order; give each visit a `rank`";
        self.0 = self.0.checked_sub(work).ok_or_else(|| Error::new(cause))?;
        Ok(())
    }
}

/// Ranks all steps anew. Steps that have no valid order get rank 0, and the checker then names the fault.
pub(super) fn assign(instance: &Instance, schedule: &mut Schedule) -> Result<(), Error> {
    let mut budget = Budget(MAX_WORK);
    let count = schedule.trains.iter().map(Vec::len).sum();
    let mut ranks = vec![0; count];
    for (steps, part) in split(&precedences(instance, schedule, &mut budget)?, count) {
        let positions = order(part, steps.len(), &mut budget)?.unwrap_or_default();
        steps.into_iter().zip(positions).for_each(|(step, position)| ranks[step] = position as u32);
    }
    schedule.trains.iter_mut().flatten().zip(ranks).for_each(|(step, rank)| step.rank = rank);
    Ok(())
}

fn precedences(instance: &Instance, schedule: &Schedule, budget: &mut Budget) -> Result<Precedences, Error> {
    let mut all = Precedences::default();
    let mut on: Vec<Vec<Occupation>> = vec![Vec::new(); instance.resources.len()];
    let positions =
        schedule.trains.iter().enumerate().flat_map(|(train, path)| (0..path.len()).map(move |at| (train, at)));
    for (step, (train, at)) in positions.enumerate() {
        let (start, leave) = (schedule.trains[train][at], schedule.leave(train, at));
        if leave == Some(start.enter) {
            all.forced.push((step, step + 1));
        }
        for hold in &instance.trains[train].visits[start.visit].uses {
            let handover = leave.filter(|_| hold.release_time == 0);
            on[hold.resource].push(Occupation { enter: start.enter, step, train, handover });
        }
    }
    on.iter_mut().for_each(|list| list.sort_by_key(|occupation| occupation.enter));
    let entering = |resource: usize, time: Time| {
        let list = &on[resource];
        &list[list.partition_point(|other| other.enter < time)..list.partition_point(|other| other.enter <= time)]
    };
    let different = instance.conflicts.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    for (held, taken) in (0..on.len()).map(|resource| (resource, resource)).chain(different) {
        for first in &on[held] {
            let takers = first.handover.map_or(&[][..], |time| entering(taken, time));
            budget.spend(4 * takers.len())?;
            for second in takers.iter().filter(|second| second.train != first.train) {
                let arc = (first.step + 1, second.step);
                if second.handover != Some(first.enter) {
                    all.forced.push(arc);
                } else if first.step < second.step {
                    all.open.push([arc, (second.step + 1, first.step)]);
                }
            }
        }
    }
    for rule in instance.orders() {
        for resource in rule.resource.map_or(0..on.len(), |resource| resource..resource + 1) {
            for first in on[resource].iter().filter(|occupation| occupation.train == rule.first) {
                let seconds = entering(resource, first.enter).iter().filter(|other| other.train == rule.second);
                all.forced.extend(seconds.map(|second| (first.step, second.step)));
            }
        }
    }
    Ok(all)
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
    for &(a, b) in all.forced.iter().chain(all.open.iter().flatten()) {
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
    all.open.iter().for_each(|&arcs| parts.entry(roots[arcs[0].0]).or_default().1.open.push(arcs.map(renumber)));
    parts.into_values().filter(|(steps, _)| steps.len() > 1)
}

/// A position for each step that keeps all precedences, if there is one.
fn order(part: Precedences, count: usize, budget: &mut Budget) -> Result<Option<Vec<usize>>, Error> {
    let Precedences { forced: mut arcs, open } = part;
    // For each decision, the length of `arcs` before it and the arc not yet tried.
    let mut untried: Vec<(usize, Arc)> = Vec::new();
    loop {
        budget.spend(count + arcs.len() + open.len())?;
        let Some(positions) = topological(&arcs, count) else {
            let Some((length, other)) = untried.pop() else { return Ok(None) };
            arcs.truncate(length);
            arcs.push(other);
            continue;
        };
        let broken = open.iter().find(|either| either.iter().all(|&(a, b)| positions[a] > positions[b]));
        let Some(&[one, other]) = broken else { return Ok(Some(positions)) };
        untried.push((arcs.len(), other));
        arcs.push(one);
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
