//! A ladder for each cost term: rungs "it costs this much or more", each soft with the step from the rung below.
//!
//! A linear cost gets a rung for every delay that turns up, and the weights crumble until a core gains a second or
//! two. So on a hard case the rungs stand a fixed stride apart, and what lies between is paid in binary digits: one
//! soft literal for each power of two. The digits come into play one by one, the heaviest first.

use railsat_maxsat::{Lit, TRUE};
use railsat_model::{Cost, Time};

use super::Exact;
use crate::problem::{EventId, FOREVER, NONE, Problem, Term, TermId};

/// Costs are counted from `least`.
pub struct Ladder {
    /// The cost at the event's earliest time.
    least: Cost,
    /// In increasing order. The first is true whenever the term is due.
    pub rungs: Vec<(Cost, Lit)>,
    /// The distance between rungs, a power of two; with 1 they stand wherever they are needed.
    pub stride: Cost,
    /// The costs between the rungs whose digits are encoded, with their time literals, in increasing order.
    between: Vec<(Cost, Lit)>,
    /// By power of two, the soft literal of that digit.
    digits: Vec<(Cost, Lit)>,
    /// What the model pays; `None` if the term is not due.
    paid: Option<Cost>,
}

/// How many rungs are filled in below a new one.
const MOST_FILLED: usize = 40;

/// What each second costs once the train is half an hour late; 0 for steps and stairs.
fn slope(problem: &Problem, term: &Term) -> Cost {
    let late = problem.events[term.event].earliest.min(FOREVER / 2) + 1800;
    (term.at(late + 1) - term.at(late)).min(term.at(late + 2) - term.at(late + 1))
}

/// A power of two that is about what a minute costs.
pub fn stride(problem: &Problem) -> Cost {
    let mut slopes: Vec<Cost> = problem.terms.iter().map(|term| slope(problem, term)).filter(|&s| s > 0).collect();
    slopes.sort_unstable();
    slopes.get(slopes.len() / 2).map_or(1, |slope| 1 << slope.saturating_mul(64).min(1 << 56).ilog2())
}

impl Exact {
    pub(super) fn add_ladders(&mut self) {
        for term in &self.problem.terms {
            let due = if term.leg == NONE { self.routes.events[term.event] } else { self.routes.legs[term.leg] };
            let least = if due == !TRUE { 0 } else { term.at(self.problem.events[term.event].earliest) };
            if due == TRUE {
                self.base_cost += least;
            } else {
                self.cnf.solver.add_soft(&[!due], least);
            }
            let stride = if due != !TRUE && slope(&self.problem, term) > 0 { self.stride } else { 1 };
            self.ladders.push(Ladder {
                least,
                rungs: vec![(0, due)],
                stride,
                between: Vec::new(),
                digits: Vec::new(),
                paid: None,
            });
        }
    }

    pub(super) fn read_ladders(&mut self) {
        let top = |steps: &[(Cost, Lit)]| {
            let count = steps.partition_point(|&(_, literal)| self.cnf.solver.value(literal));
            count.checked_sub(1).map(|top| steps[top].0)
        };
        for ladder in &mut self.ladders {
            ladder.paid = top(&ladder.rungs).map(|rung| rung.max(top(&ladder.between).unwrap_or(0)));
        }
    }

    /// The term's cost at `time`, rounded down to the digits in play.
    fn rounded(&self, term: TermId, time: Time) -> Cost {
        (self.problem.terms[term].at(time) - self.ladders[term].least).max(0)
            & -self.grid.min(self.ladders[term].stride)
    }

    /// The first time up to `until` that costs `cost` or more.
    pub(super) fn first_time(&self, id: TermId, cost: Cost, until: Time) -> Time {
        let term = &self.problem.terms[id];
        let earliest = self.problem.events[term.event].earliest;
        if cost == 0 { earliest } else { term.first_time(self.ladders[id].least + cost, earliest, until) }
    }

    /// The first time that costs as much as `time` does, after rounding.
    pub(super) fn threshold(&self, term: TermId, time: Time) -> Time {
        self.first_time(term, self.rounded(term, time), time)
    }

    /// Makes the rungs and digits that an event's point at `time` implies.
    pub(super) fn charge(&mut self, event: EventId, time: Time) {
        for term in self.problem.events[event].terms.clone() {
            self.add_cost(term, self.rounded(term, time), time);
        }
    }

