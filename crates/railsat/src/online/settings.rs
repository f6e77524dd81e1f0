//! The options that only a dispatcher reads.

use std::path::PathBuf;

use railsat_model::{MAX_COST, MAX_TIME};

use crate::{Cost, Error, Measure, Options, Result, Time};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub strict: bool,
    pub change_price: Cost,
    pub lock: Time,
    pub journal: Option<PathBuf>,
    pub only_changes: bool,
}

/// For a [`Dispatcher`](crate::Dispatcher). A single solve ignores these.
impl Options {
    /// Whether a train stays where it was last reported until it is reported further on. By default it is assumed to
    /// keep to the plan.
    pub fn strict(mut self, strict: bool) -> Self {
        self.online.strict = strict;
        self
    }

    /// What it costs to change an announced decision, in the objective's unit: the order of two trains on one track,
    /// or the track that a train takes. By default nothing.
    pub fn change_price(mut self, price: Cost) -> Self {
        self.online.change_price = price;
        self
    }

    /// Keeps the decisions that take effect within so many seconds from now, unless no schedule does.
    pub fn lock(mut self, seconds: Time) -> Self {
        self.online.lock = seconds;
        self
    }

    /// Records each update that is kept in a file, before it is answered. A dispatcher that finds the file comes back to
    /// the state and the plan that it last announced.
    pub fn journal(mut self, path: impl Into<PathBuf>) -> Self {
        self.online.journal = Some(path.into());
        self
    }

    /// Whether [`Dispatcher::answer`](crate::Dispatcher::answer) gives only the trains whose plan has changed.
    pub fn only_changes(mut self, only_changes: bool) -> Self {
        self.online.only_changes = only_changes;
        self
    }
}

impl Settings {
    pub(super) fn validate(&self) -> Result<()> {
        if !(0..=MAX_COST).contains(&self.change_price) {
            return Err(Error::Invalid(format!("the price of a change lies between 0 and {MAX_COST}")));
        }
        if !(0..=MAX_TIME).contains(&self.lock) {
            return Err(Error::Invalid(format!("the lock time lies between 0 and {MAX_TIME} seconds")));
        }
        Ok(())
    }

    pub(super) fn is_steady(&self) -> bool {
        self.change_price > 0 || self.lock > 0
    }
}

/// The options of a dispatcher, with the defaults filled in.
#[derive(Clone)]
pub(super) struct Terms {
    pub engine: railsat_engine::Options,
    /// The measure that the caller chose; `engine` has its equivalent for the state.
    pub measure: Measure,
    pub settings: Settings,
}
