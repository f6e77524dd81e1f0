//! The one look-up from the names that people type to the parts of an instance.

use crate::{Instance, Visit, find_name, folded, quoted, some_of, suggestion};

/// A name that the instance does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} {}{hint}", quoted(name))]
pub struct UnknownName {
    /// What was looked for, such as `train`.
    pub kind: &'static str,
    /// The name as typed.
    pub name: String,
    /// The nearest name, or else the first few, after a semicolon; empty if there are none.
    pub hint: String,
}

impl UnknownName {
    /// Says that `typed` is none of `names`.
    pub fn among<'a>(kind: &'static str, typed: &str, names: impl Iterator<Item = &'a str> + Clone) -> Self {
        let mut hint = suggestion(typed, names.clone());
        if hint.is_empty() && names.clone().next().is_some() {
            hint = format!("; there are {}", some_of(names.map(quoted)));
        }
        Self { kind, name: typed.to_owned(), hint }
    }
}

fn look_up<'a>(
    kind: &'static str,
    typed: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, UnknownName> {
    find_name(typed, names.clone()).ok_or_else(|| UnknownName::among(kind, typed, names))
}

/// Whether `name` was made from that of `stage`, for one of its tracks or routes.
fn is_alternative_of(name: &str, stage: &str) -> bool {
    name.strip_prefix(stage).is_some_and(|rest| rest.starts_with(['@', '/']))
}

impl Instance {
    /// The names of its trains.
    pub fn train_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.trains.iter().map(|train| train.name.as_str())
    }

    /// The names of its stations.
    pub fn station_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.stations.iter().map(|station| station.name.as_str())
    }

    /// The names of its resources.
    pub fn resource_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.resources.iter().map(|resource| resource.name.as_str())
    }

    /// The train that `typed` stands for; see [`find_name`] for the spellings. A feed's [trip](Self::find_trip) stands
    /// for the first train that runs it.
    ///
    /// # Errors
    /// If there is none, or several.
    pub fn find_train(&self, typed: &str) -> Result<usize, UnknownName> {
        let of_trip = || self.find_trip(typed)?.portions.iter().find_map(|portion| self.train_named(&portion.train));
        self.train_named(typed).or_else(of_trip).map_or_else(|| look_up("train", typed, self.train_names()), Ok)
    }

    /// The station that `typed` stands for, or else the only one whose name starts with those words.
    ///
    /// # Errors
    /// If there is none, or several.
    pub fn find_station(&self, typed: &str) -> Result<usize, UnknownName> {
        let found = self.station_typed(typed);
        found.ok_or_else(|| UnknownName::among("station", typed, self.station_names()))
    }

    /// As [`Self::find_station`], without the work of saying why there is none.
    pub fn station_typed(&self, typed: &str) -> Option<usize> {
        find_name(typed, self.station_names()).or_else(|| {
            let count = typed.split_whitespace().count();
            let starts = self
                .station_names()
                .map(|name| name.match_indices(' ').nth(count.wrapping_sub(1)).map(|(end, _)| &name[..end]));
            let starts: Vec<&str> = starts.map(|start| start.unwrap_or("").trim_end_matches(',')).collect();
            let found = find_name(typed, starts.iter().copied()).filter(|&at| !starts[at].is_empty())?;
            let is_alike = |name: &&str| folded(name) == folded(starts[found]);
            // Two whole names that are alike are no less ambiguous than two starts.
            (starts.iter().copied().chain(self.station_names()).filter(is_alike).count() == 1).then_some(found)
        })
    }

    /// The resource that `typed` stands for.
    ///
    /// # Errors
    /// If there is none, or several.
    pub fn find_resource(&self, typed: &str) -> Result<usize, UnknownName> {
        look_up("resource", typed, self.resource_names())
    }

    /// The visits of `train` at `place`, which names a resource, else a station, else a visit. Exact names come first.
    pub fn find_visits(&self, train: usize, place: &str) -> Vec<usize> {
        let visits = &self.trains[train].visits;
        let those = |fits: &dyn Fn(&Visit) -> bool| {
            Some((0..visits.len()).filter(|&at| fits(&visits[at])).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
        };
        let on = |resource: Option<usize>| resource.and_then(|resource| those(&|visit| visit.holds(resource)));
        let at = |station: Option<usize>| station.and_then(|_| those(&|visit| visit.station == station));
        on(self.resource_named(place))
            .or_else(|| at(self.station_named(place)))
            .or_else(|| those(&|visit| visit.name.as_deref() == Some(place)))
            .or_else(|| those(&|visit| visit.name.as_deref().is_some_and(|name| is_alternative_of(name, place))))
            .or_else(|| on(find_name(place, self.resource_names())))
            .or_else(|| at(find_name(place, self.station_names())))
            .unwrap_or_default()
    }

    /// The train with exactly this name.
    pub fn train_named(&self, name: &str) -> Option<usize> {
        self.train_names().position(|other| other == name)
    }

    /// The resource with exactly this name.
    pub fn resource_named(&self, name: &str) -> Option<usize> {
        self.resource_names().position(|other| other == name)
    }

    /// The station with exactly this name.
    pub fn station_named(&self, name: &str) -> Option<usize> {
        self.station_names().position(|other| other == name)
    }
}
