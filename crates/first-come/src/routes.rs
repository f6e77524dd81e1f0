//! Takes routes away from trains, so that the simulation does not choose what the rules forbid.

use railsat_model::{Disjunction, Schedule, Stay, Train};

/// The train without the visits that it could not reach in time even alone, if that leaves it a route.
pub(crate) fn without_closed_windows(train: &Train) -> Train {
    let starts = train.earliest_starts();
    let is_open = |_, to: usize| train.visits[to].latest.is_none_or(|latest| starts[to] <= latest);
    with_edges(train, is_open).unwrap_or_else(|| train.clone())
}

/// For each rule that the schedule's routes break whatever the times, sends a train where it is needed, or else keeps
/// one from where it needs another. Tells whether any train has lost a route.
pub(crate) fn narrow(trains: &mut [Train], rules: &[Disjunction], schedule: &Schedule) -> bool {
    let all_made = |stays: &[Stay]| stays.iter().all(|stay| schedule.position_of(stay).is_some());
    let mut narrowed = false;
    for rule in rules.iter().filter(|rule| !rule.one_of.iter().any(|it| all_made(&it.made)) && all_made(&rule.when)) {
        let needed = rule.one_of.iter().flat_map(|it| &it.made).map(|stay| (stay, through(&trains[stay.train], stay)));
        let avoided =
            rule.when.iter().map(|stay| (stay, with_edges(&trains[stay.train], |_, to| !stay.visits.contains(&to))));
        if let Some((index, train)) = needed.chain(avoided).find_map(|(stay, train)| Some((stay.train, train?))) {
            (trains[index], narrowed) = (train, true);
        }
    }
    narrowed
}

/// The train with only the routes that make a stay.
fn through(train: &Train, stay: &Stay) -> Option<Train> {
    let mut leads_there = vec![false; train.visits.len()];
    for (at, visit) in train.visits.iter().enumerate().rev() {
        leads_there[at] = stay.visits.contains(&at) || visit.next.iter().any(|&next| leads_there[next]);
    }
    let is_past = |at: usize| stay.visits.contains(&at) || !leads_there[at];
    with_edges(train, |from, to| is_past(from) || leads_there[to]).filter(|_| leads_there[0])
}

/// The train with only the routes whose edges are all allowed; `None` if that is none of them, or all.
fn with_edges(train: &Train, is_allowed: impl Fn(usize, usize) -> bool) -> Option<Train> {
    let (mut narrower, mut leads_on) = (train.clone(), vec![true; train.visits.len()]);
    for (at, visit) in narrower.visits.iter_mut().enumerate().rev().filter(|(_, visit)| !visit.next.is_empty()) {
        visit.next.retain(|&next| leads_on[next] && is_allowed(at, next));
        leads_on[at] = !visit.next.is_empty();
    }
    (leads_on[0] && narrower != *train).then_some(narrower)
}
