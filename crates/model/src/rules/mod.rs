//! The rules between trains. A rule binds only the visits that the trains really make.
//!
//! Solvers need not know the kinds: [`Rule::lower`] states each as choices between time differences.

mod describe;
mod kinds;
mod lower;
mod price;
mod stations;

use std::borrow::Cow;

pub use kinds::{Event, Group, KeptPlatform, Link, Order, Purpose, Requirement, RuleKind, Separation, Side, Stay};
pub use lower::{Alternative, Difference, Disjunction};
pub use price::Price;

use crate::Instance;

/// One rule between trains.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// A label for messages.
    pub name: Option<String>,
    /// What it costs to break it. Without a price it must be kept. Only a link can have one.
    pub price: Option<Price>,
    /// What it demands.
    pub kind: RuleKind,
}

/// Where one of [`Instance::all_rules`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum RuleId {
    /// An index into [`Instance::rules`].
    Stated(usize),
    /// The reception time of this station.
    Reception(usize),
    /// The expedition time of this station.
    Expedition(usize),
}

impl Rule {
    /// A rule that must be kept.
    pub fn new(name: Option<String>, kind: RuleKind) -> Self {
        Self { name, price: None, kind }
    }

    /// Its name, or else its kind.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(self.kind.word())
    }
}

impl From<RuleKind> for Rule {
    fn from(kind: RuleKind) -> Self {
        Self::new(None, kind)
    }
}

impl Instance {
    /// The stated rules, then a separation for each two trains that a reception or expedition time parts.
    pub fn all_rules(&self) -> impl Iterator<Item = (RuleId, Cow<'_, Rule>)> {
        let stated = self.rules.iter().enumerate().map(|(at, rule)| (RuleId::Stated(at), Cow::Borrowed(rule)));
        let implied = (0..self.stations.len()).flat_map(|station| stations::rules_at(self, station));
        stated.chain(implied.map(|(id, rule)| (id, Cow::Owned(rule))))
    }
}
