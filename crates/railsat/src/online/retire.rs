//! When a finished train leaves the solver, and when it is forgotten.

use railsat_engine::Options;
use railsat_model::{Event, Occupation, Sharing, Side, Stay, Time};

use super::state::State;

/// How long a train that left the solver is remembered, since a report may yet show that it has not arrived.
const MEMORY: Time = 3600;

impl State {
    /// For each train, whether it is under way or can still keep another from doing something.
    pub fn still_matter(&self, now: Time) -> Vec<bool> {
        let base = &*self.base;
        let station_gap = base.stations.iter().map(|station| station.reception.max(station.expedition)).max();
        let sharing = Sharing::new(base);
        let binds_others = |held: Occupation| {
            let gap = held.hold.release_time.max(sharing.following(held.hold).unwrap_or(0));
            held.leave.is_none_or(|leave| leave + gap > now)
        };
        let is_active = |train: usize| {
            self.finish(train).is_none_or(|finish| finish + station_gap.unwrap_or(0) > now)
                || self.occupations(train).any(binds_others)
        };
        let mut matter: Vec<bool> = (0..self.runs.len()).map(is_active).collect();
        // A past event binds one to come if it gives it a deadline, or keeps it until after now.
        let mut bind = |own: &Event, other: &Event, least_gap: Option<Time>, has_deadline: bool| {
            let binds = |time: Time| has_deadline || least_gap.is_some_and(|gap| time + gap > now);
            matter[own.stay.train] |= self.time_of(own).is_some_and(binds) && self.is_to_come(&other.stay, other.side);
        };
        for (_, link) in base.links() {
            bind(&link.from, &link.to, link.min, link.max.is_some());
            bind(&link.to, &link.from, link.max.map(|max| -max), link.min.is_some());
        }
        for rule in &base.rules {
            let railsat_model::RuleKind::Separation(rule) = &rule.kind else { continue };
            bind(&rule.a, &rule.b, Some(rule.after_a), false);
            bind(&rule.b, &rule.a, Some(rule.after_b), false);
        }
        for (_, group) in base.groups() {
            if group.members.iter().flatten().any(|stay| self.is_to_come(stay, Side::Leave)) {
                group.members.iter().flatten().for_each(|stay| matter[stay.train] = true);
            }
        }
        for order in base.orders() {
            let is_ordered = |resource: usize| order.resource.is_none_or(|only| only == resource);
            matter[order.second] = matter[order.second]
                || self
                    .occupations(order.second)
                    .any(|held| is_ordered(held.hold.resource) && self.may_yet_take(order.first, held.hold.resource));
        }
        matter
    }

    /// Forgets the trains that left the solver long ago.
    pub fn forget_old_trains(&mut self, now: Time, options: &Options) {
        let is_recent = |train: usize| self.finish(train).is_none_or(|finish| finish + MEMORY > now);
        let keep: Vec<bool> =
            self.still_matter(now).iter().enumerate().map(|(train, &matters)| matters || is_recent(train)).collect();
        if keep.contains(&false) {
            self.retain(&keep, options);
        }
    }

    pub fn may_yet_take(&self, train: usize, resource: usize) -> bool {
        self.base.trains[train]
            .visits
            .iter()
            .zip(self.ahead(train))
            .any(|(visit, ahead)| ahead && visit.holds(resource))
    }

    fn is_to_come(&self, stay: &Stay, side: Side) -> bool {
        let current = self.runs[stay.train].past.last().map(|step| step.visit);
        stay.visits.iter().any(|&visit| Some(visit) > current || (Some(visit) == current && side == Side::Leave))
    }
}
