//! A train that ends before a closure may be taken up beyond it, by a unit that turns there.
//!
//! The two parts can be under way at once, so the second is a train of its own: a copy of the rest of the timetable
//! that starts part-way or not at all.

use super::{
    BranchKind, Route,
    draft::{Draft, turnarounds},
    markers::{Ground, plain},
    scope::Choices,
};
use crate::{Price, Rule, RuleKind, Stay, Time, Train, Visit};

impl Draft<'_> {
    /// Lets `train` end before its closure and go on from one of `starts`. Gives the second part and those calls of it.
    pub fn offer_second_part(
        &mut self,
        train: usize,
        choices: &Choices,
        starts: &[usize],
        price: Time,
    ) -> Option<(usize, Vec<usize>)> {
        let name = &self.train(train).name;
        let known = (0..self.routes.len()).find(|&other| self.train(other).second_part_of() == Some(name));
        let route = &self.routes[train];
        let first_call = match known {
            Some(part) => route.calls.len().checked_sub(self.routes[part].calls.len())?,
            None => choices.blocked_after? + 1,
        };
        let ends: Vec<usize> = choices.ends.iter().copied().filter(|&call| call < first_call).collect();
        let starts: Vec<usize> = starts.iter().filter_map(|call| call.checked_sub(first_call)).collect();
        let is_grouped = |rule: &Rule| matches!(rule.kind, RuleKind::Group(_)) && rule.kind.trains().contains(&train);
        if ends.is_empty()
            || starts.is_empty()
            || self.stated_end(train).is_some()
            || self.instance().rules.iter().any(is_grouped)
        {
            return None;
        }
        let position = route.calls[first_call].stages.start;
        let part = known.unwrap_or_else(|| self.add_second_part(train, position));
        ends.into_iter().for_each(|call| _ = self.add_end(train, call, Some(position), Ground::Choice(price)));
        (!self.routes[part].has_started).then_some((part, starts))
    }

    fn add_second_part(&mut self, train: usize, position: usize) -> usize {
        let (whole, route) = (self.train(train), &self.routes[train]);
        let mut copied = route.stages[position..].concat();
        copied.sort_unstable();
        // Its first visit is the entrance, and its last the marker that it is not needed.
        let copy_of = |visit: usize| copied.binary_search(&visit).ok().map(|at| at + 1);
        let copy = |&at: &usize| Visit {
            next: whole.planned_next(at).filter_map(copy_of).collect(),
            ..whole.visits[at].clone()
        };
        let firsts: Vec<usize> = route.stages[position].iter().filter_map(|&at| copy_of(at)).collect();
        let arrival = route.soonest(&route.stages[position]);
        let marker = |name: &str, kind: BranchKind, next: Vec<usize>| Visit {
            name: Some(name.to_owned())
                .filter(|name| copied.iter().all(|&at| whole.visits[at].name.as_ref() != Some(name))),
            branch: Some(Box::new(plain(kind, 0))),
            next,
            ..Visit::default()
        };
        let mut visits = vec![marker("not started", BranchKind::Entrance, [&firsts[..], &[copied.len() + 1]].concat())];
        visits[0].earliest = whole.visits[route.stages[position][0]].earliest.or(Some(arrival));
        visits.extend(copied.iter().map(copy));
        visits.push(marker("not needed", BranchKind::NotNeeded { of: whole.name.clone() }, Vec::new()));
        for &first in &firsts {
            (visits[first].earliest, visits[first].latest) = (Some(arrival), Some(arrival - 1));
        }
        let mut name = format!("{} (second part)", whole.name);
        while self.instance().train_named(&name).is_some() {
            name.push('\'');
        }
        let weight = whole.weight;
        let part = self.editor.add_train(Train { name, weight, visits });
        self.copy_rules(train, part, copy_of);

        self.routes.push(Route::of(self.instance(), part, Some(&[])));
        self.forks.push(Some(0));
        self.turnarounds = turnarounds(self.instance());
        part
    }

    /// What binds the rest of a train's way binds its second part there too.
    fn copy_rules(&mut self, train: usize, part: usize, copy_of: impl Fn(usize) -> Option<usize>) {
        let moved = |stay: &Stay| {
            let visits: Vec<usize> = stay.visits.iter().filter_map(|&at| copy_of(at)).collect();
            (stay.train == train && !visits.is_empty()).then_some(Stay { train: part, visits })
        };
        let mut copies = Vec::new();
        for rule in self.editor.instance.rules.iter_mut().filter(|rule| rule.kind.trains().contains(&train)) {
            if let RuleKind::Requirement(requirement) = &mut rule.kind {
                let more: Vec<Stay> = requirement.one_of.iter().filter_map(moved).collect();
                requirement.one_of.extend(more);
            }
            let mut copy = rule.clone();
            let stays = match &mut copy.kind {
                RuleKind::Order(order) => {
                    *(if order.first == train { &mut order.first } else { &mut order.second }) = part;
                    Vec::new()
                }
                RuleKind::Requirement(requirement) => vec![&mut requirement.when],
                other => other.stays_mut(),
            };
            stays.into_iter().for_each(|stay| *stay = moved(stay).unwrap_or_else(|| stay.clone()));
            if copy != *rule {
                if let Some(Price::Delay { at, .. }) = &mut copy.price {
                    *at = moved(at).unwrap_or_else(|| at.clone());
                }
                copies.push(copy);
            }
        }
        self.editor.instance.rules.extend(copies);
    }

    /// The second part runs exactly if the first has ended for it.
    pub fn tie_second_part(&mut self, train: usize, part: usize) {
        let visits = self.markers(train, |kind| *kind == BranchKind::End { is_resumed: true });
        let (ends, starts) = (Stay { train, visits }, Stay { train: part, visits: self.starts(part, true) });
        let name = format!("train {} runs in two parts", self.train(train).name);
        self.require(&name, ends.clone(), vec![starts.clone()]);
        self.require(&name, starts, vec![ends]);
    }
}
