//! Easier problems on the way to a schedule with measures. All keep the numbers of the trains and their visits.

use super::BranchKind;
use crate::{Instance, Resource, RuleKind, Schedule, Step, Train, Use};

impl Instance {
    /// The instance as if trains could pass through each other, except on the tracks where units turn.
    ///
    /// No schedule of the instance costs less than its optimum, and its decisions are a good guess at the best.
    pub fn without_meetings(&self) -> Instance {
        let mut free = Instance { sections: Vec::new(), conflicts: Vec::new(), ..self.clone() };
        free.measures = super::Measures::default();
        free.rules.retain(|rule| {
            matches!(rule.kind, RuleKind::Link(_) | RuleKind::Requirement(_) | RuleKind::KeptPlatform(_))
        });
        free.stations.iter_mut().for_each(|station| (station.reception, station.expedition) = (0, 0));
        // Longer than any name there is, so that the copies have new ones.
        let prefix = format!("{}'", self.resource_names().max_by_key(|name| name.len()).unwrap_or_default());
        for train in &mut free.trains {
            let is_end = |&next: &usize| matches!(train.visits[next].branch_kind(), Some(BranchKind::End { .. }));
            let turns_here: Vec<bool> = train.visits.iter().map(|visit| visit.next.iter().any(is_end)).collect();
            for (visit, turns_here) in train.visits.iter_mut().zip(turns_here) {
                visit.uses.retain(|hold| turns_here || !self.resources[hold.resource].closures.is_empty());
                for hold in visit.uses.iter_mut().filter(|hold| !turns_here || hold.direction.is_some()) {
                    let closures = self.resources[hold.resource].closures.clone();
                    *hold = Use::exclusive(free.resources.len(), hold.release_time);
                    free.resources.push(Resource { name: format!("{prefix}{}", hold.resource), closures });
                }
            }
        }
        free
    }

    /// The instance in which trains are cancelled and turned as in `schedule`. Tracks, orders and times stay free.
    pub fn deciding_like(&self, schedule: &Schedule) -> Instance {
        let mut decided = self.clone();
        for (train, steps) in decided.trains.iter_mut().zip(&schedule.trains) {
            if train.visits.iter().any(|visit| visit.is_marker()) {
                hold_to_markers(train, steps);
            }
        }
        let is_barred =
            |stay: &crate::Stay| stay.visits.iter().all(|&at| decided.trains[stay.train].visits[at].is_barred());
        decided.rules.retain(|rule| match &rule.kind {
            RuleKind::Requirement(rule) => !is_barred(&rule.when),
            RuleKind::Link(_) | RuleKind::KeptPlatform(_) => !rule.kind.stays().into_iter().any(is_barred),
            _ => true,
        });
        decided
    }

    /// Makes a schedule of the instance before [`Instance::offer_measures`] one of this, in which no new measure is taken.
    pub fn carry_over(&self, schedule: &Schedule, offer: &super::Offer) -> Schedule {
        let path = |(index, train): (usize, &Train)| match schedule.trains.get(index) {
            Some(steps) => offer.renumbering.steps(self, index, steps),
            None => train.not_needed().unwrap_or_default(),
        };
        Schedule { trains: self.trains.iter().enumerate().map(path).collect() }
    }
}

impl Train {
    /// The steps of a second part that does not run; `None` for any other train.
    pub fn not_needed(&self) -> Option<Vec<Step>> {
        let is_it = |&&at: &&usize| matches!(self.visits[at].branch_kind(), Some(BranchKind::NotNeeded { .. }));
        let (last, enter) = (*self.visits[0].next.iter().find(is_it)?, self.visits[0].earliest?);
        Some(vec![
            Step { visit: 0, enter, rank: 0 },
            Step { visit: last, enter: self.visits[last].earliest.map_or(enter, |at| at.max(enter)), rank: 0 },
        ])
    }
}

/// Bars the markers that `steps` do not make, and whatever lies on no path through those that they do.
fn hold_to_markers(train: &mut Train, steps: &[Step]) {
    let (visits, count) = (&train.visits, train.visits.len());
    let mut is_open: Vec<bool> = visits.iter().map(|visit| !visit.is_marker()).collect();
    let made: Vec<usize> = steps.iter().map(|step| step.visit).filter(|&at| visits[at].is_marker()).collect();
    made.iter().for_each(|&at| is_open[at] = true);
    for &marker in &made {
        let mut is_on_path = vec![false; count];
        is_on_path[marker] = true;
        (0..marker).rev().for_each(|at| is_on_path[at] = visits[at].next.iter().any(|&next| is_on_path[next]));
        for at in marker..count {
            if is_on_path[at] {
                visits[at].next.iter().for_each(|&next| is_on_path[next] = true);
            }
        }
        is_open.iter_mut().zip(is_on_path).for_each(|(is_open, is_on_path)| *is_open &= is_on_path);
    }
    let start = visits[0].earliest.unwrap_or(0);
    for (visit, _) in train.visits.iter_mut().zip(is_open).filter(|(_, is_open)| !is_open) {
        visit.latest = Some(*visit.earliest.get_or_insert(start) - 1);
    }
}
