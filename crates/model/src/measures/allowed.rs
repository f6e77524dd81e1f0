//! What a dispatcher may do beyond waiting, and what has been decided already.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Period, Time};

/// Whether something can be done, and for how many seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Setting {
    /// Nothing is said, so a default holds.
    #[default]
    Unstated,
    /// It cannot be done.
    No,
    /// It can, at this price or in this time.
    Yes(Time),
}

/// The measures that may be taken, each with its price in seconds of delay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Allowed {
    /// Leaving out a train that has not started. The price is due for each measured event.
    pub cancel: Setting,
    /// Ending a train early or starting it part-way. The price is due for each measured event that is left out.
    pub short_turn: Setting,
    /// Running on a track of the other direction while one of the train's own is closed. It has no price.
    pub wrong_track: Setting,
    /// Letting the train go without waiting for a connection.
    pub drop_connection: Setting,
}

/// The measures of an instance. They take effect through [`Instance::offer_measures`](crate::Instance::offer_measures).
///
/// Trains go by name, so that this stays true when others are added or dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Measures {
    /// What is allowed for every train, where `by_train` does not say.
    pub allowed: Allowed,
    /// What is allowed for single trains.
    pub by_train: BTreeMap<String, Allowed>,
    /// The trains that are cancelled as a fact.
    pub cancelled: BTreeSet<String>,
    /// The trains that end early as a fact, each with the station where.
    pub ends: BTreeMap<String, usize>,
    /// The trains that start part-way as a fact, each with the station where. They have a unit from elsewhere.
    pub starts: BTreeMap<String, usize>,
    /// The sections, and the periods, in which any train may take a track of the other direction.
    pub single_line: Vec<(usize, Period)>,
}

impl Setting {
    /// The seconds, if it can be done.
    pub fn seconds(self) -> Option<Time> {
        match self {
            Self::Yes(seconds) => Some(seconds),
            Self::Unstated | Self::No => None,
        }
    }

    /// Itself, or `default` where nothing is said.
    #[must_use]
    pub fn or(self, default: Self) -> Self {
        if self == Self::Unstated { default } else { self }
    }
}

/// No seconds mean that it cannot be done.
impl From<Option<Time>> for Setting {
    fn from(seconds: Option<Time>) -> Self {
        seconds.map_or(Self::No, Self::Yes)
    }
}

impl Allowed {
    /// The price of an event that is not served, unless another is given.
    pub const UNSERVED: Time = 60 * 60;
    /// The price of a connection that is let go, unless another is given.
    pub const DROPPED: Time = 30 * 60;

    /// Each setting, with its name in options and files.
    pub fn settings(self) -> [(&'static str, Setting); 4] {
        let Self { cancel, short_turn, wrong_track, drop_connection } = self;
        [
            ("cancel", cancel),
            ("short-turn", short_turn),
            ("wrong-track", wrong_track),
            ("drop-connection", drop_connection),
        ]
    }

    /// Itself, with `default` where nothing is said.
    #[must_use]
    pub fn or(self, default: Self) -> Self {
        Self {
            cancel: self.cancel.or(default.cancel),
            short_turn: self.short_turn.or(default.short_turn),
            wrong_track: self.wrong_track.or(default.wrong_track),
            drop_connection: self.drop_connection.or(default.drop_connection),
        }
    }

    fn has_any(self) -> bool {
        self.settings().iter().any(|(_, setting)| setting.seconds().is_some())
    }
}

impl Measures {
    /// What is allowed for the train of this name.
    pub fn allowed_for(&self, train: &str) -> Allowed {
        self.by_train.get(train).map_or(self.allowed, |own| own.or(self.allowed))
    }

    /// Whether any train may do more than wait.
    pub fn allows_any(&self) -> bool {
        self.allowed.has_any() || self.by_train.values().any(|own| own.has_any())
    }

    /// Whether nothing is allowed, and there are no facts.
    pub fn is_idle(&self) -> bool {
        !self.allows_any() && !self.changes_trains() && self.single_line.is_empty()
    }

    /// Whether a fact cancels a train, or a part of one.
    pub(crate) fn changes_trains(&self) -> bool {
        !self.cancelled.is_empty() || !self.ends.is_empty() || !self.starts.is_empty()
    }

    /// Whether anything is said of this train in particular.
    pub fn names(&self, train: &str) -> bool {
        let places = [&self.starts, &self.ends];
        self.by_train.contains_key(train)
            || self.cancelled.contains(train)
            || places.iter().any(|it| it.contains_key(train))
    }

    /// Forgets what is said of a train that has left the instance.
    pub(crate) fn forget(&mut self, train: &str) {
        self.by_train.remove(train);
        self.cancelled.remove(train);
        self.ends.remove(train);
        self.starts.remove(train);
    }
}
