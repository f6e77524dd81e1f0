//! One stop or run, and what it costs.

use railsat_model::{self as model, Curve, Piece, Stage, Use};

use super::find;
use crate::{Cost, Error, Result, Time};

/// One stop or run. It ends when the train's next visit starts, so a train that waits keeps its resources.
#[derive(Clone, Debug)]
#[must_use]
pub struct Visit {
    /// All but what needs names resolved.
    inner: model::Visit,
    place: Place,
    resources: Vec<String>,
    release_time: Option<Time>,
    pub(super) leave_costs: Vec<Curve>,
}

#[derive(Clone, Debug)]
enum Place {
    Line,
    Station(String),
    /// From one station to the next.
    Section([String; 2]),
}

/// What starting or leaving a visit late costs: 0 at first, then piecewise linear and never falling.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Penalty(Curve);

impl Penalty {
    /// No cost at any time.
    pub fn new() -> Self {
        Self::default()
    }

    /// From `time` until the next piece, the cost is `value` and `slope` more for each second.
    pub fn piece(mut self, time: Time, value: Cost, slope: Cost) -> Self {
        self.0.pieces.push(Piece::line(time, value, slope));
        self
    }
}

impl Visit {
    fn new(place: Place, resources: Vec<String>) -> Self {
        Self { inner: model::Visit::default(), place, resources, release_time: None, leave_costs: Vec::new() }
    }

    /// A run over a resource.
    pub fn on(resource: impl Into<String>) -> Self {
        Self::new(Place::Line, vec![resource.into()])
    }

    /// A call at a station: on any of its [tracks](crate::Station::tracks), unless [`Visit::holding`] names one.
    pub fn at(station: impl Into<String>) -> Self {
        Self::new(Place::Station(station.into()), Vec::new())
    }

    /// A run through a [`Section`](crate::Section): on any track of its direction, unless [`Visit::holding`] names one.
    pub fn between(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::new(Place::Section([from.into(), to.into()]), Vec::new())
    }

    /// It holds this resource too.
    pub fn holding(mut self, resource: impl Into<String>) -> Self {
        self.resources.push(resource.into());
        self
    }

    /// Other trains stay off its resources for this long after it ends. By default a track's headway, else 0.
    pub fn release_time(mut self, seconds: Time) -> Self {
        self.release_time = Some(seconds);
        self
    }

    /// The least running or stopping time. By default 0.
    pub fn lasting(mut self, seconds: Time) -> Self {
        self.inner.min_duration = seconds;
        self
    }

    /// The greatest running or stopping time.
    pub fn at_most(mut self, seconds: Time) -> Self {
        self.inner.max_duration = Some(seconds);
        self
    }

    /// It starts at this time or later.
    pub fn earliest(mut self, time: Time) -> Self {
        self.inner.earliest = Some(time);
        self
    }

    /// It starts at this time or sooner.
    pub fn latest(mut self, time: Time) -> Self {
        self.inner.latest = Some(time);
        self
    }

    /// Its start in the timetable, against which delay is measured. It may start sooner.
    pub fn aimed(mut self, time: Time) -> Self {
        self.inner.aimed = Some(time);
        self
    }

    /// How many alight when it starts, those who change included. Its delay against [`Visit::aimed`] counts for each.
    pub fn passengers(mut self, count: u32) -> Self {
        self.inner.passengers = Some(count.into());
        self
    }

    /// Adds a cost of its start, for [`Objective::File`](crate::Objective::File).
    pub fn penalty(mut self, penalty: Penalty) -> Self {
        self.inner.costs.push(penalty.0);
        self
    }

    /// Adds a cost of the time at which it is left, for [`Objective::File`](crate::Objective::File).
    pub fn leave_penalty(mut self, penalty: Penalty) -> Self {
        self.leave_costs.push(penalty.0);
        self
    }

    /// A name for rules and updates to refer to, where the train passes a place twice.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.inner.name = Some(name.into());
        self
    }

    pub(super) fn station(&self) -> Option<&str> {
        if let Place::Station(name) = &self.place { Some(name) } else { None }
    }

    pub(super) fn resources(&self) -> &[String] {
        &self.resources
    }

    /// Its stage: with a choice among the tracks of its station or section, unless it holds one of them by name.
    pub(super) fn stage(&self, builder: &model::Builder) -> Result<Stage> {
        let station = |name: &String| find(builder.stations(), "station", name);
        let mut stage = match &self.place {
            Place::Line => Stage { visit: self.inner.clone(), ..Stage::default() },
            Place::Station(name) => builder.stop(station(name)?, self.inner.clone()),
            Place::Section([from, to]) => {
                builder.run(station(from)?, station(to)?, self.inner.clone()).map_err(Error::Invalid)?
            }
        };
        let section = stage.choice.first().and_then(|first| builder.section_of(first.resource).zip(first.direction));
        for name in &self.resources {
            let resource = find(builder.resources(), "resource", name)?;
            let direction = section.filter(|&(own, _)| builder.section_of(resource) == Some(own)).map(|(_, way)| way);
            if direction.is_some() || stage.choice.iter().any(|track| track.resource == resource) {
                stage.choice.clear();
            }
            stage.visit.uses.push(Use { direction, ..builder.hold(resource) });
        }
        for hold in stage.visit.uses.iter_mut().chain(&mut stage.choice) {
            hold.release_time = self.release_time.unwrap_or(hold.release_time);
        }
        Ok(stage)
    }
}
