//! Finds names as they are typed.

pub(super) use railsat_model::find_name as find;
use railsat_model::{Instance, UnknownName};

pub(super) fn stations(instance: &Instance) -> impl Iterator<Item = &str> + Clone {
    instance.station_names()
}

pub(super) fn resources(instance: &Instance) -> impl Iterator<Item = &str> + Clone {
    instance.resource_names()
}

/// Says that there is no such thing, and names the nearest or else the first few.
pub(super) fn unknown<'a>(what: &'static str, typed: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    UnknownName::among(what, typed, names).to_string()
}
