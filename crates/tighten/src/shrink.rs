//! Shrinks an inconsistency by leaving parts of the instance out.

use railsat_model::Instance;

use crate::{
    deductions::{Inconsistency, Rule, Verdict},
    names::Filters,
    rounds,
    scope::Scope,
};

/// Leaves out each train and rule without which the filters still find an inconsistency.
pub(crate) fn shrink(
    instance: &Instance,
    filters: Filters,
    mut found: Inconsistency,
    stop: &dyn Fn() -> bool,
) -> Inconsistency {
    let try_without = |found: &mut Inconsistency, train: Option<usize>, rule: Option<Rule>| {
        let mut rest = found.clone();
        rest.trains.retain(|&other| Some(other) != train);
        rest.rules.retain(|&other| Some(other) != rule);
        if rest != *found
            && !stop()
            && let Verdict::Inconsistent(smaller) =
                rounds::run(instance, Scope(Some(&rest)), filters, &[], stop).verdict
        {
            *found = smaller;
        }
    };
    // From the back, so that in a periodic timetable the first trains remain.
    found.trains.clone().into_iter().rev().for_each(|train| try_without(&mut found, Some(train), None));
    found.rules.clone().into_iter().rev().for_each(|rule| try_without(&mut found, None, Some(rule)));
    found
}
