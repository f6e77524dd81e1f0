//! What follows from a resource being the track of a station or a section: its headway and a run's direction.

use super::{Builder, Itinerary};
use crate::{Direction, Use};

/// The stations that a run comes from and goes to, as far as they are known.
pub type Way = [Option<usize>; 2];

impl Builder {
    /// The names of the `count` tracks of a section between two stations, in the order of [`Section::tracks`].
    ///
    /// A track for both directions is called `A-B`, and one for a single direction `A>B`; several of those are numbered.
    ///
    /// [`Section::tracks`]: crate::Section::tracks
    pub fn section_track_names(&self, ends: [usize; 2], count: usize) -> Vec<String> {
        let [a, b] = ends.map(|station| self.stations.name(station));
        let one_way = |from: &str, to: &str| -> Vec<String> {
            match count / 2 {
                1 => vec![format!("{from}>{to}")],
                several => (1..=several).map(|number| format!("{from}>{to} track {number}")).collect(),
            }
        };
        let shared = Vec::from_iter((count % 2 == 1).then(|| format!("{a}-{b}")));
        [one_way(a, b), shared, one_way(b, a)].concat()
    }

    /// New resources with the [names](Self::section_track_names) of a section's tracks.
    pub fn new_section_tracks(&mut self, ends: [usize; 2], count: usize) -> Vec<usize> {
        self.section_track_names(ends, count).into_iter().map(|name| self.new_resource(name)).collect()
    }

    /// The section that `resource` is a track of.
    pub fn section_of(&self, resource: usize) -> Option<usize> {
        self.section_of.get(&resource).copied()
    }

    /// A hold on `resource`, released after the headway of the section or the station that it is a track of.
    pub fn hold(&self, resource: usize) -> Use {
        let of_station = || self.station_of.get(&resource).map(|&station| self.instance.stations[station].headway);
        let headway = self.section_of(resource).map(|at| self.instance.sections[at].headway).or_else(of_station);
        Use::exclusive(resource, headway.unwrap_or(0))
    }

    /// The direction of a run over `resource`, if that is a section's track and `way` leads through the section.
    pub fn direction(&self, resource: usize, way: Way) -> Option<Direction> {
        let [a, b] = self.instance.sections[self.section_of(resource)?].ends;
        let fits = |ends: [usize; 2]| way.iter().zip(ends).all(|(known, end)| known.is_none_or(|known| known == end));
        match (fits([a, b]), fits([b, a])) {
            (true, false) => Some(Direction::Forward),
            (false, true) => Some(Direction::Backward),
            _ => None,
        }
    }
}

impl Itinerary {
    /// For each stage on the open line, the station of all stages before it and that of all stages after it.
    pub fn ways(&self) -> Vec<Way> {
        let mut neighbours: Vec<[Option<Option<usize>>; 2]> = vec![[None; 2]; self.stages.len()];
        let mut meet = |stage: usize, side: usize, station: Option<usize>| {
            let known = &mut neighbours[stage][side];
            *known = Some(station.filter(|_| known.is_none_or(|other| other == station)));
        };
        for (at, stage) in self.stages.iter().enumerate() {
            for &next in &stage.visit.next {
                meet(next, 0, stage.visit.station);
                meet(at, 1, self.stages[next].visit.station);
            }
        }
        let runs = self.stages.iter().map(|stage| stage.visit.station.is_none() && !stage.stays);
        runs.zip(neighbours).map(|(is_run, known)| known.map(|side| side.flatten().filter(|_| is_run))).collect()
    }
}
