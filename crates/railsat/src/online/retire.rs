//! When a finished train leaves the solver, and when it is forgotten.

use railsat_engine::Options;
use railsat_model::{Event, Occupation, Requirement, Rule, RuleKind, Sharing, Side, Stay, Time};

use super::state::State;

/// How long a train that left the solver is remembered, since a report may yet show that it has not arrived.
const MEMORY: Time = 3600;
/// Forgetting copies the problem, so it waits until a train is overdue by this much.
const GRACE: Time = 600;

impl State {
    /// For each train, whether it is under way or can still keep another from doing something.
    pub fn still_matter(&self, now: Time) -> Vec<bool> {
        let (base, sharing) = (&*self.base, Sharing::new(&self.base));
        let station_gap = base.stations.iter().map(|station| station.reception.max(station.expedition)).max();
        let binds_others = |held: Occupation| {
            let gap = held.hold.release_time.max(sharing.following(held.hold).unwrap_or(0));
            held.leave.is_none_or(|leave| leave + gap > now)
        };
        let is_active = |train: usize| {
            self.finish(train).is_none_or(|finish| finish + station_gap.unwrap_or(0) > now)
                || self.occupations(train).any(binds_others)
        };
        let active: Vec<bool> = (0..self.runs.len()).map(is_active).collect();
        let mut matter = active.clone();
        for rule in &base.rules {
            let trains = rule.kind.trains();
            if trains.iter().any(|&train| !active[train]) && self.is_live(rule, now) {
                trains.into_iter().for_each(|train| matter[train] = true);
            }
        }
        matter
    }

    /// Whether a rule can still restrict or cost anything, beyond the price of having been broken.
    fn is_live(&self, rule: &Rule, now: Time) -> bool {
        // A past event binds one to come if it gives it a deadline, or keeps it until after now.
        let binds = |own: &Event, other: &Event, least_gap: Option<Time>, has_deadline: bool| {
            let binds = |time: Time| has_deadline || least_gap.is_some_and(|gap| time + gap > now);
            self.time_of(own).is_some_and(binds) && self.is_to_come(&other.stay, other.side)
        };
        match &rule.kind {
            RuleKind::Link(link) => {
                binds(&link.from, &link.to, link.min, link.max.is_some())
                    || binds(&link.to, &link.from, link.max.map(|max| -max), link.min.is_some())
            }
            RuleKind::Separation(rule) => {
                binds(&rule.a, &rule.b, Some(rule.after_a), false) || binds(&rule.b, &rule.a, Some(rule.after_b), false)
            }
            RuleKind::Group(group) => group.members.iter().flatten().any(|stay| self.is_to_come(stay, Side::Leave)),
            RuleKind::Order(order) => self.occupations(order.second).map(|held| held.hold.resource).any(|resource| {
                order.resource.is_none_or(|only| only == resource) && self.may_yet_take(order.first, resource)
            }),
            RuleKind::KeptPlatform(kept) => binds(&kept.arriving.leave(), &kept.departing.leave(), None, true),
            RuleKind::Requirement(Requirement { when, one_of }) => {
                let is_made = |stay: &Stay| self.time_of(&stay.enter()).is_some();
                (is_made(when) || self.is_to_come(when, Side::Enter)) && !one_of.iter().any(is_made)
            }
        }
    }

    fn is_to_come(&self, stay: &Stay, side: Side) -> bool {
        let current = self.runs[stay.train].current();
        let is_ahead = |&visit: &usize| Some(visit) > current || (Some(visit) == current && side == Side::Leave);
        self.finish(stay.train).is_none() && stay.visits.iter().any(is_ahead)
    }

    /// Forgets the trains that left the solver long ago, and the closures of their time. Gives which are kept, if any
    /// was forgotten.
    pub fn forget_old_trains(&mut self, options: &Options) -> Option<Vec<bool>> {
        let now = self.now?;
        let is_older = |train: usize, age: Time| self.finish(train).is_some_and(|finish| finish + age <= now);
        let overdue: Vec<usize> = (0..self.runs.len()).filter(|&train| is_older(train, MEMORY + GRACE)).collect();
        let matter = overdue.first().map(|_| self.still_matter(now))?;
        if overdue.iter().all(|&train| matter[train]) {
            return None;
        }
        let keep: Vec<bool> = (0..matter.len()).map(|train| matter[train] || !is_older(train, MEMORY)).collect();
        self.retain(&keep, options);
        for resource in &mut self.base_mut().resources {
            resource.closures.retain(|period| period.until + MEMORY > now);
        }
        Some(keep)
    }
}
