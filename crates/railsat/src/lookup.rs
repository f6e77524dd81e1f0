//! From names to the model's indices.

use railsat_model::{Instance, Visit};

use crate::{Error, Result};

fn known(found: Option<usize>, kind: &'static str, name: &str) -> Result<usize> {
    found.ok_or_else(|| Error::Unknown { kind, name: name.to_owned() })
}

pub(crate) fn train(instance: &Instance, name: &str) -> Result<usize> {
    known(instance.train_named(name), "train", name)
}

pub(crate) fn resource(instance: &Instance, name: &str) -> Result<usize> {
    known(instance.resource_named(name), "resource", name)
}

pub(crate) fn station(instance: &Instance, name: &str) -> Result<usize> {
    known(instance.station_named(name), "station", name)
}

pub(crate) fn holds(visit: &Visit, resource: usize) -> bool {
    visit.uses.iter().any(|hold| hold.resource == resource)
}

/// The visits of `train` at `place`, which names a resource, else a station, else a visit. Never empty.
pub(crate) fn visits(instance: &Instance, train: usize, place: &str) -> Result<Vec<usize>> {
    let train = &instance.trains[train];
    let (resource, station) = (instance.resource_named(place), instance.station_named(place));
    let readings: [&dyn Fn(&Visit) -> bool; 3] = [
        &|visit| resource.is_some_and(|resource| holds(visit, resource)),
        &|visit| station.is_some() && visit.station == station,
        &|visit| visit.name.as_deref() == Some(place),
    ];
    readings
        .iter()
        .map(|matches| (0..train.visits.len()).filter(|&at| matches(&train.visits[at])).collect::<Vec<_>>())
        .find(|found| !found.is_empty())
        .ok_or_else(|| Error::Invalid(format!("train `{}` does not pass `{place}`", train.name)))
}
