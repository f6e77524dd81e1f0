//! A train as it runs if no measure is taken. What has been stated as a fact, such as a cancellation, still holds.

use railsat_model::{BranchKind, Time, Train, Visit};

/// Whether a train makes the visit only by a dispatcher's choice.
pub fn is_measure(visit: &Visit) -> bool {
    visit.branch.as_ref().is_some_and(|branch| match branch.kind {
        BranchKind::Entrance | BranchKind::Exit | BranchKind::NotNeeded { .. } => false,
        BranchKind::WrongTrack { during } => during.is_some() && !branch.is_fact,
        BranchKind::Cancel | BranchKind::Start { .. } | BranchKind::End { .. } | BranchKind::GiveUnit { .. } => {
            !branch.is_fact
        }
    })
}

/// The earliest start of each visit on the way to an end; `Time::MAX` for those that are barred or take a measure.
///
/// `floors` are further earliest times, for some visits.
pub fn earliest_unaided(train: &Train, floors: &[(usize, Time)]) -> Vec<Time> {
    let is_barred =
        |visit: &Visit| visit.earliest.zip(visit.latest).is_some_and(|(earliest, latest)| latest < earliest);
    // A measure that has been taken already may be the only way left.
    earliest_through(train, floors, |visit| !is_barred(visit) && !is_measure(visit))
        .or_else(|| earliest_through(train, floors, |visit| !is_barred(visit)))
        .unwrap_or_else(|| train.earliest_starts())
}

fn earliest_through(train: &Train, floors: &[(usize, Time)], is_open: impl Fn(&Visit) -> bool) -> Option<Vec<Time>> {
    let mut leads_on = vec![false; train.visits.len()];
    for (index, visit) in train.visits.iter().enumerate().rev() {
        leads_on[index] = is_open(visit) && (visit.next.is_empty() || visit.next.iter().any(|&next| leads_on[next]));
    }
    let mut starts = vec![Time::MAX; train.visits.len()];
    starts[0] = Time::MIN;
    for (index, visit) in train.visits.iter().enumerate().filter(|&(index, _)| leads_on[index]) {
        let floor = floors.iter().filter(|&&(at, _)| at == index).map(|&(_, time)| time).chain(visit.earliest);
        starts[index] = floor.fold(starts[index], Time::max);
        for &next in visit.next.iter().filter(|&&next| leads_on[next]) {
            starts[next] = starts[next].min(starts[index].saturating_add(visit.min_duration));
        }
    }
    leads_on[0].then_some(starts)
}
