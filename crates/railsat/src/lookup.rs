//! From names to the model's indices.

use railsat_model::Instance;

use crate::{Error, Result};

/// The visits of `train` at `place`, which names a resource, else a station, else a visit. Never empty.
pub(crate) fn visits(instance: &Instance, train: usize, place: &str) -> Result<Vec<usize>> {
    Some(instance.find_visits(train, place))
        .filter(|found| !found.is_empty())
        .ok_or_else(|| Error::Invalid(format!("train `{}` does not pass `{place}`", instance.trains[train].name)))
}
