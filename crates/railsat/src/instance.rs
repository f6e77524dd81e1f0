//! A validated problem, and the ways to read and write one.

use std::{path::Path, str::FromStr, sync::Arc};

use railsat_formats as formats;
use railsat_model as model;

use crate::{Builder, Error, Result, Time};

/// A rescheduling problem, known to be well formed. It never changes, and clones are cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance(pub(crate) Arc<model::Instance>);

impl Instance {
    /// Starts an instance that is written in code.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Reads a file in any format, which is told from its content.
    ///
    /// # Errors
    /// [`Error::Read`], with the place and the cause.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::new())
    }

    /// Reads a file whose format needs more than the file.
    ///
    /// # Errors
    /// [`Error::Read`], with the place and the cause.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Ok(Self(Arc::new(formats::read_file(path.as_ref(), &options.0)?)))
    }

    /// Reads the content of a file in any format.
    ///
    /// # Errors
    /// [`Error::Read`], with the place and the cause.
    pub fn from_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        Ok(Self(Arc::new(formats::read(bytes, "", &options.0)?)))
    }

    /// A copy with a disturbance given in words, such as `R1 is 10 min late at Moss` or
    /// `Moss-Ski is closed from 08:00 to 08:30`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the words are not understood, or do not fit the instance.
    pub fn disturbed(&self, disturbance: &str) -> Result<Self> {
        let mut instance = model::Instance::clone(&self.0);
        let applied = disturbance.parse::<formats::Disturbance>().and_then(|parsed| parsed.apply(&mut instance));
        applied.map_err(|error| Error::Invalid(error.cause))?;
        Self::from_model(instance)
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
        let path = path.as_ref();
        formats::write_atomically(path, self.to_json().as_bytes())
            .map_err(|source| Error::Write { path: path.to_owned(), source })
    }

    /// Its title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// The ids of its trains.
    pub fn trains(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.trains.iter().map(|train| train.name.as_str())
    }

    /// The names of its resources.
    pub fn resources(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.resources.iter().map(|resource| resource.name.as_str())
    }

    /// The names of its stations.
    pub fn stations(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.stations.iter().map(|station| station.name.as_str())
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
        instance.validate()?;
        Ok(Self(Arc::new(instance)))
    }
}

impl FromStr for Instance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_bytes(text.as_bytes(), &ReadOptions::new())
    }
}

/// What a reader needs to know beyond the file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions(formats::ReadOptions);

impl ReadOptions {
    /// Each format's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// `simple` (the default), `full` for an XML snapshot's station tracks, or the path of a timetable's second CSV.
    ///
    /// # Errors
    /// [`Error::Read`] if that file cannot be loaded.
    pub fn infrastructure(mut self, which: impl AsRef<Path>) -> Result<Self> {
        self.0.infrastructure = formats::Infrastructure::from_argument(which)?;
        Ok(self)
    }
}
