//! Writes stations, sections, resources and closures.

use railsat_model::{Instance, MAX_TRACKS, Section, Station, track_name};

use super::{Writer, measures::setting, nonzero, time};
use crate::{
    json::version::timetable_tracks,
    json_writing::{Fields, list, string},
};

/// Resources are written several to a line, up to about this length.
const LINE_LENGTH: usize = 110;

/// The labels of a station's tracks, if it has tracks and each is named `STATION/LABEL`.
pub(super) fn labels<'a>(instance: &'a Instance, station: &Station) -> Option<Vec<&'a str>> {
    let prefix = track_name(&station.name, "");
    let labels = station.tracks.iter().map(|&track| instance.resources[track].name.strip_prefix(&prefix));
    labels.collect::<Option<Vec<_>>>().filter(|labels| (1..=MAX_TRACKS).contains(&labels.len()))
}

impl Writer<'_> {
    pub(super) fn stations(&self) -> Vec<String> {
        let recovered = timetable_tracks(self.instance, self.network.resources());
        let line = |(at, station): (usize, &Station)| {
            let declared = self.labels[at].as_ref().map(|labels| {
                let are_numbered = labels.iter().zip(1_usize..).all(|(label, number)| *label == number.to_string());
                if are_numbered { labels.len().to_string() } else { list(labels.iter().map(|label| string(label))) }
            });
            let is_listed = declared.is_none() && !(station.tracks.is_empty() && recovered[at].is_empty());
            let fields = Fields::default()
                .with("id", string(&station.name))
                .maybe("km", station.km)
                .maybe("tracks", declared)
                .maybe("reception", nonzero(station.reception))
                .maybe("expedition", nonzero(station.expedition));
            let newer = Fields::default()
                .maybe("track_resources", is_listed.then(|| self.names(&station.tracks)))
                .maybe("headway", nonzero(station.headway))
                .maybe("turn", setting(station.turn))
                .maybe("crossover", setting(station.crossover))
                .maybe("latitude", station.position.map(|position| position.latitude))
                .maybe("longitude", station.position.map(|position| position.longitude));
            self.with_newer(fields, newer).end()
        };
        self.instance.stations.iter().enumerate().map(line).collect()
    }

    pub(super) fn sections(&self) -> Vec<String> {
        let line = |Section { ends, tracks, following, headway }: &Section| {
            let names = tracks.iter().map(|&track| &self.instance.resources[track].name);
            let are_usual =
                tracks.len() <= MAX_TRACKS && names.eq(&self.network.section_track_names(*ends, tracks.len()));
            Fields::default()
                .with("between", list(ends.map(|station| self.station(station))))
                .with("tracks", if are_usual { tracks.len().to_string() } else { self.names(tracks) })
                .maybe("following", *following)
                .maybe("headway", nonzero(*headway))
                .end()
        };
        self.instance.sections.iter().map(line).collect()
    }

    /// Without the tracks, if the reader would append just those.
    pub(super) fn resources(&self) -> Vec<String> {
        let stations = self.instance.stations.iter().zip(&self.labels);
        let stations =
            stations.filter(|(_, labels)| labels.is_some() || self.version > 1).flat_map(|(it, _)| &it.tracks);
        let sections = self.instance.sections.iter().filter(|_| self.version > 1).flat_map(|section| &section.tracks);
        let (count, implied): (usize, Vec<usize>) =
            (self.instance.resources.len(), stations.chain(sections).copied().collect());
        let listed = count.saturating_sub(implied.len());
        let mut lines: Vec<String> = Vec::new();
        for resource in 0..if implied.into_iter().eq(listed..count) { listed } else { count } {
            let name = self.resource(resource);
            match lines.last_mut().filter(|line| line.len() + name.len() < LINE_LENGTH) {
                Some(line) => line.extend([", ", &name]),
                None => lines.push(name),
            }
        }
        lines
    }

    pub(super) fn closures(&self) -> Vec<String> {
        let clock = self.instance.clock;
        let mut lines = Vec::new();
        for resource in &self.instance.resources {
            for period in &resource.closures {
                let fields = Fields::default().with("resource", string(&resource.name));
                lines
                    .push(fields.with("from", time(period.from, clock)).with("until", time(period.until, clock)).end());
            }
        }
        lines
    }

    fn names(&self, resources: &[usize]) -> String {
        list(resources.iter().map(|&resource| self.resource(resource)))
    }
}
