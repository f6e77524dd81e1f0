//! Short turns as a control room makes them: each blocked train turns at the last station before the closure, and
//! units take over trains first in, first out.

use std::collections::BTreeMap;

use railsat_model::{BranchKind, Instance, Schedule, Station, Step, Time, Train, Visit};

/// Each proposal turns the trains that would wait longer than one of these.
const PATIENCE: [Time; 3] = [20 * 60, 5 * 60, 40 * 60];
/// A train is not kept waiting longer than this for a unit.
const LONGEST_WAIT: Time = 15 * 60;

/// A train that meets a closure.
#[derive(Clone, Copy)]
struct Blocked {
    train: usize,
    wait: Time,
    /// The train that can start beyond the closure: its second part, or itself if it cannot end before.
    beyond: Option<usize>,
    /// When it reaches the last station where it can end, and the marker for that.
    end: Option<(Time, usize)>,
}

/// Different sets of decisions, each as the markers that the trains make. Other trains decide as in `base`.
pub(super) fn proposals(instance: &Instance, base: &Schedule) -> Vec<Schedule> {
    let is_undecided = |train: &usize| {
        let branches =
            base.trains[*train].iter().filter_map(|step| instance.trains[*train].visits[step.visit].branch.as_ref());
        branches.into_iter().all(|branch| branch.skips.is_empty())
    };
    let all: Vec<Blocked> =
        (0..instance.trains.len()).filter(is_undecided).filter_map(|it| blocked(instance, it)).collect();
    let mut proposals = Vec::new();
    for patience in PATIENCE {
        let mut turned: Vec<Blocked> = all.iter().copied().filter(|it| it.wait > patience).collect();
        turned.sort_by_key(|it| it.end);
        let mut starts = pair(instance, &turned);
        let mut found = vec![decide(instance, base, &turned, &starts)];
        // A train that nobody takes up may strand its unit's next trip, so it is also tried with such trains waiting.
        let is_left = |it: &Blocked, starts: &Starts| it.beyond.is_none_or(|beyond| !starts.contains_key(&beyond));
        while let Some(at) =
            (0..turned.len()).filter(|&at| is_left(&turned[at], &starts)).min_by_key(|&at| turned[at].wait)
        {
            turned.remove(at);
            starts = pair(instance, &turned);
        }
        found.push(decide(instance, base, &turned, &starts));
        for proposal in found {
            if proposal != *base && !proposals.contains(&proposal) {
                proposals.push(proposal);
            }
        }
    }
    proposals
}

/// The markers of a train that may still be made.
fn markers(train: &Train) -> impl Iterator<Item = (usize, &Visit, &BranchKind)> {
    let open = train.visits.iter().enumerate().filter(|(_, visit)| visit.latest.is_none());
    open.filter_map(|(at, visit)| Some((at, visit, visit.branch_kind()?)))
}

fn blocked(instance: &Instance, index: usize) -> Option<Blocked> {
    let train = Some(&instance.trains[index]).filter(|train| train.second_part_of().is_none())?;
    let times = train.planned_starts();
    let (position, wait) = train.planned_path().into_iter().enumerate().find_map(|(position, at)| {
        let closures = train.visits[at].uses.iter().flat_map(|hold| &instance.resources[hold.resource].closures);
        let met = closures.filter(|it| times[at] < it.until && times[at] + train.visits[at].min_duration > it.from);
        Some((position, met.map(|it| it.until - times[at]).max()?))
    })?;
    let ends = markers(train).filter(|(_, visit, kind)| {
        **kind == BranchKind::End { is_resumed: false }
            && visit.branch.as_ref().is_some_and(|it| it.skips.start <= position)
    });
    let end = ends.map(|(at, ..)| (times[at], at)).max();
    let second_part = instance.trains.iter().position(|other| other.second_part_of() == Some(&train.name));
    Some(Blocked { train: index, wait, beyond: if end.is_some() { second_part } else { Some(index) }, end })
}

/// For each train that starts part-way, the marker by which it does, and the train whose unit it takes.
type Starts = BTreeMap<usize, (usize, usize)>;

/// `turned` is in the order of arrival.
fn pair(instance: &Instance, turned: &[Blocked]) -> Starts {
    let mut starts = Starts::new();
    for giver in turned {
        let Some((arrival, end)) = giver.end else { continue };
        let train = &instance.trains[giver.train];
        let (station, wanted) = (train.visits[end].station, BranchKind::Start { unit_of: Some(train.name.clone()) });
        let ready =
            arrival + station.and_then(|at| instance.stations[at].turn.seconds()).unwrap_or(Station::USUAL_TURN);
        let takers = turned.iter().filter_map(|it| it.beyond).filter(|taker| !starts.contains_key(taker));
        let first = takers
            .flat_map(|taker| markers(&instance.trains[taker]).map(move |marker| (taker, marker)))
            .filter(|(_, (_, visit, kind))| {
                **kind == wanted && visit.station == station && visit.earliest >= Some(ready - LONGEST_WAIT)
            })
            .min_by_key(|(_, (_, visit, _))| visit.earliest);
        starts.extend(first.map(|(taker, (start, ..))| (taker, (start, giver.train))));
    }
    starts
}

fn decide(instance: &Instance, base: &Schedule, turned: &[Blocked], starts: &Starts) -> Schedule {
    let (mut decided, step) = (base.clone(), |visit: usize| Step { visit, enter: 0, rank: 0 });
    for (&taker, &(start, _)) in starts {
        decided.trains[taker] = vec![step(0), step(start)];
    }
    for it in turned {
        let (train, Some((_, end))) = (&instance.trains[it.train], it.end) else { continue };
        let is_resumed = it.beyond.is_some_and(|beyond| starts.contains_key(&beyond));
        let taker = starts.iter().find(|(_, (_, giver))| *giver == it.train).map(|(&taker, _)| &instance.trains[taker]);
        let last = taker.map_or(BranchKind::Exit, |taker| BranchKind::GiveUnit { to: taker.name.clone() });
        let here = |wanted: BranchKind| {
            let found =
                markers(train).find(|(_, visit, kind)| **kind == wanted && visit.station == train.visits[end].station);
            found.map(|(at, ..)| at)
        };
        let made = [Some(0), here(BranchKind::End { is_resumed }), here(last)];
        decided.trains[it.train] = made.into_iter().flatten().map(step).collect();
    }
    decided
}
