//! Turns planned trains into an instance: a visit for each station, and one for each section between.

use std::collections::{BTreeMap, BTreeSet};

use railsat_model::{Instance, Location, Names, Resource, Station, Time, Train, Use, Visit};

use super::{
    layout::{Layout, Pair, pair},
    line::Line,
    names::some_of,
    plan::{Service, Stop},
};
use crate::{
    Error,
    itinerary::{self, Budget, Stage},
};

/// Stations have the sheets' numbers here until [`Builder::instance`] puts them in line order.
pub(super) struct Builder<'a> {
    names: &'a [String],
    layout: &'a Layout,
    line: Line,
    /// Each station's place along the line.
    rank: Vec<usize>,
    resources: Names,
    /// The resource of each section that is used, by direction.
    sections: BTreeMap<Pair, Use>,
    /// The tracks of each station that is used.
    yards: BTreeMap<usize, Vec<Use>>,
    /// The trains that pass stations which they do not list.
    expresses: BTreeSet<&'a str>,
    budget: Budget,
}

impl<'a> Builder<'a> {
    pub fn new(services: &[Service], layout: &'a Layout, names: &'a [String]) -> Result<Self, Error> {
        let line = Line::infer(services, layout, names)?;
        let mut order = line.order();
        let km = |station: &usize| layout.yards.get(station).and_then(|yard| yard.km);
        if order.iter().find_map(km) > order.iter().rev().find_map(km) {
            order.reverse();
        }
        let mut rank = vec![0; names.len()];
        order.into_iter().enumerate().for_each(|(place, station)| rank[station] = place);
        let (resources, sections, yards, expresses) = Default::default();
        Ok(Self { names, layout, line, rank, resources, sections, yards, expresses, budget: Budget::new() })
    }

    pub fn instance(&mut self, services: &'a [Service]) -> Result<Instance, Error> {
        let mut trains = services.iter().map(|service| self.train(service)).collect::<Result<Vec<_>, _>>()?;
        let used = self.stations();
        let mut index = vec![0; self.names.len()];
        used.iter().enumerate().for_each(|(place, &station)| index[station] = place);
        for visit in trains.iter_mut().flat_map(|train| &mut train.visits) {
            visit.station = visit.station.map(|station| index[station]);
        }
        let station = |&at: &usize| Station { name: self.names[at].clone(), km: self.km(at), ..Station::default() };
        let instance = Instance {
            clock: true,
            stations: used.iter().map(station).collect(),
            resources: self.resources.iter().map(Resource::new).collect(),
            trains,
            ..Instance::default()
        };
        instance.validate().map_err(|invalid| match invalid.location {
            Location::Train(at) | Location::Visit { train: at, .. } => {
                Error::on_line(services[at].stops[0].line, invalid.message)
            }
            _ => Error::new(invalid.message),
        })?;
        Ok(instance)
    }

    fn train(&mut self, service: &'a Service) -> Result<Train, Error> {
        let stops = &service.stops;
        let timed: Vec<(usize, (Time, Time))> =
            stops.iter().enumerate().filter_map(|(at, stop)| Some((at, stop.times?))).collect();
        let mut stages = Vec::new();
        for (index, &(at, (arrival, departure))) in timed.iter().enumerate() {
            let (stop, onward, counted) = (&stops[at], timed.get(index + 1), stages.len());
            let earliest = Some(arrival + if onward.is_none() { stop.delay.max(0) } else { 0 });
            let min_duration = onward.map_or(0, |_| stop.min_stop);
            let visit = Visit { earliest, aimed: stop.arrives.then_some(arrival), min_duration, ..Visit::default() };
            stages.push(self.call(stop.station, visit));
            if let Some(&(next, (next_arrival, _))) = onward {
                self.leg(&service.name, &stops[at..=next], (departure, next_arrival), &mut stages)?;
            }
            let spent = stages[counted..].iter().try_for_each(|stage| self.budget.spend(stage));
            spent.map_err(|cause| Error::on_line(stop.line, cause))?;
        }
        Ok(Train { weight: service.weight, ..itinerary::train(&service.name, stages) })
    }

    /// Adds what lies between two stops with times: the sections, and the stations passed.
    fn leg(
        &mut self,
        train: &'a str,
        stops: &[Stop],
        (departure, arrival): (Time, Time),
        stages: &mut Vec<Stage>,
    ) -> Result<(), Error> {
        // Each section, with the delay at its start.
        let mut runs: Vec<(Pair, Time)> = Vec::new();
        for hop in stops.windows(2) {
            let route = self.line.route(hop[0].station, hop[1].station);
            let delays = [hop[0].delay.max(0)].into_iter().chain(std::iter::repeat(0));
            runs.extend(route.windows(2).map(|ends| (ends[0], ends[1])).zip(delays));
            if runs.len() > super::MAX_SECTIONS {
                return Err(Error::on_line(hop[1].line, "the train passes too many stations without a time"));
            }
        }
        if runs.len() >= stops.len() {
            self.expresses.insert(train);
        }
        let planned = arrival - departure;
        let fastest = stops.last().and_then(|stop| stop.min_run).unwrap_or(planned);
        let part = |whole: Time, share: f64| (whole as f64 * share).round() as Time;
        let shares = on_whole_minutes(self.shares(&runs), planned);
        for (index, (&((from, to), delay), share)) in runs.iter().zip(shares.windows(2)).enumerate() {
            let start = departure + part(planned, share[0]);
            if index > 0 {
                stages.push(self.call(from, Visit { earliest: Some(start), ..Visit::default() }));
            }
            let visit = Visit {
                earliest: Some(start + delay),
                aimed: (index == 0).then_some(departure),
                min_duration: part(fastest, share[1]) - part(fastest, share[0]),
                ..Visit::default()
            };
            stages.push(Stage { visit, choice: vec![self.section(from, to)], stays: false });
        }
        Ok(())
    }

