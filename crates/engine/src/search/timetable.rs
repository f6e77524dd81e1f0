//! The timetable as a path for each train: the times that were planned, whatever has been delayed or closed since,
//! on tracks that are free at those times.

use std::{cmp::Reverse, collections::BinaryHeap};

use railsat_model::{Instance, Schedule, Sharing, Spacing, Step, Time, Train, Use, Visit};

/// `None` if nothing is timetabled. The paths need not fit together: a timetable can have conflicts of its own.
pub fn timetabled_paths(instance: &Instance) -> Option<Schedule> {
    instance.trains.iter().flat_map(|train| &train.visits).find(|visit| visit.aimed.is_some())?;
    let times: Vec<Vec<Time>> = instance.trains.iter().map(timetabled_starts).collect();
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
        let wait = |&&at: &&usize| (tracks.free_at(train, &visits[at]) - starts[at]).max(0);
        let visit = *choices.iter().filter(is_like_planned).min_by_key(wait).unwrap_or(&choices[0]);
        paths[train].push(Step { visit, enter: starts[visit], rank: 0 });
        let leaves = visits[visit].next.first().map(|&next| starts[next]);
        tracks.take(train, &visits[visit], leaves);
        due.extend(leaves.map(|time| Reverse((time, train))));
    }
    Some(Schedule { trains: paths })
}

fn is_other_track(planned: &Visit, other: &Visit) -> bool {
    let traits = |visit: &Visit| (visit.station, visit.min_duration, visit.uses.is_empty(), visit.next.is_empty());
    traits(planned) == traits(other) && planned.costs == other.costs
}

/// The timetabled start of each visit. Where none is given, the earliest that does not show a delay.
fn timetabled_starts(train: &Train) -> Vec<Time> {
    let visits = &train.visits;
    let mut on_time_by = vec![Time::MAX / 2; visits.len()];
    for (at, visit) in visits.iter().enumerate().rev() {
        let for_next = visit.next.iter().map(|&next| on_time_by[next] - visit.min_duration).min();
        on_time_by[at] = visit.aimed.or(for_next).unwrap_or(on_time_by[at]);
    }
    let mut starts = vec![Time::MAX; visits.len()];
    starts[0] = Time::MIN;
    for (at, visit) in visits.iter().enumerate() {
        let own = visit.aimed.or(visit.earliest.map(|earliest| earliest.min(on_time_by[at])));
        starts[at] = starts[at].max(own.unwrap_or(Time::MIN));
        for &next in &visit.next {
            starts[next] = starts[next].min(starts[at] + visit.min_duration);
        }
    }
    starts
}

struct Tracks {
    sharing: Sharing,
    /// For each resource, the train that took it last, its hold, and when it leaves.
    last: Vec<Option<(usize, Use, Time)>>,
}

impl Tracks {
    /// When all that `visit` holds is clear of trains that it cannot follow.
    fn free_at(&self, train: usize, visit: &Visit) -> Time {
        let holders = visit.uses.iter().flat_map(|&hold| {
            self.sharing.rivals(hold.resource).iter().filter_map(move |&rival| Some((hold, self.last[rival]?)))
        });
        let clear_at = |(hold, (other, held, leaves)): (Use, (usize, Use, Time))| match self.sharing.spacing(held, hold)
        {
            Spacing::Clear(release) if other != train => Some(leaves + release),
            _ => None,
        };
        holders.filter_map(clear_at).max().unwrap_or(Time::MIN / 2)
    }

    fn take(&mut self, train: usize, visit: &Visit, leaves: Option<Time>) {
        for &hold in &visit.uses {
            self.last[hold.resource] = Some((train, hold, leaves.unwrap_or(Time::MAX / 4)));
        }
    }
}
