//! The part of an instance that the filters see.

use crate::deductions::{Inconsistency, Rule};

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
