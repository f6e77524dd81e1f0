//! The checker's own reading of reception and expedition times.

use std::collections::BTreeSet;

use super::Checker;
use crate::{Separation, Stay, Train};

/// A step at a station, with the other stations that the train can come from and go to.
struct Call {
    stay: Stay,
    from: BTreeSet<usize>,
    to: BTreeSet<usize>,
}

impl Checker<'_> {
    pub(super) fn stations(&mut self) {
        for (index, station) in self.instance.stations.iter().enumerate() {
            if station.reception == 0 && station.expedition == 0 {
                continue;
            }
            let [reception, expedition] =
                ["reception", "expedition"].map(|it| format!("{it} time at {}", station.name));
            let calls = self.calls_at(index);
            for arriving in calls.iter().filter(|call| !call.from.is_empty()) {
                let opposes = |other: &&Call| {
                    other.stay.train != arriving.stay.train
                        && !(arriving.from.is_disjoint(&other.to) && other.from.is_disjoint(&arriving.to))
                };
                for other in calls.iter().filter(opposes) {
                    let apart = |b, time| Separation { a: arriving.stay.enter(), b, after_a: time, after_b: time };
                    if !other.from.is_empty() && arriving.stay.train < other.stay.train {
                        self.separation(&reception, &apart(other.stay.enter(), station.reception));
                    }
                    if !other.to.is_empty() {
                        self.separation(&expedition, &apart(other.stay.leave(), station.expedition));
                    }
                }
            }
        }
    }

    fn calls_at(&self, station: usize) -> Vec<Call> {
        let mut calls = Vec::new();
        for (index, (train, steps)) in self.instance.trains.iter().zip(&self.schedule.trains).enumerate() {
            for step in steps.iter().filter(|step| train.visits[step.visit].station == Some(station)) {
                let before = |at: usize| (0..at).filter(|&other| train.visits[other].next.contains(&at)).collect();
                let from = nearest_stations(train, step.visit, &before);
                let to = nearest_stations(train, step.visit, &|at| train.visits[at].next.clone());
                calls.push(Call { stay: Stay::of(index, step.visit), from, to });
            }
        }
        calls
    }
}

/// The first stations, other than that of `start`, that are met on going from visit to `neighbours`.
fn nearest_stations(train: &Train, start: usize, neighbours: &dyn Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let (mut found, mut seen, mut to_see) = (BTreeSet::new(), BTreeSet::new(), neighbours(start));
    while let Some(at) = to_see.pop() {
        match train.visits[at].station {
            Some(station) => _ = found.insert(station),
            None if seen.insert(at) => to_see.extend(neighbours(at)),
            None => {}
        }
    }
    found.retain(|&station| Some(station) != train.visits[start].station);
    found
}
