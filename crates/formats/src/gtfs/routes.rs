//! `routes.txt` and `trips.txt`: which trips are trains.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState},
};

use railsat_model::{Names, Time};

use super::{FeedOptions, archive::Archive, stop_times::Row, table::Table};
use crate::{
    Error,
    error::{quoted, suggestion},
};

const MAX_ROUTES: usize = 1_000_000;
/// Of all modes.
const MAX_TRIPS: usize = 10_000_000;
pub(super) const MAX_RAIL_TRIPS: usize = 500_000;
const MAX_ID_BYTES: usize = 500;

pub(super) struct Route {
    pub id: String,
    /// The short name, or else the long one, or else the id.
    pub name: String,
    /// A metro has tracks of its own, even where it shares stations with the main line.
    pub is_metro: bool,
    chosen: bool,
}

/// A trip by rail.
pub(super) struct Trip {
    pub id: String,
    pub short_name: String,
    pub route: usize,
    pub service: usize,
    pub block: String,
    /// Whether the options ask for it to be rescheduled.
    pub chosen: bool,
    pub rows: Vec<Row>,
    /// From `frequencies.txt`; empty if the trip runs once, at the times of its rows.
    pub starts: Vec<Time>,
    pub fault: Option<Error>,
}

#[derive(Default)]
pub(super) struct Trips {
    pub routes: Vec<Route>,
    pub list: Vec<Trip>,
    pub services: Names,
    pub by_id: HashMap<String, usize>,
    /// Hashes of the ids of all other trips, which may be millions.
    others: HashSet<u64>,
    hasher: RandomState,
}

impl Trips {
    pub fn read(archive: &mut Archive, options: &FeedOptions) -> Result<Self, Error> {
        let mut trips = Self::default();
        let routes = trips.read_routes(archive, options)?;
        trips.read_trips(archive, &routes, options)?;
        Ok(trips)
    }

    /// Gives each route's number, or `None` if it is not read.
    fn read_routes(
        &mut self,
        archive: &mut Archive,
        options: &FeedOptions,
    ) -> Result<HashMap<String, Option<usize>>, Error> {
        let mut table = Table::needed(archive, "routes.txt", "route_id")?;
        let [id, kind] = table.required(["route_id", "route_type"])?;
        let naming = [table.column("route_short_name"), table.column("route_long_name"), id];
        let (mut only, mut without) = (Wish::new(&options.routes), Wish::new(&options.without_routes));
        let mut numbers = HashMap::new();
        while table.advance()? {
            table.check_width()?;
            let (kind, names) = (table.filled(kind, Table::number)?, naming.map(|column| table.get(column)));
            check_lengths(&table, &names)?;
            let (chosen, unwanted) = (only.names(&names), without.names(&names));
            let is_read = !unwanted && (chosen || matches!(kind, 1 | 2 | 100..=199 | 400..=404));
            let number = is_read.then_some(self.routes.len());
            if numbers.insert(table.get(id).to_owned(), number).is_some_and(|known| known.is_some() != is_read) {
                return Err(table.error(format!("route {} is given twice, and differently", quoted(table.get(id)))));
            }
            if numbers.len().max(self.routes.len()) > MAX_ROUTES {
                return Err(table.error(format!("there are more than the limit of {MAX_ROUTES} routes")));
            }
            if is_read {
                let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or_default().to_owned();
                let is_metro = matches!(kind, 1 | 400..=404);
                self.routes.push(Route { id: table.get(id).to_owned(), name, is_metro, chosen });
            }
        }
        let known = || self.routes.iter().flat_map(|route| [route.id.as_str(), route.name.as_str()]);
        [only, without].iter().try_for_each(|wish| wish.all_found("route", known()))?;
        Ok(numbers)
    }

    fn read_trips(
        &mut self,
        archive: &mut Archive,
        routes: &HashMap<String, Option<usize>>,
        options: &FeedOptions,
    ) -> Result<(), Error> {
        let mut table = Table::needed(archive, "trips.txt", "trip_id")?;
        let [id, route, service] = table.required(["trip_id", "route_id", "service_id"])?;
        let [short_name, block] = ["trip_short_name", "block_id"].map(|heading| table.column(heading));
        let (mut only, mut without) = (Wish::new(&options.trips), Wish::new(&options.without_trips));
        let all_chosen = options.routes.is_empty() && options.trips.is_empty();
        while table.advance()? {
            if self.list.len() == MAX_RAIL_TRIPS || table.line > MAX_TRIPS {
                let limits = format!("{MAX_RAIL_TRIPS} trips by rail, or {MAX_TRIPS} in all");
                return Err(table.error(format!("there are more than the limit of {limits}")));
            }
            let [id, short_name, route, service, block] =
                [id, short_name, route, service, block].map(|it| table.get(it));
            let unknown = || table.error(format!("route {} is not in routes.txt", quoted(route)));
            let unwanted = without.names(&[id, short_name]);
            let Some(route) = (if unwanted { None } else { *routes.get(route).ok_or_else(unknown)? }) else {
                self.others.insert(self.hasher.hash_one(id));
                continue;
            };
            check_lengths(&table, &[id, short_name, service, block])?;
            let service = self.services.number(service);
            if let Some(known) = self.by_id.get(id).map(|&known| &mut self.list[known]) {
                if (known.route, known.service) != (route, service) {
                    known.fault = Some(table.error("it is given twice, and differently"));
                }
                continue;
            }
            let chosen = only.names(&[id, short_name]) || self.routes[route].chosen || all_chosen;
            let fault = if id.is_empty() { Some(table.error("`trip_id` is empty")) } else { table.check_width().err() };
            let [id, short_name, block] = [id, short_name, block].map(str::to_owned);
            self.by_id.insert(id.clone(), self.list.len());
            let (rows, starts) = Default::default();
            self.list.push(Trip { id, short_name, route, service, block, chosen, rows, starts, fault });
        }
        [only, without].iter().try_for_each(|wish| wish.all_found("trip", self.list.iter().map(|trip| &*trip.id)))
    }

    /// Whether `trips.txt` has this trip, though it is not read.
    pub fn is_other(&self, id: &str) -> bool {
        self.others.contains(&self.hasher.hash_one(id))
    }
}

fn check_lengths(table: &Table, names: &[&str]) -> Result<(), Error> {
    match names.iter().find(|name| name.len() > MAX_ID_BYTES) {
        Some(name) => Err(table.error(format!("{} is longer than the limit of {MAX_ID_BYTES} bytes", quoted(name)))),
        None => Ok(()),
    }
}

/// Names that the user gave, each of which must turn up.
struct Wish<'a> {
    found: HashMap<&'a str, bool>,
}

impl<'a> Wish<'a> {
    fn new(names: &'a [String]) -> Self {
        Self { found: names.iter().map(|name| (name.trim(), false)).collect() }
    }

    /// Whether the user gave one of these names.
    fn names(&mut self, names: &[&str]) -> bool {
        let mut any = false;
        for name in names.iter().filter(|name| !name.is_empty()) {
            if let Some(found) = self.found.get_mut(*name) {
                (*found, any) = (true, true);
            }
        }
        any
    }

    fn all_found<'k>(&self, what: &str, known: impl Iterator<Item = &'k str>) -> Result<(), Error> {
        match self.found.iter().filter(|(_, found)| !**found).map(|(name, _)| name).min() {
            Some(name) => {
                Err(Error::new(format!("the feed has no {what} {}{}", quoted(name), suggestion(name, known))))
            }
            None => Ok(()),
        }
    }
}
