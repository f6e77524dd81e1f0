//! A train as a list of visits, with alternatives.

use std::{collections::HashMap, slice};

use railsat_model::{self as model, Curve, Piece, Use};
use serde_json::json;

use super::track_name;
use crate::{Cost, Error, Result, Time};

/// A train: its visits in running order. After the last one it leaves the network, unless it [stays](Train::stays).
#[derive(Clone, Debug)]
#[must_use]
pub struct Train {
    id: String,
    start: Time,
    weight: Cost,
    stays: bool,
    /// One route is taken from each leg.
    legs: Vec<Vec<Vec<Visit>>>,
}

/// One stop or run. It ends when the train's next visit starts, so a train that waits keeps its resources.
#[derive(Clone, Debug)]
#[must_use]
pub struct Visit {
    /// All but what needs names resolved.
    inner: model::Visit,
    station: Option<String>,
    resources: Vec<String>,
    release_time: Time,
}

/// What starting a visit late costs: 0 at first, then piecewise linear and never falling.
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
    fn new(station: Option<String>, resources: Vec<String>) -> Self {
        Self { inner: model::Visit::default(), station, resources, release_time: 0 }
    }

    /// A run over a resource.
    pub fn on(resource: impl Into<String>) -> Self {
        Self::new(None, vec![resource.into()])
    }

    /// A call at a station: on any of its [tracks](crate::Station::tracks), unless [`Visit::holding`] names one.
    pub fn at(station: impl Into<String>) -> Self {
        Self::new(Some(station.into()), Vec::new())
    }

    /// It holds this resource too.
    pub fn holding(mut self, resource: impl Into<String>) -> Self {
        self.resources.push(resource.into());
        self
    }

    /// Other trains stay off its resources for this long after it ends.
    pub fn release_time(mut self, seconds: Time) -> Self {
        self.release_time = seconds;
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

    /// Adds a cost of its start, for [`Objective::File`](crate::Objective::File).
    pub fn penalty(mut self, penalty: Penalty) -> Self {
        self.inner.costs.push(penalty.0);
        self
    }

    /// A name for rules and updates to refer to, where the train passes a place twice.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.inner.name = Some(name.into());
        self
    }

    pub(super) fn station(&self) -> Option<&str> {
        self.station.as_deref()
    }

    pub(super) fn resources(&self) -> &[String] {
        &self.resources
    }

    /// The visit, or one alternative for each track of its station.
    fn resolve(&self, names: &Names) -> Result<Vec<model::Visit>> {
        let hold = |&resource: &usize| Use::exclusive(resource, self.release_time);
        let find = |known: &HashMap<String, usize>, kind, name: &String| {
            known.get(name).copied().ok_or_else(|| Error::Unknown { kind, name: name.clone(), hint: String::new() })
        };
        let held = self.resources.iter().map(|name| find(&names.resources, "resource", name));
        let visit = model::Visit {
            station: self.station.as_ref().map(|name| find(&names.stations, "station", name)).transpose()?,
            uses: held.collect::<Result<Vec<_>>>()?.iter().map(hold).collect(),
            ..self.inner.clone()
        };
        let tracks: Vec<Use> = visit.station.iter().flat_map(|&station| &names.tracks[station]).map(hold).collect();
        if tracks.is_empty() || tracks.iter().any(|track| visit.uses.contains(track)) {
            return Ok(vec![visit]);
        }
        let on_track = |(at, track): (usize, &Use)| model::Visit {
            name: visit.name.as_ref().map(|name| track_name(name, at + 1)),
            uses: [slice::from_ref(track), &visit.uses].concat(),
            ..visit.clone()
        };
        Ok(tracks.iter().enumerate().map(on_track).collect())
    }
}

impl Train {
    /// A train that can begin its first visit at `start` or later.
    pub fn new(id: impl Into<String>, start: Time) -> Self {
        Self { id: id.into(), start, weight: 1, stays: false, legs: Vec::new() }
    }

    /// Its priority, by which all its costs are multiplied. By default 1.
    pub fn weight(mut self, weight: Cost) -> Self {
        self.weight = weight;
        self
    }

    /// Its next visit.
    pub fn visit(self, visit: Visit) -> Self {
        self.either([[visit]])
    }

    /// Short for a visit [on](Visit::on) `resource` that lasts `seconds` or longer.
    pub fn run(self, resource: impl Into<String>, seconds: Time) -> Self {
        self.visit(Visit::on(resource).lasting(seconds))
    }

