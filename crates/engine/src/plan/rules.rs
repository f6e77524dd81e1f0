//! Which claims, links and choices a plan keeps.

use super::Plan;
use crate::{
    ids::EventId,
    problem::{Alternative, Choice, Claim, Difference, Leg, Passage, Problem},
    units::Time,
};

impl Plan {
    /// Whether `second` stays as far behind `first` on their resource as it must.
    pub fn keeps_apart(&self, first: &Claim, second: &Claim) -> bool {
        let is_behind = |ahead: EventId, behind: EventId, time: Time| self.keys[behind] >= self.keys[ahead].after(time);
        match first.following(second) {
            Some(time) => is_behind(first.start, second.start, time) && is_behind(first.end, second.end, time),
            None => is_behind(first.end, second.start, first.length),
        }
    }

    pub fn passes(&self, problem: &Problem, passage: Passage) -> bool {
        match passage {
            Passage::Event(event) => self.taken[event].is_some(),
            Passage::Leg(leg) => self.takes(problem, leg),
        }
    }

    pub fn makes(&self, problem: &Problem, stay: &[Passage]) -> bool {
        stay.iter().any(|&passage| self.passes(problem, passage))
    }

    pub fn applies(&self, problem: &Problem, difference: &Difference) -> bool {
        difference.when.iter().all(|&passage| self.passes(problem, passage))
    }

    /// How much later the end of the difference would have to be. It is 0 or less if the seconds are right.
    pub fn shortfall(&self, difference: &Difference) -> Time {
        self.time(difference.from) + difference.length - self.time(difference.to)
    }

    pub fn meets(&self, difference: &Difference) -> bool {
        match difference.strict {
            true => self.keys[difference.to] >= self.keys[difference.from].after(difference.length),
            false => self.shortfall(difference) <= Time::ZERO,
        }
    }

    /// Whether the choice is in force and none of its alternatives holds.
    pub fn breaks(&self, problem: &Problem, choice: &Choice) -> bool {
        choice.when.iter().all(|stay| self.makes(problem, stay))
            && !choice.one_of.iter().any(|alternative| self.keeps(problem, alternative))
    }

    fn keeps(&self, problem: &Problem, alternative: &Alternative) -> bool {
        alternative.differences.iter().all(|difference| self.meets(difference) || !self.applies(problem, difference))
            && alternative.made.iter().all(|stay| self.makes(problem, stay))
    }

    /// Of the alternatives that its routes allow, one that it keeps, or else the one that it misses by least.
    pub fn closest<'a>(&self, problem: &Problem, choice: &'a Choice) -> Option<&'a Alternative> {
        self.closest_position(problem, choice).map(|position| &choice.one_of[position])
    }

    /// Where [`Plan::closest`] is among the alternatives.
    pub fn closest_position(&self, problem: &Problem, choice: &Choice) -> Option<usize> {
        let miss = |alternative: &Alternative| {
            let applying = alternative.differences.iter().filter(|difference| self.applies(problem, difference));
            applying.map(|difference| (!self.meets(difference), self.shortfall(difference))).max()
        };
        let is_allowed = |&at: &usize| choice.one_of[at].made.iter().all(|stay| self.makes(problem, stay));
        (0..choice.one_of.len()).filter(is_allowed).min_by_key(|&at| miss(&choice.one_of[at]))
    }

    /// Whether it keeps everything that it must. It is for assertions.
    pub fn is_feasible(&self, problem: &Problem) -> bool {
        /// How many of the claims behind it each is compared with.
        const NEIGHBOURS: usize = 8;
        let runs_in_time = |leg: &Leg| {
            (leg.earliest..=leg.latest).contains(&self.time(leg.from))
                && self.keys[leg.to] >= self.keys[leg.from].after(leg.duration)
        };
        let mut held: Vec<&Claim> = self.legs().flat_map(|leg| problem.claims_of(leg)).collect();
        held.sort_by_key(|claim| (claim.resource, self.keys[claim.start]));
        let is_in_order = |queue: &[&Claim]| {
            let mut pairs = queue
                .iter()
                .enumerate()
                .flat_map(|(at, a)| queue[at + 1..].iter().take(NEIGHBOURS).map(move |b| (a, b)));
            pairs.all(|(a, b)| a.train == b.train || self.keeps_apart(a, b))
        };
        self.legs().all(|leg| runs_in_time(&problem.legs[leg]))
            && held.chunk_by(|a, b| a.resource == b.resource).all(is_in_order)
            && problem.links.iter().all(|link| !self.applies(problem, link) || self.meets(link))
            && problem.choices.iter().all(|choice| choice.price.is_some() || !self.breaks(problem, choice))
    }
}
