//! Gives up the rules that a reported position has put out of reach, and says so.
//!
//! Otherwise one missed deadline or connection would leave the dispatcher without a plan for good.

use railsat_model::{Event, Order, Period, Resource, RuleKind, Side, Stay, Time};

use super::{freeze::freeze, state::State};
use crate::lookup::holds;

impl State {
    /// `moved` marks the trains whose past a report changed.
    pub fn waive_lost_rules(&mut self, moved: &[bool], now: Time, notes: &mut Vec<String>) {
        for train in (0..moved.len()).filter(|&train| moved[train]) {
            self.waive_deadlines(train, now, notes);
            let held: Vec<usize> = self.occupations(train).map(|held| held.resource).collect();
            held.into_iter().for_each(|resource| self.postpone_closures(resource, now, notes));
        }
        self.waive_links(moved, now, notes);
        self.waive_groups(now, notes);
        for rule in std::mem::take(&mut self.base_mut().rules) {
            let RuleKind::Order(order) = rule.kind else {
                self.base_mut().rules.push(rule);
                continue;
            };
            let left = if moved[order.first] || moved[order.second] { self.still_possible(order) } else { vec![order] };
            if left != [order] {
                let [first, second] = [order.first, order.second].map(|train| &self.base.trains[train].name);
                notes.push(format!("train {first} cannot go before train {second} where that has already been"));
            }
            self.base_mut().rules.extend(left.into_iter().map(|order| RuleKind::Order(order).into()));
        }
    }

    /// The last resort after a report: each train may stay where it is for any time. Returns whether that is news.
    pub fn let_trains_stand(&mut self, notes: &mut Vec<String>) -> bool {
        let said = notes.len();
        for train in 0..self.runs.len() {
            let Some(at) = self.runs[train].past.last().map(|step| step.visit) else { continue };
            if let Some(max) = self.base_mut().trains[train].visits[at].max_duration.take() {
                let (name, place) = (&self.base.trains[train].name, self.base.place(train, at));
                notes.push(format!("train {name} may spend more than {max} s at {place}"));
            }
        }
        notes.len() > said
    }

    /// The earliest start of each visit, given the past.
    fn soonest(&self, train: usize, now: Time) -> Vec<Time> {
        let mut frozen = self.base.trains[train].clone();
        freeze(&mut frozen, &self.runs[train].past, now);
        frozen.earliest_starts()
    }

    /// Drops deadlines that the train would miss even alone, unless another route is in time.
    fn waive_deadlines(&mut self, train: usize, now: Time, notes: &mut Vec<String>) {
        let (soonest, ahead) = (self.soonest(train, now), self.ahead(train));
        let visits = &self.base.trains[train].visits;
        let is_missed = |at: usize| ahead[at] && visits[at].latest.is_some_and(|latest| latest < soonest[at]);
        // The fewest missed deadlines from each visit on.
        let mut misses = vec![0; visits.len()];
        for (at, visit) in visits.iter().enumerate().rev() {
            misses[at] = usize::from(is_missed(at)) + visit.next.iter().map(|&next| misses[next]).min().unwrap_or(0);
        }
        let start = self.runs[train].past.last().map_or(0, |step| step.visit);
        let route =
            std::iter::successors(Some(start), |&at| visits[at].next.iter().copied().min_by_key(|&n| misses[n]));
        for at in route.filter(|&at| is_missed(at)).collect::<Vec<_>>() {
            let name = &self.base.trains[train].name;
            notes.push(format!("train {name} misses its latest time at {}", self.base.place(train, at)));
            self.base_mut().trains[train].visits[at].latest = None;
        }
    }

    /// Lets the closures of a resource begin only when the trains that have entered it can be clear of it.
    fn postpone_closures(&mut self, resource: usize, now: Time, notes: &mut Vec<String>) {
        for period in std::mem::take(&mut self.base_mut().resources[resource].closures) {
            let left = self.once_clear(resource, period, now, notes);
            self.base_mut().resources[resource].closures.extend(left);
        }
    }

    /// What is left of a closure after the trains that have entered the resource.
    pub fn once_clear(&self, resource: usize, period: Period, now: Time, notes: &mut Vec<String>) -> Option<Period> {
        let held = (0..self.runs.len()).flat_map(|train| self.occupations(train));
        let clear = held
            .filter(|held| held.resource == resource)
            .map(|held| (held.free_at.unwrap_or_else(|| self.expected_release(held.train, resource, now)), held.train));
        let Some((from, train)) = clear.max().filter(|&(clear, _)| clear > period.from) else { return Some(period) };
        if from > now {
            let (place, train) = (&self.base.resources[resource].name, &self.base.trains[train].name);
            notes.push(format!("{place} is not closed until train {train} has left it"));
        }
        (from < period.until).then_some(Period { from, ..period })
    }

