//! PVS, PVSB, FC and IPT, on whole intervals of values.
//!
//! Departure: the paper's rules leave a task a set of pairs of start and duration, which two domains cannot hold.
//! Each domain keeps the values that occur in such a pair.

use super::{Task, Track, bounds, common_cover, union_of};
use crate::{Budget, Domain, outcome::Halt};

/// PVS.
pub(super) fn prune_to_supply(tracks: &mut [Track]) -> Result<(), Halt> {
    let supply = tracks.iter().map(Track::supply).reduce(|common, next| common.intersection(&next));
    keep_inside(tracks, &supply.unwrap_or_default())
}

/// PVSB.
///
/// Departure: Lemma 3 equates these bounds with those of the common supply. Where supplies have gaps they can be
/// wider; Definition 4 is followed.
pub(super) fn prune_to_supply_bounds(tracks: &mut [Track]) -> Result<(), Halt> {
    let hulls = tracks.iter().map(|track| Domain::from_spans(track.supply().bounds()));
    let common = hulls.reduce(|common, next| common.intersection(&next));
    keep_inside(tracks, &common.unwrap_or_default())
}

fn keep_inside(tracks: &mut [Track], allowed: &Domain) -> Result<(), Halt> {
    for task in tracks.iter_mut().flat_map(|track| &mut track.tasks) {
        let shortest = bounds(&task.duration).0;
        if shortest > 0 {
            let fitting = allowed.spans().iter().map(|&(min, max)| (min, max - shortest + 1));
            task.start = task.start.intersection(&Domain::from_spans(fitting));
        }
        let room = |&(min, max): &(i64, i64)| Some(max - task.start.spans_from(min).first()?.0.max(min) + 1);
        let longest = allowed.spans().iter().filter_map(room).fold(0, i64::max);
        task.duration = task.duration.within(0, longest);
        require_values(task)?;
    }
    Ok(())
}

/// FC.
pub(super) fn force_cover(tracks: &mut [Track], budget: &mut Budget<'_>) -> Result<(), Halt> {
    let needed = common_cover(tracks);
    for track in tracks {
        let missing = needed.without(&track.cover());
        let offers: Vec<Domain> = track.tasks.iter().map(|task| task.supply().intersection(&missing)).collect();
        for (at, task) in track.tasks.iter_mut().enumerate() {
            budget.spend(offers.len())?;
            let others = union_of(offers[..at].iter().chain(&offers[at + 1..]).cloned());
            // A task has no gaps, so it covers all these values exactly if it covers the first and the last.
            if let Some((first, last)) = offers[at].without(&others).bounds() {
                task.start = task.start.within(last - bounds(&task.duration).1 + 1, first);
                task.duration = task.duration.within(last - bounds(&task.start).1 + 1, i64::MAX);
                require_values(task)?;
            }
        }
    }
    Ok(())
}

/// IPT. The paper leaves open which bounds to compare.
pub(super) fn compare_processing_times(tracks: &[Track]) -> Result<(), Halt> {
    let (mut least, mut most) = (0, u64::MAX);
    for track in tracks {
        let shortest = track.tasks.iter().map(|task| bounds(&task.duration).0.unsigned_abs());
        let longest = track.tasks.iter().map(|task| bounds(&task.duration).1.unsigned_abs());
        let join = if track.disjoint { u64::saturating_add } else { u64::max };
        least = least.max(shortest.fold(0, join)).max(track.cover().len());
        most = most.min(longest.fold(0, u64::saturating_add)).min(track.supply().len());
    }
    if most < least { Err(Halt::Inconsistent) } else { Ok(()) }
}

fn require_values(task: &Task) -> Result<(), Halt> {
    if task.start.is_empty() || task.duration.is_empty() { Err(Halt::Inconsistent) } else { Ok(()) }
}
