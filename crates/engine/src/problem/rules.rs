//! What ties the times and routes of different trains together. All kinds of rule come to these few forms.

use crate::{
    ids::{EventId, LegId},
    units::{Cost, Time},
};

/// Something that a train's route takes or does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    /// Any leg from this event.
    Event(EventId),
    Leg(LegId),
}

/// A stay is made if one of these is taken. No route takes two of them.
pub type Stay = Vec<Passage>;

/// If both of `when` are taken, `to ≥ from + length`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Difference {
    pub from: EventId,
    pub to: EventId,
    /// Negative only if not `strict`.
    pub length: Time,
    /// Whether `to` comes after `from` even if they fall in one second.
    pub strict: bool,
    /// Together they imply that both events happen.
    pub when: [Passage; 2],
}

/// If all of `when` are made, one of `one_of` holds, or else the price is paid.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub when: Vec<Stay>,
    pub one_of: Vec<Alternative>,
    /// Without one, it must be kept.
    pub price: Option<Cost>,
}

/// All of `made` are made, and those of `differences` that apply hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub made: Vec<Stay>,
    pub differences: Vec<Difference>,
}

impl Choice {
    /// Whether it concerns routes alone.
    pub fn is_timeless(&self) -> bool {
        self.one_of.iter().all(|alternative| alternative.differences.is_empty())
    }
}
