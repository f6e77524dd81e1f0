//! The trains that come near some others, so that the rest of a network need not be searched for conflicts.

use std::collections::HashSet;

use railsat_model::{Instance, Occupation, Schedule, Sharing, Time};

/// Trains that are further apart than this on a track are taken not to hinder each other.
const NEAR: Time = 3600;

/// For each train of `undisturbed`: whether it is `hindered`, shares a rule with one that is, or comes near one.
///
/// The trains that are not hindered run as planned, so `schedule`, which is one of `instance`, says where they are.
pub fn nearby(undisturbed: &Instance, hindered: &[bool], instance: &Instance, schedule: &Schedule) -> Vec<bool> {
    let has_station_rules = undisturbed.stations.iter().any(|it| it.reception > 0 || it.expedition > 0);
    if has_station_rules || undisturbed.resource_names().ne(instance.resource_names()) {
        return vec![true; hindered.len()];
    }
    let busy = busy_periods(undisturbed, hindered);
    let [start, end] = busy.iter().fold([Time::MAX, Time::MIN], |all, one| [all[0].min(one[0]), all[1].max(one[1])]);
    let is_near = |held: Occupation| {
        let [from, until] = busy[held.hold.resource];
        held.enter <= until && held.leave.is_none_or(|leave| from <= leave)
    };
    let trains = instance.trains.iter().zip(&schedule.trains);
    let at_the_time = trains.filter(|(_, path)| path[0].enter <= end && start <= path[path.len() - 1].enter);
    let near = at_the_time.filter(|(train, path)| Occupation::along(0, train, path).any(is_near));
    let near: HashSet<&str> = near.map(|(train, _)| train.name.as_str()).collect();
    let mut found: Vec<bool> = undisturbed
        .train_names()
        .zip(hindered)
        .map(|(name, &is_hindered)| is_hindered || near.contains(name))
        .collect();
    for trains in undisturbed.rules.iter().map(|rule| rule.kind.trains()) {
        if trains.iter().any(|&train| hindered[train]) {
            trains.into_iter().for_each(|train| found[train] = true);
        }
    }
    found
}

/// By resource: the period in which another train on it could hinder one of `trains` on its planned run.
fn busy_periods(instance: &Instance, trains: &[bool]) -> Vec<[Time; 2]> {
    let (sharing, mut busy) = (Sharing::new(instance), vec![[Time::MAX, Time::MIN]; instance.resources.len()]);
    for (train, _) in instance.trains.iter().zip(trains).filter(|(_, is_one)| **is_one) {
        let starts = train.earliest_starts();
        for (visit, &start) in train.visits.iter().zip(&starts) {
            let end = visit.next.iter().map(|&next| starts[next]).max().unwrap_or(Time::MAX);
            for &rival in visit.uses.iter().flat_map(|hold| sharing.rivals(hold.resource)) {
                let [from, until] = busy[rival];
                busy[rival] = [from.min(start.saturating_sub(NEAR)), until.max(end.saturating_add(NEAR))];
            }
        }
    }
    busy
}
