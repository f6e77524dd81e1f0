//! What a train can wait for, as data and words.

use railsat_model::{Instance, Time};
use serde::{Deserialize, Serialize};

use crate::words;

/// What a train waits for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Cause {
    /// `train` has to clear `resource`. Up to three `others` use it during the same wait.
    Train { train: String, resource: String, others: Vec<String> },
    /// `train` has to clear `resource`, and was ordered to go first.
    Order { train: String, resource: String },
    /// `resource` is closed.
    Closure { resource: String, from: Time, until: Time },
    /// The link called `rule` ties it to an event of `train`.
    Link { train: String, rule: String },
    /// The separation called `rule` keeps it from an event of `train`.
    Separation { train: String, rule: String },
    /// The group called `rule` makes it keep time with `train`.
    Group { train: String, rule: String },
    /// It keeps the following time behind `train`, which runs ahead of it on `resource`.
    Following { train: String, resource: String },
    /// Its unit keeps the platform until it leaves as `train`.
    Platform { train: String },
    /// Nothing: the schedule could let it go sooner.
    Nothing,
}

impl Cause {
    /// What follows "waits for".
    pub(crate) fn words(&self, instance: &Instance) -> String {
        match self {
            Self::Train { train, resource, others } => {
                format!("{} on {resource}", words::trains(&[others.as_slice(), std::slice::from_ref(train)].concat()))
            }
            Self::Order { train, resource } => format!("train {train} on {resource} (imposed order)"),
            Self::Closure { resource, until, .. } => {
                format!("{resource} to reopen at {}", instance.moment(*until))
            }
            Self::Link { train, rule } | Self::Separation { train, rule } | Self::Group { train, rule } => {
                format!("train {train} ({rule})")
            }
            Self::Following { train, resource } => format!("train {train} ahead on {resource}"),
            Self::Platform { train } => format!("its unit to leave as train {train}"),
            Self::Nothing => "nothing that a rule requires".into(),
        }
    }
}
