//! What is left of one train's journey at the time of the snapshot.

use std::collections::HashMap;

use railsat_model::{Builder, Curve, Stage, Time, Use, Visit};

use super::{
    network::{Network, RunningTimes},
    penalties,
    tree::Element,
    values::{Clock, seconds},
};
use crate::{
    Error,
    error::{quoted, suggestion},
    size_limit::Budget,
};

/// Where a train is.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Position {
    Offline,
    /// With the id of its track, if that is reported.
    InStation(Option<String>),
    OnConnection,
}

pub(super) struct Journey {
    pub name: String,
    pub position: Position,
    /// Stations and tracks in turn, from its position to its last stop.
    pub stages: Vec<Stage>,
}

struct Stop<'a> {
    element: &'a Element<'a>,
    station: usize,
    arrival: Option<Time>,
    departure: Option<Time>,
}

/// Where a journey resumes.
struct Start {
    position: Position,
    /// The stop that the train is at, or has just left.
    stop: usize,
    /// The line track that it is on.
    track: Option<usize>,
    time: Time,
}

/// All that the file says about one train.
pub(super) struct Sources<'a> {
    pub builder: &'a Builder,
    pub network: &'a Network,
    pub clock: &'a Clock,
    pub schedule: &'a Element<'a>,
    pub info: &'a Element<'a>,
    pub running_times: &'a RunningTimes,
    pub penalties: HashMap<usize, Curve>,
}

impl<'a> Sources<'a> {
    pub fn journey(&self, name: &str, budget: &mut Budget) -> Result<Journey, Error> {
        let stops = self.schedule.all("ScheduledStop").into_iter().map(|element| self.stop(element));
        let stops = stops.collect::<Result<Vec<_>, _>>()?;
        let Start { position, stop: first, mut track, mut time } = self.start(&stops)?;
        let mut stages = Vec::new();
        let mut push = |stage: Stage| {
            budget.spend(&stage).map_err(|cause| self.schedule.error(cause))?;
            stages.push(stage);
            Ok::<(), Error>(())
        };
        for (index, stop) in stops.iter().enumerate().skip(first) {
            if track.is_none() {
                push(self.call(stop, time))?;
                time = time.max(stop.departure.unwrap_or(time));
            }
            let Some(next) = stops.get(index + 1) else { break };
            let (resource, min_duration) = self.run(stop, next, track.take())?;
            let visit = Visit { earliest: Some(time), aimed: stop.departure, min_duration, ..Visit::default() };
            let direction = self.builder.direction(resource, [Some(stop.station), Some(next.station)]);
            push(Stage { visit, choice: vec![Use { direction, ..self.builder.hold(resource) }], stays: false })?;
            time += min_duration;
        }
        Ok(Journey { name: name.to_owned(), position, stages })
    }

    fn stop(&self, element: &'a Element<'a>) -> Result<Stop<'a>, Error> {
        Ok(Stop {
            element,
            station: self.station(element)?,
            arrival: self.clock.time(element, "AimedArrivalTime")?,
            departure: self.clock.time(element, "AimedDepartureTime")?,
        })
    }

    fn station(&self, element: &Element) -> Result<usize, Error> {
        let id = element.required("StationId")?;
        self.network.stations.find(&id).ok_or_else(|| {
            let hint = suggestion(&id, self.network.stations.iter());
            element.error(format!("station {} is not in the network{hint}", quoted(&id)))
        })
    }

    fn start(&self, stops: &[Stop]) -> Result<Start, Error> {
        let info = self.info;
        let delay = seconds(info, "DelayInSeconds")?.unwrap_or(0);
        let time_in = || self.clock.time(info, "TimeIn")?.ok_or_else(|| info.lacks("TimeIn"));
        // A train that passes a place twice is at the passage that its timetable puts nearest.
        let distance = |aimed: Option<Time>, time: Time| aimed.map_or(Time::MAX, |aimed| (aimed + delay - time).abs());
        let position = info.required("Position")?;
        match position.to_ascii_lowercase().as_str() {
            "offline" => {
                let first = &stops[0];
                let aimed = first.arrival.or(first.departure).ok_or_else(|| first.element.lacks("AimedArrivalTime"))?;
                Ok(Start { position: Position::Offline, stop: 0, track: None, time: aimed + delay })
            }
            "instation" => {
                let (station, time) = (self.station(info)?, time_in()?);
                let calls = (0..stops.len()).filter(|&at| stops[at].station == station);
                let stop = calls.min_by_key(|&at| distance(stops[at].arrival.or(stops[at].departure), time));
                let stop = stop.ok_or_else(|| {
                    info.error(format!("it is in station {}, which is not among its stops", self.name(station)))
                })?;
                let position = Position::InStation(info.optional("TrackId")?.map(String::from));
                Ok(Start { position, stop, track: None, time })
            }
            "onconnection" => {
                let (id, time) = (info.required("TrackId")?, time_in()?);
                let misplaced = |cause: &str| info.error(format!("it is on track {}, which {cause}", quoted(&id)));
                let &track = self.network.tracks.get(&*id).ok_or_else(|| misplaced("is not in the network"))?;
                let (a, b) = self.network.ends[track];
                let joins = |&at: &usize| [(a, b), (b, a)].contains(&(stops[at].station, stops[at + 1].station));
                let stop = (0..stops.len() - 1).filter(joins).min_by_key(|&at| distance(stops[at].departure, time));
                let stop = stop.ok_or_else(|| misplaced("joins no two of its stops"))?;
                Ok(Start { position: Position::OnConnection, stop, track: Some(track), time })
            }
            _ => Err(info.error(format!(
                "its `Position` is {}, which is none of Offline, InStation, OnConnection and HasLeftTheNetwork",
                quoted(&position)
            ))),
        }
    }

    fn call(&self, stop: &Stop, earliest: Time) -> Stage {
        let penalty = stop.arrival.or(stop.departure).zip(self.penalties.get(&stop.station));
        let visit = Visit {
            earliest: Some(earliest),
            aimed: stop.arrival,
            costs: penalty.map(|(aimed, penalty)| penalties::after(aimed, penalty)).into_iter().collect(),
            ..Visit::default()
        };
        self.builder.stop(stop.station, visit)
    }

    /// The track between two stops and its running time. The train may be `reported` on the other direction's track.
    fn run(&self, from: &Stop, to: &Stop, reported: Option<usize>) -> Result<(usize, Time), Error> {
        let usual = self.network.tracks_between(from.station, to.station);
        let timed = reported.iter().chain(usual).find_map(|&track| Some((track, *self.running_times.get(&track)?)));
        timed.map(|(track, time)| (reported.unwrap_or(track), time)).ok_or_else(|| {
            to.element.error(match usual.first() {
                None => format!("no track joins {} and {}", self.name(from.station), self.name(to.station)),
                Some(&track) => {
                    let track = quoted(self.builder.resources().name(track));
                    format!("its speed class has no running time for track {track}")
                }
            })
        })
    }

    fn name(&self, station: usize) -> String {
        quoted(self.network.stations.name(station))
    }
}
