//! The legs that a train cannot take while the placed trains keep their routes.

use crate::{
    ids::{IdRange, LegId, TrainId},
    problem::{Alternative, Passage, Stay},
    search::{queues::QueuedPlan, rule_index::start_of},
};

/// In increasing order. It is a guide for the router, and need not be complete.
pub fn barred_legs(queued: &QueuedPlan<'_>, train: TrainId) -> Vec<LegId> {
    let (problem, mut barred) = (queued.problem, Vec::new());
    let is_own = |stay: &&Stay| stay.first().is_some_and(|&it| problem.events[start_of(problem, it)].train == train);
    let is_made = |stay: &Stay| is_own(&stay) || (!queued.is_undecided(stay) && queued.plan.makes(problem, stay));
    let may_be_made = |stay: &Stay| queued.is_undecided(stay) || is_made(stay);
    let legs_of = |&passage: &Passage| match passage {
        Passage::Event(event) => problem.events[event].legs.ids(),
        Passage::Leg(leg) => (leg..leg + 1).ids(),
    };
    for choice in queued.rules.on_route_of(train).iter().map(|&id| &problem.choices[id]) {
        if choice.price.is_some() || !choice.when.iter().all(is_made) {
            continue;
        }
        let possible: Vec<&Alternative> = choice.one_of.iter().filter(|it| it.made.iter().all(may_be_made)).collect();
        match (&Vec::from_iter(choice.when.iter().filter(is_own))[..], &possible[..]) {
            ([stay], []) => barred.extend(stay.iter().flat_map(legs_of)),
            // Another train relies on this one, so it must not run past that stay.
            ([], [only]) => {
                for stay in only.made.iter().filter(is_own) {
                    let needed: Vec<LegId> = stay.iter().flat_map(legs_of).collect();
                    let Some(last) = needed.iter().map(|&leg| problem.legs[leg].from).max() else { continue };
                    if needed.iter().all(|&leg| problem.legs[leg].from == last) {
                        let before = (problem.trains[train].events.start..last + 1).ids();
                        let legs = before.flat_map(|event| problem.exits(event));
                        barred.extend(legs.filter(|leg| problem.legs[*leg].to > last && !needed.contains(leg)));
                    }
                }
            }
            _ => {}
        }
    }
    barred.sort_unstable();
    barred
}
