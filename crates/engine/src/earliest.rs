//! The earliest plan that settles each conflict the way another plan does.

use railsat_maxsat::TRUE;

use crate::{
    ids::LegId,
    limit::Limit,
    overlaps::Overlaps,
    plan::Plan,
    problem::{Choice, Problem},
    timing::{Edge, Timing},
    units::FOREVER,
};

/// Takes the routes of `guide` and its side of each rule, and asks `goes_first` only where two legs overlap.
/// So every wait in the result has a cause. `None` if those choices deadlock or miss a window.
///
/// A rule with a price is kept if the guide keeps it: being early could otherwise cost more.
pub fn earliest_plan(
    problem: &Problem,
    guide: &Plan,
    goes_first: impl Fn(LegId, LegId) -> bool,
    limit: &Limit,
) -> Option<Plan> {
    let mut timing = Timing::new(guide.clone());
    timing.add_applying(problem, &problem.links, TRUE);
    let mut overlaps = Overlaps::new(problem);
    let is_kept = |choice: &&Choice| choice.price.is_none() || !guide.breaks(problem, choice);
    let mut unsettled: Vec<&Choice> = problem.choices.iter().filter(is_kept).collect();
    while !limit.is_reached() {
        timing.compute(problem);
        if !timing.cycles.is_empty() || timing.plan.misses_a_window(problem) {
            return None;
        }
        let found = overlaps.find(problem, &timing.plan);
        let broken: Vec<&Choice> = unsettled.extract_if(.., |choice| timing.plan.breaks(problem, choice)).collect();
        if found.is_empty() && broken.is_empty() {
            return Some(timing.plan);
        }
        for (a, b) in found.into_iter().map(|overlap| (overlap.first, overlap.second)) {
            for difference in if goes_first(a, b) { problem.precedence(a, b) } else { problem.precedence(b, a) } {
                if difference.length >= FOREVER {
                    return None;
                }
                timing.add(Edge { difference, literal: TRUE });
            }
        }
        for choice in broken {
            timing.add_applying(problem, &guide.closest(problem, choice)?.differences, TRUE);
        }
    }
    None
}

/// [`earliest_plan`] with the guide's own orders.
pub fn earliest_plan_like(problem: &Problem, guide: &Plan, limit: &Limit) -> Option<Plan> {
    earliest_plan(problem, guide, |a, b| guide.starts_first(problem, a, b), limit)
}
