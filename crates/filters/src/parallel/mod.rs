//! The track parallelization constraint: the tasks of each track cover exactly the same values.
//!
//! From Marte, "A Global Constraint for Parallelizing the Execution of Task Sets". A task that starts at `s` and
//! lasts `p` covers the values from `s` to `s + p − 1`. Its *supply* is what it may cover, and its *cover* what it must.
//!
//! Departure: the paper assumes durations above 0. Here a task may last 0 and cover nothing, which is also how to
//! state a task that may be left out.

mod matching;
mod rules;

use crate::{
    Budget, Domain, Refusal, Status,
    outcome::{Halt, check_durations, check_values},
};

/// A task whose start and duration are both open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    /// When it may start.
    pub start: Domain,
    /// How long it may last.
    pub duration: Domain,
}

/// A set of tasks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Track {
    /// Its tasks.
    pub tasks: Vec<Task>,
    /// Whether something else keeps them from overlapping. Only [`Rule::Ipt`] uses that.
    pub disjoint: bool,
}

/// The paper's five reductions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// No task covers a value that some track cannot supply.
    Pvs,
    /// The same at the two ends only: no task lies outside the latest first and the earliest last value of a track.
    Pvsb,
    /// A value that must be covered, and that one task alone supplies to its track, is covered by that task.
    Fc,
    /// Fails if one track must cover more values than another can.
    Ipt,
    /// Fails if the time units of a track's tasks cannot be matched to all values that must be covered.
    ///
    /// The test is the paper's, except that a task with gaps between its starts and more than 1,024 time units may
    /// give its units to any values of its supply. That can only miss a failure.
    Nc,
}

impl Rule {
    /// All five, the cheap ones first.
    pub const ALL: &[Self] = &[Self::Pvsb, Self::Pvs, Self::Fc, Self::Ipt, Self::Nc];
}

/// Applies the rules until none changes anything. With [`Rule::Pvs`] or [`Rule::Nc`] it decides fixed tasks.
///
/// # Errors
/// If a duration may be negative, or a start or duration beyond [`MAX_VALUE`](crate::MAX_VALUE).
pub fn tighten(tracks: &mut [Track], rules: &[Rule], budget: &mut Budget<'_>) -> Result<Status, Refusal> {
    for task in tracks.iter().flat_map(|track| &track.tasks) {
        let (Some(start), Some(duration)) = (task.start.bounds(), task.duration.bounds()) else {
            return Ok(Status::Inconsistent);
        };
        check_durations([duration.0])?;
        check_values([start.0, start.1, duration.1])?;
    }
    Ok(Status::of(to_fixpoint(tracks, rules, budget)))
}

fn to_fixpoint(tracks: &mut [Track], rules: &[Rule], budget: &mut Budget<'_>) -> Result<(), Halt> {
    loop {
        let before = tracks.to_vec();
        for rule in rules {
            let tasks = tracks.iter().flat_map(|track| &track.tasks);
            budget.spend(tasks.map(|task| task.start.spans().len()).sum())?;
            match rule {
                Rule::Pvs => rules::prune_to_supply(tracks)?,
                Rule::Pvsb => rules::prune_to_supply_bounds(tracks)?,
                Rule::Fc => rules::force_cover(tracks, budget)?,
                Rule::Ipt => rules::compare_processing_times(tracks)?,
                Rule::Nc => matching::check_coverable(tracks, budget)?,
            }
        }
        if before == tracks {
            return Ok(());
        }
    }
}

/// The bounds of a domain that is known to have values: a rule that empties one halts at once.
fn bounds(domain: &Domain) -> (i64, i64) {
    domain.bounds().unwrap_or_default()
}

fn union_of(domains: impl Iterator<Item = Domain>) -> Domain {
    Domain::from_spans(domains.flat_map(|domain| domain.spans().to_vec()))
}

impl Task {
    fn supply(&self) -> Domain {
        self.start.plus(&Domain::range(0, bounds(&self.duration).1 - 1))
    }

    fn cover(&self) -> Domain {
        let (first, last) = bounds(&self.start);
        Domain::range(last, first + bounds(&self.duration).0 - 1)
    }
}

impl Track {
    fn supply(&self) -> Domain {
        union_of(self.tasks.iter().map(Task::supply))
    }

    fn cover(&self) -> Domain {
        union_of(self.tasks.iter().map(Task::cover))
    }
}

/// What every track must cover.
fn common_cover(tracks: &[Track]) -> Domain {
    union_of(tracks.iter().map(Track::cover))
}
