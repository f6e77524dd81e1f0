//! How much of the time limit is kept for writing the results.
//!
//! Writing takes time in proportion to the instance, as reading did. So reading tells how fast this machine is now.

use std::time::{Duration, Instant};

use railsat::ResultFormat;

use crate::input::Loaded;

/// What takes longer to read than this for each visit is mostly other work, such as a feed's buses and its tracks.
const LONGEST_PER_VISIT: Duration = Duration::from_micros(4);

/// The time of the summary, or of the reasons for delays, as a multiple of the time of reading.
pub const WORDS: f64 = 1.8;

/// The same for a format.
pub fn effort(format: ResultFormat) -> f64 {
    match format {
        ResultFormat::Html | ResultFormat::Svg => 3.5,
        ResultFormat::Xlsx => 2.5,
        ResultFormat::Json => WORDS,
        _ => 0.7,
    }
}

/// When a solve that begins now must end, so that outputs of this `effort` in all are written within `limit`.
///
/// It gets at least a third of what is left, since there is nothing to write without a schedule.
pub fn deadline(loaded: &Loaded, limit: Duration, effort: f64) -> Instant {
    let spent = loaded.arrived.elapsed();
    let visits: usize = loaded.instance.model().trains.iter().map(|train| train.visits.len()).sum();
    let reading = spent.min(LONGEST_PER_VISIT.mul_f64(visits as f64));
    loaded.arrived + (limit - reading.mul_f64(effort).min(limit.saturating_sub(spent) * 2 / 3))
}
