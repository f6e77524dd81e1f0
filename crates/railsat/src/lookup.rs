//! From names to the model's indices.

use railsat_model::{Instance, Visit};

use crate::{Error, Result};

pub(crate) fn train(instance: &Instance, name: &str) -> Result<usize> {
    Ok(instance.find_train(name)?)
}

pub(crate) fn resource(instance: &Instance, name: &str) -> Result<usize> {
    Ok(instance.find_resource(name)?)
}

pub(crate) fn station(instance: &Instance, name: &str) -> Result<usize> {
    Ok(instance.find_station(name)?)
}

pub(crate) fn holds(visit: &Visit, resource: usize) -> bool {
    visit.uses.iter().any(|hold| hold.resource == resource)
}

/// The visits of `train` at `place`, which names a resource, else a station, else a visit. Never empty.
pub(crate) fn visits(instance: &Instance, train: usize, place: &str) -> Result<Vec<usize>> {
    Some(instance.find_visits(train, place))
        .filter(|found| !found.is_empty())
        .ok_or_else(|| Error::Invalid(format!("train `{}` does not pass `{place}`", instance.trains[train].name)))
}
