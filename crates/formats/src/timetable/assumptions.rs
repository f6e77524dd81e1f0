//! What the instance of a sheet takes for granted about the line.

use std::collections::BTreeSet;

use railsat_model::some_of;

use super::{
    build::Railway,
    course::Course,
    layout::{Pair, pair},
};

const SINGLE: &str = "single track, for one train at a time with no headway.";

/// A sentence, unless there are no `names` to put in it.
fn sentence(before: &str, names: String, after: &str) -> Option<String> {
    (!names.is_empty()).then(|| format!("{before}{names}{after}"))
}

/// What a late train can make up between stations.
pub(crate) fn recovery_note(share: f64) -> String {
    if share == 0.0 {
        return "No train runs faster than planned.".into();
    }
    format!("A late train can make up {} % of its running time.", (share * 1000.0).round() / 10.0)
}

impl Railway<'_> {
    fn name(&self, station: usize) -> &str {
        &self.names[station]
    }

    /// The sections that the courses use and the layout lacks, each with its ends in line order.
    fn unlisted(&self, courses: &[Course], stations: &[usize]) -> BTreeSet<Pair> {
        let mut rank = vec![0; self.names.len()];
        stations.iter().enumerate().for_each(|(place, &station)| rank[station] = place);
        let runs = courses.iter().flat_map(|it| it.points.windows(2)).map(|ends| (ends[0].station, ends[1].station));
        let unlisted = runs.filter(|&(a, b)| !self.layout.sections.contains_key(&pair(a, b)));
        unlisted.map(|(a, b)| if rank[a] < rank[b] { (a, b) } else { (b, a) }).collect()
    }

    /// What stands in for the tracks that the layout does not give.
    pub(super) fn default_tracks(&self, courses: &[Course]) -> Vec<String> {
        let stations = self.used_by(courses);
        let sections = if self.layout.sections.is_empty() {
            Some(format!("Every section is {SINGLE}"))
        } else {
            let unlisted = self.unlisted(courses, &stations).into_iter();
            let names = some_of(unlisted.map(|(a, b)| format!("{}-{}", self.name(a), self.name(b))));
            sentence("The infrastructure leaves out ", names, &format!(": {SINGLE}"))
        };
        let unlimited = stations.iter().filter(|&&station| self.layout.yard(station).tracks.is_none());
        let unlimited: Vec<&str> = unlimited.map(|&station| self.name(station)).collect();
        let yards = if unlimited.len() == stations.len() {
            Some("Trains can meet and overtake at every station, in any number.".into())
        } else {
            sentence("There is room for any number of trains at ", some_of(unlimited), ".")
        };
        sections.into_iter().chain(yards).collect()
    }

    /// How the stations were found to lie, where the layout does not say it.
    pub(super) fn shape_of_line(&self, courses: &[Course]) -> Vec<String> {
        let stations = self.used_by(courses);
        let guessed = !self.unlisted(courses, &stations).is_empty();
        let expresses = courses.iter().filter(|course| course.points.iter().any(|point| !point.listed));
        let expresses: BTreeSet<&str> = expresses.map(|course| course.name.as_str()).collect();
        let order = stations.iter().filter(|_| guessed && !expresses.is_empty()).map(|&station| self.name(station));
        // A misspelt terminus looks like a branch, so the neighbours are named.
        let beside = |station: usize| some_of(self.neighbours[station].iter().map(|&other| self.name(other)));
        let junctions = stations.iter().filter(|&&station| guessed && self.neighbours[station].len() > 2);
        let junctions = junctions.map(|&station| format!("{} (to {})", self.name(station), beside(station)));
        let sentences = [
            sentence("The stations lie in the order ", some_of(order), "."),
            sentence("The line branches at ", some_of(junctions), "."),
            sentence("Passing times are estimated at the stations left out by ", some_of(&expresses), "."),
            self.unused(courses, 0),
        ];
        sentences.into_iter().flatten().collect()
    }

    /// Names the stations from number `first` on that no course uses, since they may be misspelt.
    pub(crate) fn unused(&self, courses: &[Course], first: usize) -> Option<String> {
        let used: BTreeSet<usize> = self.used_by(courses).into_iter().collect();
        let unused = (first..self.names.len()).filter(|station| !used.contains(station));
        sentence("No train uses ", some_of(unused.map(|at| self.name(at))), ", which the infrastructure lists.")
    }
}
