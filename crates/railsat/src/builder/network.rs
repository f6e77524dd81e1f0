//! Stations, and the sections between them.

use railsat_model::{self as model, MAX_TRACKS, Position, track_name};

use super::find;
use crate::{Error, Result, Time};

/// A place where trains stop or pass. By default it holds any number of them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Station {
    inner: model::Station,
    tracks: u8,
}

/// The line between two neighbouring stations. By default it has one track, which holds one train.
#[derive(Clone, Debug)]
#[must_use]
pub struct Section {
    pub(super) ends: [String; 2],
    tracks: u8,
    following: Option<Time>,
    headway: Time,
}

impl Station {
    /// A station with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { inner: model::Station::new(name), tracks: 0 }
    }

    /// Limits it to `count` trains at a time, on the resources `NAME/1`, `NAME/2` and so on. 0 is no limit.
    pub fn tracks(mut self, count: u8) -> Self {
        self.tracks = count;
        self
    }

    /// How long other trains stay off a track after a train has left it.
    pub fn headway(mut self, seconds: Time) -> Self {
        self.inner.headway = seconds;
        self
    }

    /// Its position along the line, for diagrams.
    pub fn km(mut self, km: f64) -> Self {
        self.inner.km = Some(km);
        self
    }

    /// Its position on the earth in degrees, for maps.
    pub fn position(mut self, latitude: f64, longitude: f64) -> Self {
        self.inner.position = Some(Position { latitude, longitude });
        self
    }

    /// The least time between the arrivals of two opposing trains.
    pub fn reception(mut self, seconds: Time) -> Self {
        self.inner.reception = seconds;
        self
    }

    /// The least time between a train's arrival and an opposing train's departure.
    pub fn expedition(mut self, seconds: Time) -> Self {
        self.inner.expedition = seconds;
        self
    }

    /// The least time to turn a train short here; `None` if that cannot be done. Once one station has a time, trains
    /// turn only at those that have.
    pub fn turn(mut self, seconds: impl Into<Option<Time>>) -> Self {
        self.inner.turn = seconds.into().into();
        self
    }

    /// The time that a train loses in changing to or from the other track here; otherwise as [`Station::turn`].
    pub fn crossover(mut self, seconds: impl Into<Option<Time>>) -> Self {
        self.inner.crossover = seconds.into().into();
        self
    }

    pub(super) fn add_to(&self, builder: &mut model::Builder) -> Result<()> {
        let tracks = (1..=self.tracks).map(|number| builder.resource(&track_name(&self.inner.name, number))).collect();
        builder.add_station(model::Station { tracks, ..self.inner.clone() }).map(drop).map_err(Error::Invalid)
    }
}

impl Section {
    /// The section between two stations, in either order.
    pub fn new(a: impl Into<String>, b: impl Into<String>) -> Self {
        Self { ends: [a.into(), b.into()], tracks: 1, following: None, headway: 0 }
    }

    /// Each direction has half of them, and an odd one serves both. That one is the resource `A-B`; the others are
    /// `A>B` and `B>A`, or `A>B track 1` and so on if a direction has several.
    pub fn tracks(mut self, count: u8) -> Self {
        self.tracks = count;
        self
    }

    /// Lets trains that run the same way share a track: in order, and this far apart as they enter and as they leave.
    pub fn following(mut self, seconds: Time) -> Self {
        self.following = Some(seconds);
        self
    }

    /// How long other trains stay off a track after a train has left it. It does not part trains that follow.
    pub fn headway(mut self, seconds: Time) -> Self {
        self.headway = seconds;
        self
    }

    pub(super) fn add_to(&self, builder: &mut model::Builder) -> Result<()> {
        let ([a, b], count) = (&self.ends, usize::from(self.tracks));
        if !(1..=MAX_TRACKS).contains(&count) {
            return Err(Error::Invalid(format!("the section between `{a}` and `{b}` needs 1 to {MAX_TRACKS} tracks")));
        }
        let ends = [find(builder.stations(), "station", a)?, find(builder.stations(), "station", b)?];
        let tracks = builder.new_section_tracks(ends, count);
        let section = model::Section { ends, tracks, following: self.following, headway: self.headway };
        builder.add_section(section).map(drop).map_err(Error::Invalid)
    }
}
