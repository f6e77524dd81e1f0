//! All that the diagram shows, in times and heights. The SVG writer draws it, and so does the page's script.

use std::collections::HashMap;

use railsat_model::{Instance, Schedule, Step, Time};
use serde::Serialize;

use crate::{
    Conflict, Hold, Report,
    analysis::{At, Clash, Tracer, Unchanged, Wait, delays, timetable, waits},
    line::{Line, Path},
    words::{self, harmless},
};

const COLOURS: usize = 8;
/// More conflicts than this would only make a picture slow; the earliest are kept.
const MOST_CONFLICTS: usize = 5000;
const MOST_REASONS: usize = 12;

/// A time and a height.
pub type Point = (Time, f64);

#[derive(Serialize)]
pub struct Scene {
    pub clock: bool,
    pub now: Option<Time>,
    /// Whether the trains' runs are a schedule, and not the unchanged plan.
    pub solved: bool,
    /// The period of interest.
    pub period: [Time; 2],
    pub line: Option<Line>,
    /// The train whose route is shown first, if the line is not.
    pub route_of: Option<usize>,
    /// The words for each step's place.
    pub places: Vec<String>,
    pub resources: Vec<SceneResource>,
    pub trains: Vec<SceneTrain>,
    pub holds: Vec<SceneHold>,
    pub conflicts: Vec<SceneConflict>,
    #[serde(skip)]
    pub conflict_count: usize,
}

#[derive(Serialize)]
pub struct SceneResource {
    pub name: String,
    pub y: Option<[f64; 2]>,
    pub closures: Vec<[Time; 2]>,
}

#[derive(Serialize)]
pub struct SceneTrain {
    pub name: String,
    pub colour: usize,
    pub delay: Time,
    pub alone: Time,
    pub reasons: Vec<String>,
    pub run: Run,
    /// What it does if nobody acts.
    pub unchanged: Run,
    /// Its timetable as pieces of line; the unchanged run if it has none.
    pub planned: Vec<Vec<Point>>,
}

#[derive(Serialize)]
pub struct Run {
    pub legs: Vec<Leg>,
    pub points: Vec<Point>,
}

/// A step: its start, its place, its timetabled start, and its resources with their release times.
#[derive(Serialize)]
pub struct Leg(pub Time, pub usize, pub Option<Time>, pub Vec<(usize, Time)>);

#[derive(Serialize)]
pub struct SceneHold {
    pub train: usize,
    pub period: [Time; 2],
    pub y: Option<f64>,
    /// The resource on or before which the train stands.
    pub resource: Option<usize>,
    pub text: String,
    #[serde(skip)]
    pub hold: Hold,
}

#[derive(Serialize)]
pub struct SceneConflict {
    pub trains: Vec<usize>,
    pub period: [Time; 2],
    pub y: Option<[f64; 2]>,
    pub resources: Vec<usize>,
    pub text: String,
    #[serde(skip)]
    pub conflict: Conflict,
}

impl Scene {
    pub fn new(report: &Report) -> Self {
        let instance = report.instance;
        let Unchanged { plan: unchanged, clashes } = Unchanged::new(instance);
        let shown = report.schedule.unwrap_or(&unchanged);
        let waits = report.schedule.map_or(Vec::new(), |schedule| waits(instance, schedule));
        let both = [shown, &unchanged].into_iter().flat_map(|schedule| instance.trains.iter().zip(&schedule.trains));
        let line = Line::derive(instance, &both.map(|(train, steps)| Path { train, steps }).collect::<Vec<_>>());
        let mut builder = Builder { instance, shown, unchanged: &unchanged, line, places: HashMap::new() };
        let trains = builder.trains(&waits);
        let period = period(&trains);
        let holds: Vec<SceneHold> =
            waits.into_iter().filter(|wait| !wait.is_layover).map(|wait| builder.hold(wait)).collect();
        let chosen = report.route_of.filter(|&train| train < trains.len());
        let mut places = vec![String::new(); builder.places.len()];
        builder.places.drain().for_each(|(place, index)| places[index] = harmless(&place));
        Self {
            clock: instance.clock,
            now: instance.now,
            solved: report.schedule.is_some(),
            period,
            route_of: chosen.or_else(|| most_hindered(&trains, &holds, &clashes).filter(|_| builder.line.is_none())),
            places,
            resources: builder.resources(),
            trains,
            holds,
            conflicts: clashes.iter().take(MOST_CONFLICTS).map(|clash| builder.conflict(clash, period[1])).collect(),
            conflict_count: clashes.len(),
            line: builder.line,
        }
    }
}

