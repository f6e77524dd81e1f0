//! A validated problem.

use std::{collections::BTreeSet, path::Path, sync::Arc};

use railsat_formats as formats;
use railsat_model as model;

use crate::{Builder, Error, GenerateOptions, Options, Result, Time, files};

/// A rescheduling problem, known to be well formed. It never changes, and clones are cheap.
#[derive(Clone, Debug)]
pub struct Instance(pub(crate) Arc<model::Instance>, pub(crate) Arc<Origin>);

/// What is known of an instance's source. It is no part of the problem, and is not saved with it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub delays: Vec<formats::StatedDelay>,
    pub dialect: formats::Dialect,
    /// The problem before its first disturbance, by which reports tell the timetable's own conflicts.
    pub undisturbed: Option<Arc<model::Instance>>,
}

impl Origin {
    pub fn record(&mut self, effects: formats::Effects) {
        self.notes.extend(effects.notes);
        self.warnings.extend(effects.warnings);
        self.delays.extend(effects.delays);
    }
}

impl Instance {
    /// Starts an instance that is written in code.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Makes a seeded, realistic line with a timetable and a disturbance.
    ///
    /// # Errors
    /// [`Error::Invalid`] if an option is out of its range.
    pub fn generate(options: &GenerateOptions) -> Result<Self> {
        Self::from_model(formats::generate::generate(options).map_err(Error::invalid)?)
    }

    /// A copy with a disturbance given in words, such as `R1 is 10 min late at Moss` or
    /// `Moss-Ski is closed from 08:00 to 08:30`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the words are not understood, or do not fit the instance.
    pub fn disturbed(&self, disturbance: &str) -> Result<Self> {
        let (mut instance, mut origin) = (model::Instance::clone(&self.0), Origin::clone(&self.1));
        origin.undisturbed.get_or_insert_with(|| Arc::clone(&self.0));
        let effects = disturbance.parse().and_then(|parsed| formats::disturb(&mut instance, &[parsed]));
        origin.record(effects.map_err(Error::invalid)?);
        Self::checked(instance, origin)
    }

    /// A copy whose own costs are those of the objective and the measure of `options`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the objective is not well formed or the costs too large.
    pub fn priced(&self, options: &Options) -> Result<Self> {
        let goal = options.goal(self);
        Self::checked(self.0.priced(goal.objective.validate()?, goal.measure), Origin::clone(&self.1))
    }

    /// What had to be assumed in reading it, and what each disturbance came to. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.1.notes
    }

    /// A sentence for each disturbance that touches no train, and so may not be what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.1.warnings
    }

    /// The instance in railsat's JSON format, which holds all of it.
    pub fn to_json(&self) -> String {
        formats::to_json(&self.0)
    }

    /// Writes [`Instance::to_json`] to a file, which is never seen half written.
    ///
    /// # Errors
    /// [`Error::Write`]; an existing file is then unchanged.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        files::write(path, self.to_json().as_bytes())
    }

    /// Its title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The ids of its trains.
    pub fn trains(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.train_names()
    }

    /// The names of its resources.
    pub fn resources(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.resource_names()
    }

    /// The names of its stations.
    pub fn stations(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.station_names()
    }

    /// The id of the train that a user means by `typed`: case, accents and spaces may differ, and a feed's trip stands
    /// for its train.
    ///
    /// # Errors
    /// [`Error::Unknown`], with the nearest name.
    pub fn find_train(&self, typed: &str) -> Result<&str> {
        Ok(&self.0.trains[self.0.find_train(typed)?].name)
    }

    /// The resources that a train may hold on any of its routes, each once.
    ///
    /// # Errors
    /// [`Error::Unknown`] if there is no such train.
    pub fn resources_of(&self, train: &str) -> Result<Vec<&str>> {
        let visits = &self.0.trains[self.0.find_train(train)?].visits;
        let held: BTreeSet<usize> = visits.iter().flat_map(|visit| &visit.uses).map(|hold| hold.resource).collect();
        Ok(held.into_iter().map(|resource| self.0.resources[resource].name.as_str()).collect())
    }

    /// The dispatcher's clock, if it is set.
    pub fn now(&self) -> Option<Time> {
        self.0.now
    }

    /// For railsat's own front ends; no part of the stable interface.
    #[doc(hidden)]
    pub fn model(&self) -> &model::Instance {
        &self.0
    }

    /// For railsat's own front ends; no part of the stable interface.
    #[doc(hidden)]
    pub fn from_model(instance: model::Instance) -> Result<Self> {
        Self::checked(instance, Origin::default())
    }

    pub(crate) fn checked(instance: model::Instance, origin: Origin) -> Result<Self> {
        instance.validate()?;
        Ok(Self(Arc::new(instance), Arc::new(origin)))
    }

    /// A problem that is known to be valid, and comes from no file.
    pub(crate) fn of(instance: Arc<model::Instance>) -> Self {
        Self(instance, Arc::default())
    }
}

/// Instances are equal if they state the same problem, wherever they come from.
impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
