//! How the time limit is shared between solving and writing the results.
//!
//! Writing takes time in proportion to the instance, as reading did. So reading tells how fast this machine is now, and
//! every effort here is a multiple of its time.

use std::time::{Duration, Instant};

use railsat::{ResultFormat, Solution};

use crate::input::Loaded;

/// What takes longer to read than this for each visit is mostly other work, such as a feed's buses and its tracks.
const LONGEST_PER_VISIT: Duration = Duration::from_micros(12);
/// The effort of finding the holds and costs, which all outputs share.
const EXPLAINING: f64 = 0.25;
/// That of testing the timetable for conflicts of its own. Time is kept for it if it is at most this share of the limit.
const TESTING: f64 = 1.0;
const SHARE_FOR_TESTING: f64 = 0.15;
/// The test may always take this long, so that a small instance never goes without.
const LEAST_PATIENCE: Duration = Duration::from_millis(100);
/// A test that should take no longer is simply made.
const TRIFLE: Duration = Duration::from_millis(10);

/// Something that is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    /// The answer on standard output, or the reasons for delays.
    Words,
    Result(ResultFormat),
}

impl Output {
    fn effort(self) -> f64 {
        match self {
            Self::Result(ResultFormat::Xlsx) => 2.5,
            Self::Result(ResultFormat::Html | ResultFormat::Svg) => 1.9,
            Self::Words | Self::Result(ResultFormat::Json) => 0.4,
            Self::Result(_) => 0.7,
        }
    }

    fn explains(self) -> bool {
        matches!(self, Self::Words | Self::Result(ResultFormat::Json | ResultFormat::Html | ResultFormat::Svg))
    }
}

pub struct Reserve {
    pub end_of_solving: Instant,
    /// `None` if no output needs the test, or the instance is so small that it needs no watching.
    end_of_testing: Option<Instant>,
}

impl Reserve {
    /// For a solve that begins now. It gets at least a third of what is left, since there is nothing to write without it.
    pub fn new(loaded: &Loaded, limit: Duration, outputs: &[Output]) -> Self {
        let spent = loaded.arrived.elapsed();
        let visits: usize = loaded.instance.model().trains.iter().map(|train| train.visits.len()).sum();
        let reading = spent.min(LONGEST_PER_VISIT.mul_f64(visits as f64));
        let explains = outputs.iter().any(|output| output.explains());
        let efforts = outputs.iter().map(|output| output.effort()).chain(explains.then_some(EXPLAINING));
        let (writing, testing) = (reading.mul_f64(efforts.sum()), reading.mul_f64(TESTING));
        let has_time_to_test = explains && testing.as_secs_f64() <= SHARE_FOR_TESTING * limit.as_secs_f64();
        let wanted = writing + if has_time_to_test { testing } else { Duration::ZERO };
        let needs_watching = explains && testing > TRIFLE;
        Self {
            end_of_solving: loaded.arrived + (limit - wanted.min(limit.saturating_sub(spent) * 2 / 3)),
            end_of_testing: needs_watching.then(|| loaded.arrived + limit.saturating_sub(writing)),
        }
    }

    /// Explains a solution as far as the time allows.
    pub fn explain(&self, solution: &Solution) {
        if let Some(end) = self.end_of_testing {
            solution.explain_within(end.saturating_duration_since(Instant::now()) + LEAST_PATIENCE);
        }
    }
}
