//! Stations, tracks and running times.

use std::collections::{HashMap, HashSet};

use railsat_model::{Instance, Resource, Station, Time};

use super::{tree::Element, values::seconds};
use crate::{Error, Infrastructure, error::quoted, itinerary::MAX_STATION_TRACKS};

/// Line tracks are the first resources of the instance, so a track's index is its resource.
#[derive(Default)]
pub(super) struct Network {
    pub stations: HashMap<String, usize>,
    pub tracks: HashMap<String, usize>,
    /// For each line track, its stations.
    pub ends: Vec<(usize, usize)>,
    /// For each station, the ids and resources of its tracks; none where they do not count.
    pub internal: Vec<Vec<(String, usize)>>,
    listed: HashMap<(usize, usize), Vec<usize>>,
    names: HashSet<String>,
}

/// The minimum running time on each track.
pub(super) type RunningTimes = HashMap<usize, Time>;

impl Network {
    /// Adds the stations and resources to `instance`.
    pub fn read(root: &Element, infrastructure: &Infrastructure, instance: &mut Instance) -> Result<Self, Error> {
        let mut network = Self::default();
        let stations = root.all("Network/Stations/Station");
        for station in &stations {
            let id = station.required("StationId")?;
            if network.stations.contains_key(&*id) {
                return Err(station.error(format!("station {} is listed twice", quoted(&id))));
            }
            network.station(&id, instance);
        }
        for track in root.all("Network/Tracks/Track") {
            network.add_track(track, instance)?;
        }
        if network.ends.is_empty() {
            return Err(root.error("the file has no `Network/Tracks/Track`"));
        }
        network.internal.resize(instance.stations.len(), Vec::new());
        if *infrastructure == Infrastructure::Full {
            for (index, station) in stations.iter().enumerate() {
                network.add_internal_tracks(index, station, instance)?;
            }
        }
        Ok(network)
    }

    fn station(&mut self, id: &str, instance: &mut Instance) -> usize {
        *self.stations.entry(id.to_owned()).or_insert_with(|| {
            instance.stations.push(Station { name: id.to_owned(), ..Station::default() });
            instance.stations.len() - 1
        })
    }

    fn add_track(&mut self, track: &Element, instance: &mut Instance) -> Result<(), Error> {
        let id = track.required("TrackId")?;
        let a = self.station(&track.required("StationA")?, instance);
        let b = self.station(&track.required("StationB")?, instance);
        let index = self.ends.len();
        if self.tracks.insert(id.to_string(), index).is_some() {
            return Err(track.error(format!("track {} is listed twice", quoted(&id))));
        }
        let parallel = self.listed.entry((a, b)).or_default();
        if parallel.len() == MAX_STATION_TRACKS {
            return Err(track.error(format!("more than the limit of {MAX_STATION_TRACKS} tracks join two stations")));
        }
        parallel.push(index);
        self.ends.push((a, b));
        self.add_resource(id.into_owned(), instance);
        Ok(())
    }

    fn add_internal_tracks(&mut self, index: usize, station: &Element, instance: &mut Instance) -> Result<(), Error> {
        let tracks = station.all("InternalTracks/InternalTrack");
        if tracks.len() > MAX_STATION_TRACKS {
            return Err(station.error(format!("the station has more than the limit of {MAX_STATION_TRACKS} tracks")));
        }
        for (position, track) in tracks.iter().enumerate() {
            let id = track.optional("TrackId")?.map_or_else(|| (position + 1).to_string(), String::from);
            let resource = self.add_resource(format!("{}/{id}", instance.stations[index].name), instance);
            self.internal[index].push((id, resource));
        }
        Ok(())
    }

    /// Adds a resource, whose name is lengthened if it is taken.
    pub fn add_resource(&mut self, mut name: String, instance: &mut Instance) -> usize {
        let index = instance.resources.len();
        while !self.names.insert(name.clone()) {
            name = format!("{name}#{index}");
        }
        instance.resources.push(Resource::new(name));
        index
    }

    /// The tracks listed for this direction; if there are none, those listed for the opposite one.
    pub fn tracks_between(&self, from: usize, to: usize) -> &[usize] {
        self.listed.get(&(from, to)).or_else(|| self.listed.get(&(to, from))).map_or(&[], Vec::as_slice)
    }

    pub fn running_times(&self, speed_class: &Element) -> Result<RunningTimes, Error> {
        const KEY: &str = "MinimumRunningTimeInSeconds";
        let mut times = RunningTimes::new();
        for entry in speed_class.all("Tracks/Track") {
            let Some(&track) = self.tracks.get(&*entry.required("TrackId")?) else { continue };
            match seconds(entry, KEY)? {
                Some(..0) => return Err(entry.error(format!("`{KEY}` is negative"))),
                Some(time) if times.insert(track, time).is_some_and(|other| other != time) => {
                    return Err(entry.error("its speed class gives two running times for this track"));
                }
                _ => {}
            }
        }
        Ok(times)
    }
}
