//! Spells out a station's reception and expedition times as separations.
//!
//! Two trains oppose each other at a station if one can come from the station that the other can go to.

use super::{Event, Rule, RuleId, RuleKind, Separation, Stay};
use crate::{Instance, Time, Train};

/// A train's call at a station, with the stations on either side.
struct Call {
    stay: Stay,
    from: Vec<usize>,
    to: Vec<usize>,
}

pub(super) fn rules_at(instance: &Instance, index: usize) -> Vec<(RuleId, Rule)> {
    let (station, mut rules) = (&instance.stations[index], Vec::new());
    if station.reception == 0 && station.expedition == 0 {
        return rules;
    }
    let calls: Vec<Call> = instance.trains.iter().enumerate().flat_map(|(at, train)| calls(at, train, index)).collect();
    let mut add = |id: RuleId, word: &str, [a, b]: [Event; 2], time: Time| {
        let kind = RuleKind::Separation(Separation { a, b, after_a: time, after_b: time });
        rules.push((id, Rule::new(Some(format!("{word} time at {}", station.name)), kind)));
    };
    for (i, a) in calls.iter().enumerate() {
        for (j, b) in calls.iter().enumerate() {
            let opposing = a.from.iter().any(|s| b.to.contains(s)) || b.from.iter().any(|s| a.to.contains(s));
            if a.stay.train == b.stay.train || !opposing || a.from.is_empty() {
                continue;
            }
            if station.reception > 0 && i < j && !b.from.is_empty() {
                add(RuleId::Reception(index), "reception", [a.stay.enter(), b.stay.enter()], station.reception);
            }
            if station.expedition > 0 && !b.to.is_empty() {
                add(RuleId::Expedition(index), "expedition", [a.stay.enter(), b.stay.leave()], station.expedition);
            }
        }
    }
    rules
}

/// The calls of a train at `station`. Visits with the same successors are alternatives of one call.
fn calls(index: usize, train: &Train, station: usize) -> Vec<Call> {
    let visits = &train.visits;
    // The nearest other stations behind and ahead of each visit.
    let mut behind: Vec<Vec<usize>> = vec![Vec::new(); visits.len()];
    let mut ahead = behind.clone();
    let seen_from = |at: usize, beyond: &[usize]| visits[at].station.map_or(beyond.to_vec(), |s| vec![s]);
    let join = |into: &mut Vec<usize>, more: Vec<usize>| {
        into.extend(more.into_iter().filter(|&s| s != station));
        into.sort_unstable();
        into.dedup();
    };
    for (at, visit) in visits.iter().enumerate() {
        for &next in &visit.next {
            let more = seen_from(at, &behind[at]);
            join(&mut behind[next], more);
        }
    }
    for (at, visit) in visits.iter().enumerate().rev() {
        for &next in &visit.next {
            let more = seen_from(next, &ahead[next]);
            join(&mut ahead[at], more);
        }
    }
    let mut found: Vec<Call> = Vec::new();
    for (at, visit) in visits.iter().enumerate().filter(|(_, visit)| visit.station == Some(station)) {
        let same_call = |call: &&mut Call| visits[call.stay.visits[0]].next == visit.next && call.from == behind[at];
        match found.iter_mut().find(same_call) {
            Some(call) => call.stay.visits.push(at),
            None => found.push(Call {
                stay: Stay { train: index, visits: vec![at] },
                from: behind[at].clone(),
                to: ahead[at].clone(),
            }),
        }
    }
    found
}
