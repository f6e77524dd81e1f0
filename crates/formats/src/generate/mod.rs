//! A seeded, realistic line with a conflict-free timetable and a disturbance.

mod line;
mod timetable;

use fastrand::Rng;
use railsat_model::{Builder, Instance, Itinerary, Stage, Time, Visit};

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
    let line = Line::random(options, &mut for_line).map_err(Error::new)?;
    let services = timetable::plan(&line, options.trains, &mut for_timetable);
    let mut builder = line.builder;
    for (service, delay) in services.iter().zip(delays(options, &mut rng)) {
        add_train(&mut builder, service, delay).map_err(Error::new)?;
    }
    let [first, last] = [0, options.stations - 1].map(|end| builder.stations().name(end));
    let name = Some(format!("{first} to {last}, {} trains, seed {}", options.trains, options.seed));
    Ok(Instance { name, clock: true, ..builder.instance })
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

fn add_train(builder: &mut Builder, service: &Service, delay: Time) -> Result<(), String> {
    let mut stages: Vec<Stage> = Vec::new();
    for (index, call) in service.calls.iter().enumerate() {
        let (earliest, aimed) =
            if index == 0 { (Some(call.arrival + delay), None) } else { (None, Some(call.arrival)) };
        stages
            .push(builder.stop(call.station, Visit { earliest, aimed, min_duration: call.dwell, ..Visit::default() }));
        if let Some((run, next)) = call.onward.as_ref().zip(service.calls.get(index + 1)) {
            let (earliest, aimed) = (Some(run.departure), Some(run.departure));
            let visit = Visit { earliest, aimed, min_duration: run.fastest, ..Visit::default() };
            stages.push(builder.run(call.station, next.station, visit)?);
        }
    }
    builder.add_train(&service.name, 1, &Itinerary { ends_in_stations: false, ..Itinerary::chain(stages) }).map(drop)
}