    /// The time literal for a cost that is reached by `until` if at all, with all that makes it paid.
    pub(super) fn add_cost(&mut self, term: TermId, cost: Cost, until: Time) -> Lit {
        let (event, time) = (self.problem.terms[term].event, self.first_time(term, cost, until));
        if time >= FOREVER {
            return !TRUE;
        }
        let late = self.times[event].existing(&time).unwrap_or_else(|| self.add_point(event, time));
        let digit = cost & -cost;
        if cost & (self.ladders[term].stride - 1) == 0 {
            self.add_rung(term, cost, late);
            self.fill_below(term, time, cost);
        } else if let Err(index) = self.ladders[term].between.binary_search_by_key(&cost, |step| step.0) {
            self.ladders[term].between.insert(index, (cost, late));
            self.add_cost(term, cost - digit, time);
            let carried = self.add_cost(term, cost + digit, FOREVER);
            let set = self.digit(term, digit);
            self.cnf.add(&[!self.ladders[term].rungs[0].1, !late, carried, set]);
        }
        late
    }

    /// The middle of the train's run up to the term, so that sums keep the trains of one hour together.
    fn place(&self, term: TermId) -> i32 {
        let event = &self.problem.events[self.problem.terms[term].event];
        (event.earliest - event.head / 2) as i32
    }

    pub(super) fn digit(&mut self, term: TermId, weight: Cost) -> Lit {
        let place = self.place(term);
        let digits = &mut self.ladders[term].digits;
        digits.iter().find(|digit| digit.0 == weight).map(|digit| digit.1).unwrap_or_else(|| {
            let set = self.cnf.fresh();
            self.cnf.solver.add_soft(&[!set], weight);
            self.cnf.solver.place(!set, place);
            digits.push((weight, set));
            set
        })
    }

    /// Steps and strides get their lower rungs too, so that they keep equal weights. A bare line has too many.
    fn fill_below(&mut self, term: TermId, mut time: Time, mut cost: Cost) {
        let (event, stride) = (self.problem.terms[term].event, self.ladders[term].stride);
        for _ in 0..MOST_FILLED {
            let lower = if stride > 1 { cost - stride } else { self.rounded(term, time - 1) };
            if lower <= 0 || self.ladders[term].rungs.binary_search_by_key(&lower, |rung| rung.0).is_ok() {
                return;
            }
            let first = self.first_time(term, lower, time);
            if stride == 1 && first == time - 1 {
                return;
            }
            let late = self.times[event].existing(&first).unwrap_or_else(|| self.add_point(event, first));
            self.add_rung(term, lower, late);
            (time, cost) = (first, lower);
        }
    }

    fn add_rung(&mut self, term: TermId, cost: Cost, late: Lit) {
        let rungs = &self.ladders[term].rungs;
        let Err(index) = rungs.binary_search_by_key(&cost, |rung| rung.0) else { return };
        let (due, below, above) = (rungs[0].1, rungs[index - 1], rungs.get(index).copied());
        let mut rung = late;
        if self.problem.terms[term].leg != NONE {
            rung = self.cnf.fresh();
            self.cnf.add(&[!late, !due, rung]);
            self.cnf.add(&[!rung, late]);
            self.cnf.add(&[!rung, below.1]);
            above.inspect(|above| self.cnf.add(&[!above.1, rung]));
        }
        match above {
            Some(above) => self.cnf.solver.add_soft_between(!rung, !above.1, cost - below.0),
            None => self.cnf.solver.add_soft(&[!rung], cost - below.0),
        }
        self.cnf.solver.place(!rung, self.place(term));
        self.cnf.grew();
        self.ladders[term].rungs.insert(index, (cost, rung));
    }

    /// What the term costs at the evaluated time and what the model pays, if the first is more.
    fn unpaid(&self, term: TermId) -> Option<(Cost, Cost)> {
        let paid = self.ladders[term].paid?;
        let cost = self.rounded(term, self.timing.plan.time(self.problem.terms[term].event));
        (cost > paid).then_some((cost, paid))
    }

    pub(super) fn has_unpaid_costs(&self) -> bool {
        (0..self.ladders.len()).any(|term| self.unpaid(term).is_some())
    }

    /// Explains each cost that the evaluated times incur and the model does not pay.
    pub(super) fn explain_unpaid_costs(&mut self) {
        for term in 0..self.ladders.len() {
            let Some((cost, paid)) = self.unpaid(term).filter(|_| !self.limit.is_reached()) else { continue };
            let event = self.problem.terms[term].event;
            let time = self.timing.plan.time(event);
            // Far above what is paid, the low digits add nothing to the lesson.
            let cost = cost & -self.ladders[term].stride.min(1 << (cost ^ paid).ilog2());
            self.explain(event, self.first_time(term, cost, time));
            self.add_cost(term, cost, time);
        }
    }

    /// Brings the next digit into play; returns `false` if there is none.
    pub(super) fn refine_grid(&mut self) -> bool {
        let coarse = self.grid > 1;
        if coarse {
            log::debug!("with costs rounded down to {}, the optimum is {}", self.grid, self.lower_bound());
            self.grid /= 2;
        }
        coarse
    }
}