    /// How much of a leg is behind the train at each station, from 0 to 1: by distance, else by the running times
    /// of other trains, else by the number of sections.
    fn shares(&self, runs: &[(Pair, Time)]) -> Vec<f64> {
        let lengths = |length: &dyn Fn(Pair) -> Option<f64>| -> Option<Vec<f64>> {
            runs.iter().map(|&(section, _)| length(section).filter(|&length| length > 0.0)).collect()
        };
        let lengths = lengths(&|(a, b)| Some((self.km(a)? - self.km(b)?).abs()))
            .or_else(|| lengths(&|(a, b)| self.line.time(a, b).map(|time| time as f64)))
            .unwrap_or_else(|| vec![1.0; runs.len()]);
        let mut behind = vec![0.0];
        lengths.iter().for_each(|length| behind.push(behind[behind.len() - 1] + length));
        behind.iter().map(|length| length / behind[runs.len()]).collect()
    }

    fn km(&self, station: usize) -> Option<f64> {
        self.layout.yards.get(&station)?.km
    }

    fn call(&mut self, station: usize, visit: Visit) -> Stage {
        let yard = self.layout.yards.get(&station).copied().unwrap_or_default();
        let tracks = self.yards.entry(station).or_insert_with(|| {
            let name = |track: usize| format!("{} track {track}", self.names[station]);
            (1..=yard.tracks.unwrap_or(0)).map(|track| hold(&mut self.resources, name(track), yard.headway)).collect()
        });
        Stage { visit: Visit { station: Some(station), ..visit }, choice: tracks.clone(), stays: false }
    }

    fn section(&mut self, from: usize, to: usize) -> Use {
        let section = self.layout.sections.get(&pair(from, to)).copied().unwrap_or_default();
        let (a, b) = if section.double || self.rank[from] < self.rank[to] { (from, to) } else { (to, from) };
        *self.sections.entry((a, b)).or_insert_with(|| {
            let name = format!("{}{}{}", self.names[a], if section.double { '>' } else { '-' }, self.names[b]);
            hold(&mut self.resources, name, section.headway)
        })
    }

    /// Those that trains use, in line order.
    fn stations(&self) -> Vec<usize> {
        let mut used: Vec<usize> = self.yards.keys().copied().collect();
        used.sort_by_key(|&station| self.rank[station]);
        used
    }

    /// What the instance takes for granted about the line.
    pub fn assumptions(&self) -> Vec<String> {
        let (layout, name) = (self.layout, |station: usize| self.names[station].clone());
        let mut unlisted: Vec<Pair> = self.sections.keys().copied().collect();
        unlisted.retain(|&(a, b)| !layout.sections.contains_key(&pair(a, b)));
        let stations = self.stations().into_iter();
        let unlimited: Vec<usize> = stations.clone().filter(|station| self.yards[station].is_empty()).collect();
        // A misspelt terminus looks like a branch, so the neighbours are named.
        let beside = |station: usize| self.line.neighbours(station).iter().copied().map(name);
        let junctions = stations.filter(|&station| beside(station).len() > 2 && !unlisted.is_empty());
        let junctions = junctions.map(|station| format!("{} (to {})", name(station), some_of(beside(station))));
        let unused = (0..self.names.len()).filter(|station| !self.yards.contains_key(station));

        let mut sentences = Vec::new();
        let mut say = |before: &str, names: String, after: &str| {
            if !names.is_empty() {
                sentences.push(format!("{before}{names}{after}"));
            }
        };
        const SINGLE: &str = "single track, for one train at a time with no headway.";
        if layout.sections.is_empty() {
            say("", "Every section".into(), &format!(" is {SINGLE}"));
        } else {
            let sections = some_of(unlisted.iter().map(|&(a, b)| format!("{}-{}", name(a), name(b))));
            say("The infrastructure leaves out ", sections, &format!(": {SINGLE}"));
        }
        if unlimited.len() == self.yards.len() {
            say("Trains can meet and overtake at ", "every station".into(), ", in any number.");
        } else {
            say("There is room for any number of trains at ", some_of(unlimited.into_iter().map(name)), ".");
        }
        if !self.expresses.is_empty() && !unlisted.is_empty() {
            say("The stations lie in the order ", some_of(self.stations().into_iter().map(name)), ".");
        }
        say("The line branches at ", some_of(junctions), ".");
        say("Passing times are estimated at the stations left out by ", some_of(&self.expresses), ".");
        say("No train uses ", some_of(unused.map(name)), ", which the infrastructure lists.");
        sentences
    }
}

/// Estimated passing times are no finer than the timetable, unless a section takes under two minutes.
fn on_whole_minutes(shares: Vec<f64>, planned: Time) -> Vec<f64> {
    let minutes = (planned / 60) as f64;
    if planned % 60 != 0 || shares.windows(2).any(|share| (share[1] - share[0]) * minutes < 2.0) {
        return shares;
    }
    shares.iter().map(|share| (share * minutes).round() / minutes).collect()
}

/// A new resource. Its name is lengthened if it is taken, as `A-B-C` can be.
fn hold(resources: &mut Names, mut name: String, release_time: Time) -> Use {
    while resources.find(&name).is_some() {
        name.push('\'');
    }
    Use::exclusive(resources.number(&name), release_time)
}
