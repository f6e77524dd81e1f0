//! The soft literals by which a model pays for one cost term.

use railsat_maxsat::{Lit, TRUE};

use super::{binary, cnf::Cnf, encoding::Encoding};
use crate::{
    ids::TermId,
    problem::Problem,
    units::{Cost, FOREVER, SECOND, Time},
};

/// How many rungs are filled in below a new one.
const MOST_FILLED: usize = 40;

/// Costs are counted from `least`. A `grid` is the lightest binary digit in play.
pub struct Ladder {
    term: TermId,
    /// The cost at the event's earliest time, or less than a stride below it.
    least: Cost,
    /// "It costs this much or more", in increasing order. The first is true whenever the term is due.
    rungs: Vec<(Cost, Lit)>,
    /// For each rung, the time from which it is reached.
    times: Vec<Time>,
    /// Whether it has gained a rung since it was last chained to its neighbours.
    has_new_rungs: bool,
    /// The distance between rungs, a power of two; with 1 they stand wherever they are needed.
    stride: Cost,
    /// The costs between the rungs whose digits are encoded, with their time literals, in increasing order.
    between: Vec<(Cost, Lit)>,
    /// By power of two, the soft literal of that digit.
    digits: Vec<(Cost, Lit)>,
    /// What the model pays; `None` if the term is not due.
    paid: Option<Cost>,
}

fn position(steps: &[(Cost, Lit)], cost: Cost) -> Result<usize, usize> {
    steps.binary_search_by_key(&cost, |&(cost, _)| cost)
}

fn round_down(cost: Cost, unit: Cost) -> Cost {
    Cost(binary::round_down(cost.get(), unit.get()))
}

impl Ladder {
    pub fn new(term: TermId, due: Lit, least: Cost, stride: Cost) -> Self {
        let rungs = vec![(Cost::ZERO, due)];
        Self {
            term,
            least,
            rungs,
            times: vec![-FOREVER],
            has_new_rungs: false,
            stride,
            between: Vec::new(),
            digits: Vec::new(),
            paid: None,
        }
    }

    fn due(&self) -> Lit {
        self.rungs[0].1
    }

    pub fn read(&mut self, cnf: &Cnf) {
        let top = |steps: &[(Cost, Lit)]| {
            let count = steps.partition_point(|&(_, literal)| cnf.solver.value(literal));
            steps[..count].last().map(|&(cost, _)| cost)
        };
        self.paid = top(&self.rungs).map(|rung| rung.max(top(&self.between).unwrap_or_default()));
    }

    /// The cost at `time`, rounded down to the digits in play.
    pub fn rounded(&self, problem: &Problem, time: Time, grid: Cost) -> Cost {
        round_down((problem.terms[self.term].at(time) - self.least).max(Cost::ZERO), grid.min(self.stride))
    }

    /// The first time up to `until` that costs `cost` or more.
    pub fn first_time(&self, problem: &Problem, cost: Cost, until: Time) -> Time {
        let term = &problem.terms[self.term];
        let earliest = problem.events[term.event].earliest;
        if cost == Cost::ZERO { earliest } else { term.first_time(self.least + cost, earliest, until) }
    }

    /// If `time` costs more than the model pays: a cost above what is paid, and its first time.
    pub fn unpaid(&self, problem: &Problem, time: Time, grid: Cost) -> Option<(Cost, Time)> {
        let paid = self.paid?;
        let cost = Some(self.rounded(problem, time, grid)).filter(|&cost| cost > paid)?;
        // Far above what is paid, the low digits add nothing to the lesson.
        let cost = round_down(cost, self.stride.min(Cost(binary::highest_differing_digit(cost.get(), paid.get()))));
        Some((cost, self.first_time(problem, cost, time)))
    }

    /// The time literal for a cost that is reached by `until` if at all, with all that makes it paid.
    pub fn charge(&mut self, encoding: &mut Encoding, cost: Cost, until: Time, grid: Cost) -> Lit {
        let time = self.first_time(&encoding.problem, cost, until);
        if time >= FOREVER {
            return !TRUE;
        }
        let late = encoding.point(encoding.problem.terms[self.term].event, time);
        if round_down(cost, self.stride) == cost {
            self.add_rung(encoding, cost, time, late);
            self.fill_below(encoding, time, cost, grid);
        } else if let Err(index) = position(&self.between, cost) {
            self.between.insert(index, (cost, late));
            let digit = Cost(binary::lowest_digit(cost.get()));
            self.charge(encoding, cost - digit, time, grid);
            let carried = self.charge(encoding, cost + digit, FOREVER, grid);
            let set = self.digit(encoding, digit);
            // due ∧ cost is reached ∧ cost + digit is not → the digit is set
            encoding.cnf.add(&[!self.due(), !late, carried, set]);
        }
        late
    }

