//! The train or the published trip that a sentence is about.

use railsat_model::{Instance, Portion, Trip, UnknownName};

#[derive(Clone, Debug)]
pub(super) struct Subject {
    /// A name that finds it again.
    pub name: String,
    /// The trains that run it, each with the visit at which it starts to. There are several only for a coupled trip.
    pub runs: Vec<(usize, usize)>,
}

impl Subject {
    /// One name, or a list like `A, B and C`.
    pub fn find_all(instance: &Instance, typed: &str) -> Result<Vec<Self>, UnknownName> {
        Self::find(instance, typed).map(|it| vec![it]).or_else(|unknown| {
            let names: Vec<&str> = typed.split(" and ").flat_map(|part| part.split(',')).map(str::trim).collect();
            let names: Vec<&str> = names.into_iter().filter(|name| !name.is_empty()).collect();
            if names.len() < 2 { Err(unknown) } else { names.into_iter().map(|it| Self::find(instance, it)).collect() }
        })
    }

    fn find(instance: &Instance, typed: &str) -> Result<Self, UnknownName> {
        let train = instance.find_train(typed)?;
        let of_trip = |trip: &Trip| {
            let runs: Vec<_> = trip.portions.iter().filter_map(|portion| run(instance, trip, portion)).collect();
            runs.iter().any(|run| run.0 == train).then(|| Self { name: typed.to_owned(), runs })
        };
        let whole_train = || Self { name: instance.trains[train].name.clone(), runs: vec![(train, 0)] };
        Ok(instance.find_trip(typed).and_then(of_trip).unwrap_or_else(whole_train))
    }
}

/// A through train runs several trips, so a trip may start part-way along it.
fn run(instance: &Instance, trip: &Trip, portion: &Portion) -> Option<(usize, usize)> {
    let train = instance.train_named(&portion.train)?;
    let visits = &instance.trains[train].visits;
    let departure = trip.stop_times.get(portion.first).and_then(|row| row.times).map(|(_, departure)| departure);
    let leaves = visits.iter().position(|visit| visit.station.is_none() && visit.aimed >= departure);
    let start = leaves.and_then(|leaves| visits.iter().position(|visit| visit.next.contains(&leaves)));
    Some((train, start.unwrap_or(0)))
}
