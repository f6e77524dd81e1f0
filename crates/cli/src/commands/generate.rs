//! `railsat generate`.

use clap::Args;
use railsat::{GenerateOptions as Options, Instance, Time, parse_duration};

use super::convert::Target;
use crate::exit::{Exit, Result};

const EXAMPLES: &str = "\
Examples:
  railsat generate --seed 7 -o line.json
  railsat generate --trains 12 --stations 8 --limited-stations --delay 20m | railsat solve -";

/// Make a seeded, realistic line with a timetable and a disturbance
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Generate {
    /// The same options give the same instance
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// More trains make a longer day at the same density
    #[arg(long, value_name = "N", default_value_t = Options::default().trains)]
    trains: usize,
    /// The length of the line
    #[arg(long, value_name = "N", default_value_t = Options::default().stations)]
    stations: usize,
    /// The share of sections that have double track, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().double_track)]
    double_track: f64,
    /// Give stations two to four tracks, in place of room for any number of trains
    #[arg(long)]
    limited_stations: bool,
    /// The share of trains that start late, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = Options::default().delayed)]
    delayed: f64,
    /// Their mean delay: seconds, or a length such as 15m
    #[arg(long, value_name = "LENGTH", default_value_t = Options::default().delay, value_parser = parse_duration)]
    delay: Time,
    #[command(flatten)]
    target: Target,
}

impl Generate {
    pub fn run(self) -> Result<Exit> {
        let format = self.target.prepare(&[])?;
        let mut options = Options::default();
        (options.seed, options.trains, options.stations) = (self.seed, self.trains, self.stations);
        (options.double_track, options.limited_stations) = (self.double_track, self.limited_stations);
        (options.delayed, options.delay) = (self.delayed, self.delay);
        self.target.write(&Instance::generate(&options)?, format)
    }
}
