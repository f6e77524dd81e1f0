//! Makes a failing instance small, one simplification at a time.

use railsat_model::{Instance, Price, Time, Visit};

/// An instance that still `fails`, and that no single simplification keeps failing.
pub fn shrink(mut instance: Instance, mut fails: impl FnMut(&Instance) -> bool) -> Instance {
    // Going on from the last success, rather than from the start, spares trying the same ones again and again.
    let mut from = 0;
    loop {
        let mut candidates = simpler(&instance);
        let count = candidates.len();
        let mut order = (from.min(count)..count).chain(0..from.min(count));
        let is_usable = |other: &Instance| *other != instance && other.validate().is_ok();
        let Some(at) = order.find(|&at| is_usable(&candidates[at]) && fails(&candidates[at])) else { return instance };
        (instance, from) = (candidates.swap_remove(at), at);
    }
}

/// The boldest come first. Some are invalid, or no different.
fn simpler(instance: &Instance) -> Vec<Instance> {
    let trains = 0..instance.trains.len();
    let without = |gone: usize| instance.with_trains(&Vec::from_iter(trains.clone().map(|train| train != gone)));
    let mut all: Vec<Instance> = trains.clone().filter(|_| trains.len() > 1).map(without).collect();
    let mut add = |change: &dyn Fn(&mut Instance)| {
        all.push(instance.clone());
        all.last_mut().map(change);
    };
    add(&|it| it.settled_cost = 0);
    for at in 0..instance.rules.len() {
        add(&|it| _ = it.rules.remove(at));
        add(&|it| it.rules[at].price = None);
    }
    (0..instance.conflicts.len()).for_each(|at| add(&|it| _ = it.conflicts.remove(at)));
    for (at, resource) in instance.resources.iter().enumerate() {
        (0..resource.closures.len()).for_each(|closure| add(&|it| _ = it.resources[at].closures.remove(closure)));
    }
    for at in 0..instance.stations.len() {
        add(&|it| it.stations[at].reception = 0);
        add(&|it| it.stations[at].expedition = 0);
    }
    (0..instance.sections.len()).for_each(|at| add(&|it| it.sections[at].following = None));
    for (index, train) in instance.trains.iter().enumerate() {
        add(&|it| it.trains[index].weight = 1);
        for at in (0..train.visits.len()).rev() {
            add(&|it| remove_visit(it, index, at, false));
            add(&|it| remove_visit(it, index, at, true));
            PLAINER.iter().for_each(|change| add(&|it| change(&mut it.trains[index].visits[at])));
        }
    }
    all
}

const PLAINER: [fn(&mut Visit); 12] = [
    |visit| visit.uses.truncate(visit.uses.len().saturating_sub(1)),
    |visit| visit.uses.iter_mut().for_each(|hold| hold.release_time = 0),
    |visit| visit.next.truncate(1),
    |visit| visit.costs.truncate(visit.costs.len().saturating_sub(1)),
    |visit| visit.costs.iter_mut().for_each(|curve| curve.pieces.truncate(1)),
    |visit| visit.earliest = None,
    |visit| visit.latest = None,
    |visit| visit.aimed = None,
    |visit| visit.max_duration = None,
    |visit| visit.earliest = visit.earliest.and(Some(0)),
    |visit| visit.min_duration = 0,
    |visit| visit.min_duration = rounded_down(visit.min_duration),
];

fn rounded_down(time: Time) -> Time {
    if time > 10 { time - time % 10 } else { time }
}

/// Takes a visit out. If it is `bridged`, those before it lead to those after it.
fn remove_visit(instance: &mut Instance, train: usize, gone: usize, bridged: bool) {
    let renumber = |visits: &mut Vec<usize>| {
        visits.retain(|&at| at != gone);
        visits.iter_mut().for_each(|at| *at -= usize::from(*at > gone));
    };
    let visits = &mut instance.trains[train].visits;
    let removed = visits.remove(gone);
    for visit in visits.iter_mut() {
        if bridged && visit.next.contains(&gone) {
            visit.next.extend(&removed.next);
            visit.next.sort_unstable();
            visit.next.dedup();
        }
        renumber(&mut visit.next);
    }
    if let Some(first) = visits.first_mut() {
        first.earliest = first.earliest.or(removed.earliest);
    }
    for rule in &mut instance.rules {
        let payer = match &mut rule.price {
            Some(Price::Delay { at, .. }) => Some(at),
            Some(Price::Fixed(_)) | None => None,
        };
        let stays = rule.kind.stays_mut().into_iter().chain(payer);
        stays.filter(|stay| stay.train == train).for_each(|stay| renumber(&mut stay.visits));
    }
}
