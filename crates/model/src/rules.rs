//! Timetable rules between trains. A rule binds only the visits that the trains really make.

use crate::{Instance, Time, Train};

/// One visit of a train, or several alternatives of which no path makes two (the tracks of a station).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stay {
    /// Index into [`Instance::trains`].
    pub train: usize,
    /// Indices into the train's visits.
    pub visits: Vec<usize>,
}

/// Which end of a stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The start of the visit.
    Enter,
    /// The start of the next visit. A train's last visit has none.
    Leave,
}

/// The start or the end of a stay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// Whose and where.
    pub stay: Stay,
    /// Which end.
    pub side: Side,
}

/// `min ≤ to − from ≤ max`: a connection, a turnaround or a frequency window.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// A label for messages.
    pub name: Option<String>,
    /// The event that the time is counted from.
    pub from: Event,
    /// The event that it is counted to.
    pub to: Event,
    /// The least time; may be negative.
    pub min: Option<Time>,
    /// The greatest time; may be negative.
    pub max: Option<Time>,
}

/// `b ≥ a + after_a` or `a ≥ b + after_b`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Separation {
    /// A label for messages.
    pub name: Option<String>,
    /// One event.
    pub a: Event,
    /// The other.
    pub b: Event,
    /// The gap if `a` comes first.
    pub after_a: Time,
    /// The gap if `b` comes first.
    pub after_b: Time,
}

/// The track parallelization constraint: the stays of each member cover exactly the same seconds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// A label for messages.
    pub name: Option<String>,
    /// Two or more members. A stay covers `enter..leave`, so none is a train's last visit.
    pub members: Vec<Vec<Stay>>,
}

/// Each occupation of the resource by `first` comes before each one by `second`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// The train that goes first.
    pub first: usize,
    /// The train that waits.
    pub second: usize,
    /// Where; `None` for every resource that both use.
    pub resource: Option<usize>,
}

/// A train's call at a station, with the stations on either side.
struct Call {
    stay: Stay,
    from: Vec<usize>,
    to: Vec<usize>,
    departs: bool,
}

impl Instance {
    /// The explicit separations, and those that the stations' reception and expedition times imply.
    ///
    /// Two trains oppose each other at a station if one comes from the station that the other goes to.
    pub fn all_separations(&self) -> Vec<Separation> {
        let mut all = self.separations.clone();
        for (index, station) in self.stations.iter().enumerate() {
            if station.reception == 0 && station.expedition == 0 {
                continue;
            }
            let calls: Vec<Call> =
                self.trains.iter().enumerate().flat_map(|(at, train)| calls(at, train, index)).collect();
            let mut add = |rule: &str, a: (&Call, Side), b: (&Call, Side), gap: Time| {
                let event = |(call, side): (&Call, Side)| Event { stay: call.stay.clone(), side };
                let name = Some(format!("{rule} time at {}", station.name));
                all.push(Separation { name, a: event(a), b: event(b), after_a: gap, after_b: gap });
            };
            for (i, a) in calls.iter().enumerate() {
                for (j, b) in calls.iter().enumerate() {
                    let opposing = a.from.iter().any(|s| b.to.contains(s)) || b.from.iter().any(|s| a.to.contains(s));
                    if a.stay.train == b.stay.train || !opposing || a.from.is_empty() {
                        continue;
                    }
                    if station.reception > 0 && i < j && !b.from.is_empty() {
                        add("reception", (a, Side::Enter), (b, Side::Enter), station.reception);
                    }
                    if station.expedition > 0 && b.departs && !b.to.is_empty() {
                        add("expedition", (a, Side::Enter), (b, Side::Leave), station.expedition);
                    }
                }
            }
        }
        all
    }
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
                departs: !visit.next.is_empty(),
            }),
        }
    }
    found
}
