//! A lowered rule as it applies to the steps of one schedule.

use railsat_model::{Alternative, Difference, Disjunction, Schedule, Time};

use super::usage::At;

/// Step `to` comes at least `least` after step `from`.
#[derive(Clone, Copy)]
pub struct Gap {
    pub from: At,
    pub to: At,
    pub least: Time,
}

impl Gap {
    /// The time before which `to` cannot be made.
    pub fn bound(self, schedule: &Schedule) -> Time {
        self.from.step(schedule).enter + self.least
    }

    fn missed(self, schedule: &Schedule) -> Time {
        (self.bound(schedule) - self.to.step(schedule).enter).max(0)
    }
}

pub struct Gaps {
    /// The steps that bring the rule into force.
    pub stays: Vec<At>,
    /// Each alternative whose stays are made.
    alternatives: Vec<Vec<Gap>>,
}

impl Gaps {
    /// `None` if the rule is not in force.
    pub fn new(schedule: &Schedule, lowered: &Disjunction) -> Option<Self> {
        let gap = |Difference { from, to, least, .. }: &Difference| {
            Some(Gap { from: At::of_event(schedule, from)?, to: At::of_event(schedule, to)?, least: *least })
        };
        let is_made = |it: &&Alternative| it.made.iter().all(|stay| At::of_stay(schedule, stay).is_some());
        let stays = lowered.when.iter().map(|stay| At::of_stay(schedule, stay)).collect::<Option<_>>()?;
        let alternatives =
            lowered.one_of.iter().filter(is_made).filter_map(|it| it.differences.iter().map(gap).collect());
        Some(Self { stays, alternatives: alternatives.collect() })
    }

    /// By how much the nearest alternative is missed; `None` if the routes allow none.
    pub fn missed(&self, schedule: &Schedule) -> Option<Time> {
        self.alternatives.iter().map(|gaps| gaps.iter().map(|gap| gap.missed(schedule)).max().unwrap_or(0)).min()
    }

    /// The gaps of the alternatives that hold.
    pub fn kept(&self, schedule: &Schedule) -> impl Iterator<Item = Gap> {
        self.alternatives.iter().filter(|gaps| gaps.iter().all(|gap| gap.missed(schedule) == 0)).flatten().copied()
    }

    /// The event of the last of the stays, if the rule is about times.
    pub fn last_event(&self) -> Option<At> {
        let (gap, last) = (self.alternatives.first()?.first()?, *self.stays.last()?);
        [gap.to, gap.from].into_iter().find(|&at| at == last || at == last.next())
    }
}
