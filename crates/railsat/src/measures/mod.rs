//! Measures in the library: allowing them, solving with them, and telling what was decided.

mod allow;
mod decisions;
mod pairing;
mod stages;

use std::sync::Arc;

pub use allow::Allow;
pub(crate) use decisions::Comparison;
pub use decisions::{Decision, Waiting};
use railsat_model as model;
pub(crate) use stages::{propose, solve};

use crate::{Instance, Result, instance::Origin};

impl Instance {
    /// A copy in which every train may take these measures, besides those that were allowed before.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) if a price is negative or too large.
    pub fn allowing(&self, allow: Allow) -> Result<Self> {
        let mut instance = model::Instance::clone(&self.0);
        instance.measures.allowed = allow.0.or(instance.measures.allowed);
        Self::checked(instance, Origin::clone(&self.1))
    }

    /// A copy in which one train may take these measures, or may not, whatever holds for the others.
    ///
    /// # Errors
    /// As [`Instance::allowing`]; [`Error::Unknown`](crate::Error::Unknown) if there is no such train.
    pub fn allowing_for(&self, train: &str, allow: Allow) -> Result<Self> {
        let mut instance = model::Instance::clone(&self.0);
        let own = instance.measures.by_train.entry(self.find_train(train)?.to_owned()).or_default();
        *own = allow.0.or(*own);
        Self::checked(instance, Origin::clone(&self.1))
    }

    /// The problem as solvers and the checker take it: with its facts and its measures built into the trains.
    pub(crate) fn with_measures(&self) -> Self {
        self.with_facts().with_choices(&self.0.measures).0
    }

    /// The problem with its facts built into the trains, and no measure allowed.
    pub(crate) fn with_facts(&self) -> Self {
        if self.0.measures.is_idle() {
            return self.clone();
        }
        let mut instance = model::Instance::clone(&self.0);
        (instance.measures.allowed, instance.measures.by_train) = Default::default();
        self.offered(instance).0
    }

    /// Adds to [`Instance::with_facts`] what `measures` allow.
    fn with_choices(&self, measures: &model::Measures) -> (Self, model::Offer) {
        if measures.is_idle() {
            return (self.clone(), model::Offer::default());
        }
        self.offered(model::Instance { measures: measures.clone(), ..model::Instance::clone(&self.0) })
    }

    /// `instance` is this one but for its measures.
    fn offered(&self, mut instance: model::Instance) -> (Self, model::Offer) {
        let (offer, mut origin) = (instance.offer_measures(None), Origin::clone(&self.1));
        origin.undisturbed.get_or_insert_with(|| Arc::clone(&self.0));
        for delay in &mut origin.delays {
            let Some(train) = instance.train_named(&delay.train) else { continue };
            delay.visits.iter_mut().for_each(|visit| *visit = offer.renumbering.visit(train, *visit));
        }
        (Self(Arc::new(instance), Arc::new(origin)), offer)
    }
}
