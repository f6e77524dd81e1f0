//! Turns trains, holds and conflicts into the marks of a scene.

use std::collections::HashMap;

use railsat_model::{Instance, Period, Resource, Schedule, Step, Time};

use super::{
    Leg, Point, Run, SceneConflict, SceneHold, SceneResource, SceneTrain,
    layout::{Layout, Version},
};
use crate::{
    Account, TrainDelay,
    analysis::{At, Clash, Tracer, Wait, delays, lateness, timetable},
    words::{self, harmless},
};

const COLOURS: usize = 8;
const MOST_REASONS: usize = 12;
/// A feed's train may arrive this much before its published time, and still keeps to its timetable.
const PUNCTUAL: Time = 60;

pub struct Builder<'a> {
    pub instance: &'a Instance,
    pub shown: &'a Schedule,
    pub unchanged: &'a Schedule,
    pub timetabled: &'a Schedule,
    pub layout: Layout,
    pub places: HashMap<String, usize>,
}

impl Builder<'_> {
    pub fn trains(&mut self, account: &Account) -> Vec<SceneTrain> {
        let (tracer, waits) = (Tracer::new(self.instance, self.shown, &account.waits), account.waits.iter());
        let held: HashMap<At, Time> = waits.clone().rev().map(|wait| (wait.at, wait.hold.from)).collect();
        let late = delays(self.instance, self.shown).into_iter().enumerate();
        let mut trains: Vec<SceneTrain> = late.map(|(train, late)| self.train(train, &late, &tracer, &held)).collect();
        let hindered = waits.filter(|wait| !wait.is_layover).map(|wait| wait.at.train);
        hindered.chain(account.decisions.iter().map(|it| it.train)).for_each(|train| trains[train].is_calm = false);
        // Trains that follow each other get different colours, and the two parts of one train the same.
        let mut by_start: Vec<&mut SceneTrain> = trains.iter_mut().collect();
        by_start.sort_by_key(|train| train.run.period());
        by_start.into_iter().enumerate().for_each(|(rank, train)| train.colour = rank % COLOURS);
        for (part, train) in self.instance.trains.iter().enumerate() {
            if let Some(first) = train.second_part_of().and_then(|name| self.instance.train_named(name)) {
                trains[part].colour = trains[first].colour;
            }
        }
        trains
    }

    fn train(&mut self, index: usize, late: &TrainDelay, tracer: &Tracer, held: &HashMap<At, Time>) -> SceneTrain {
        let first_part = self.instance.trains[index].second_part_of();
        let mut reasons: Vec<String> = tracer.trace(index).chain.into_iter().map(|reason| reason.text).collect();
        if reasons.len() > MOST_REASONS {
            let skipped = MOST_REASONS - 3..reasons.len() - 2;
            reasons.splice(skipped.clone(), [format!("… {} more …", skipped.len())]);
        }
        let run = self.run(index, Version::Shown, held);
        let unchanged = self.is_changed(index).then(|| self.run(index, Version::Unchanged, &HashMap::new()));
        let planned = self.timetable(index).unwrap_or_else(|| vec![unchanged.as_ref().unwrap_or(&run).points.clone()]);
        SceneTrain {
            name: harmless(&late.train),
            label: harmless(first_part.unwrap_or(&late.train)),
            colour: 0,
            is_calm: late.delay == 0,
            delay: late.delay,
            alone: late.alone,
            reasons,
            planned: if first_part.is_some() || self.hides(&run, &planned) { Vec::new() } else { planned },
            run,
            unchanged,
            dropped: self.dropped(index),
            wrong_track: self.on_wrong_track(index),
            absence: self.absence(index),
        }
    }

    /// Whether a train's unchanged run looks different. In a network, another track at the same times does not.
    fn is_changed(&self, train: usize) -> bool {
        let look = |step: &Step| (step.enter, self.layout.network.is_none().then_some(step.visit));
        self.shown.trains[train].iter().map(look).ne(self.unchanged.trains[train].iter().map(look))
    }

    /// Whether a run covers its timetable. A network has many such trains, and its page is smaller without them twice.
    fn hides(&self, run: &Run, planned: &[Vec<Point>]) -> bool {
        let is_near = |(time, y): &Point| run.points.iter().any(|it| it.1 == *y && (it.0 - time).abs() <= PUNCTUAL);
        self.instance.feed.is_some() && planned.iter().flatten().all(is_near)
    }

    /// Notes on each section of a network the greatest delay with which a train comes out of it.
    pub fn mark_delays(&mut self) {
        let Some(mut network) = self.layout.network.take() else { return };
        for (index, (train, path)) in self.instance.trains.iter().zip(&self.shown.trains).enumerate() {
            let steps = self.layout.heights(index, Version::Shown).iter().zip(lateness(train, path));
            let passed: Vec<(usize, Time)> = steps.filter_map(|(y, late)| Some(((*y)? as usize, late))).collect();
            for pair in passed.windows(2).filter(|pair| pair[1].1 > 0) {
                if let Some(section) = network.section_between([pair[0].0, pair[1].0]) {
                    network.sections[section].delay = network.sections[section].delay.max(pair[1].1);
                }
            }
        }
        self.layout.network = Some(network);
    }

    /// The first step that is somewhere.
    fn first_placed(&self, train: usize, path: &[Step]) -> usize {
        let visits = path.iter().map(|step| &self.instance.trains[train].visits[step.visit]);
        visits.take_while(|visit| visit.station.is_none() && visit.uses.is_empty()).count()
    }

    fn run(&mut self, train: usize, version: Version, held: &HashMap<At, Time>) -> Run {
        let path = &[self.shown, self.unchanged, self.timetabled][version as usize].trains[train];
        let mut points = Vec::new();
        let (first, running) = (self.first_placed(train, path), self.instance.trains[train].running(path));
        let heights =
            self.layout.heights(train, version).iter().enumerate().take(running.end).skip(first.max(running.start));
        for (position, y) in heights.filter_map(|(position, &y)| Some((position, y?))) {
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
        let (of, path) = (&self.instance.trains[train], &self.timetabled.trains[train]);
        path.iter().filter_map(|step| of.visits[step.visit].aimed).nth(1)?;
        let mut times = timetable(of, path)?;
        (1..times.len()).rev().for_each(|at| times[at - 1] = times[at - 1].min(times[at]));
        let points = times.into_iter().zip(self.layout.heights(train, Version::Timetabled));
        let points: Vec<Point> =
            points.skip(self.first_placed(train, path)).filter_map(|(time, &y)| Some((time, y?))).collect();
        let pieces = points.chunk_by(|a, b| a.0 < b.0 || a.1 == b.1).filter(|piece| piece.len() > 1);
        Some(pieces.map(<[Point]>::to_vec).collect())
    }

    pub fn resources(&self) -> Vec<SceneResource> {
        let Instance { resources, sections, stations, .. } = self.instance;
        let mut beside: Vec<&[usize]> = vec![&[]; resources.len()];
        for tracks in sections.iter().map(|it| &it.tracks).chain(stations.iter().map(|it| &it.tracks)) {
            tracks.iter().for_each(|&track| beside[track] = tracks);
        }
        let resource = |(index, resource): (usize, &Resource)| {
            let mark = |Period { from, until }| {
                let is_open =
                    |&other: &usize| resources[other].closures.iter().all(|it| it.until <= from || until <= it.from);
                ([from, until], beside[index].iter().any(is_open))
            };
            let closures = resource.merged_closures().into_iter().map(mark).collect();
            SceneResource { name: harmless(&resource.name), y: self.layout.span(index), closures }
        };
        resources.iter().enumerate().map(resource).collect()
    }

    pub fn hold(&self, Wait { at, hold, .. }: &Wait) -> SceneHold {
        let onward = &self.shown.trains[at.train][at.position.saturating_sub(1)..];
        let first_use = onward.iter().find_map(|step| self.instance.trains[at.train].visits[step.visit].uses.first());
        SceneHold {
            train: at.train,
            period: [hold.from, hold.from + hold.seconds],
            y: self.layout.height(*at, Version::Shown),
            resource: first_use.map(|hold| hold.resource),
            text: hold.text.clone(),
            hold: hold.clone(),
        }
    }

    pub fn conflict(&self, clash: &Clash, horizon: Time) -> SceneConflict {
        let (conflict, at) = (clash.describe(self.instance, self.unchanged), clash.steps[clash.steps.len() - 1]);
        let on_track = clash.resources.first().and_then(|&resource| self.layout.span(resource));
        SceneConflict {
            trains: clash.steps.iter().map(|at| at.train).collect(),
            period: [clash.from, clash.until.min(horizon.max(clash.from))],
            y: on_track.or(self.layout.height(at, Version::Unchanged).map(|y| [y, y])),
            resources: clash.resources.clone(),
            text: conflict.text.clone(),
            conflict,
        }
    }
}
