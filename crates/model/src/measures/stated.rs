//! Cancellations and early ends that are facts, and what they mean for the later trips of the same unit.

use super::{BranchKind, draft::Draft, markers::Ground, units::Unit};
use crate::Stay;

/// What a train finds when its time comes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Supply {
    AsPlanned,
    /// Its unit was left here by an earlier trip.
    Stranded(Unit),
    /// Its unit is somewhere that is not known, or goes to another train.
    Missing,
}

impl Draft<'_> {
    pub fn impose_facts(&mut self) {
        if !self.instance().measures.changes_trains() {
            return;
        }
        let mut supplies = vec![Supply::AsPlanned; self.routes.len()];
        for train in self.in_order_of_units() {
            let mut supply = self.impose_on(train, supplies[train]);
            for next in self.next_trips(train).filter(|_| supply != Supply::AsPlanned).collect::<Vec<_>>() {
                supplies[next] = std::mem::replace(&mut supply, Supply::Missing);
            }
        }
    }

    /// All trains, each after those that bring its unit. Trains whose turnarounds go round in a circle come last.
    fn in_order_of_units(&self) -> Vec<usize> {
        let mut waiting_for = vec![0; self.routes.len()];
        self.turnarounds.iter().for_each(|it| waiting_for[it.departing.train] += 1);
        let mut order: Vec<usize> = (0..waiting_for.len()).filter(|&train| waiting_for[train] == 0).collect();
        let mut done = 0;
        while let Some(&train) = order.get(done) {
            for next in self.next_trips(train) {
                waiting_for[next] -= 1;
                order.extend((waiting_for[next] == 0).then_some(next));
            }
            done += 1;
        }
        order.extend((0..waiting_for.len()).filter(|&train| waiting_for[train] > 0));
        order
    }

    /// Gives what the unit's next trip finds.
    fn impose_on(&mut self, train: usize, supply: Supply) -> Supply {
        let is_cancelled =
            self.instance().measures.cancelled.contains(&self.train(train).name) || self.is_cancelled(train);
        if self.routes[train].has_started && !is_cancelled {
            return self.impose_end(train);
        }
        let call = match supply {
            Supply::Stranded(unit) if !is_cancelled => self.call_to_take(unit, train).map(|call| (unit, call)),
            _ => None,
        };
        let stated = self.instance().measures.starts.get(&self.train(train).name);
        if let Some(call) = stated.and_then(|&at| self.routes[train].call_on_the_way(at)).filter(|_| !is_cancelled) {
            let (starts, _) = self.add_starts(None, train, call, false, Ground::Fact);
            self.bind_departure(&Stay { train, visits: starts.clone() }, call);
            self.impose_start(train, &starts, true);
        } else if let Some((unit, call)) = call {
            let starts = self.add_hand_over(unit, train, call, Ground::Fact);
            self.impose_start(train, &starts, false);
        } else if is_cancelled || supply != Supply::AsPlanned {
            self.impose_cancel(train);
            let has_origin = self.routes[train].calls.first().is_some_and(|call| call.is_origin);
            return match supply {
                Supply::AsPlanned if has_origin => Supply::Stranded(Unit { giver: train, call: 0 }),
                Supply::AsPlanned => Supply::Missing,
                other => other,
            };
        }
        self.impose_end(train)
    }

    /// Whether a fact has cancelled it.
    pub fn is_cancelled(&self, train: usize) -> bool {
        let is_fact = |&at: &usize| self.train(train).visits[at].branch.as_ref().is_some_and(|branch| branch.is_fact);
        self.cancels(train).iter().any(is_fact)
    }

    /// The call at which a fact makes it end.
    pub fn stated_end(&self, train: usize) -> Option<usize> {
        let (route, station) = (&self.routes[train], self.instance().measures.ends.get(&self.train(train).name)?);
        let is_marked = |call: &usize| route.stop(*call).iter().any(|&at| self.train(train).is_stated_end(at));
        route.call_on_the_way(*station).into_iter().chain((0..route.calls.len()).find(is_marked)).min()
    }

    /// Where `train` first leaves the station of a stranded unit.
    fn call_to_take(&self, unit: Unit, train: usize) -> Option<usize> {
        // A unit that cannot be given any more has been put aside, or given to another train.
        let giver = &self.routes[unit.giver];
        let given = BranchKind::GiveUnit { to: self.train(train).name.clone() };
        let is_given =
            self.markers(unit.giver, |kind| *kind == given).iter().any(|&at| giver.is_past.get(at) == Some(&true));
        let calls = &self.routes[train].calls;
        let fits = |&at: &usize| calls[at].station == self.station_of(unit) && !calls[at].is_destination;
        (0..self.stated_end(train).unwrap_or(calls.len())).find(fits).filter(|_| is_given || !giver.is_over)
    }

    fn impose_cancel(&mut self, train: usize) {
        if self.routes[train].is_over {
            return;
        }
        self.add_cancel(train, Ground::Fact);
        let fork = self.fork(train);
        let starts = self.markers(train, |kind| matches!(kind, BranchKind::Start { .. }));
        [self.successors(train, &[fork]), starts].concat().into_iter().for_each(|at| self.editor.bar(train, at));
    }

    fn impose_start(&mut self, train: usize, starts: &[usize], is_stated: bool) {
        let mut outdated = self.markers(train, |kind| matches!(kind, BranchKind::Start { .. }));
        outdated.retain(|&at| {
            !starts.contains(&at) && self.train(train).visits[at].branch.as_ref().is_some_and(|it| it.is_fact)
        });
        // A train that stands at its first stop could yet leave it with another unit, so only the need of one bars that.
        if is_stated || self.routes[train].entered == 0 {
            let fork = self.fork(train);
            outdated.extend(self.successors(train, &[fork]));
        }
        outdated.into_iter().for_each(|at| self.editor.bar(train, at));
    }

    fn impose_end(&mut self, train: usize) -> Supply {
        let Some(call) = self.stated_end(train) else { return Supply::AsPlanned };
        let route = &self.routes[train];
        if route.is_before_leaving(call) {
            let position = route.calls[call].stages.end;
            let is_beyond = |visit: &crate::Visit| {
                visit.branch.as_deref().is_some_and(|branch| match branch.kind {
                    BranchKind::WrongTrack { .. } => branch.skips.start >= position,
                    BranchKind::Start { .. } => branch.skips.end >= position,
                    BranchKind::End { is_resumed } => is_resumed,
                    _ => false,
                })
            };
            let visits = self.train(train).visits.iter().enumerate();
            let mut barred: Vec<usize> = visits.filter(|(_, visit)| is_beyond(visit)).map(|(at, _)| at).collect();
            barred.extend(route.stages[position..].concat());
            barred.into_iter().for_each(|at| self.editor.bar(train, at));
            self.add_end(train, call, None, Ground::Fact);
        }
        Supply::Stranded(Unit { giver: train, call })
    }
}
