//! A seeded, realistic line with a conflict-free timetable and a disturbance.

mod line;
mod timetable;

use fastrand::Rng;
use railsat_model::{Instance, Itinerary, Stage, Time, Train, Use, Visit};

use crate::Error;
use line::Line;
use timetable::Service;

/// What to generate. Traffic is equally dense for any number of trains: more trains make a longer day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The same options give the same instance.
    pub seed: u64,
    /// From 1 to 10,000; 30 by default.
    pub trains: usize,
    /// From 2 to 200; 16 by default.
    pub stations: usize,
    /// The share of sections that have double track; 0.2 by default.
    pub double_track: f64,
    /// Whether stations have two to four tracks, instead of room for any number of trains.
    pub limited_stations: bool,
    /// The share of trains that start late; 0.2 by default.
    pub delayed: f64,
    /// Their mean delay in seconds, up to a day; 900 by default.
    pub delay: Time,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 1, trains: 30, stations: 16, double_track: 0.2, limited_stations: false, delayed: 0.2, delay: 900 }
    }
}

impl Options {
    fn validate(&self) -> Result<(), Error> {
        let rules = [
            ((1..=10_000).contains(&self.trains), "the number of trains must be from 1 to 10,000"),
            ((2..=200).contains(&self.stations), "the number of stations must be from 2 to 200"),
            (self.trains.saturating_mul(self.stations) <= 250_000, "trains times stations must be at most 250,000"),
            ((0.0..=1.0).contains(&self.double_track), "the share of double track must be from 0 to 1"),
            ((0.0..=1.0).contains(&self.delayed), "the share of delayed trains must be from 0 to 1"),
            ((0..=86_400).contains(&self.delay), "the mean delay must be from 0 to 86,400 seconds"),
        ];
        rules.into_iter().find(|&(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Error::new(rule)))
    }
}

/// Generates a valid instance. Without delayed trains, every train can keep all its timetabled times.
///
/// # Errors
/// If an option is out of its range.
pub fn generate(options: &Options) -> Result<Instance, Error> {
    options.validate()?;
    let mut rng = Rng::with_seed(options.seed);
    // Separate streams, so that more trains continue the same day on the same line.
    let (mut for_line, mut for_timetable) = (rng.fork(), rng.fork());
    let line = Line::random(options, &mut for_line);
    let services = timetable::plan(&line, options.trains, &mut for_timetable);
    let trains = services.iter().zip(delays(options, &mut rng)).map(|(service, delay)| train(&line, service, delay));
    let trains = trains.collect();
    let [first, last] = [0, options.stations - 1].map(|end| &line.stations[end].name);
    let name = Some(format!("{first} to {last}, {} trains, seed {}", options.trains, options.seed));
    Ok(Instance {
        name,
        clock: true,
        stations: line.stations,
        resources: line.resources,
        trains,
        ..Instance::default()
    })
}

/// One late train in each of a number of equal spans of the day.
fn delays(options: &Options, rng: &mut Rng) -> Vec<Time> {
    let mut delays = vec![0; options.trains];
    let late = (options.delayed * options.trains as f64 - 1e-9).ceil() as usize;
    for span in 0..late {
        let [from, until] = [span, span + 1].map(|edge| (edge * options.trains / late) as u32);
        delays[rng.u32(from..until) as usize] = options.delay * rng.i64(4..=16) / 10;
    }
    delays
}

fn train(line: &Line, service: &Service, delay: Time) -> Train {
    let hold = |resource: usize| Use::exclusive(resource, 0);
    let mut entries: Vec<Stage> = Vec::new();
    for call in &service.calls {
        let mut stop = Visit { station: Some(call.station), min_duration: call.dwell, ..Visit::default() };
        if entries.is_empty() {
            stop.earliest = Some(call.arrival + delay);
        } else {
            stop.aimed = Some(call.arrival);
        }
        entries.push(Stage {
            visit: stop,
            choice: line.tracks[call.station].clone().map(hold).collect(),
            stays: false,
        });
        if let Some(run) = &call.onward {
            let (earliest, aimed, uses) = (Some(run.departure), Some(run.departure), vec![hold(run.resource)]);
            let visit = Visit { earliest, aimed, uses, min_duration: run.fastest, ..Visit::default() };
            entries.push(Stage { visit, ..Stage::default() });
        }
    }
    let itinerary = Itinerary { ends_in_stations: false, ..Itinerary::chain(entries) };
    let (visits, _) = itinerary.expand(|resource| &line.resources[resource].name);
    Train { name: service.name.clone(), weight: 1, visits }
}
