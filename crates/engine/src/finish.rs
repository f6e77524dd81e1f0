//! From the best plan under the first objective to the plan that is answered: the second objective, and last touches.

use std::time::Duration;

use railsat_model::Objective;

use crate::{
    announced::keep_announced,
    api::{Error, Options},
    best::Best,
    compile::compile,
    earliest::earliest_plan_like,
    limit::Limit,
    minimise::{Learned, minimise},
    plan::Plan,
    portfolio::Portfolio,
    problem::Problem,
    search::{WORK_A_SECOND, polish},
    task::Task,
    units::Cost,
};

/// How long the finishing touches may take past the limit.
pub const GRACE: Duration = Duration::from_millis(20);
/// Breaking ties gets one part in this many of the time limit, and at most this long.
const TIE_BREAK_RARITY: u32 = 20;
const LONGEST_TIE_BREAK: Duration = Duration::from_millis(250);

/// The time that is set aside for breaking ties. An announced plan breaks them by itself.
pub fn tie_break_time(options: &Options, announced: Option<&Plan>) -> Duration {
    let is_wanted = options.tie_break && options.then.is_none() && announced.is_none();
    if is_wanted { (options.time_limit / TIE_BREAK_RARITY).min(LONGEST_TIE_BREAK) } else { Duration::ZERO }
}

/// Finishes `plan`, the best of `first`. Also returns a bound on the second objective among the optima of the first.
///
/// The first objective is multiplied by more than the plan's second cost, so no trade against it can pay.
pub fn finish(
    task: Task<'_>,
    plan: &Plan,
    first: &Best,
    announced: Option<&Plan>,
    limit: &Limit,
) -> Result<(Plan, Cost), Error> {
    let Task { instance, problem, options, .. } = task;
    let (second, budget) = match (options.then, tie_break_time(options, announced).as_secs_f64()) {
        (Some(then), _) if first.bound() == first.cost() => (then, u64::MAX),
        (_, seconds) if seconds > 0.0 => (Objective::Linear, (seconds * WORK_A_SECOND) as u64),
        _ => return Ok((touch_up(problem, plan, announced, limit), Cost::ZERO)),
    };
    let plan = touch_up(problem, plan, None, limit);
    if limit.is_reached() && announced.is_none() {
        return Ok((plan, Cost::ZERO));
    }
    let factor = plan.to_schedule(problem, instance).cost(instance, second, options.measure).saturating_add(1);
    let goal = &[(options.objective, factor), (second, 1)];
    let Ok(both) = &compile(instance, goal, options.measure) else {
        log::warn!("the second objective is not minimised: the two together could overflow");
        return Ok((touch_up(problem, &plan, announced, limit), Cost::ZERO));
    };
    let best = &Best::new();
    let kept = announced.and_then(|announced| earliest_plan_like(both, announced, limit));
    kept.iter().chain([&plan]).for_each(|plan| best.offer(plan.cost(both), plan));
    best.raise_bound(first.bound() * factor);
    let task = Task { goal, problem: both, ..task };
    minimise(Portfolio { task, best, limit, budget, watch: &mut |_| Ok(()) }, &mut Learned::default(), Some(&plan))?;
    let found = best.get().map_or(plan, |(_, found)| touch_up(both, &found, announced, limit));
    best.confirm(found.cost(both))?;
    Ok((found, best.bound() - first.bound() * factor))
}

/// The last touches, which never raise a cost.
fn touch_up(problem: &Problem, plan: &Plan, announced: Option<&Plan>, limit: &Limit) -> Plan {
    let limit = limit.with_grace(GRACE);
    let kept = announced.map(|announced| keep_announced(problem, plan.clone(), announced, &limit));
    polish(problem, kept.as_ref().unwrap_or(plan), announced, &limit)
}
