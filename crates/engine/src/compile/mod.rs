//! From an instance and its objectives to a [`Problem`].

mod rules;
mod trains;

use railsat_model::{Instance, Measure, Objective, Sharing};

use crate::{
    api::Error,
    problem::Problem,
    size::{check_range, check_separations},
    units::Cost,
};

/// Objectives with the factor that each is multiplied by.
pub type Goal<'a> = &'a [(Objective, i64)];

pub fn compile(instance: &Instance, goal: Goal<'_>, measure: Measure) -> Result<Problem, Error> {
    check_separations(instance)?;
    let weigh = |cost_under: &dyn Fn(Objective) -> i64| {
        let parts = goal.iter().map(|&(objective, factor)| Cost(factor.saturating_mul(cost_under(objective))));
        parts.fold(Cost::ZERO, Cost::saturating_add)
    };
    let sharing = Sharing::new(instance);
    let mut lowered = Vec::new();
    for (_, rule) in instance.all_rules() {
        let price = rule.price.as_ref().map(|price| weigh(&|objective| price.cost(instance, objective, measure)));
        lowered.extend(rule.lower(instance, &sharing).into_iter().map(|disjunction| (disjunction, price)));
    }
    let named = lowered.iter().flat_map(|(disjunction, _)| rules::stays(disjunction));
    let mut problem = trains::compile(instance, &sharing, named, goal, measure);
    rules::add(&mut problem, lowered);
    problem.constant = weigh(&|_| instance.settled_cost);
    check_range(&problem)?;
    problem.analyse();
    problem.wait_for_closures();
    Ok(problem)
}
