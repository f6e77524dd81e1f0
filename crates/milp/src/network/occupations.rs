//! Pairs of visits that cannot be made at the same time.

use railsat_model::Time;

use super::{Arc, Choice, Network, Timing};
use crate::Error;

/// The most pairs in one model. It has a binary column and two rows for each.
const MAX_PAIRS: usize = 2_000_000;

/// A choice that can be left out of a model until a schedule breaks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Conflict {
    /// Two places, the lower first.
    Pair(usize, usize),
    /// An index into [`Network::open`].
    Rule(usize),
}

impl Network<'_> {
    /// Each resource with itself, then the conflict relation.
    fn rivals(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.holds.len()).map(|resource| (resource, resource)).chain(self.conflicts.iter().copied())
    }

    fn pair(&self, a: usize, b: usize) -> Option<Conflict> {
        (self.places[a].train != self.places[b].train).then(|| Conflict::Pair(a.min(b), a.max(b)))
    }

    pub fn all_conflicts(&self) -> Result<Vec<Conflict>, Error> {
        let mut all: Vec<Conflict> = (0..self.open.len()).map(Conflict::Rule).collect();
        let mut distinct = 0;
        let mut settle = |all: &mut Vec<Conflict>, at_least: usize| {
            if all.len() >= distinct + at_least {
                all.sort_unstable();
                all.dedup();
                distinct = all.len();
            }
            if distinct > MAX_PAIRS {
                return Err(Error::Refused(format!("the big-M model would have more than {MAX_PAIRS} conflicts")));
            }
            Ok(())
        };
        for (r, s) in self.rivals() {
            for (at, &(a, _)) in self.holds[r].iter().enumerate() {
                all.extend(self.holds[s][if r == s { at } else { 0 }..].iter().filter_map(|&(b, _)| self.pair(a, b)));
                settle(&mut all, MAX_PAIRS)?;
            }
        }
        settle(&mut all, 0)?;
        Ok(all)
    }

    pub fn choice(&self, conflict: Conflict) -> Choice {
        let (a, b) = match conflict {
            Conflict::Pair(a, b) => (self.places[a], self.places[b]),
            Conflict::Rule(at) => return self.open[at].clone(),
        };
        let before = [(a, b), (b, a)].into_iter().filter_map(|(first, second)| {
            let [held, wanted] = [first, second].map(|p| &self.instance.trains[p.train].visits[p.visit].uses);
            let clash = |r: usize, s: usize| r == s || self.conflicts.contains(&(r.min(s), r.max(s)));
            let in_the_way = held.iter().filter(|h| wanted.iter().any(|w| clash(h.resource, w.resource)));
            Some(Arc::sequence(first.leave?, second.enter, in_the_way.map(|hold| hold.release_time).max()?))
        });
        Choice::between(&[a.made, b.made], before)
    }

    /// The conflicts that these routes and times leave unresolved, each with the time at which it arises.
    pub fn broken(&self, on: &[bool], timing: &Timing) -> Vec<(Time, Conflict)> {
        let mut found = Vec::new();
        for (at, choice) in self.open.iter().enumerate().filter(|(_, choice)| choice.applies(on)) {
            if !choice.available(on).any(|arcs| arcs.iter().all(|arc| timing.satisfies(arc))) {
                let nodes = choice.options.iter().flatten().map(|arc| arc.from.max(arc.to));
                found.push((nodes.map(|node| timing.time(node)).min().unwrap_or(Time::MIN), Conflict::Rule(at)));
            }
        }
        let mut queue = Vec::new();
        for (r, s) in self.rivals() {
            queue.clear();
            for resource in [r, s].into_iter().skip(usize::from(r == s)) {
                let made = self.holds[resource].iter().filter(|hold| self.places[hold.0].made.is_none_or(|s| on[s]));
                queue.extend(made.map(|&(place, release)| (place, release, resource)));
            }
            queue.sort_unstable_by_key(|&(place, ..)| timing.moment(self.places[place].enter));
            for (at, &(first, release, held)) in queue.iter().enumerate() {
                for &(second, _, wanted) in &queue[at + 1..] {
                    let (leave, enter) = (self.places[first].leave, self.places[second].enter);
                    if leave.is_some_and(|leave| timing.satisfies(&Arc::sequence(leave, enter, release))) {
                        break;
                    }
                    let pair = self.pair(first, second).filter(|_| r == s || held != wanted);
                    found.extend(pair.map(|pair| (timing.time(enter), pair)));
                }
            }
        }
        found
    }
}
