//! Gives up the rules that a reported position has put out of reach, and says so.
//!
//! Otherwise one missed deadline or connection would leave the dispatcher without a plan for good.

use std::collections::BTreeSet;

use railsat_model::{
    Event, Group, KeptPlatform, Link, Order, Period, Requirement, Resource, Rule, RuleKind, Side, Stay, Time,
};

use super::{freeze::freeze, state::State};

impl State {
    /// `moved` marks the trains whose past is not what the plan had.
    pub fn waive_lost_rules(&mut self, moved: &[bool], now: Time, notes: &mut Vec<String>) {
        let mut held = BTreeSet::new();
        for train in (0..moved.len()).filter(|&train| moved[train]) {
            self.waive_deadlines(train, now, notes);
            held.extend(self.current(train).iter().flat_map(|visit| &visit.uses).map(|hold| hold.resource));
        }
        held.into_iter().for_each(|resource| self.let_train_out_of(resource, now, notes));
        let mut replaced = Vec::new();
        for (index, rule) in self.base.rules.iter().enumerate() {
            let is_touched = rule.price.is_none() && rule.kind.trains().into_iter().any(|train| moved[train]);
            if let Some((left, note)) = is_touched.then(|| self.what_is_left(rule, now)).flatten() {
                replaced.push((index, left.into_iter().map(|kind| Rule { kind, ..rule.clone() }).collect::<Vec<_>>()));
                notes.push(note);
            }
        }
        for (index, left) in replaced.into_iter().rev() {
            self.base_mut().rules.splice(index..=index, left);
        }
    }

    /// The parts of a rule that can still be kept, and a note; `None` if all of it can.
    fn what_is_left(&self, rule: &Rule, now: Time) -> Option<(Vec<RuleKind>, String)> {
        let (base, name) = (&*self.base, rule.name.as_deref());
        let train = |train: usize| &base.trains[train].name;
        match &rule.kind {
            RuleKind::Link(link) => {
                let left = self.reachable_part(link, now);
                let (from, to) = (&link.from, &link.to);
                (left != *link).then(|| {
                    let (name, from, to) = (name.unwrap_or("the link"), base.describe(from), base.describe(to));
                    let left = left.min.or(left.max).is_some().then_some(RuleKind::Link(left));
                    (Vec::from_iter(left), format!("{name} from {from} to {to} is missed"))
                })
            }
            // Only two past events can break one, and a later report may yet mend that.
            RuleKind::Separation(_) => None,
            RuleKind::Group(group) => (!self.has_kept_together(group, now))
                .then(|| (Vec::new(), format!("{} did not keep together", name.unwrap_or("a group")))),
            RuleKind::Order(order) => {
                let (left, first, second) = (self.still_possible(*order), train(order.first), train(order.second));
                (left != [*order]).then(|| {
                    let note = format!("train {first} cannot go before train {second} where that has already been");
                    (left.into_iter().map(RuleKind::Order).collect(), note)
                })
            }
            RuleKind::KeptPlatform(KeptPlatform { arriving, departing }) => {
                let (freed, left) = (self.time_of(&arriving.leave())?, self.time_of(&departing.leave()));
                let (arriving, departing) = (train(arriving.train), train(departing.train));
                (left.unwrap_or(now) > freed)
                    .then(|| (Vec::new(), format!("train {arriving} has not kept its platform for train {departing}")))
            }
            RuleKind::Requirement(Requirement { when, one_of }) => {
                let is_made = |stay: &Stay| self.time_of(&stay.enter()).is_some();
                let is_open = |stay: &Stay| stay.visits.iter().any(|&visit| self.ahead(stay.train)[visit]);
                (is_made(when) && !one_of.iter().any(|stay| is_made(stay) || is_open(stay)))
                    .then(|| (Vec::new(), format!("this no longer holds: {}", rule.describe(base))))
            }
        }
    }

    /// The earliest start of each visit, given the past.
    pub fn soonest(&self, train: usize, now: Time) -> Vec<Time> {
        let mut frozen = self.base.trains[train].clone();
        freeze(&mut frozen, &self.runs[train], now);
        frozen.earliest_starts()
    }

    /// Drops deadlines that the train would miss even alone, unless another route is in time.
    fn waive_deadlines(&mut self, train: usize, now: Time, notes: &mut Vec<String>) {
        if self.base.trains[train].visits.iter().all(|visit| visit.latest.is_none()) {
            return;
        }
        let (soonest, ahead) = (self.soonest(train, now), self.ahead(train));
        let visits = &self.base.trains[train].visits;
        let is_missed = |at: usize| ahead[at] && visits[at].latest.is_some_and(|latest| latest < soonest[at]);
        // The fewest missed deadlines from each visit on.
        let mut misses = vec![0; visits.len()];
        for (at, visit) in visits.iter().enumerate().rev() {
            // A visit that was barred from the start has no deadline to give up.
            let own = if visit.latest.is_some() && visit.latest < visit.earliest {
                visits.len()
            } else {
                usize::from(is_missed(at))
            };
            misses[at] = own + visit.next.iter().map(|&next| misses[next]).min().unwrap_or(0);
        }
        let start = self.runs[train].current().unwrap_or_default();
        let route =
            std::iter::successors(Some(start), |&at| visits[at].next.iter().copied().min_by_key(|&n| misses[n]));
        for at in route.filter(|&at| is_missed(at)).collect::<Vec<_>>() {
            let name = &self.base.trains[train].name;
            notes.push(format!("train {name} misses its latest time at {}", self.base.place(train, at)));
            self.base_mut().trains[train].visits[at].latest = None;
        }
    }

    /// A link without the bounds that the past has put out of reach.
    fn reachable_part(&self, link: &Link, now: Time) -> Link {
        let mut left = link.clone();
        let soonest = |event: &Event| self.time_of(event).unwrap_or_else(|| self.soonest_event(event, now));
        if let Some(from) = self.time_of(&link.from) {
            left.max = link.max.filter(|&max| soonest(&link.to) - from <= max);
        }
        if let Some(to) = self.time_of(&link.to) {
            left.min = link.min.filter(|&min| to - soonest(&link.from) >= min);
        }
        left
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

    fn has_kept_together(&self, group: &Group, now: Time) -> bool {
        let so_far = |stay: &Stay| {
            let (from, until) = (self.time_of(&stay.enter())?, self.time_of(&stay.leave()).unwrap_or(now));
            (from < until).then_some(Period { from, until })
        };
        let cover = |member: &Vec<Stay>| {
            Resource { closures: member.iter().filter_map(so_far).collect(), ..Resource::default() }.merged_closures()
        };
        group.members.iter().all(|member| cover(member) == cover(&group.members[0]))
    }

    /// The order itself if the past allows it, else its parts on the resources where it can still be kept.
    pub fn still_possible(&self, order: Order) -> Vec<Order> {
        let entries = |train: usize, resource: usize| {
            self.occupations(train)
                .filter(move |held| held.hold.resource == resource)
                .map(move |held| (held.enter, held.rank, train))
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
        let uses = |train: usize, resource: usize| self.base.trains[train].visits.iter().any(|v| v.holds(resource));
        let resources = order.resource.map_or(0..self.base.resources.len(), |only| only..only + 1);
        resources
            .filter(|&resource| uses(order.first, resource) && uses(order.second, resource))
            .map(|resource| Order { resource: Some(resource), ..order })
            .collect()
    }
}
