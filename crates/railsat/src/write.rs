//! A solution as the content of a file.

use std::path::Path;

use railsat_formats::{self as formats, Dialect, ResultSheet};

use crate::{Error, Format, Instance, Result, ResultFormat, Solution, files, picture};

/// How a result is laid out. Each format heeds the options that concern it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct WriteOptions {
    match_input: bool,
    trains_across: bool,
    pub(crate) along: Option<String>,
    pub(crate) between: Option<[String; 2]>,
    pub(crate) route: Option<String>,
}

impl WriteOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether CSV gets the delimiter, the decimal mark and the byte-order mark of the timetable that was read.
    pub fn match_input(mut self, matches: bool) -> Self {
        self.match_input = matches;
        self
    }

    /// Whether CSV and workbooks show the new times with stations down and trains across.
    pub fn trains_across(mut self, across: bool) -> Self {
        self.trains_across = across;
        self
    }

    /// Draws the occupation along this train's route, in place of the diagram.
    pub fn along(mut self, train: &str) -> Self {
        self.along = Some(train.to_owned());
        self
    }

    /// Draws the line between two stations of a network, with `from` at the top.
    pub fn between(mut self, from: &str, to: &str) -> Self {
        self.between = Some([from, to].map(str::to_owned));
        self
    }

    /// Draws the line of a feed's route, or of a train.
    pub fn diagram_of(mut self, name: &str) -> Self {
        self.route = Some(name.to_owned());
        self
    }

    /// Tells before a long solve whether its result could be written so.
    ///
    /// # Errors
    /// Those of [`Solution::render`] that do not depend on the schedule.
    pub fn validate(&self, format: ResultFormat, instance: &Instance) -> Result<()> {
        match format {
            ResultFormat::Html | ResultFormat::Svg => picture::frame(instance, None, self).map(drop),
            ResultFormat::Realtime if instance.0.feed.is_none() => {
                Err(Error::Refused("only the trains of a GTFS feed can be written as GTFS-Realtime".into()))
            }
            _ => Ok(()),
        }
    }
}

impl Solution {
    /// The content of a file in `format`. The result object and the pictures need no schedule.
    ///
    /// # Errors
    /// [`Error::Refused`] if there is no schedule, or it does not fit the format; [`Error::Unknown`] for a name in
    /// `options`.
    pub fn render(&self, format: ResultFormat, options: &WriteOptions) -> Result<Vec<u8>> {
        let Instance(instance, origin) = self.instance();
        let text = match format {
            ResultFormat::Json => self.to_json() + "\n",
            ResultFormat::Csv => {
                self.sheet(options)?.to_csv(if options.match_input { origin.dialect } else { Dialect::default() })
            }
            ResultFormat::Xlsx => return self.sheet(options)?.to_xlsx().map_err(|fault| Error::Refused(fault.cause)),
            ResultFormat::Realtime => {
                let written = formats::schedule_to_realtime(instance, self.needed_schedule()?);
                return written.map_err(|fault| Error::Refused(fault.cause));
            }
            ResultFormat::Visits => formats::schedule_to_csv(instance, self.needed_schedule()?),
            ResultFormat::Displib => {
                formats::schedule_to_displib(instance, self.needed_schedule()?, self.objective().unwrap_or_default())
            }
            ResultFormat::Html | ResultFormat::Svg => self.draw(format, options)?,
        };
        Ok(text.into_bytes())
    }

    /// Writes a file in the format that its ending stands for. It is never seen half written.
    ///
    /// # Errors
    /// As [`Solution::render`]; [`Error::Invalid`] for an unknown ending; [`Error::Write`].
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<()> {
        files::write(&path, &self.render(ResultFormat::of_path(&path)?, options)?)
    }

    /// The new timetable as CSV, with planned times, new times and delays.
    ///
    /// # Errors
    /// If there is no schedule.
    pub fn to_csv(&self) -> Result<String> {
        Ok(self.sheet(&WriteOptions::new())?.to_csv(Dialect::default()))
    }

    fn sheet(&self, options: &WriteOptions) -> Result<ResultSheet> {
        let layout = if options.trains_across { ResultSheet::wide } else { ResultSheet::of_calls };
        Ok(layout(&self.instance().0, self.needed_schedule()?))
    }
}