    /// The middle of the train's run up to the term, so that sums keep the trains of one hour together.
    fn place(&self, problem: &Problem) -> i32 {
        let event = &problem.events[problem.terms[self.term].event];
        (event.earliest - event.head / 2).get() as i32
    }

    fn digit(&mut self, Encoding { problem, cnf, .. }: &mut Encoding, weight: Cost) -> Lit {
        if let Some(&(_, set)) = self.digits.iter().find(|&&(known, _)| known == weight) {
            return set;
        }
        let set = cnf.fresh();
        cnf.solver.add_soft(&[!set], weight.get());
        cnf.solver.place(!set, self.place(problem));
        self.digits.push((weight, set));
        set
    }

    /// Steps and strides get their lower rungs too, so that they keep equal weights. A bare line has too many.
    fn fill_below(&mut self, encoding: &mut Encoding, mut time: Time, mut cost: Cost, grid: Cost) {
        let has_strides = self.stride > Cost(1);
        for _ in 0..MOST_FILLED {
            let problem = &encoding.problem;
            let lower = if has_strides { cost - self.stride } else { self.rounded(problem, time - SECOND, grid) };
            if lower <= Cost::ZERO || position(&self.rungs, lower).is_ok() {
                return;
            }
            let first = self.first_time(problem, lower, time);
            if !has_strides && first == time - SECOND {
                return;
            }
            let late = encoding.point(problem.terms[self.term].event, first);
            self.add_rung(encoding, lower, first, late);
            (time, cost) = (first, lower);
        }
    }

    fn add_rung(&mut self, Encoding { problem, cnf, .. }: &mut Encoding, cost: Cost, time: Time, late: Lit) {
        let Err(index) = position(&self.rungs, cost) else { return };
        let ((cost_below, below), above) = (self.rungs[index - 1], self.rungs.get(index).map(|&(_, above)| above));
        let mut rung = late;
        if problem.terms[self.term].leg.is_some() {
            // rung ↔ late ∧ due
            rung = cnf.fresh();
            cnf.add(&[!late, !self.due(), rung]);
            cnf.add(&[!rung, late]);
            cnf.add(&[!rung, below]);
            above.inspect(|&above| cnf.add(&[!above, rung]));
        }
        match above {
            Some(above) => cnf.solver.add_soft_between(!rung, !above, (cost - cost_below).get()),
            None => cnf.solver.add_soft(&[!rung], (cost - cost_below).get()),
        }
        cnf.solver.place(!rung, self.place(problem));
        cnf.grew();
        self.rungs.insert(index, (cost, rung));
        self.times.insert(index, time);
        self.has_new_rungs = true;
    }

    /// Tells the solver which rung of `next`, whose event is `lead` later on every route, each rung implies.
    pub fn chain_to(&self, cnf: &mut Cnf, next: &Self, lead: Time) {
        if !self.has_new_rungs && !next.has_new_rungs {
            return;
        }
        for (&(_, rung), &time) in self.rungs.iter().zip(&self.times).skip(1) {
            let reached = next.times.partition_point(|&other| other <= time + lead);
            if reached > 1 {
                cnf.solver.chain(!rung, !next.rungs[reached - 1].1);
            }
        }
    }

    pub fn note_chained(&mut self) {
        self.has_new_rungs = false;
    }

    /// The least cost of the term that no schedule within `gap` of the lower bound has.
    pub fn too_much(&self, cnf: &Cnf, gap: Cost) -> Cost {
        let (mut left, mut last) = (gap, TRUE);
        // A rung implies all those below it, so their residual weights add up. Rungs at a jump share their literal.
        for &(cost, rung) in &self.rungs {
            if rung != last {
                left -= Cost(cnf.solver.residual(!rung));
            }
            last = rung;
            if left <= Cost::ZERO {
                return cost;
            }
        }
        // Above the top rung, the bound may have counted the digits and nothing else.
        self.rungs[self.rungs.len() - 1].0 + left + self.stride - Cost(1)
    }

    /// Forbids the rungs that no schedule within `gap` of the lower bound reaches.
    pub fn harden(&self, cnf: &mut Cnf, gap: Cost) {
        let too_much = self.too_much(cnf, gap);
        for &(_, rung) in self.rungs.iter().filter(|&&(cost, rung)| cost >= too_much && rung != TRUE) {
            cnf.solver.harden_literal(!rung);
        }
    }

    /// Makes every rung and digit that a schedule within `gap` of the lower bound may need.
    pub fn complete(&mut self, encoding: &mut Encoding, gap: Cost) {
        let top = binary::round_up(self.too_much(&encoding.cnf, gap).get().max(0), self.stride.get());
        self.charge(encoding, Cost(top), FOREVER, Cost(1));
        for power in 0..self.stride.get().ilog2() {
            self.digit(encoding, Cost(1 << power));
        }
    }
}
