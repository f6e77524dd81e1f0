//! Finds names as they are typed.

use railsat_model::Instance;

use crate::{
    error::{quoted, suggestion},
    timetable::names::{folded, some_of},
};

/// The name itself, else the only one that differs just in letter case, else either without a word like "train".
pub(super) fn find<'a>(typed: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let plain = typed.split_once(' ').filter(|(word, _)| super::is(word, "train station section track resource"));
    [typed].into_iter().chain(plain.map(|(_, rest)| rest)).find_map(|typed| {
        let key = folded(typed);
        let mut alike = names.clone().enumerate().filter(|(_, name)| folded(name) == key).map(|(at, _)| at);
        names.clone().position(|name| name == typed).or_else(|| alike.next().filter(|_| alike.next().is_none()))
    })
}

pub(super) fn stations(instance: &Instance) -> impl Iterator<Item = &str> + Clone {
    instance.stations.iter().map(|station| station.name.as_str())
}

pub(super) fn resources(instance: &Instance) -> impl Iterator<Item = &str> + Clone {
    instance.resources.iter().map(|resource| resource.name.as_str())
}

/// Says that there is no such thing, and names the nearest or else the first few.
pub(super) fn unknown<'a>(what: &str, typed: &str, names: impl Iterator<Item = &'a str> + Clone) -> String {
    let mut hint = suggestion(typed, names.clone());
    if hint.is_empty() && names.clone().next().is_some() {
        hint = format!("; there are {}", some_of(names.map(quoted)));
    }
    format!("there is no {what} {}{hint}", quoted(typed))
}
