//! A leg's hold on a resource, and what it takes for one train to go before another there.

use railsat_model::Direction;

use super::rules::{Difference, Passage};
use crate::{
    ids::{EventId, LegId, ResourceId, TrainId},
    units::Time,
};

/// A hold from the event `start` until `length` seconds after the event `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Claim {
    pub resource: ResourceId,
    pub train: TrainId,
    pub leg: LegId,
    pub start: EventId,
    pub end: EventId,
    pub length: Time,
    /// The trains that it shares the resource with. If there are any, `end` is the end of the leg.
    pub convoy: Option<Convoy>,
}

/// The trains that run one way over one track, and so may follow each other on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Convoy {
    pub track: ResourceId,
    pub direction: Direction,
    /// The least time between two of them, where they enter and where they leave.
    pub following: Time,
}

impl Claim {
    /// The following time, if it may share its resource with `other`.
    pub fn following(&self, other: &Self) -> Option<Time> {
        self.convoy.filter(|_| self.convoy == other.convoy).map(|convoy| convoy.following)
    }
}

/// The pairs of claims of two legs that are on one resource.
pub fn rivals<'a>(first: &'a [Claim], second: &'a [Claim]) -> impl Iterator<Item = (&'a Claim, &'a Claim)> {
    first.iter().flat_map(|a| second.iter().filter(|b| b.resource == a.resource).map(move |b| (a, b)))
}

/// What it takes for the leg with the claims `first` to go before that with `second`: it has cleared the resources
/// that they cannot share, and it is ahead at both ends of those that they can.
pub fn precedence(first: &[Claim], second: &[Claim]) -> impl Iterator<Item = Difference> + use<> {
    let [mut clear, mut entry, mut exit] = [None; 3];
    for (a, b) in rivals(first, second) {
        let require = |known: &mut Option<Difference>, from: EventId, to: EventId, length: Time| {
            if known.is_none_or(|known| known.length < length) {
                *known = Some(Difference { from, to, length, strict: true, when: [a.leg, b.leg].map(Passage::Leg) });
            }
        };
        match a.following(b) {
            Some(time) => {
                require(&mut entry, a.start, b.start, time);
                require(&mut exit, a.end, b.end, time);
            }
            None => require(&mut clear, a.end, b.start, a.length),
        }
    }
    [entry, clear, exit].into_iter().flatten()
}
