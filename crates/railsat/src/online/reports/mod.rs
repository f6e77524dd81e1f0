//! Reports of where trains are. Facts outrank assumptions, and newer facts older ones.
//!
//! A report is first held against the train's other reports ([`record`]). Then the assumed past of all trains is bent
//! to the facts ([`reconcile`]); no fact is ever changed for that.

mod corrector;
mod reconcile;
mod record;
mod route;
mod strict;
mod timeline;

use railsat_model::Time;

use super::{
    run::{Report, Run},
    state::State,
};
use record::Standing;

/// What a sender says of a train: it is in one of `visits`, or has not started if there are none.
pub(super) struct Sighting {
    pub visits: Vec<usize>,
    pub since: Option<Time>,
    pub at: Option<Time>,
}

impl State {
    /// Takes in a report that has come at `now`, and returns for each train whether its past changed.
    pub fn report(&mut self, train: usize, sighting: &Sighting, strict: bool, notes: &mut Vec<String>) -> Vec<bool> {
        let (before, visits) = (self.runs.clone(), self.likeliest_stay(train, sighting));
        let place = self.whereabouts(train, &visits);
        let standing = self.record(train, Sighting { visits: visits.clone(), ..*sighting });
        let mut moved = self.reconcile(train, &visits, false, strict, notes);
        self.clear_disputed_place(train, strict, &mut moved);
        let name = &self.base.trains[train].name;
        let shortfall = |run: &Run| -> Time {
            let visits = &self.base.trains[train].visits;
            run.past
                .windows(2)
                .map(|two| (visits[two[0].visit].min_duration - (two[1].enter - two[0].enter)).max(0))
                .sum()
        };
        if let gained @ 1.. = shortfall(&self.runs[train]) - shortfall(&before[train]) {
            notes.push(format!(
                "to be {place} by then, train {name} must have been {gained} s faster than its least times"
            ));
        }
        let is_there = self.runs[train].current().map_or(visits.is_empty(), |visit| visits.contains(&visit));
        match standing {
            // A report without a time of its own says that the train is still there, unless others have taken its place.
            Standing::Repeated if !is_there || !moved.contains(&true) => {
                notes.push(format!("the report that train {name} is {place} is a repeat, and changes nothing"));
                if !is_there {
                    self.runs = before;
                    return vec![false; moved.len()];
                }
            }
            Standing::Stale { is_news } => {
                let effect =
                    if is_news && moved.contains(&true) { "corrects only its past" } else { "changes nothing" };
                notes.push(format!("the report that train {name} is {place} is stale, and {effect}"));
            }
            Standing::Contradicts(note) => notes.push(note),
            Standing::Repeated | Standing::New => {}
        }
        moved
    }

    /// Where a train may be, no other is assumed to have gone.
    fn clear_disputed_place(&mut self, train: usize, strict: bool, moved: &mut [bool]) {
        let visits = &self.base.trains[train].visits;
        let tracks: Vec<usize> =
            self.runs[train].disputed.iter().flat_map(|&at| &visits[at].uses).map(|it| it.resource).collect();
        for other in (0..self.runs.len()).filter(|&other| other != train && !tracks.is_empty()) {
            let is_there = self.current(other).is_some_and(|visit| tracks.iter().any(|&track| visit.holds(track)));
            let steps = self.runs[other].past.len();
            if is_there && steps > self.runs[other].certain_past().len() {
                let more = self.take_back_steps(other, steps - 1, strict);
                moved.iter_mut().zip(more).for_each(|(moved, more)| *moved |= more);
            }
        }
    }

    /// The visits of the one stay that a sighting most likely means, where a train comes to a place several times.
    fn likeliest_stay(&self, train: usize, sighting: &Sighting) -> Vec<usize> {
        let (course, run) = (&self.base.trains[train], &self.runs[train]);
        let (visits, earliest) = (&course.visits, course.earliest_starts());
        // The empty visits by which a train enters and leaves the network lie in its first and last stations.
        let is_beside = |a: usize, b: usize| visits[a].next.contains(&b) || visits[b].next.contains(&a);
        let is_real = |&at: &usize| {
            !visits[at].uses.is_empty()
                || !sighting.visits.iter().any(|&other| is_beside(at, other) && !visits[other].uses.is_empty())
        };
        let real: Vec<usize> = sighting.visits.iter().copied().filter(is_real).collect();
        let time = sighting.since.or(sighting.at).or(self.now).unwrap_or_default();
        let likeliest = real.iter().copied().min_by_key(|&visit| {
            let expected = run.expected(visit).map(|step| step.enter);
            let is_current = sighting.since.is_none() && run.current() == Some(visit);
            (!is_current, expected.is_none(), (expected.unwrap_or(earliest[visit]) - time).abs())
        });
        let Some(likeliest) = likeliest else { return Vec::new() };
        real.into_iter().filter(|&visit| visit == likeliest || course.are_alternatives(&[visit, likeliest])).collect()
    }

    /// Such as `on A-B` or `at Moss`.
    fn whereabouts(&self, train: usize, visits: &[usize]) -> String {
        let Some(&first) = visits.first() else { return "not started".into() };
        match &self.base.trains[train].visits[first].uses[..] {
            [track] if visits.len() == 1 => format!("on {}", self.base.resources[track.resource].name),
            _ => format!("at {}", self.base.place(train, first)),
        }
    }

    /// Such as `on A-B since 08:10`.
    fn in_words(&self, train: usize, report: &Report) -> String {
        let since = report.since.map(|time| format!(" since {}", self.base.moment(time)));
        let seen = report.seen.map(|time| format!(" at {}", self.base.moment(time)));
        self.whereabouts(train, &report.visits) + &since.or(seen).unwrap_or_default()
    }
}
