//! A ladder for each cost term: rungs "it costs this much or more", each soft with the step from the rung below.

use railsat_maxsat::{Lit, TRUE, tune};
use railsat_model::{Cost, Time};

use super::Exact;
use crate::problem::{EventId, FOREVER, NONE, TermId};

pub struct Ladder {
    /// In increasing order. The first is the cost at the event's earliest time, true whenever the term is due.
    rungs: Vec<(Cost, Lit)>,
    /// What the model pays.
    paid: Cost,
    /// The time from which the term is known to cost too much.
    deadline: Time,
}

impl Exact {
    pub(super) fn add_ladders(&mut self) {
        for term in &self.problem.terms[self.ladders.len()..] {
            let due = if term.leg == NONE { self.routes.events[term.event] } else { self.routes.legs[term.leg] };
            let least = if due == !TRUE { 0 } else { term.at(self.problem.events[term.event].earliest) };
            if due == TRUE {
                self.base_cost += least;
            } else {
                self.cnf.solver.add_soft(&[!due], least);
            }
            self.ladders.push(Ladder { rungs: vec![(least, due)], paid: 0, deadline: FOREVER });
        }
    }

    pub(super) fn read_ladders(&mut self) {
        for ladder in &mut self.ladders {
            let count = ladder.rungs.partition_point(|&(_, literal)| self.cnf.solver.value(literal));
            ladder.paid = count.checked_sub(1).map_or(Cost::MAX, |top| ladder.rungs[top].0);
        }
    }

    /// The term's cost at `time`, rounded down to the grid.
    fn rounded(&self, term: TermId, time: Time) -> Cost {
        let least = self.ladders[term].rungs[0].0;
        let extra = (self.problem.terms[term].at(time) - least).max(0);
        least + extra - extra % self.grid
    }

    /// The first time that costs as much as `time` does on the grid.
    pub(super) fn threshold(&self, term: TermId, time: Time) -> Time {
        let earliest = self.problem.events[self.problem.terms[term].event].earliest;
        if time <= earliest { earliest } else { self.problem.terms[term].first_time(self.rounded(term, time), earliest, time) }
    }

    /// Makes the rungs that an event's point at `time` implies.
    pub(super) fn charge(&mut self, event: EventId, time: Time) {
        for term in self.problem.events[event].terms.clone() {
            let mut at = self.threshold(term, time);
            // Steps get all their rungs, so that they keep equal weights. A line has too many.
            for _ in 0..tune!("FILL", 40) {
                if !self.add_rung(term, at) || self.threshold(term, at - 1) == at - 1 {
                    break;
                }
                at = self.threshold(term, at - 1);
            }
        }
    }

    /// Makes the rung for the cost that is first reached at `time`; returns whether it is new.
    fn add_rung(&mut self, id: TermId, time: Time) -> bool {
        let (event, leg) = (self.problem.terms[id].event, self.problem.terms[id].leg);
        let cost = self.problem.terms[id].at(time);
        let rungs = &self.ladders[id].rungs;
        let index = rungs.partition_point(|rung| rung.0 < cost);
        let above = rungs.get(index).copied();
        if index == 0 || above.is_some_and(|rung| rung.0 == cost) {
            return false;
        }
        let (below, due) = (rungs[index - 1], rungs[0].1);
        let late = self.times[event].existing(&time).unwrap_or_else(|| self.add_point(event, time));
        let mut rung = late;
        if leg != NONE {
            rung = self.cnf.fresh();
            self.cnf.add(&[!late, !due, rung]);
            self.cnf.add(&[!rung, below.1]);
            above.inspect(|above| self.cnf.add(&[!above.1, rung]));
        }
        match above {
            Some(above) => self.cnf.solver.add_soft_between(!rung, !above.1, cost - below.0),
            None => self.cnf.solver.add_soft(&[!rung], cost - below.0),
        }
        self.cnf.grew();
        self.ladders[id].rungs.insert(index, (cost, rung));
        true
    }

    /// Explains each cost that the evaluated times incur and the model does not pay.
    pub(super) fn explain_unpaid_costs(&mut self) {
        for term in 0..self.ladders.len() {
            let (event, paid) = (self.problem.terms[term].event, self.ladders[term].paid);
            if paid == Cost::MAX {
                continue;
            }
            let mut time = self.timing.plan.time(event);
            if self.rounded(term, time) > paid {
                if tune!("CAPDL", 1) == 1 {
                    time = time.min(self.ladders[term].deadline);
                }
                let threshold = if time == self.ladders[term].deadline { time } else { self.threshold(term, time) };
                self.explain(event, threshold);
                self.charge(event, time);
            }
        }
    }

    pub(super) fn refine_grid(&mut self) -> bool {
        let coarse = self.grid > 1;
        self.grid = (self.grid / tune!("GDIV", 2)).max(1);
        if coarse {
            log::debug!("grid {} at bound {}", self.grid, self.lower_bound());
        }
        coarse
    }

    /// For each term, the latest time of its event in any schedule that costs less than `upper`, or [`FOREVER`].
    /// Whatever follows from them is void after an update.
    pub fn deadlines(&mut self, upper: Cost) -> Vec<Time> {
        self.hardened = true;
        let deadline = |(ladder, term): (&Ladder, &crate::problem::Term)| {
            // The bound may already count a rung's weight, all but its residual. It counts nothing above the top.
            let (mut left, mut too_much) = (upper - self.lower_bound(), 0);
            for &(cost, rung) in &ladder.rungs {
                left -= self.cnf.solver.residual(!rung).min(left);
                too_much = cost + left;
                if left == 0 {
                    break;
                }
            }
            term.first_time(too_much, self.problem.events[term.event].earliest, FOREVER + 1) - 1
        };
        self.ladders.iter().zip(&self.problem.terms).map(deadline).collect()
    }

    /// Gives up all schedules that cost `upper` or more. Rungs count together: one implies all those below it.
    pub fn harden(&mut self, upper: Cost) {
        self.hardened = true;
        self.cnf.solver.harden(upper - self.base_cost);
        let gap = upper - self.lower_bound();
        for ladder in &mut self.ladders {
            let mut sum = 0;
            let mut beyond = ladder.rungs.iter().filter(|rung| {
                sum += self.cnf.solver.residual(!rung.1);
                sum >= gap
            });
            let beyond: Vec<Lit> = beyond.by_ref().map(|rung| !rung.1).collect();
            beyond.into_iter().for_each(|literal| self.cnf.solver.harden_literal(literal));
        }
    }
}
