//! Which measures may be taken, and at what price.

use std::{fmt, str::FromStr};

use railsat_formats as formats;
use railsat_model::{Allowed, Setting};

use crate::{Error, Time};

/// The measures that the solver may take besides making trains wait. [`Allow::new`] says nothing about any.
///
/// Prices are in seconds of delay. In place of a price, `None` forbids the measure, which is of use for a single train.
/// It parses from, and prints as, the words of `--allow`:
///
/// ```
/// use railsat::Allow;
///
/// assert_eq!("cancel=45m, wrong-track".parse::<Allow>()?, Allow::new().cancel(45 * 60).wrong_track(true));
/// # Ok::<(), railsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Allow(pub(crate) Allowed);

impl Allow {
    /// Nothing allowed, and nothing forbidden.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaving out a train that has not started. Each measured event costs as much as a delay of `price` would.
    pub fn cancel(self, price: impl Into<Option<Time>>) -> Self {
        Self(Allowed { cancel: Setting::from(price.into()), ..self.0 })
    }

    /// Ending a train early, and starting one part-way with such a unit. Each measured event that is left out costs as
    /// much as a delay of `price` would.
    pub fn short_turn(self, price: impl Into<Option<Time>>) -> Self {
        Self(Allowed { short_turn: Setting::from(price.into()), ..self.0 })
    }

    /// Taking a track of the other direction while one of the train's own is closed.
    pub fn wrong_track(self, is_allowed: bool) -> Self {
        Self(Allowed { wrong_track: Setting::from(is_allowed.then_some(0)), ..self.0 })
    }

    /// Letting a connecting train go. That costs as much as a delay of `price` would at that train.
    pub fn drop_connection(self, price: impl Into<Option<Time>>) -> Self {
        Self(Allowed { drop_connection: Setting::from(price.into()), ..self.0 })
    }
}

impl FromStr for Allow {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self, Error> {
        formats::parse_allowed(words).map(Self).map_err(Error::invalid)
    }
}

impl fmt::Display for Allow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&formats::allowed_in_words(self.0).join(","))
    }
}
