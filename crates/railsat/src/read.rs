//! Reading an instance, with all that a reader needs to know beyond the file.

mod feed;

use std::{path::Path, str::FromStr, sync::Arc};

use railsat_formats as formats;
use railsat_model as model;

pub use self::feed::{infer, infer_from_bytes};
use crate::{Allow, Error, Instance, Result, Time, files, instance::Origin, online::as_of};

/// What a reader needs to know beyond the file. [`ReadOptions::new`] gives the defaults, and each method changes one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    reader: formats::ReadOptions,
    disturbances: Vec<formats::Disturbance>,
    realtime: Option<Arc<formats::Realtime>>,
    allowed: model::Allowed,
    now: Option<Time>,
}

impl ReadOptions {
    /// Each format's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The path of an infrastructure file for a timetable or a GTFS feed, or `infer` for the tracks that the
    /// timetable shows. For an XML snapshot, `simple` (the default: stations hold any number of trains) or `full`
    /// (they have their tracks).
    ///
    /// # Errors
    /// [`Error::Read`] if that file cannot be loaded.
    pub fn infrastructure(mut self, which: impl AsRef<Path>) -> Result<Self> {
        // `note` is an older name of `simple`.
        let which = Some(which.as_ref()).filter(|&which| which != Path::new("note")).unwrap_or(Path::new("simple"));
        self.reader.infrastructure = formats::Infrastructure::from_argument(which)?;
        Ok(self)
    }

    /// Names a sheet's columns where their headings are not the known ones, as in `train=Working,station=Point`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the text is not of that form.
    pub fn columns(mut self, columns: &str) -> Result<Self> {
        self.reader.columns = columns.parse().map_err(Error::invalid)?;
        Ok(self)
    }

    /// Says that one `column`, such as `train`, is the one under `heading`. An empty heading leaves it unread.
    pub fn column(mut self, column: &str, heading: &str) -> Self {
        self.reader.columns.name(column, heading);
        self
    }

    /// Adds a sheet of a workbook to those that are read. Without any, the workbook must hold one timetable.
    pub fn sheet(mut self, name: &str) -> Self {
        self.reader.sheets.push(name.to_owned());
        self
    }

    /// The encoding of text that is not Unicode, such as `windows-1250` or `shift_jis`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such encoding.
    pub fn encoding(mut self, name: &str) -> Result<Self> {
        self.reader.encoding = Some(name.parse().map_err(Error::invalid)?);
        Ok(self)
    }

    /// Whether to go on without the trains that cannot be read. [`Instance::notes`] names them.
    pub fn skip_bad_trains(mut self, skip: bool) -> Self {
        self.reader.skip_bad_trains = skip;
        self
    }

    /// Adds a disturbance in words, as for [`Instance::disturbed`].
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are no words, or too many. They get their meaning when the instance is read.
    pub fn disturbance(mut self, words: &str) -> Result<Self> {
        self.disturbances.push(words.parse().map_err(Error::invalid)?);
        Ok(self)
    }

    /// Adds the disturbances in a text file: one on each line, and comments after `#` on lines of their own.
    ///
    /// # Errors
    /// [`Error::Read`] if the file cannot be read.
    pub fn disturbance_file(mut self, path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        self.disturbances.extend(formats::read_disturbances(&files::read(path)?, &name)?);
        Ok(self)
    }

    /// Lets every train take these measures, as [`Instance::allowing`] does.
    pub fn allow(mut self, allow: Allow) -> Self {
        self.allowed = allow.0.or(self.allowed);
        self
    }

    /// Says what time it is, so that what comes before has happened; see [`Instance::as_of`].
    pub fn now(mut self, now: Time) -> Self {
        self.now = Some(now);
        self
    }

    /// Whether anything is added to what the file says.
    fn changes_the_day(&self) -> bool {
        let is_disturbed = !self.disturbances.is_empty() || self.realtime.is_some();
        is_disturbed || self.now.is_some() || self.allowed != model::Allowed::default()
    }

    /// Applies to a valid instance what does not depend on its format.
    fn finish(&self, mut instance: model::Instance, mut origin: Origin) -> Result<Instance> {
        if !self.changes_the_day() {
            return Ok(Instance(Arc::new(instance), Arc::new(origin)));
        }
        origin.undisturbed = Some(Arc::new(instance.clone()));
        instance.measures.allowed = self.allowed.or(instance.measures.allowed);
        let now = self.now.or(self.take_updates(&mut instance, &mut origin)?);
        // Disturbances may count from now, so the clock is set for them. It then goes back until the past is fixed,
        // since the facts, such as a start part-way, may lie before now.
        let clock = instance.now;
        now.into_iter().try_for_each(|now| as_of::set_clock(&mut instance, now))?;
        origin.record(formats::disturb(&mut instance, &self.disturbances).map_err(Error::invalid)?);
        instance.now = clock;
        let disturbed = Instance::checked(instance, origin)?;
        now.map_or_else(|| Ok(disturbed.clone()), |now| disturbed.as_of(now))
    }
}

impl Instance {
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
    /// [`Error::Read`], with the place and the cause; [`Error::Invalid`] if a disturbance does not fit.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        if formats::is_feed(path) {
            let (instance, notes) = formats::read_file_with_assumptions(path, &options.reader)?;
            return options.finish(instance, Origin { notes, ..Origin::default() });
        }
        Self::from_named_bytes(&files::read(path)?, &path.display().to_string(), options)
    }

    /// Reads the content of a file in any format.
    ///
    /// # Errors
    /// As [`Instance::read_with`].
    pub fn from_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        Self::from_named_bytes(bytes, "", options)
    }

    /// [`Instance::from_bytes`], with a name for the file in messages.
    ///
    /// # Errors
    /// As [`Instance::read_with`].
    pub fn from_named_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        let (instance, notes) = formats::read_with_assumptions(bytes, name, &options.reader)?;
        let dialect = formats::Dialect::of(bytes, options.reader.encoding);
        options.finish(instance, Origin { notes, dialect, ..Origin::default() })
    }
}

impl FromStr for Instance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_bytes(text.as_bytes(), &ReadOptions::new())
    }
}

/// Seconds from a number, or from a clock time such as `08:15`.
///
/// # Errors
/// [`Error::Invalid`] if the text is neither.
pub fn parse_time(text: &str) -> Result<Time> {
    formats::parse_time(text).map_err(Error::invalid)
}

/// Seconds from a number, or from a length with units such as `15m` or `1h30m`.
///
/// # Errors
/// [`Error::Invalid`] if the text is neither.
pub fn parse_duration(text: &str) -> Result<Time> {
    formats::parse_duration(text).map_err(Error::invalid)
}