    /// Short for a visit [at](Visit::at) `station` that lasts `seconds` or longer.
    pub fn stop(self, station: impl Into<String>, seconds: Time) -> Self {
        self.visit(Visit::at(station).lasting(seconds))
    }

    /// Next it takes one of these routes. An empty route goes straight on.
    pub fn either(mut self, routes: impl IntoIterator<Item = impl IntoIterator<Item = Visit>>) -> Self {
        self.legs.push(routes.into_iter().map(Vec::from_iter).collect());
        self
    }

    /// It remains in its last visit, and holds that visit's resources for good.
    pub fn stays(mut self) -> Self {
        self.stays = true;
        self
    }

    pub(super) fn visits(&self) -> impl Iterator<Item = &Visit> {
        self.legs.iter().flatten().flatten()
    }

    /// The train on the stations and resources of `instance`.
    pub(crate) fn resolve(&self, instance: &model::Instance) -> Result<model::Train> {
        // The JSON reader knows which resources are a station's tracks: ask it for a train that calls everywhere.
        let calls = instance.stations.iter().map(|station| json!({ "station": station.name }));
        let visits: Vec<_> = std::iter::once(json!({ "earliest": 0 })).chain(calls).collect();
        let probe = railsat_formats::read_train(&json!({ "id": self.id, "visits": visits }).to_string(), instance);
        let mut names = Names::of(instance);
        for visit in probe.map_err(|error| Error::Invalid(error.cause))?.visits {
            if let Some(station) = visit.station {
                names.tracks[station].extend(visit.uses.iter().map(|hold| hold.resource));
            }
        }
        self.resolve_by(&names)
    }

    pub(super) fn resolve_by(&self, names: &Names) -> Result<model::Train> {
        let fault = |cause: &str| Error::Invalid(format!("train `{}`: {cause}", self.id));
        // The model wants one first and one last visit, so there is an entry and an exit where they are needed.
        let mut visits = vec![model::Visit::default()];
        let mut ends = vec![0];
        for routes in &self.legs {
            let mut leg_ends = Vec::new();
            for route in routes {
                let mut route_ends = ends.clone();
                for visit in route {
                    let first = visits.len();
                    visits.extend(visit.resolve(names)?);
                    let added: Vec<usize> = (first..visits.len()).collect();
                    route_ends.iter().for_each(|&end| visits[end].next.extend(&added));
                    route_ends = added;
                }
                leg_ends.extend(route_ends);
            }
            leg_ends.sort_unstable();
            leg_ends.dedup();
            ends = leg_ends;
        }
        if visits.len() == 1 || ends.is_empty() {
            return Err(fault("it has no visits, or a choice of no routes"));
        }
        if self.stays && ends.len() > 1 {
            return Err(fault("a train that stays needs one last visit; name its track"));
        }
        let last = &visits[ends[0]];
        if !self.stays
            && (ends.len() > 1 || !last.uses.is_empty() || last.min_duration > 0 || last.max_duration.is_some())
        {
            let exit = visits.len();
            ends.iter().for_each(|&end| visits[end].next.push(exit));
            visits.push(model::Visit::default());
        }
        if visits[0].next == [1] {
            visits.remove(0);
            visits.iter_mut().flat_map(|visit| &mut visit.next).for_each(|next| *next -= 1);
        }
        visits[0].earliest = visits[0].earliest.max(Some(self.start));
        Ok(model::Train { name: self.id.clone(), weight: self.weight, visits })
    }
}

/// The indices of an instance's stations and resources.
pub(super) struct Names {
    stations: HashMap<String, usize>,
    resources: HashMap<String, usize>,
    /// For each station, the resources that are its tracks.
    tracks: Vec<Vec<usize>>,
}

impl Names {
    pub fn of(instance: &model::Instance) -> Self {
        Self {
            stations: instance.stations.iter().map(|station| station.name.clone()).zip(0..).collect(),
            resources: instance.resources.iter().map(|resource| resource.name.clone()).zip(0..).collect(),
            tracks: vec![Vec::new(); instance.stations.len()],
        }
    }

    /// Gives a station the tracks that [`track_name`] has named.
    pub fn number_tracks(&mut self, station: &str, count: usize) {
        let tracks = (1..=count).map(|number| self.resources[&track_name(station, number)]);
        self.tracks[self.stations[station]] = tracks.collect();
    }
}
