//! An instance in another format.

use railsat_formats as formats;

use crate::{Error, Instance, InstanceFormat, Result};

/// The text of a file, and what its user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The file's content.
    pub text: String,
    /// What the format has no place for, and the choices that were made for it.
    pub notes: Vec<String>,
}

impl Instance {
    /// The instance in another format, with the same optimum under the default measure.
    ///
    /// DISPLIB needs costs, so an instance without any gets the default objective's; see [`Instance::priced`].
    ///
    /// # Errors
    /// [`Error::Refused`], naming all that the format cannot express.
    pub fn convert(&self, format: InstanceFormat) -> Result<Written> {
        let format = match format {
            InstanceFormat::Json => formats::Format::Json,
            InstanceFormat::Lines => formats::Format::Lines,
            InstanceFormat::Displib => formats::Format::Displib,
        };
        // Only railsat's JSON can state facts and measures as such.
        let instance = if format == formats::Format::Json { self.clone() } else { self.with_measures() };
        let written = formats::write(&instance.0, format).map_err(|fault| Error::Refused(fault.cause))?;
        Ok(Written { text: written.text, notes: written.notes })
    }
}
