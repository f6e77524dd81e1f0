//! Finds the legs of different trains that hold a resource at the same time, or follow each other too closely.

use crate::{
    ids::{ClaimId, IndexVec, LegId, ResourceId, TrainId, filled},
    plan::Plan,
    problem::Problem,
    units::Key,
};

/// Two legs in each other's way. `first` starts no later than `second`, which starts at `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Overlap {
    pub at: Key,
    pub first: LegId,
    pub second: LegId,
}

/// The claims on each resource. They stay sorted from one plan to the next, which makes sorting cheap.
pub struct Overlaps {
    on: Vec<Vec<(Key, ClaimId)>>,
}

impl Overlaps {
    pub fn new(problem: &Problem) -> Self {
        let mut counts: IndexVec<ResourceId, usize> = filled(0, problem.resources);
        problem.claims.iter().for_each(|claim| counts[claim.resource] += 1);
        let mut on: IndexVec<ResourceId, Vec<_>> = counts.into_iter().map(Vec::with_capacity).collect();
        for (id, claim) in problem.claims.iter_enumerated().filter(|(_, claim)| problem.legs[claim.leg].open) {
            on[claim.resource].push((Key::MIN, id));
        }
        on.retain(|claims| claims.len() > 1);
        Self { on: on.raw }
    }

    /// In time order.
    pub fn find(&mut self, problem: &Problem, plan: &Plan) -> Vec<Overlap> {
        let mut found = Vec::new();
        for claims in &mut self.on {
            for (key, id) in claims.iter_mut() {
                let claim = &problem.claims[*id];
                *key = if plan.taken[claim.start] == Some(claim.leg) { plan.keys[claim.start] } else { Key::MAX };
            }
            claims.sort_by_key(|&(key, _)| key);
            for (position, &(_, id)) in claims.iter().enumerate().take_while(|(_, entry)| entry.0 != Key::MAX) {
                let first = &problem.claims[id];
                // In a convoy every train within reach counts, and not only the next one.
                let last_follower = first.convoy.map(|convoy| plan.keys[first.end].after(convoy.following));
                let out_of_reach = plan.free_at(first).max(last_follower.unwrap_or(Key::MIN));
                for &(at, other) in claims[position + 1..].iter().take_while(|entry| entry.0 < out_of_reach) {
                    let second = &problem.claims[other];
                    if second.train != first.train && !plan.keeps_apart(first, second) {
                        found.push(Overlap { at, first: first.leg, second: second.leg });
                    }
                }
            }
        }
        found.sort_unstable();
        found
    }
}

/// How many pairs of claims of different trains are on one resource.
pub fn conflicting_pairs(problem: &Problem) -> u64 {
    // For each resource: its claims so far, the train of the last one, and how many that train has.
    let mut seen: IndexVec<ResourceId, _> = filled((0, TrainId::new(0), 0), problem.resources);
    let mut pairs = 0;
    for claim in &problem.claims {
        let (total, train, own) = &mut seen[claim.resource];
        if *train != claim.train {
            (*train, *own) = (claim.train, 0);
        }
        pairs += *total - *own;
        (*total, *own) = (*total + 1, *own + 1);
    }
    pairs
}
