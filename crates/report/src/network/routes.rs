//! The routes of a feed, each as the train that runs most of it.

use std::collections::{BTreeMap, HashMap};

use railsat_model::Instance;
use serde::Serialize;

use crate::line::runs;

#[derive(Serialize)]
pub struct Route {
    pub name: String,
    /// What the feed's files call it.
    #[serde(skip)]
    pub id: String,
    pub train: usize,
}

/// In the order of their ids.
pub fn routes(instance: &Instance) -> Vec<Route> {
    let numbers: HashMap<&str, usize> = instance.train_names().zip(0..).collect();
    let mut longest: BTreeMap<&str, (usize, Route)> = BTreeMap::new();
    for trip in instance.feed.iter().flat_map(|feed| &feed.trips) {
        for &train in trip.portions.iter().filter_map(|portion| numbers.get(portion.train.as_str())) {
            let stations = stations_of(instance, train).len();
            if longest.get(trip.route.as_str()).is_none_or(|&(most, _)| most < stations) {
                let name = if trip.route_name.is_empty() { &trip.route } else { &trip.route_name }.clone();
                longest.insert(&trip.route, (stations, Route { name, id: trip.route.clone(), train }));
            }
        }
    }
    longest.into_values().filter(|&(stations, _)| stations > 1).map(|(_, route)| route).collect()
}

/// The longest part of a train's planned run in which it passes no station twice, [`upright`].
pub fn stations_of(instance: &Instance, train: usize) -> Vec<usize> {
    let train = &instance.trains[train];
    let mut stations: Vec<usize> =
        train.planned_path().into_iter().filter_map(|visit| train.visits[visit].station).collect();
    stations.dedup();
    upright(instance, runs(stations.into_iter(), |&it| it).into_iter().rev().max_by_key(Vec::len).unwrap_or_default())
}

/// Puts first the end with the lower kilometre, else the northern one as on a map, else the one that is listed first.
pub fn upright(instance: &Instance, mut stations: Vec<usize>) -> Vec<usize> {
    let (Some(&first), Some(&last)) = (stations.first(), stations.last()) else { return stations };
    let (top, bottom) = (&instance.stations[first], &instance.stations[last]);
    let by_km = top.km.zip(bottom.km).map(|(top, bottom)| top > bottom);
    let by_map = top.position.zip(bottom.position).map(|(top, bottom)| top.latitude < bottom.latitude);
    if by_km.or(by_map).unwrap_or(first > last) {
        stations.reverse();
    }
    stations
}