    /// When a train that is on a resource gives it up: as planned, or as soon as it can if that is later.
    fn expected_release(&self, train: usize, resource: usize, now: Time) -> Time {
        let (visits, run) = (&self.base.trains[train].visits, &self.runs[train]);
        let soonest = self.soonest(train, now);
        let planned = |visit: usize| run.announced.iter().find(|step| step.visit == visit).map(|step| step.enter);
        let mut at = run.past.last().map_or(0, |step| step.visit);
        let mut released = now;
        while let Some(hold) = visits[at].uses.iter().find(|hold| hold.resource == resource) {
            let next = visits[at].next.iter().copied().min_by_key(|&next| (planned(next).is_none(), next));
            let Some(next) = next else { return Time::MAX };
            released = released.max(planned(next).unwrap_or(now).max(soonest[next]) + hold.release_time);
            at = next;
        }
        released
    }

    fn waive_links(&mut self, moved: &[bool], now: Time, notes: &mut Vec<String>) {
        for mut rule in std::mem::take(&mut self.base_mut().rules) {
            let RuleKind::Link(link) = &mut rule.kind else {
                self.base_mut().rules.push(rule);
                continue;
            };
            if moved[link.from.stay.train] || moved[link.to.stay.train] {
                let bounds = (link.min, link.max);
                let soonest = |event: &Event| self.time_of(event).unwrap_or_else(|| self.soonest_event(event, now));
                if let Some(from) = self.time_of(&link.from) {
                    link.max = link.max.filter(|&max| soonest(&link.to) - from <= max);
                }
                if let Some(to) = self.time_of(&link.to) {
                    link.min = link.min.filter(|&min| to - soonest(&link.from) >= min);
                }
                if bounds != (link.min, link.max) {
                    let (from, to) = (self.base.describe(&link.from), self.base.describe(&link.to));
                    notes.push(format!("{} from {from} to {to} is missed", rule.name.as_deref().unwrap_or("the link")));
                }
            }
            if link.min.or(link.max).is_some() {
                self.base_mut().rules.push(rule);
            }
        }
    }

    fn soonest_event(&self, Event { stay, side }: &Event, now: Time) -> Time {
        let (visits, soonest) = (&self.base.trains[stay.train].visits, self.soonest(stay.train, now));
        let time = |&at: &usize| match side {
            Side::Enter => soonest[at],
            Side::Leave => {
                let left = visits[at].next.iter().map(|&next| soonest[next]).min().unwrap_or(now);
                left.max(soonest[at] + visits[at].min_duration)
            }
        };
        stay.visits.iter().map(time).min().unwrap_or(now).max(now)
    }

    fn waive_groups(&mut self, now: Time, notes: &mut Vec<String>) {
        for rule in std::mem::take(&mut self.base_mut().rules) {
            let RuleKind::Group(group) = &rule.kind else {
                self.base_mut().rules.push(rule);
                continue;
            };
            let so_far = |stay: &Stay| {
                let [from, until] =
                    [Side::Enter, Side::Leave].map(|side| self.time_of(&Event { stay: stay.clone(), side }));
                Some(Period { from: from?, until: until.unwrap_or(now) }).filter(|period| period.from < period.until)
            };
            let cover = |member: &Vec<Stay>| {
                Resource { closures: member.iter().filter_map(so_far).collect(), ..Resource::default() }
                    .merged_closures()
            };
            if group.members.iter().all(|member| cover(member) == cover(&group.members[0])) {
                self.base_mut().rules.push(rule);
            } else {
                notes.push(format!("{} did not keep together", rule.name.as_deref().unwrap_or("a group")));
            }
        }
    }

    /// The order itself if the past allows it, else its parts on the resources where it can still be kept.
    pub fn still_possible(&self, order: Order) -> Vec<Order> {
        let entries = |train: usize, resource: usize| {
            self.occupations(train)
                .filter(move |held| held.resource == resource)
                .map(move |held| (held.enter, self.runs[train].past[held.position].rank, train))
        };
        let is_lost = |resource: usize| {
            entries(order.second, resource).next().is_some_and(|second| {
                self.may_yet_take(order.first, resource) || entries(order.first, resource).any(|first| second < first)
            })
        };
        let parts = self.parts_of(order);
        let possible: Vec<Order> = parts.iter().filter(|part| !part.resource.is_some_and(is_lost)).copied().collect();
        if possible.len() == parts.len() { vec![order] } else { possible }
    }

    /// An order as one for each resource that it concerns and both trains use.
    pub fn parts_of(&self, order: Order) -> Vec<Order> {
        let uses = |train: usize, resource: usize| self.base.trains[train].visits.iter().any(|v| holds(v, resource));
        let resources = order.resource.map_or(0..self.base.resources.len(), |only| only..only + 1);
        resources
            .filter(|&resource| uses(order.first, resource) && uses(order.second, resource))
            .map(|resource| Order { resource: Some(resource), ..order })
            .collect()
    }
}
