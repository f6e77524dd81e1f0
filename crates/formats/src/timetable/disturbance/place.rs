//! The places that sentences name: a station, a resource, or the line between two stations.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use railsat_model::{Direction, Instance, Train, UnknownName, find_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Station(usize),
    Resource(usize),
    Line(Line),
}

/// The line between two stations, which need not be neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub ends: [usize; 2],
    /// Whether only the way from the first to the second is meant.
    pub one_way: bool,
}

/// What a [`Line`] is made of.
#[derive(Default)]
pub(super) struct Stretch {
    /// Each with the direction from the line's first end to its second.
    pub sections: BTreeMap<usize, Direction>,
    /// What trains hold there besides the tracks of sections.
    pub others: BTreeSet<usize>,
}

/// What joins two stations' names, the likeliest first. Arrows mean one direction.
const JOINTS: [&str; 11] = ["->", "→", ">", " to ", " and ", "–", "—", "-", "/", ",", " "];
const ARROWS: usize = 3;

impl Place {
    /// A name that is both a station's and a resource's is the station's if `station_first`.
    pub fn find(instance: &Instance, typed: &str, station_first: bool) -> Result<Self, UnknownName> {
        let station = |typed: &str| instance.station_typed(typed);
        let line = || {
            let ends = |(a, b, one_way)| Some(Line { ends: [station(a)?, station(b)?], one_way });
            halves(typed).filter_map(ends).find(|line| line.ends[0] != line.ends[1])
        };
        // The middle one of three tracks is called `A-B`, but people mean all three by that.
        let whole_section = |resource: usize| {
            let section = instance.sections.iter().find(|section| section.tracks.contains(&resource))?;
            line().filter(|line| line.ends.iter().all(|end| section.ends.contains(end)))
        };
        let resource = find_name(typed, instance.resource_names());
        let resource = resource.map(|it| whole_section(it).map_or(Self::Resource(it), Self::Line));
        let named = station(typed).map(Self::Station);
        let found = if station_first { named.or(resource) } else { resource.or(named) };
        found.or_else(|| line().map(Self::Line)).ok_or_else(|| {
            let other_half = |(a, b, _)| station(a).map(|_| b).xor(station(b).map(|_| a));
            match halves(typed).find_map(other_half) {
                Some(name) => UnknownName::among("station", name, instance.station_names()),
                None => {
                    let names = instance.station_names().chain(instance.resource_names());
                    UnknownName::among("station, section or resource", typed, names)
                }
            }
        })
    }

    /// A name that finds it again.
    pub fn name(self, instance: &Instance) -> String {
        match self {
            Self::Station(station) => instance.stations[station].name.clone(),
            Self::Resource(resource) => instance.resources[resource].name.clone(),
            Self::Line(Line { ends, one_way }) => {
                ends.map(|end| instance.stations[end].name.as_str()).join(if one_way { ">" } else { "-" })
            }
        }
    }

    /// The way along a line that leads to `station`, one of its ends.
    pub fn towards(self, station: usize) -> Result<Self, String> {
        match self {
            Self::Line(Line { ends: [a, b], one_way }) if station == b || (station == a && !one_way) => {
                Ok(Self::Line(Line { ends: [a + b - station, station], one_way: true }))
            }
            _ => Err("`towards` needs a line between two stations, and one of those two".into()),
        }
    }
}

/// The ways to read `place` as two names, each with whether an arrow joins them.
fn halves(place: &str) -> impl Iterator<Item = (&str, &str, bool)> {
    let lower = place.to_ascii_lowercase();
    let splits = |(rank, joint): (usize, &str)| -> Vec<_> {
        let around = |(at, _)| (place[..at].trim(), place[at + joint.len()..].trim(), rank < ARROWS);
        lower.match_indices(joint).map(around).filter(|(a, b, _)| !a.is_empty() && !b.is_empty()).collect()
    };
    JOINTS.into_iter().enumerate().flat_map(splits).collect::<Vec<_>>().into_iter()
}

impl Line {
    /// The section between its ends; else all that trains take between them; else the fewest sections that join them.
    pub fn stretch(self, instance: &Instance) -> Result<Stretch, String> {
        let [a, b] = self.ends;
        let shortest = fewest_sections(instance, a, b);
        let mut stretch = Stretch::default();
        if shortest.len() != 1 {
            let section_of = instance.sections_by_resource();
            for (from, to) in [(a, b), (b, a)].into_iter().take(if self.one_way { 1 } else { 2 }) {
                for hold in instance.trains.iter().flat_map(|train| holds_between(train, from, to)) {
                    match section_of[hold.resource].zip(hold.direction) {
                        Some((section, way)) => {
                            let forward = (way == Direction::Forward) == (from == a);
                            stretch
                                .sections
                                .insert(section, if forward { Direction::Forward } else { Direction::Backward });
                        }
                        None => _ = stretch.others.insert(hold.resource),
                    }
                }
            }
        }
        if stretch.sections.is_empty() && stretch.others.is_empty() {
            if shortest.is_empty() {
                return Err("no train runs between these stations".into());
            }
            stretch.sections = shortest;
        }
        Ok(stretch)
    }

    pub fn tracks(self, instance: &Instance) -> Result<Vec<usize>, String> {
        let Stretch { sections, others } = self.stretch(instance)?;
        let of_section = |(section, way): (usize, Direction)| {
            let section = &instance.sections[section];
            if self.one_way { section.tracks_for(way) } else { &section.tracks[..] }
        };
        Ok(sections.into_iter().flat_map(of_section).copied().chain(others).collect())
    }
}

fn fewest_sections(instance: &Instance, from: usize, to: usize) -> BTreeMap<usize, Direction> {
    // For each station that is reached, the section by which and the station before.
    let mut reached = BTreeMap::new();
    let mut queue = VecDeque::from([from]);
    while let Some(station) = queue.pop_front().filter(|&station| station != to) {
        for (index, section) in instance.sections.iter().enumerate().filter(|(_, it)| it.ends.contains(&station)) {
            let next = section.ends[0] + section.ends[1] - station;
            if next != from && !reached.contains_key(&next) {
                reached.insert(next, (index, station));
                queue.push_back(next);
            }
        }
    }
    let way_back = std::iter::successors(reached.get(&to), |(_, before)| reached.get(before));
    way_back.map(|&(section, before)| (section, instance.sections[section].direction_from(before))).collect()
}

/// What the train can hold outside stations on its way from station `a` to station `b`.
fn holds_between(train: &Train, a: usize, b: usize) -> Vec<railsat_model::Use> {
    let visits = &train.visits;
    // Whether, of the two stations, the last behind a visit is `a`, and the first ahead of it `b`.
    let (mut from_a, mut to_b) = (vec![false; visits.len()], vec![false; visits.len()]);
    for (at, visit) in visits.iter().enumerate() {
        let onward = visit.station == Some(a) || (from_a[at] && visit.station != Some(b));
        visit.next.iter().for_each(|&next| from_a[next] |= onward);
    }
    for (at, visit) in visits.iter().enumerate().rev() {
        to_b[at] = visit.station == Some(b) || (visit.station != Some(a) && visit.next.iter().any(|&next| to_b[next]));
    }
    let on_the_way = (0..visits.len()).filter(|&at| from_a[at] && to_b[at] && visits[at].station.is_none());
    on_the_way.flat_map(|at| &visits[at].uses).copied().collect()
}
