//! Random trains on stations and sections with their tracks, put together by the model's builder.

use std::ops::Range;

use railsat_model::{
    Builder, Curve, Instance, Itinerary, Link, Piece, Purpose, RuleKind, Section, Stage, Station, Stay, Time, Visit,
};

use crate::{Features, dice::Dice};

/// A train loses tracks until it has no more paths than this, or the oracle would be slow.
fn most_paths(features: Features) -> usize {
    if features.trains <= 3 { 8 } else { 4 }
}

pub(crate) fn railway(features: Features, origin: Time, dice: &mut Dice) -> Instance {
    let mut maker = Maker { dice, features, origin, builder: Builder::default(), idle_units: Vec::new() };
    maker.network();
    for index in 0..maker.dice.many(2, features.trains) {
        maker.train(index);
    }
    maker.builder.instance
}

/// A train's last stop, after which its unit is free.
struct Arrival {
    station: usize,
    stay: Stay,
    time: Time,
}

struct Maker<'a> {
    dice: &'a mut Dice,
    features: Features,
    origin: Time,
    builder: Builder,
    idle_units: Vec<Arrival>,
}

impl Maker<'_> {
    fn headway(&mut self) -> Time {
        if self.features.release_times { self.dice.time(0..=2) } else { 0 }
    }

    fn network(&mut self) {
        let f = self.features;
        let sections = self.dice.many(1, f.sections);
        for index in 0..=sections {
            let is_open = !f.blocking || self.dice.percent(if f.kept_platforms { 15 } else { 45 });
            let count = if is_open { 0 } else { self.dice.one_of(&[1, 1, 1, 2, 2, 2, 3, 4]) };
            let tracks = (1..=count).map(|track| self.builder.resource(&format!("S{index}.{track}"))).collect();
            let mut station = Station { km: Some(index as f64), tracks, ..Station::new(format!("S{index}")) };
            station.headway = self.headway();
            if f.station_times && self.dice.percent(70) {
                (station.reception, station.expedition) = (self.dice.time(0..=3), self.dice.time(0..=2));
            }
            self.builder.add_station(station).expect("a new name");
        }
        for index in 0..sections {
            let ends = if self.dice.percent(80) { [index, index + 1] } else { [index + 1, index] };
            let tracks = self.builder.new_section_tracks(ends, self.dice.one_of(&[1, 1, 1, 1, 2, 2, 3, 4]));
            let following = match self.dice.below(10) {
                0..2 if f.following => Some(0),
                2..9 if f.following => Some(self.dice.time(1..=2)),
                _ => None,
            };
            let section = Section { ends, tracks, following, headway: self.headway() };
            self.builder.add_section(section).expect("a new section");
        }
    }

    /// The stations that a train passes.
    fn journey(&mut self, from: Option<usize>) -> Vec<usize> {
        let last = self.builder.instance.sections.len();
        let from = from.unwrap_or_else(|| match self.dice.below(10) {
            0..5 => 0,
            5..8 => last,
            _ => self.dice.below(last + 1),
        });
        let far_end = if 2 * from > last { 0 } else { last };
        let to = if self.dice.percent(60) { far_end } else { (from + 1 + self.dice.below(last)) % (last + 1) };
        let mut stations: Vec<usize> = if from < to { (from..=to).collect() } else { (to..=from).rev().collect() };
        if self.features.revisits && stations.len() == 2 && self.dice.percent(50) {
            stations.push(from);
        }
        stations
    }

    fn lasting(&mut self, units: std::ops::RangeInclusive<Time>) -> Visit {
        let is_instant = self.features.zero_durations && self.dice.percent(25);
        let min_duration = if is_instant { 0 } else { self.dice.time(units) };
        let is_limited = self.features.max_durations && self.dice.percent(30);
        Visit {
            min_duration,
            max_duration: is_limited.then(|| min_duration + self.dice.time(0..=1)),
            ..Visit::default()
        }
    }

    fn stages(&mut self, stations: &[usize]) -> Vec<Stage> {
        let mut stages = Vec::new();
        for (at, &station) in stations.iter().enumerate() {
            let stop = self.lasting(0..=1);
            stages.push(self.builder.stop(station, stop));
            if let Some(&next) = stations.get(at + 1) {
                let run = self.lasting(1..=5);
                stages.push(self.builder.run(station, next, run).expect("neighbours"));
            }
        }
        while stages.iter().map(Stage::width).product::<usize>() > most_paths(self.features) {
            let at = self.dice.below(stages.len());
            if stages[at].width() > 1 {
                let track = self.dice.below(stages[at].width());
                stages[at].choice.remove(track);
            }
        }
        stages
    }

    /// Gives the stages windows, aimed times and costs, and returns when the train would start each if it ran alone.
    fn timetable(&mut self, stages: &mut [Stage], start: Time) -> Vec<Time> {
        let (dice, f, last) = (&mut *self.dice, self.features, stages.len() - 1);
        let (mut alone, mut starts, is_published) = (start, Vec::new(), dice.percent(85));
        for (at, Stage { visit, .. }) in stages.iter_mut().enumerate() {
            if at == 0 || dice.percent(15) {
                alone += if at == 0 { 0 } else { dice.time(0..=2) };
                visit.earliest = Some(alone);
            }
            if is_published && (at == last || dice.percent(25)) {
                visit.aimed = Some(alone + dice.time(-2..=1));
            }
            if f.windows && dice.percent(if at == 0 { 30 } else { 10 }) {
                visit.latest = Some(alone + if at == 0 && dice.rng.bool() { 0 } else { dice.time(0..=10) });
            }
            if f.own_costs && dice.percent(if at == last { 85 } else { 15 }) {
                visit.costs.push(dice.curve(alone));
            }
            starts.push(alone);
            alone += visit.min_duration;
        }
        starts
    }

    /// Lets the train stay on any track of its last stop, or end early at a cost, or both.
    fn add_ends(&mut self, stages: &mut Vec<Stage>, starts: &[Time]) {
        let last = stages.len() - 1;
        if stages[last].width() > 1 && self.dice.percent(50) {
            stages[last].stays = true;
            stages[last].visit.max_duration = None;
        }
        if self.dice.percent(60) {
            let stop = 2 * self.dice.below(last / 2);
            let (station, from) = (stages[stop].visit.station, starts[stop]);
            let penalty = Piece { from, value: self.dice.time(1..=6), slope: 0, per: 1 };
            let costs = Vec::from_iter(self.features.own_costs.then(|| Curve { pieces: vec![penalty] }));
            let visit = Visit { station, aimed: Some(from - self.dice.time(0..=5)), costs, ..Visit::default() };
            stages[stop].visit.next.push(last + 1);
            stages.push(Stage { visit, choice: Vec::new(), stays: true });
        }
    }

    fn train(&mut self, index: usize) {
        let f = self.features;
        let unit = if f.kept_platforms && self.dice.percent(70) { self.idle_units.pop() } else { None };
        let stations = self.journey(unit.as_ref().map(|unit| unit.station));
        let start = unit.as_ref().map_or(self.origin, |unit| unit.time - f.unit) + self.dice.time(0..=4);
        let mut itinerary = Itinerary::chain(self.stages(&stations));
        let starts = self.timetable(&mut itinerary.stages, start);
        if f.several_ends {
            self.add_ends(&mut itinerary.stages, &starts);
        }
        let weight = if f.weights { self.dice.one_of(&[0, 1, 1, 1, 2, 2, 3]) } else { 1 };
        let spans = self.builder.add_train(&format!("t{index}"), weight, &itinerary).expect("a new name");
        let stay = |span: &Range<usize>| Stay { train: index, visits: span.clone().collect() };
        if let Some(unit) = unit {
            self.turn(unit.stay, stay(&spans[0]));
        }
        let last = starts.len() - 1;
        if !self.builder.instance.trains[index].visits[spans[last].start].next.is_empty() {
            let station = stations[stations.len() - 1];
            self.idle_units.push(Arrival { station, stay: stay(&spans[last]), time: starts[last] });
        }
        if f.routes && self.dice.percent(40) {
            // Tracks that are all alike would hide a solver's taking the wrong one.
            let visits = &mut self.builder.instance.trains[index].visits;
            for span in spans.iter().filter(|span| span.len() > 1) {
                let slower = &mut visits[span.start + self.dice.below(span.len())];
                slower.min_duration += if slower.max_duration.is_none() { self.dice.time(0..=2) } else { 0 };
            }
        }
    }

    fn turn(&mut self, arriving: Stay, departing: Stay) {
        let instance = &mut self.builder.instance;
        if self.dice.percent(80) {
            let link = Link::new(arriving.enter(), departing.leave(), Some(self.dice.time(0..=3)), None);
            instance.rules.push(RuleKind::Link(Link { purpose: Purpose::Turnaround, ..link }).into());
        }
        // Two trains that have lost their common tracks turn without keeping one.
        let _ = instance.keep_platform(None, arriving, departing);
    }
}
