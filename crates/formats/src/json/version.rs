//! The versions of the format: which one an instance needs, and what is recovered from files of version 1.
//!
//! A file has version 2 only if a reader of version 1 could not solve it rightly. Otherwise the newer keys, which then
//! bear on no schedule, are written inside `comment`, where such a reader passes over them.

use railsat_model::{Instance, Measures, Names, Purpose, RuleKind, Visit};

pub(super) const NEWEST: i64 = 2;

/// The member of a `comment` that holds keys of version 2.
pub(super) const ANNEX: &str = "railsat 2";

/// The oldest version whose readers find the same schedules and costs.
pub(super) fn needed_by(instance: &Instance) -> i64 {
    let is_newer = |kind: &RuleKind| match kind {
        RuleKind::Link(_) | RuleKind::Separation(_) | RuleKind::Group(_) | RuleKind::Order(_) => false,
        RuleKind::KeptPlatform(_) | RuleKind::Requirement(_) => true,
    };
    let needs = [
        instance.sections.iter().any(|section| section.following.is_some()),
        instance.rules.iter().any(|rule| rule.price.is_some() || is_newer(&rule.kind)),
        instance.measures != Measures::default(),
        instance.trains.iter().flat_map(|train| &train.visits).any(|it| it.passengers.is_some() || it.branch.is_some()),
        instance.trains.iter().any(|train| train.last_visits().nth(1).is_some()),
    ];
    if needs.contains(&true) { NEWEST } else { 1 }
}

/// For each station, the tracks that a timetable gave it, which version 1 lists only as resources `A track 1`, ….
///
/// A station where some train stands on none of them holds any number of trains, whatever the names suggest.
pub(super) fn timetable_tracks(instance: &Instance, resources: &Names) -> Vec<Vec<usize>> {
    let numbered = |name| (1..).map_while(|number| resources.find(&format!("{name} track {number}"))).collect();
    let mut tracks: Vec<Vec<usize>> = instance.station_names().map(numbered).collect();
    for train in &instance.trains {
        let is_outside = |at: usize, visit: &Visit| visit.uses.is_empty() && (at == 0 || visit.next.is_empty());
        for (_, visit) in train.visits.iter().enumerate().filter(|&(at, visit)| !is_outside(at, visit)) {
            if let Some(station) = visit.station.filter(|&at| !tracks[at].iter().any(|&track| visit.holds(track))) {
                tracks[station].clear();
            }
        }
    }
    tracks
}

/// Gives the stations that `is_undeclared` marks their [`timetable_tracks`], and the headway that stops there have.
pub(super) fn recover_tracks(instance: &mut Instance, is_undeclared: &[bool]) {
    let tracks = timetable_tracks(instance, &instance.resource_names().collect());
    let mut release_times = vec![0; instance.resources.len()];
    for hold in instance.trains.iter().flat_map(|train| &train.visits).flat_map(|visit| &visit.uses) {
        release_times[hold.resource] = hold.release_time.max(release_times[hold.resource]);
    }
    for ((station, tracks), _) in instance.stations.iter_mut().zip(tracks).zip(is_undeclared).filter(|(_, is)| **is) {
        station.headway = tracks.iter().map(|&track| release_times[track]).max().unwrap_or(station.headway);
        station.tracks = tracks;
    }
}

/// What a link stands for if it does not say. Version 1 saves connections and turnarounds as links with these names.
pub(super) fn usual_purpose(version: i64, name: Option<&str>) -> Purpose {
    match name.filter(|_| version == 1) {
        Some(name) if name.starts_with("connection at ") => Purpose::Connection,
        Some(name) if name.starts_with("turnaround from ") => Purpose::Turnaround,
        _ => Purpose::Other,
    }
}
