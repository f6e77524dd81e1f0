//! Random graphs of visits on a short line of plain resources, as benchmark files have them.

use railsat_model::{Instance, Resource, Station, Time, Train, Use, Visit};

use crate::{Features, dice::Dice};

pub(crate) fn graphs(features: Features, origin: Time, dice: &mut Dice) -> Instance {
    let mut maker = Maker { dice, features, origin, instance: Instance::default(), stops: vec![], sections: vec![] };
    maker.network();
    for index in 0..maker.dice.many(2, features.trains) {
        let train = maker.train(index);
        maker.instance.trains.push(train);
    }
    maker.instance
}

/// What lies between two sections.
enum Stop {
    /// Room for any number of trains.
    Open,
    /// These tracks; with none, trains go straight from section to section.
    Tracks(Vec<usize>),
}

struct Maker<'a> {
    dice: &'a mut Dice,
    features: Features,
    origin: Time,
    instance: Instance,
    stops: Vec<Stop>,
    /// The parallel tracks from each station to the next.
    sections: Vec<Vec<usize>>,
}

impl Maker<'_> {
    fn tracks(&mut self, place: &str, count: usize) -> Vec<usize> {
        let resources = &mut self.instance.resources;
        let first = resources.len();
        resources.extend((1..=count).map(|track| Resource::new(format!("{place}.{track}"))));
        (first..resources.len()).collect()
    }

    fn network(&mut self) {
        let sections = self.dice.many(1, self.features.sections);
        for index in 0..=sections {
            let name = format!("S{index}");
            let stop = if self.features.routes && self.dice.percent(45) {
                let count = 2 + usize::from(self.dice.percent(15));
                Stop::Tracks(self.tracks(&name, count))
            } else if self.features.blocking && self.dice.percent(80) {
                let count = self.dice.below(2);
                Stop::Tracks(self.tracks(&name, count))
            } else {
                Stop::Open
            };
            self.stops.push(stop);
            self.instance.stations.push(Station { name, km: Some(index as f64), ..Station::default() });
        }
        for index in 0..sections {
            let count = 1 + usize::from(self.features.routes && self.dice.percent(25));
            let tracks = self.tracks(&format!("T{index}"), count);
            self.sections.push(tracks);
        }
    }

    /// The stations that a train passes.
    fn journey(&mut self) -> Vec<usize> {
        let last = self.sections.len();
        let (a, b) = if self.dice.percent(50) { (0, last) } else { self.dice.pair(last + 1) };
        let mut stations: Vec<usize> = (a.min(b)..=a.max(b)).collect();
        if self.dice.rng.bool() {
            stations.reverse();
        }
        if self.features.revisits && stations.len() <= 3 && self.dice.percent(50) {
            stations.push(stations[stations.len() - 2]);
        }
        stations
    }

    /// One visit for each of `tracks`.
    fn alternatives(&mut self, tracks: &[usize], station: Option<usize>) -> Vec<Visit> {
        let (dice, f) = (&mut *self.dice, self.features);
        let usual = dice.time(1..=if station.is_some() { 2 } else { 4 });
        let visit = |&track: &usize| {
            let mut held = vec![track, dice.below(self.instance.resources.len())];
            if !f.several_resources || held[1] == track || dice.percent(70) {
                held.pop();
            }
            let min_duration = match dice.below(10) {
                0..4 if f.zero_durations => 0,
                8.. if tracks.len() > 1 => usual + dice.time(1..=2),
                _ => usual,
            };
            let hold = |resource| {
                let release_time = if f.release_times && dice.rng.bool() { dice.time(0..=2) } else { 0 };
                Use::exclusive(resource, release_time)
            };
            Visit { station, min_duration, uses: held.into_iter().map(hold).collect(), ..Visit::default() }
        };
        tracks.iter().map(visit).collect()
    }

    fn open_stop(&mut self, station: usize) -> Vec<Visit> {
        let min_duration = if self.dice.percent(30) { self.dice.time(0..=1) } else { 0 };
        vec![Visit { station: Some(station), min_duration, ..Visit::default() }]
    }

    /// The train's places in running order, each with its alternative visits.
    fn layers(&mut self) -> Vec<Vec<Visit>> {
        let stations = self.journey();
        let mut layers = Vec::new();
        for (at, &station) in stations.iter().enumerate() {
            let at_end = at == 0 || at + 1 == stations.len();
            layers.push(match &self.stops[station] {
                Stop::Tracks(tracks) if !at_end => self.alternatives(&tracks.clone(), Some(station)),
                _ => self.open_stop(station),
            });
            if let Some(&next) = stations.get(at + 1) {
                layers.push(self.alternatives(&self.sections[station.min(next)].clone(), None));
            }
        }
        layers.retain(|layer| !layer.is_empty());
        if self.features.end_resources {
            if self.dice.percent(50) {
                layers.remove(0);
                layers[0].truncate(1);
            }
            if layers.len() > 2 && self.dice.percent(20) {
                layers.pop();
                layers.last_mut().expect("two are left").truncate(1);
            }
        }
        layers
    }

    fn connect(&mut self, layers: Vec<Vec<Visit>>) -> Vec<Visit> {
        let mut starts = vec![0];
        for layer in &layers {
            starts.push(starts[starts.len() - 1] + layer.len());
        }
        let mut visits = Vec::new();
        for (at, layer) in layers.into_iter().enumerate() {
            for (alternative, mut visit) in layer.into_iter().enumerate() {
                visit.next = starts.get(at + 2).map_or(Vec::new(), |&end| (starts[at + 1]..end).collect());
                // The first alternative keeps all its edges, so every visit stays reachable.
                if alternative > 0 && visit.next.len() > 1 && self.dice.percent(40) {
                    visit.next.remove(self.dice.below(visit.next.len()));
                }
                if self.features.routes && at + 3 < starts.len() && self.dice.percent(6) {
                    visit.next.push(starts[at + 2]);
                }
                visits.push(visit);
            }
        }
        visits
    }

    fn train(&mut self, index: usize) -> Train {
        let layers = self.layers();
        let mut visits = self.connect(layers);
        let (dice, f) = (&mut *self.dice, self.features);
        visits[0].earliest = Some(self.origin + dice.time(0..=4));
        let weight = if f.weights { dice.one_of(&[0, 1, 1, 1, 2, 2, 3]) } else { 1 };
        let mut train = Train { name: format!("t{index}"), weight, visits };
        let last = train.visits.len() - 1;
        // Some trains have no timetable, and some have their last aimed time before their last visit.
        let aimed_until = [None, Some(last - 1), Some(last - 1), Some(last), Some(last), Some(last)][dice.below(6)];
        for at in 0..=last {
            let alone = train.earliest_starts()[at];
            let visit = &mut train.visits[at];
            if at > 0 && dice.percent(15) {
                visit.earliest = Some(alone + dice.time(-1..=2));
            }
            if aimed_until.is_some_and(|until| at == until || at < until && dice.percent(30)) {
                visit.aimed = Some(alone + dice.time(-2..=2));
            }
            if f.windows && dice.percent(if at == 0 { 40 } else { 12 }) {
                visit.latest = Some(alone + if at == 0 && dice.rng.bool() { 0 } else { dice.time(0..=10) });
            }
            if f.max_durations && at < last && dice.percent(40) {
                visit.max_duration = Some(visit.min_duration + if dice.rng.bool() { 0 } else { dice.time(0..=2) });
            }
            while f.own_costs && visit.costs.len() < 2 && dice.percent(if at == last { 70 } else { 20 }) {
                visit.costs.push(dice.curve(alone));
            }
        }
        train
    }
}
