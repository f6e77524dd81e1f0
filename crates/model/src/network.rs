//! The railway: stations, the sections between them, and their tracks.

use crate::{Setting, Time};

/// A place where trains stop or pass.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    /// Unique among stations.
    pub name: String,
    /// Position along the line, for diagrams.
    pub km: Option<f64>,
    /// Position on the earth, for maps.
    pub position: Option<Position>,
    /// The resources that are its tracks. With none, it holds any number of trains.
    pub tracks: Vec<usize>,
    /// The release time that a stop on one of its tracks gets.
    pub headway: Time,
    /// The least time between the arrivals of two opposing trains.
    pub reception: Time,
    /// The least time between a train's arrival and an opposing train's departure, in either order.
    pub expedition: Time,
    /// Whether a train can turn here out of plan, and the least time from its arrival to its departure.
    pub turn: Setting,
    /// Whether a train can change here to or from a track of the other direction, and the time that it loses.
    pub crossover: Setting,
}

/// A point on the earth, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// North of the equator.
    pub latitude: f64,
    /// East of Greenwich.
    pub longitude: f64,
}

/// The line between two neighbouring stations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// Its two stations. [`Direction::Forward`] is from the first to the second.
    pub ends: [usize; 2],
    /// The resources that are its tracks: those for forward trains, perhaps one for both, then those for backward.
    pub tracks: Vec<usize>,
    /// The least time between two trains that run the same way on one track, both when they enter and when they
    /// leave. With it they share the track and keep their order; without it a track holds one train.
    pub following: Option<Time>,
    /// The release time that a run on one of its tracks gets. It does not part trains that follow each other.
    pub headway: Time,
}

/// A way through a [`Section`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Direction {
    /// From the first of its ends to the second.
    Forward,
    /// The other way.
    Backward,
}

/// A track, or anything else that one train holds at a time. Only a [`Section`] lets trains share one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Resource {
    /// Unique among resources.
    pub name: String,
    /// Periods that no occupation, its release time included, may reach into. They may overlap.
    pub closures: Vec<Period>,
}

/// The half-open period `from..until`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Period {
    /// The first second.
    pub from: Time,
    /// The first second after it.
    pub until: Time,
}

impl Station {
    /// The least time to turn a train out of plan, where [`Station::turn`] does not say.
    pub const USUAL_TURN: Time = 5 * 60;

    /// A station that holds any number of trains.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

impl Section {
    /// The way of a train that enters from `station`, which is one of the ends.
    pub fn direction_from(&self, station: usize) -> Direction {
        if station == self.ends[0] { Direction::Forward } else { Direction::Backward }
    }

    /// The tracks that trains of one direction normally take: half of them, and an odd one.
    pub fn tracks_for(&self, direction: Direction) -> &[usize] {
        match direction {
            Direction::Forward => &self.tracks[..self.tracks.len().div_ceil(2)],
            Direction::Backward => &self.tracks[self.tracks.len() / 2..],
        }
    }
}

impl Resource {
    /// A resource that is always open.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), closures: Vec::new() }
    }

    /// Its closures in time order, with those that overlap or touch joined.
    pub fn merged_closures(&self) -> Vec<Period> {
        let mut sorted = self.closures.clone();
        sorted.sort_unstable();
        sorted.dedup_by(|later, kept| {
            let joins = later.from <= kept.until;
            if joins {
                kept.until = kept.until.max(later.until);
            }
            joins
        });
        sorted
    }
}