impl Run {
    /// Each occupation as resource, start, end and release time. A last step ends at `horizon`.
    pub fn occupations(&self, horizon: Time) -> impl Iterator<Item = (usize, Time, Time, Time)> {
        self.legs.iter().enumerate().flat_map(move |(at, Leg(enter, _, _, uses))| {
            let leave = self.legs.get(at + 1).map_or(horizon, |next| next.0);
            uses.iter().map(move |&(resource, release)| (resource, *enter, leave, release))
        })
    }

    /// From its first resource or point to its end.
    pub fn period(&self) -> [Time; 2] {
        let (first, end) = (self.legs.iter().find(|leg| !leg.3.is_empty()), self.legs[self.legs.len() - 1].0);
        [self.points.first().map(|point| point.0).or(first.map(|leg| leg.0)).unwrap_or(end), end]
    }
}

/// All runs with a margin, and as much of the timetable as does not squeeze them.
fn period(trains: &[SceneTrain]) -> [Time; 2] {
    let ends = || trains.iter().flat_map(|train| [&train.run, &train.unchanged]).flat_map(Run::period);
    let (start, end) = (ends().min().unwrap_or(0), ends().max().unwrap_or(0));
    let planned = trains.iter().flat_map(|train| train.planned.iter().flatten()).map(|point| point.0);
    let start = planned.filter(|&time| time >= start - (end - start) / 8).fold(start, Time::min);
    let margin = (end - start) / 20 + 1;
    [start - margin, end + margin]
}

fn most_hindered(trains: &[SceneTrain], holds: &[SceneHold], clashes: &[Clash]) -> Option<usize> {
    let mut hindrance = vec![(0, 0); trains.len()];
    holds.iter().for_each(|hold| hindrance[hold.train].0 += hold.hold.seconds);
    clashes.iter().flat_map(|clash| &clash.steps).for_each(|at| hindrance[at.train].1 += 1);
    (0..trains.len()).rev().max_by_key(|&train| hindrance[train])
}

struct Builder<'a> {
    instance: &'a Instance,
    shown: &'a Schedule,
    unchanged: &'a Schedule,
    /// Its paths are those of `shown`, then those of `unchanged`.
    line: Option<Line>,
    places: HashMap<String, usize>,
}

