//! railsat's own instance format, described in `docs/formats.md` and `docs/instance.schema.json`.

mod read;
mod version;
mod write;

use railsat_model::{Direction, Purpose, Time, Visit};
pub(crate) use read::read;
pub use read::read_train;
pub use write::to_json;

/// A timetabled clock time this far before an earlier one of its train has forgotten midnight.
const HALF_DAY: Time = 12 * 3600;

const PURPOSES: [(&str, Purpose); 3] =
    [("connection", Purpose::Connection), ("turnaround", Purpose::Turnaround), ("other", Purpose::Other)];
const DIRECTIONS: [(&str, Option<Direction>); 3] =
    [("forward", Some(Direction::Forward)), ("backward", Some(Direction::Backward)), ("none", None)];

/// Whether a stay that names this station and this resource means `visit`.
fn fits(visit: &Visit, station: Option<usize>, resource: Option<usize>) -> bool {
    station.is_none_or(|station| visit.station == Some(station)) && resource.is_none_or(|held| visit.holds(held))
}
