//! railsat's own instance format, described in `docs/formats.md` and `docs/instance.schema.json`.

mod fold;
mod network;
mod read;
mod rules;
mod train;
mod values;
mod write;

pub(crate) use network::track_name;
pub(crate) use read::read;
pub use read::read_train;
pub use write::to_json;

/// The newest version, which is the one written.
const VERSION: i64 = 1;
/// A timetabled clock time this far before an earlier one of its train has forgotten midnight.
const HALF_DAY: railsat_model::Time = 12 * 3600;
