//! The timetable as a path for each train: the times that were planned, whatever has been delayed or closed since,
//! on tracks that are free at those times.

use std::{cmp::Reverse, collections::BinaryHeap};

use railsat_model::{Instance, Schedule, Sharing, Spacing, Step, Time, Train, Use, Visit};

/// Where a train spends the slack that its timetable has. Either may be what makes the timetable fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// It arrives as soon as it can, and waits at the station.
    Early,
    AsPublished,
}

/// `None` if nothing is timetabled. The paths need not fit together: a timetable can have conflicts of its own.
pub fn timetabled_paths(instance: &Instance, reading: Reading) -> Option<Schedule> {
    instance.trains.iter().flat_map(|train| &train.visits).find(|visit| visit.aimed.is_some())?;
    let times: Vec<Vec<Time>> = instance.trains.iter().map(|train| timetabled_starts(train, reading)).collect();
    let mut tracks = Tracks { sharing: Sharing::new(instance), last: vec![None; instance.resources.len()] };
    let mut paths: Vec<Vec<Step>> = vec![Vec::new(); times.len()];
    // Intervals that are taken in the order of their starts never need more tracks than overlap at one moment.
    let mut due: BinaryHeap<_> = times.iter().enumerate().map(|(train, starts)| Reverse((starts[0], train))).collect();
    while let Some(Reverse((_, train))) = due.pop() {
        let (visits, starts) = (&instance.trains[train].visits, &times[train]);
        let choices = paths[train].last().map_or(&[0][..], |step| &visits[step.visit].next);
        // The first choice is the planned one. Only another track at the same place stands in for it.
        let planned = &visits[choices[0]];
        let is_like_planned = |&&at: &&usize| is_other_track(planned, &visits[at]);
        let comes_from = paths[train].last().map(|step| &visits[step.visit]);
        let wait = |&&at: &&usize| (tracks.free_at(train, comes_from, &visits[at]) - starts[at]).max(0);
        let visit = *choices.iter().filter(is_like_planned).min_by_key(wait).unwrap_or(&choices[0]);
        paths[train].push(Step { visit, enter: starts[visit], rank: 0 });
        let leaves = visits[visit].next.first().map(|&next| starts[next]);
        tracks.take(train, &visits[visit], leaves.zip(visits[visit].next.first().map(|&next| &visits[next])));
        due.extend(leaves.map(|time| Reverse((time, train))));
    }
    Some(Schedule { trains: paths })
}

fn is_other_track(planned: &Visit, other: &Visit) -> bool {
    let traits = |visit: &Visit| (visit.station, visit.min_duration, visit.uses.is_empty(), visit.next.is_empty());
    traits(planned) == traits(other) && planned.costs == other.costs
}

/// The start of each visit if no train were late.
fn timetabled_starts(train: &Train, reading: Reading) -> Vec<Time> {
    let visits = &train.visits;
    let mut on_time_by = vec![Time::MAX / 2; visits.len()];
    for (at, visit) in visits.iter().enumerate().rev() {
        let for_next = visit.next.iter().map(|&next| on_time_by[next] - visit.min_duration).min();
        on_time_by[at] = visit.aimed.or(for_next).unwrap_or(on_time_by[at]);
    }
    let mut starts = vec![Time::MAX; visits.len()];
    starts[0] = Time::MIN;
    for (at, visit) in visits.iter().enumerate() {
        let soonest = visit.earliest.map(|earliest| earliest.min(on_time_by[at]));
        let own = if reading == Reading::AsPublished { visit.aimed.or(soonest) } else { soonest };
        starts[at] = starts[at].max(own.unwrap_or(Time::MIN));
        for &next in &visit.next {
            starts[next] = starts[next].min(starts[at] + visit.min_duration);
        }
    }
    starts
}

struct Tracks<'a> {
    sharing: Sharing,
    /// For each resource, who took it last.
    last: Vec<Option<Holder<'a>>>,
}

#[derive(Clone, Copy)]
struct Holder<'a> {
    train: usize,
    hold: Use,
    /// When it leaves, and for which visit.
    leaves: Option<(Time, &'a Visit)>,
}

impl<'a> Tracks<'a> {
    /// When all that `visit` holds is clear of trains that it cannot follow.
    fn free_at(&self, train: usize, comes_from: Option<&Visit>, visit: &Visit) -> Time {
        let holders = visit.uses.iter().flat_map(|&hold| {
            self.sharing.rivals(hold.resource).iter().filter_map(move |&rival| Some((hold, self.last[rival]?)))
        });
        let clear_at = |(hold, holder): (Use, Holder)| match (self.sharing.spacing(holder.hold, hold), holder.leaves) {
            (Spacing::Clear(release), Some((time, next))) => {
                // Two trains cannot swap places within a second.
                let swaps = comes_from.is_some_and(|own| next.uses.iter().any(|taken| own.holds(taken.resource)));
                time + release.max(swaps.into())
            }
            (Spacing::Clear(_), None) => Time::MAX / 4,
            (Spacing::Following(_), _) => Time::MIN / 2,
        };
        holders.filter(|(_, holder)| holder.train != train).map(clear_at).max().unwrap_or(Time::MIN / 2)
    }

    fn take(&mut self, train: usize, visit: &Visit, leaves: Option<(Time, &'a Visit)>) {
        visit.uses.iter().for_each(|&hold| self.last[hold.resource] = Some(Holder { train, hold, leaves }));
    }
}
