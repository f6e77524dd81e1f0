//! A few trains as an instance of their own, made in a time that depends on those trains alone.

use crate::{Instance, Section, Station, Train};

/// An index of an instance, from which many small parts are cut.
pub struct Parts<'a> {
    whole: &'a Instance,
    /// For each train, the rules that name it.
    rules_of: Vec<Vec<usize>>,
    section_of: Vec<Option<usize>>,
    /// For each resource, those that are listed second in a conflict with it.
    conflicts_of: Vec<Vec<usize>>,
}

/// The indices that a part keeps, in increasing order. The new index of each is its place here.
struct Kept(Vec<usize>);

impl Kept {
    fn of(indices: impl IntoIterator<Item = usize>) -> Self {
        let mut indices: Vec<usize> = indices.into_iter().collect();
        indices.sort_unstable();
        indices.dedup();
        Self(indices)
    }

    fn new_index(&self, old: usize) -> Option<usize> {
        self.0.binary_search(&old).ok()
    }

    fn renumbered(&self, old: &[usize]) -> Vec<usize> {
        old.iter().filter_map(|&index| self.new_index(index)).collect()
    }
}

impl<'a> Parts<'a> {
    /// Indexes a valid instance.
    pub fn new(whole: &'a Instance) -> Self {
        let mut rules_of = vec![Vec::new(); whole.trains.len()];
        for (index, rule) in whole.rules.iter().enumerate() {
            rule.kind.trains().into_iter().for_each(|train| rules_of[train].push(index));
        }
        let mut conflicts_of = vec![Vec::new(); whole.resources.len()];
        whole.conflicts.iter().for_each(|&(first, second)| conflicts_of[first].push(second));
        Self { whole, rules_of, section_of: whole.sections_by_resource(), conflicts_of }
    }

    /// These trains, given in increasing order, with the rules among them and only the railway that they use.
    ///
    /// Its schedules are those of [`Instance::with_trains`], at the same costs apart from the settled one. It is for
    /// solvers, not for people: a section keeps only the tracks in use, which no longer tell their directions.
    pub fn of(&self, trains: &[usize]) -> Instance {
        let whole = self.whole;
        let visits = || trains.iter().flat_map(|&train| &whole.trains[train].visits);
        let resources = Kept::of(visits().flat_map(|visit| &visit.uses).map(|hold| hold.resource));
        let sections = Kept::of(resources.0.iter().filter_map(|&resource| self.section_of[resource]));
        let ends = sections.0.iter().flat_map(|&section| whole.sections[section].ends);
        let stations = Kept::of(visits().filter_map(|visit| visit.station).chain(ends));
        let rules = Kept::of(trains.iter().flat_map(|&train| self.rules_of[train].iter().copied()));
        let station = |old: &Station| Station { tracks: resources.renumbered(&old.tracks), ..old.clone() };
        let section = |old: &Section| Section {
            ends: old.ends.map(|end| stations.new_index(end).unwrap_or_default()),
            tracks: resources.renumbered(&old.tracks),
            ..*old
        };
        let conflicts = resources.0.iter().enumerate().flat_map(|(first, &old)| {
            resources.renumbered(&self.conflicts_of[old]).into_iter().map(move |second| (first, second))
        });
        let mut part = Instance {
            stations: stations.0.iter().map(|&old| station(&whole.stations[old])).collect(),
            sections: sections.0.iter().map(|&old| section(&whole.sections[old])).collect(),
            resources: resources.0.iter().map(|&old| whole.resources[old].clone()).collect(),
            conflicts: conflicts.collect(),
            trains: trains.iter().map(|&old| renumbered(&whole.trains[old], &stations, &resources)).collect(),
            rules: rules.0.iter().map(|&old| whole.rules[old].clone()).collect(),
            ..Instance::default()
        };
        part.renumber_rules(|train| trains.binary_search(&train).ok(), |resource| resources.new_index(resource));
        part
    }
}

fn renumbered(train: &Train, stations: &Kept, resources: &Kept) -> Train {
    let mut train = train.clone();
    for visit in &mut train.visits {
        visit.station = visit.station.and_then(|old| stations.new_index(old));
        visit.uses.iter_mut().for_each(|hold| hold.resource = resources.new_index(hold.resource).unwrap_or_default());
    }
    train
}
