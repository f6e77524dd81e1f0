//! What may be missing from an infrastructure on which the timetable does not fit.

use std::{cmp::Reverse, collections::BTreeMap};

use railsat_model::{Instance, Schedule};

use super::{clashes::Clash, conflicts::ConflictKind, unchanged::Unchanged, usage::At};
use crate::words::{count, first_few, section_name};

const MOST_PLACES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Lack {
    FollowingTime,
    ShorterFollowingTime,
    SectionTrack,
    StationTrack,
    /// On a resource that is no track of a section or a station.
    Resource,
    LooserRule,
}

/// A sentence for each kind of conflict, with the places that have most of it. The commonest kind comes first.
pub fn advice(instance: &Instance, timetable: &Unchanged) -> Vec<String> {
    let sections = instance.sections_by_resource();
    let mut lacks: BTreeMap<Lack, BTreeMap<String, usize>> = BTreeMap::new();
    for clash in &timetable.clashes {
        let (lack, place) = lack(instance, &timetable.plan, &sections, clash);
        *lacks.entry(lack).or_default().entry(place).or_default() += 1;
    }
    let mut lacks: Vec<_> = lacks.into_iter().map(|(lack, at)| (at.values().sum::<usize>(), lack, at)).collect();
    lacks.sort_by_key(|&(number, ..)| Reverse(number));
    let sentence = |(number, lack, places): (usize, Lack, BTreeMap<String, usize>)| {
        let mut places = Vec::from_iter(places);
        places.sort_by_key(|&(_, number)| Reverse(number));
        let places = first_few(places.into_iter().map(|(place, _)| place).collect(), MOST_PLACES);
        let (what, preposition) = match lack {
            Lack::FollowingTime => ("a `following` time, so that trains of one direction can share a track", "on"),
            Lack::ShorterFollowingTime => ("a shorter `following` time, or more `tracks`", "on"),
            Lack::SectionTrack => ("more `tracks`, a passing loop or a shorter `headway`", "on"),
            Lack::StationTrack => ("more `tracks` or a shorter `headway`", "at"),
            Lack::Resource => ("another track, or a shorter release time", "for"),
            Lack::LooserRule => ("a shorter time", "for"),
        };
        format!("{what}, {preposition} {places} ({})", count(number, "conflict"))
    };
    lacks.into_iter().map(sentence).collect()
}

fn lack(instance: &Instance, plan: &Schedule, sections: &[Option<usize>], clash: &Clash) -> (Lack, String) {
    let Some(&resource) = clash.resources.first().filter(|_| clash.kind != ConflictKind::Order) else {
        return (
            Lack::LooserRule,
            clash.describe(instance, plan).rule.unwrap_or_else(|| "a rule between trains".into()),
        );
    };
    let visit = |at: &At| at.visit(instance, plan);
    // Trains that would swap places lack a track to pass each other in the station.
    if let Some(station) = clash.steps.iter().find_map(|at| visit(at).station) {
        return (Lack::StationTrack, instance.stations[station].name.clone());
    }
    let Some(section) = sections[resource] else { return (Lack::Resource, instance.resources[resource].name.clone()) };
    let direction = |at: &At| visit(at).uses.iter().find(|hold| hold.resource == resource)?.direction;
    let is_same_way =
        direction(&clash.steps[0]).is_some_and(|way| clash.steps.iter().all(|at| direction(at) == Some(way)));
    let lack = match clash.kind {
        ConflictKind::Following => Lack::ShorterFollowingTime,
        _ if is_same_way => Lack::FollowingTime,
        _ => Lack::SectionTrack,
    };
    (lack, section_name(instance, section))
}