impl Builder<'_> {
    fn heights(&self, train: usize, unchanged: bool) -> &[f64] {
        let path = train + if unchanged { self.instance.trains.len() } else { 0 };
        self.line.as_ref().map_or(&[], |line| &line.heights[path])
    }

    fn trains(&mut self, waits: &[Wait]) -> Vec<SceneTrain> {
        let tracer = Tracer::new(self.instance, self.shown, waits);
        let held: HashMap<At, Time> = waits.iter().rev().map(|wait| (wait.at, wait.hold.from)).collect();
        let late = delays(self.instance, self.shown);
        let train = |(train, late): (usize, crate::TrainDelay)| {
            let mut reasons: Vec<String> = tracer.trace(train).chain.into_iter().map(|reason| reason.text).collect();
            if reasons.len() > MOST_REASONS {
                let skipped = MOST_REASONS - 3..reasons.len() - 2;
                reasons.splice(skipped.clone(), [format!("… {} more …", skipped.len())]);
            }
            let (run, unchanged) = (self.run(train, false, &held), self.run(train, true, &HashMap::new()));
            let planned = self.timetable(train).unwrap_or_else(|| vec![unchanged.points.clone()]);
            let (name, delay, alone) = (harmless(&late.train), late.delay, late.alone);
            SceneTrain { name, colour: 0, delay, alone, reasons, run, unchanged, planned }
        };
        let mut trains: Vec<SceneTrain> = late.into_iter().enumerate().map(train).collect();
        // Trains that follow each other get different colours.
        let mut by_start: Vec<&mut SceneTrain> = trains.iter_mut().collect();
        by_start.sort_by_key(|train| train.run.period());
        by_start.into_iter().enumerate().for_each(|(rank, train)| train.colour = rank % COLOURS);
        trains
    }

    /// The first step that is somewhere.
    fn first_placed(&self, train: usize, path: &[Step]) -> usize {
        let visits = path.iter().map(|step| &self.instance.trains[train].visits[step.visit]);
        visits.take_while(|visit| visit.station.is_none() && visit.uses.is_empty()).count()
    }

    fn run(&mut self, train: usize, unchanged: bool, held: &HashMap<At, Time>) -> Run {
        let path = &if unchanged { self.unchanged } else { self.shown }.trains[train];
        let mut points = Vec::new();
        let first = self.first_placed(train, path);
        for (position, &y) in self.heights(train, unchanged).iter().enumerate().skip(first) {
            // A train that is held on the open line is drawn standing at the end of its track.
            points.extend(held.get(&At { train, position }).map(|&from| (from, y)));
            points.push((path[position].enter, y));
        }
        points.dedup();
        let leg = |(position, step): (usize, &Step)| {
            let (visit, known) = (&self.instance.trains[train].visits[step.visit], self.places.len());
            let place = *self.places.entry(words::during(self.instance, train, path, position)).or_insert(known);
            let uses = visit.uses.iter().map(|hold| (hold.resource, hold.release_time)).collect();
            Leg(step.enter, place, visit.aimed, uses)
        };
        Run { legs: path.iter().enumerate().map(leg).collect(), points }
    }

    /// The timetable without the stretches that it gives no time for, which some files have for the past.
    fn timetable(&self, train: usize) -> Option<Vec<Vec<Point>>> {
        let (of, path) = (&self.instance.trains[train], &self.unchanged.trains[train]);
        path.iter().filter_map(|step| of.visits[step.visit].aimed).nth(1)?;
        let mut times = timetable(of, path)?;
        (1..times.len()).rev().for_each(|at| times[at - 1] = times[at - 1].min(times[at]));
        let points = times.into_iter().zip(self.heights(train, true).iter().copied());
        let points: Vec<Point> = points.skip(self.first_placed(train, path)).collect();
        let pieces = points.chunk_by(|a, b| a.0 < b.0 || a.1 == b.1).filter(|piece| piece.len() > 1);
        Some(pieces.map(<[Point]>::to_vec).collect())
    }

    fn resources(&self) -> Vec<SceneResource> {
        let resources = self.instance.resources.iter().enumerate().map(|(index, resource)| SceneResource {
            name: harmless(&resource.name),
            y: self.line.as_ref().and_then(|line| line.spans[index]),
            closures: resource.merged_closures().iter().map(|closed| [closed.from, closed.until]).collect(),
        });
        resources.collect()
    }

    fn hold(&self, Wait { at, hold, .. }: Wait) -> SceneHold {
        let onward = &self.shown.trains[at.train][at.position.saturating_sub(1)..];
        let first_use = onward.iter().find_map(|step| self.instance.trains[at.train].visits[step.visit].uses.first());
        SceneHold {
            train: at.train,
            period: [hold.from, hold.from + hold.seconds],
            y: self.heights(at.train, false).get(at.position).copied(),
            resource: first_use.map(|hold| hold.resource),
            text: hold.text.clone(),
            hold,
        }
    }

    fn conflict(&self, clash: &Clash, horizon: Time) -> SceneConflict {
        let (conflict, at) = (clash.describe(self.instance, self.unchanged), clash.steps[clash.steps.len() - 1]);
        let on_track = self.line.as_ref().and_then(|line| line.spans[*clash.resources.first()?]);
        SceneConflict {
            trains: clash.steps.iter().map(|at| at.train).collect(),
            period: [clash.from, clash.until.min(horizon.max(clash.from))],
            y: on_track.or(self.heights(at.train, true).get(at.position).map(|&y| [y, y])),
            resources: clash.resources.clone(),
            text: conflict.text.clone(),
            conflict,
        }
    }
}
