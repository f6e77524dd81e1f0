//! `stops.txt`, and the stations that its platforms belong to.

use std::collections::{BTreeMap, HashMap};

use railsat_model::{Names, Position, folded};

use super::{archive::Archive, geometry::metres_between, table::Table};
use crate::{Error, error::quoted, timetable::Spellings};

/// Stops of one name within this many metres are one station.
const SAME_STATION_METRES: f64 = 400.0;
const MAX_STOPS: usize = 2_000_000;
/// A boarding area lies in a platform, and that in a station.
const MAX_PARENTS: usize = 2;
/// Leaves room for an addition within the longest cell of an infrastructure file.
const MAX_NAME_BYTES: usize = 120;
pub(super) const MAX_STATIONS: usize = 20_000;

struct Entry {
    line: usize,
    name: String,
    position: Option<Position>,
    parent: String,
}

/// The rows of `stops.txt`. A faulty row matters only if a train stops there.
pub(super) struct Stops {
    file: String,
    pub ids: Names,
    entries: Vec<Result<Entry, Error>>,
}

/// The stations where trains stop, in the order of their names.
pub(super) struct Stations {
    pub spellings: Spellings,
    pub positions: Vec<Option<Position>>,
    /// The station of each stop that is used, and of those stops' parents.
    pub of_stop: HashMap<usize, usize>,
}

impl Stops {
    pub fn read(archive: &mut Archive) -> Result<Self, Error> {
        let mut table = Table::needed(archive, "stops.txt", "stop_id")?;
        let [id, name] = table.required(["stop_id", "stop_name"])?;
        let [latitude, longitude, parent] = ["stop_lat", "stop_lon", "parent_station"].map(|it| table.column(it));
        let mut stops = Self { file: table.error("").file, ids: Names::default(), entries: Vec::new() };
        while table.advance()? {
            let degrees = |column, most: f64| {
                let number = |cell: &str| cell.replace(',', ".").parse().ok().filter(|it: &f64| it.abs() <= most);
                table.parse(column, "a number of degrees", number)
            };
            let entry = table.check_width().and_then(|()| {
                let position = degrees(latitude, 90.0)?.zip(degrees(longitude, 180.0)?);
                // Feeds put stops whose place they do not know at 0, 0.
                let position = position
                    .filter(|&it| it != (0.0, 0.0))
                    .map(|(latitude, longitude)| Position { latitude, longitude });
                let name = table.get(name).split_whitespace().collect::<Vec<_>>().join(" ");
                Ok(Entry { line: table.line, name, position, parent: table.get(parent).to_owned() })
            });
            let number = stops.ids.number(table.get(id));
            match (stops.entries.get(number), entry) {
                (None, _) if number == MAX_STOPS => {
                    return Err(table.error(format!("there are more than the limit of {MAX_STOPS} stops")));
                }
                (None, entry) => stops.entries.push(entry),
                (Some(Ok(known)), Ok(entry)) if (&known.name, &known.parent) == (&entry.name, &entry.parent) => {}
                _ => stops.entries[number] = Err(table.error(format!("stop {} is given twice", quoted(table.get(id))))),
            }
        }
        Ok(stops)
    }

    /// The stop and its parents, the outermost last.
    fn lineage(&self, stop: usize) -> Result<Vec<(usize, &Entry)>, Error> {
        let mut lineage = Vec::new();
        let mut at = stop;
        loop {
            let entry = self.entries[at].as_ref().map_err(Error::clone)?;
            lineage.push((at, entry));
            // A feed that is cut out of a larger one may lack the parents. Names then tell what belongs together.
            match self.ids.find(&entry.parent).filter(|&parent| !entry.parent.is_empty() && parent != at) {
                None => return Ok(lineage),
                Some(parent) if lineage.len() <= MAX_PARENTS => at = parent,
                Some(_) => return Err(self.error(entry, "the stop's parents go round in a circle, or too deep")),
            }
        }
    }

    /// Whether `stop` is `place`, or a part of it.
    pub fn lies_in(&self, stop: usize, place: usize) -> bool {
        self.lineage(stop).is_ok_and(|lineage| lineage.iter().any(|&(at, _)| at == place))
    }

    fn error(&self, entry: &Entry, cause: impl Into<String>) -> Error {
        Error::on_line(entry.line, cause).in_file(&self.file)
    }

    /// Gathers the `used` stops into stations.
    pub fn stations(&self, used: impl IntoIterator<Item = usize>) -> Result<Stations, Error> {
        let mut by_name: BTreeMap<String, BTreeMap<&str, Site>> = BTreeMap::new();
        for stop in used {
            let lineage = self.lineage(stop)?;
            let (outermost, entry) = lineage[lineage.len() - 1];
            let id = self.ids.name(outermost);
            let name = lineage.iter().rev().map(|(_, it)| it.name.as_str()).find(|it| !it.is_empty()).unwrap_or(id);
            if name.len() > MAX_NAME_BYTES {
                let cause = format!("{} is longer than the limit of {MAX_NAME_BYTES} bytes", quoted(name));
                return Err(self.error(entry, cause));
            }
            let position = lineage.iter().rev().find_map(|(_, entry)| entry.position);
            let site = Site { name, id, position, stops: Vec::new() };
            let site = by_name.entry(folded(name)).or_default().entry(id).or_insert(site);
            site.stops.extend(lineage.iter().map(|&(stop, _)| stop));
        }
        let mut stations = Stations { spellings: Spellings::default(), positions: Vec::new(), of_stop: HashMap::new() };
        for namesakes in by_name.into_values() {
            let sites = merged(namesakes.into_values());
            sites.iter().for_each(|site| stations.add(site, sites.len() > 1));
            if stations.positions.len() > MAX_STATIONS {
                let cause = format!("trains stop at more than the limit of {MAX_STATIONS} stations");
                return Err(Error::new(cause).in_file(&self.file));
            }
        }
        Ok(stations)
    }
}

/// A stop without a parent, with the stops in it.
struct Site<'a> {
    name: &'a str,
    id: &'a str,
    position: Option<Position>,
    stops: Vec<usize>,
}

/// Joins the sites of one name that lie close together, or that have no position to tell them apart.
fn merged<'a>(namesakes: impl Iterator<Item = Site<'a>>) -> Vec<Site<'a>> {
    let mut sites: Vec<Site> = Vec::new();
    for site in namesakes {
        let apart = |other: &Site| other.position.zip(site.position).map_or(0.0, |(a, b)| metres_between(a, b));
        match sites.iter().position(|other| apart(other) <= SAME_STATION_METRES) {
            Some(near) => sites[near].stops.extend(site.stops),
            None if sites.len() > MAX_STATIONS => break,
            None => sites.push(site),
        }
    }
    sites
}

impl Stations {
    fn add(&mut self, site: &Site, shares_name: bool) {
        let id: String = site.id.chars().take(16).collect();
        let mut name = if shares_name { format!("{} ({id})", site.name) } else { site.name.to_owned() };
        let station = self.positions.len();
        if self.spellings.number(&name) != station {
            name = format!("{name} ({station})");
            while self.spellings.number(&name) != station {
                name.push('\'');
            }
        }
        self.positions.push(site.position);
        self.of_stop.extend(site.stops.iter().map(|&stop| (stop, station)));
    }
}
