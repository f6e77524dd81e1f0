//! The earliest plan that settles each conflict the way another plan does.

use railsat_maxsat::TRUE;

use crate::{
    ids::LegId,
    limit::Limit,
    overlaps::Overlaps,
    plan::Plan,
    problem::{Difference, Group, Problem},
    timing::{Edge, Timing},
    units::FOREVER,
};

/// Takes the routes of `guide` and its side of each rule, and asks `goes_first` only where two legs overlap.
/// So every wait in the result has a cause. `None` if those choices deadlock or miss a window.
pub fn earliest_plan(
    problem: &Problem,
    guide: &Plan,
    goes_first: impl Fn(LegId, LegId) -> bool,
    limit: &Limit,
) -> Option<Plan> {
    let edge = |difference: Difference| Edge { difference, literal: TRUE };
    let order = |first: LegId, second: LegId| {
        problem.precedence(first, second).filter(|difference| difference.length < FOREVER).map(edge)
    };
    // The side that the guide meets, or misses by less.
    let side = |pair: [Difference; 2]| edge(pair[usize::from(guide.shortfall(&pair[1]) < guide.shortfall(&pair[0]))]);
    let mut timing = Timing::new(guide.clone());
    timing
        .rules
        .extend(problem.links.iter().filter(|difference| guide.applies(problem, difference)).copied().map(edge));
    for &(first, second) in
        problem.precedences.iter().filter(|p| guide.takes(problem, p.0) && guide.takes(problem, p.1))
    {
        timing.orders.push(order(first, second)?);
    }
    let mut overlaps = Overlaps::new(problem);
    let mut settled_groups = vec![false; problem.groups.len()];
    while !limit.is_reached() {
        timing.compute(problem);
        if !timing.cycles.is_empty() || timing.plan.misses_a_window(problem) {
            return None;
        }
        let known = timing.orders.len() + timing.rules.len();
        for overlap in overlaps.find(problem, &timing.plan) {
            let (a, b) = (overlap.first, overlap.second);
            timing.orders.push(if goes_first(a, b) { order(a, b)? } else { order(b, a)? });
        }
        let plan = &timing.plan;
        timing
            .rules
            .extend(problem.separations.iter().filter(|pair| plan.breaks_separation(problem, pair)).copied().map(side));
        for (group, settled) in problem.groups.iter().zip(&mut settled_groups) {
            if plan.breaks_group(problem, group) {
                if std::mem::replace(settled, true) {
                    return None;
                }
                let points = || group.points(problem).filter(|&(leg, _)| guide.takes(problem, leg));
                timing.rules.extend(points().flat_map(|a| points().map(move |b| side(Group::comparison(a, b)))));
            }
        }
        if known == timing.orders.len() + timing.rules.len() {
            return Some(timing.plan);
        }
    }
    None
}

/// [`earliest_plan`] with the guide's own orders.
pub fn earliest_plan_like(problem: &Problem, guide: &Plan, limit: &Limit) -> Option<Plan> {
    earliest_plan(problem, guide, |a, b| guide.starts_first(problem, a, b), limit)
}
