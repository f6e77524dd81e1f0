//! All that the diagram shows, in times and heights. The SVG writer draws it, and so does the page's script.

mod builder;
mod focus;
mod layout;
mod measures;

use std::collections::HashMap;

use railsat_model::Time;
use serde::Serialize;

pub use self::measures::Absence;
use self::{builder::Builder, focus::Focus, layout::Layout, measures::SceneDecision};
use crate::{
    Account, Conflict, Hold, Report,
    analysis::{Clash, Unchanged},
    line::Line,
    network::{Network, Route, routes},
    words::harmless,
};

/// More conflicts than this would only make a picture slow; the earliest are kept.
const MOST_CONFLICTS: usize = 5000;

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
    /// The part of it with the disturbance.
    pub focus: Option<Focus>,
    /// A line that is guessed. There is none with a network.
    pub line: Option<Line>,
    /// With a network, every height of the scene is the number of a station.
    pub network: Option<Network>,
    /// The network's stations that are shown first, from the top.
    pub corridor: Vec<usize>,
    pub routes: Vec<Route>,
    /// The train whose route is shown first, if the line is not.
    pub route_of: Option<usize>,
    /// The words for each step's place.
    pub places: Vec<String>,
    pub resources: Vec<SceneResource>,
    pub trains: Vec<SceneTrain>,
    pub holds: Vec<SceneHold>,
    pub decisions: Vec<SceneDecision>,
    pub conflicts: Vec<SceneConflict>,
    #[serde(skip)]
    pub conflict_count: usize,
}

#[derive(Serialize)]
pub struct SceneResource {
    pub name: String,
    pub y: Option<[f64; 2]>,
    /// Each period, and whether another track of its section or station stays open.
    pub closures: Vec<([Time; 2], bool)>,
}

#[derive(Serialize)]
pub struct SceneTrain {
    pub name: String,
    /// What stands at its line: a second part goes by the name of the first.
    pub label: String,
    pub colour: usize,
    /// Whether it is on time, and neither held nor subject to a decision.
    pub is_calm: bool,
    pub delay: Time,
    pub alone: Time,
    pub reasons: Vec<String>,
    pub run: Run,
    /// What it does if nobody acts, unless that is its run.
    pub unchanged: Option<Run>,
    /// Its timetable as pieces of line; the unchanged run if it has none.
    pub planned: Vec<Vec<Point>>,
    /// The parts of its timetable that it does not run.
    pub dropped: Vec<Vec<Point>>,
    /// The parts of its run on a track of the other direction.
    pub wrong_track: Vec<Vec<Point>>,
    pub absence: Option<Absence>,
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
    pub fn new(report: &Report, account: &Account) -> Self {
        let instance = report.instance;
        let unchanged = Unchanged::new(instance);
        let (plan, clashes) = (&unchanged.plan, &unchanged.clashes);
        let shown = report.schedule.unwrap_or(plan);
        let timetabled = &measures::timetabled(instance, plan);
        let layout = Layout::new(instance, [shown, plan, timetabled], report.corridor.is_some());
        let focus = Focus::new(instance, &unchanged, account, &layout);
        let disturbed = || layout.network.as_ref()?.corridor_for(instance, focus.as_ref().map(|focus| focus.train));
        let corridor = report.corridor.clone().or_else(disturbed).map_or(Vec::new(), |corridor| corridor.0);
        let has_diagram = layout.line.is_some() || !corridor.is_empty();
        let mut builder = Builder { instance, shown, unchanged: plan, timetabled, layout, places: HashMap::new() };
        builder.mark_delays();
        let trains = builder.trains(account);
        let period = period(&trains);
        let holds: Vec<_> = account.waits.iter().filter(|it| !it.is_layover).map(|wait| builder.hold(wait)).collect();
        let chosen = report.route_of.filter(|&train| train < trains.len());
        let mut places = vec![String::new(); builder.places.len()];
        builder.places.drain().for_each(|(place, index)| places[index] = harmless(&place));
        Self {
            clock: instance.clock,
            now: instance.now,
            solved: report.schedule.is_some(),
            period,
            focus,
            route_of: chosen.or_else(|| most_hindered(&trains, &holds, clashes).filter(|_| !has_diagram)),
            places,
            resources: builder.resources(),
            trains,
            holds,
            decisions: account.decisions.iter().map(|decision| builder.decision(decision)).collect(),
            conflicts: clashes.iter().take(MOST_CONFLICTS).map(|clash| builder.conflict(clash, period[1])).collect(),
            conflict_count: clashes.len(),
            line: builder.layout.line,
            network: builder.layout.network.filter(|_| has_diagram),
            corridor,
            routes: routes(instance).into_iter().map(|it| Route { name: harmless(&it.name), ..it }).collect(),
        }
    }

    /// Without the second parts that are not needed.
    pub fn train_count(&self) -> usize {
        self.trains.iter().filter(|train| train.absence != Some(Absence::NotNeeded)).count()
    }
}

impl SceneTrain {
    pub fn unchanged(&self) -> &Run {
        self.unchanged.as_ref().unwrap_or(&self.run)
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
    let ends = || trains.iter().flat_map(|train| [&train.run, train.unchanged()]).flat_map(Run::period);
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
