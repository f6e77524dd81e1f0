//! Stations, tracks and running times.

use std::collections::{BTreeMap, HashMap};

use railsat_model::{Builder, MAX_TRACKS, Names, Section, Station, Time, track_name};

use super::{tree::Element, values::seconds};
use crate::{Error, Infrastructure, error::quoted};

/// Line tracks are the first resources of the instance, so a track's index is its resource.
#[derive(Default)]
pub(super) struct Network {
    pub stations: Names,
    pub tracks: HashMap<String, usize>,
    /// For each line track, its stations.
    pub ends: Vec<(usize, usize)>,
    /// For each station, the ids and resources of its tracks; none where they do not count.
    pub internal: Vec<Vec<(String, usize)>>,
    listed: BTreeMap<(usize, usize), Vec<usize>>,
}

/// The minimum running time on each track.
pub(super) type RunningTimes = HashMap<usize, Time>;

impl Network {
    /// Adds the stations, sections and resources to `builder`.
    pub fn read(root: &Element, infrastructure: &Infrastructure, builder: &mut Builder) -> Result<Self, Error> {
        let mut network = Self::default();
        let stations = root.all("Network/Stations/Station");
        for station in &stations {
            let id = station.required("StationId")?;
            if network.stations.find(&id).is_some() {
                return Err(station.error(format!("station {} is listed twice", quoted(&id))));
            }
            network.stations.number(&id);
        }
        for track in root.all("Network/Tracks/Track") {
            network.add_track(track, builder)?;
        }
        if network.ends.is_empty() {
            return Err(root.error("the file has no `Network/Tracks/Track`"));
        }
        network.internal.resize(network.stations.iter().len(), Vec::new());
        if *infrastructure == Infrastructure::Full {
            for (index, station) in stations.iter().enumerate() {
                network.add_internal_tracks(index, station, builder)?;
            }
        }
        network.add_stations_and_sections(builder).map_err(|cause| root.error(cause))?;
        Ok(network)
    }

    /// Two stations have a section if one track joins them, or equally many are listed for each direction.
    fn add_stations_and_sections(&self, builder: &mut Builder) -> Result<(), String> {
        for (name, internal) in self.stations.iter().zip(&self.internal) {
            let tracks = internal.iter().map(|&(_, resource)| resource).collect();
            builder.add_station(Station { tracks, ..Station::new(name) })?;
        }
        for (&(a, b), forward) in self.listed.iter().filter(|((a, b), _)| a != b) {
            let tracks = match self.listed.get(&(b, a)) {
                None if forward.len() == 1 => forward.clone(),
                Some(backward) if a < b && backward.len() == forward.len() => [&forward[..], backward].concat(),
                _ => continue,
            };
            builder.add_section(Section { ends: [a, b], tracks, ..Section::default() })?;
        }
        Ok(())
    }

    fn add_track(&mut self, track: &Element, builder: &mut Builder) -> Result<(), Error> {
        let id = track.required("TrackId")?;
        let a = self.stations.number(&track.required("StationA")?);
        let b = self.stations.number(&track.required("StationB")?);
        let index = self.ends.len();
        if self.tracks.insert(id.to_string(), index).is_some() {
            return Err(track.error(format!("track {} is listed twice", quoted(&id))));
        }
        let parallel = self.listed.entry((a, b)).or_default();
        if parallel.len() == MAX_TRACKS {
            return Err(track.error(format!("more than the limit of {MAX_TRACKS} tracks join two stations")));
        }
        parallel.push(index);
        self.ends.push((a, b));
        add_resource(id.into_owned(), builder);
        Ok(())
    }

    fn add_internal_tracks(&mut self, index: usize, station: &Element, builder: &mut Builder) -> Result<(), Error> {
        let tracks = station.all("InternalTracks/InternalTrack");
        if tracks.len() > MAX_TRACKS {
            return Err(station.error(format!("the station has more than the limit of {MAX_TRACKS} tracks")));
        }
        for (position, track) in tracks.iter().enumerate() {
            let id = track.optional("TrackId")?.map_or_else(|| (position + 1).to_string(), String::from);
            let resource = add_resource(track_name(self.stations.name(index), &id), builder);
            self.internal[index].push((id, resource));
        }
        Ok(())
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

/// Adds a resource, whose name is lengthened by its number if it is taken.
pub(super) fn add_resource(mut name: String, builder: &mut Builder) -> usize {
    while builder.resources().find(&name).is_some() {
        name = format!("{name}#{}", builder.instance.resources.len());
    }
    builder.resource(&name)
}
