//! Holds a report against the others of its train.

use super::Sighting;
use crate::online::{
    run::{Report, reachable},
    state::State,
};

/// How a report stands to those before it.
pub(super) enum Standing {
    New,
    /// It says again what the newest report said.
    Repeated,
    /// The train has been reported further on since.
    Stale {
        is_news: bool,
    },
    /// With a sentence that names both reports and the reading taken.
    Contradicts(String),
}

impl State {
    /// Enters a sighting of one stay among the train's reports. Its past is not changed yet.
    pub(super) fn record(&mut self, train: usize, sighting: Sighting) -> Standing {
        let Sighting { visits, since, at } = sighting;
        let now = self.now.unwrap_or_default();
        let new = Report { visits, since, seen: at, heard: at.unwrap_or(now) };
        let course = &self.base.trains[train];
        let leads_to = |a: &Report, b: &Report| {
            let reached = reachable(course, &a.visits);
            b.visits.iter().any(|&visit| a.visits.is_empty() || reached[visit] && !a.visits.contains(&visit))
        };
        let (mut behind, mut rivals, mut ahead) = (Vec::new(), Vec::new(), Vec::new());
        for old in self.runs[train].reports.iter().cloned() {
            let side = match (leads_to(&old, &new), leads_to(&new, &old)) {
                (true, _) => &mut behind,
                (_, true) => &mut ahead,
                _ => &mut rivals,
            };
            side.push(old);
        }

        // A train does not go back, so of two such reports the one from further back is the newer.
        if let Some(newer) = behind.iter().rfind(|old| old.certain_until() > Some(new.entered_by())) {
            let note = self.dispute(train, newer, &new);
            self.run_mut(train).disputed = new.visits;
            return Standing::Contradicts(note);
        }
        let (merged, standing) = self.merge(train, new, &rivals);
        let is_news = !matches!(standing, Standing::Repeated);
        let there_until = merged.certain_until().or(is_news.then_some(now));
        let mut disputed = if ahead.is_empty() && is_news { Vec::new() } else { self.runs[train].disputed.clone() };
        let standing = match ahead
            .iter()
            .position(|later| there_until > Some(later.entered_by()) || merged.is_undated() && is_news)
        {
            // A still newer report from further on is not in doubt.
            Some(_) if ahead.last().is_some_and(|last| last.since.is_some() && last.since > there_until) => {
                return Standing::Stale { is_news: false };
            }
            Some(_) => {
                let furthest = ahead.pop().unwrap_or_else(|| merged.clone());
                ahead.clear();
                disputed.clone_from(&furthest.visits);
                Standing::Contradicts(self.dispute(train, &merged, &furthest))
            }
            None if ahead.is_empty() || matches!(standing, Standing::Contradicts(_)) => standing,
            None if is_news => Standing::Stale { is_news },
            None => return Standing::Stale { is_news },
        };
        let run = self.run_mut(train);
        run.reports = behind.into_iter().chain([merged]).chain(ahead).collect();
        run.disputed = disputed;
        standing
    }

    /// Joins a report with those of the same stay, or of another route.
    fn merge(&self, train: usize, new: Report, rivals: &[Report]) -> (Report, Standing) {
        let Some(old) = rivals.last() else { return (new, Standing::New) };
        let common: Vec<usize> = new.visits.iter().copied().filter(|visit| old.visits.contains(visit)).collect();
        let agrees = (!common.is_empty() || new.visits == old.visits)
            && new.since.zip(old.since).is_none_or(|(new, old)| new == old);
        if !agrees {
            let is_older = new.seen.is_some() && new.seen < old.certain_until();
            let (taken, other) = if is_older { (old, &new) } else { (&new, old) };
            let [taken_words, other] = [taken, other].map(|report| self.in_words(train, report));
            let name = &self.base.trains[train].name;
            let note =
                format!("train {name} is reported {taken_words}, but also {other}; the first is newer, and counts");
            return (taken.clone(), Standing::Contradicts(note));
        }
        let (since, seen) = (new.since.or(old.since), new.seen.max(old.seen));
        let merged = Report { visits: common, since, seen, heard: new.heard.max(old.heard) };
        let is_repeat = (&merged.visits, since, seen) == (&old.visits, old.since, old.seen);
        (merged, if is_repeat { Standing::Repeated } else { Standing::New })
    }

    fn dispute(&self, train: usize, back: &Report, further: &Report) -> String {
        let [back, further] = [back, further].map(|report| self.in_words(train, report));
        let name = &self.base.trains[train].name;
        format!(
            "train {name} is reported {back}, but also {further}; it is planned from the first, and others keep out of \
             the second until it is reported again"
        )
    }
}

impl Report {
    fn is_undated(&self) -> bool {
        self.certain_until().is_none()
    }
}
