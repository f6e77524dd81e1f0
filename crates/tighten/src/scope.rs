//! The part of an instance that the filters see, and shrinking an inconsistency by leaving parts out.

use railsat_model::Instance;

use crate::{Filters, Inconsistency, Rule, Verdict, rounds};

/// Some trains and rules, or all.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a>(pub Option<&'a Inconsistency>);

impl Scope<'_> {
    pub fn has_train(self, train: usize) -> bool {
        self.0.is_none_or(|part| part.trains.binary_search(&train).is_ok())
    }

    pub fn has_rule(self, rule: Rule) -> bool {
        self.0.is_none_or(|part| part.rules.binary_search(&rule).is_ok())
    }
}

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
