//! What goes wrong if nobody acts.

use std::{fmt, ops::Deref};

use railsat_report as report;
use serde::Serialize;

use crate::{Conflict, Instance, Result, ResultFormat, WriteOptions, picture};

/// The conflicts of an instance, in time order. It is a slice, prints as a table, and serialises as the object that
/// `railsat conflicts --json` prints.
#[derive(Clone, Debug, Serialize)]
pub struct Conflicts {
    conflicts: Vec<Conflict>,
    version: u32,
    #[serde(skip)]
    instance: Instance,
}

impl Instance {
    /// Where, when, how long and between whom the plan conflicts if each train runs at its earliest times.
    pub fn conflicts(&self) -> Conflicts {
        let instance = self.with_facts();
        Conflicts { conflicts: report::conflicts(&instance.0), version: 1, instance }
    }
}

impl Conflicts {
    /// The plan with its conflicts marked, as [`ResultFormat::Html`] or [`ResultFormat::Svg`].
    ///
    /// # Errors
    /// For another format, or an unknown name in `options`.
    pub fn report(&self, format: ResultFormat, options: &WriteOptions) -> Result<String> {
        picture::draw(&picture::frame(&self.instance, None, options)?, format)
    }
}

impl Deref for Conflicts {
    type Target = [Conflict];

    fn deref(&self) -> &[Conflict] {
        &self.conflicts
    }
}

impl fmt::Display for Conflicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(report::conflicts_summary(&self.instance.0, &self.conflicts).trim_end())
    }
}
