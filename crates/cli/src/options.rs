//! The options that several commands share: what to minimise, and with what means.

use std::{num::NonZero, time::Duration};

use clap::{
    Args, ValueEnum,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use railsat::{Filter, Filters, Format, Instance, Measure, Objective, Options};

/// What a schedule costs.
#[derive(Args)]
pub struct Goal {
    /// What a delay costs: file, steps[:A,B,C], stairs[:S] or linear [default: file if it has costs, else steps]
    ///
    /// `steps` charges A, B or C (1, 2, 3) for a delay of more than 0, 180 or 360 seconds; `stairs` one unit for each
    /// started S seconds (180); `linear` one a second; `file` the instance's own costs. Each train's cost is
    /// multiplied by its weight. With the default `steps`, ties go to the least total delay.
    #[arg(long, help_heading = "Objective")]
    pub objective: Option<Objective>,
    #[command(flatten)]
    pub measuring: Measuring,
}

#[derive(Args)]
pub struct Measuring {
    /// Where delay counts: at each train's last timetabled event, at all of those, or at every visit [default: final]
    #[arg(long, value_parser = measure_parser(), help_heading = "Objective")]
    pub measure: Option<Measure>,
}

/// How hard to search.
#[derive(Args)]
pub struct Effort {
    /// Give the best schedule so far, and a lower bound, after this long
    #[arg(short, long, value_name = "SECONDS", default_value = "30", value_parser = time_limit)]
    #[arg(allow_negative_numbers = true, help_heading = "Solver")]
    pub time_limit: Duration,
    /// Near this much memory, such as 500 (megabytes) or 2G, give up the proof and go on improving the schedule
    #[arg(long, value_name = "MB", value_parser = megabytes, help_heading = "Solver")]
    pub memory_limit: Option<u64>,
    /// The most threads to use. With 1, a run that ends in a proof repeats exactly [default: the cores there are]
    #[arg(long, value_name = "N", help_heading = "Solver")]
    pub threads: Option<NonZero<u16>>,
    /// The SAT solver
    #[arg(long, value_enum, default_value = "cadical", help_heading = "Solver")]
    pub backend: Backend,
    #[arg(long, value_name = "NAMES", default_value_t = Options::new().filters_in_use())]
    #[arg(help = filters_help(), help_heading = "Solver")]
    pub filters: Filters,
    /// Seeds the search for schedules [default: fixed]
    #[arg(long, value_name = "N", help_heading = "Solver")]
    pub seed: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    Cadical,
    Minisat,
}

/// The options of `solve` and `online`.
#[derive(Args)]
pub struct Solving {
    #[command(flatten)]
    goal: Goal,
    /// A second objective, minimised among the optima of the first, such as linear
    #[arg(long, value_name = "OBJECTIVE", help_heading = "Objective")]
    then: Option<Objective>,
    #[command(flatten)]
    pub effort: Effort,
}

impl Goal {
    /// The library's options with this goal. It warns of a choice that has no effect on `instance`.
    pub fn options(&self, instance: &Instance) -> Options {
        warned(self.apply(Options::new()), instance)
    }

    fn apply(&self, options: Options) -> Options {
        self.measuring.apply(self.objective.into_iter().fold(options, Options::objective))
    }
}

impl Measuring {
    pub fn apply(&self, options: Options) -> Options {
        self.measure.into_iter().fold(options, Options::measure)
    }
}

fn warned(options: Options, instance: &Instance) -> Options {
    options.warnings(instance).iter().for_each(|warning| log::warn!("{warning}"));
    options
}

impl Effort {
    pub fn apply(&self, mut options: Options) -> Options {
        if let Some(threads) = self.threads {
            options = options.threads(threads.get().into());
        }
        if let Some(megabytes) = self.memory_limit {
            options = options.memory_limit(megabytes);
        }
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        options.filters(self.filters).time_limit(self.time_limit).backend(match self.backend {
            Backend::Cadical => railsat::Backend::Cadical,
            Backend::Minisat => railsat::Backend::Minisat,
        })
    }
}

impl Solving {
    pub fn options(&self, instance: &Instance) -> Options {
        let options = self.then.into_iter().fold(self.goal.apply(Options::new()), Options::then);
        warned(self.effort.apply(options), instance)
    }
}

fn measure_parser() -> impl TypedValueParser<Value = Measure> {
    PossibleValuesParser::new(["final", "stops", "everywhere"]).try_map(|name| name.parse::<Measure>())
}

/// One of the library's formats, each with its line of help.
pub fn format_parser<F: Format + Send + Sync>() -> impl TypedValueParser<Value = F> {
    let names = F::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.description()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<F>())
}

/// Seconds, fractions too, or a length with units such as `5m`. `inf` is as good as no limit.
pub fn time_limit(text: &str) -> Result<Duration, String> {
    const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;
    let with_units = || railsat::parse_duration(text).ok().map(|seconds| seconds as f64);
    let seconds = text.trim_end_matches('s').parse::<f64>().ok().or_else(with_units).filter(|&seconds| seconds >= 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY)))
        .ok_or("expected seconds, such as 0.5 or 30".into())
}

/// Megabytes, or an amount that ends in M, MB, MiB, G, GB or GiB.
fn megabytes(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(|it: char| it.is_ascii_alphabetic()).unwrap_or(text.len()));
    let scale = match unit.to_lowercase().as_str() {
        "" | "m" | "mb" | "mib" => Some(1.0),
        "g" | "gb" | "gib" => Some(1024.0),
        _ => None,
    };
    let amount = number.trim().parse::<f64>().ok().zip(scale).map(|(number, scale)| (number * scale) as u64);
    amount.filter(|&amount| amount > 0).ok_or("expected megabytes, such as 500, or an amount such as 2G".into())
}

pub fn filters_help() -> String {
    let names: Vec<&str> = Filter::ALL.iter().map(|filter| filter.name()).collect();
    format!("The filters that tighten windows: none, all, or some of these parted by commas: {}", names.join(", "))
}
