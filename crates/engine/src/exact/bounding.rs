//! What a known cost rules out. Nothing that follows from it survives an update.

use railsat_maxsat::TRUE;
use railsat_model::{Cost, Time};

use super::Exact;
use crate::problem::{FOREVER, TermId};

/// The search turns to the cap when the gap is this many strides, once the cores between whole strides have run out.
const STRIDES_TO_CLOSE: Cost = 20;
/// Or, where costs come in steps and cores have become slow, when it is this small.
const STEPS_TO_CLOSE: Cost = 9;

impl Exact {
    /// The least cost of a term, counted from its `least`, that no schedule below `upper` has.
    fn too_much(&self, term: TermId, upper: Cost) -> Cost {
        let rungs = &self.ladders[term].rungs;
        let (mut left, mut last) = (upper - self.lower_bound(), TRUE);
        // A rung implies all those below it, so their residual weights add up. Rungs at a jump share their literal.
        for &(cost, rung) in rungs {
            left -= if rung == last { 0 } else { self.cnf.solver.residual(!rung) };
            last = rung;
            if left <= 0 {
                return cost;
            }
        }
        // Above the top rung, the bound may have counted the digits and nothing else.
        rungs[rungs.len() - 1].0 + left + self.ladders[term].stride - 1
    }

    /// For each term, the latest time of its event in any schedule that costs less than `upper`, or [`FOREVER`].
    /// Whatever follows from them is void after an update.
    pub fn deadlines(&mut self, upper: Cost) -> Vec<Time> {
        self.hardened = true;
        (0..self.ladders.len()).map(|term| self.first_time(term, self.too_much(term, upper), FOREVER + 1) - 1).collect()
    }

    /// Gives up all schedules that cost `upper` or more.
    pub fn harden(&mut self, upper: Cost) {
        self.hardened = true;
        self.cnf.solver.harden(upper - self.base_cost);
        for term in 0..self.ladders.len() {
            let too_much = self.too_much(term, upper);
            for &(_, rung) in self.ladders[term].rungs.iter().filter(|rung| rung.0 >= too_much && rung.1 != TRUE) {
                self.cnf.solver.harden_literal(!rung);
            }
        }
        if self.capped {
            self.cnf.solver.cap(upper - self.base_cost, self.stride);
        }
    }

    /// Whether [`Exact::cap`] promises a quicker proof than further cores.
    pub fn is_ready_to_close(&self, upper: Cost, cores_are_slow: bool) -> bool {
        let gap = upper - self.lower_bound();
        let digits_remain = self.grid < self.stride && gap <= STRIDES_TO_CLOSE * self.stride;
        !self.capped && (digits_remain || cores_are_slow && gap <= STEPS_TO_CLOSE)
    }

    /// Stops raising the bound, and asks directly for a schedule below `upper`.
    pub fn cap(&mut self, upper: Cost) {
        log::debug!("closing the gap from {} to {upper}", self.lower_bound());
        self.grid = 1;
        // The sum is encoded once, so every soft literal that it may need is made now.
        for term in 0..self.ladders.len() {
            let stride = self.ladders[term].stride;
            self.add_cost(term, (self.too_much(term, upper).max(0) + stride - 1) & -stride, FOREVER);
            (0..stride.ilog2()).for_each(|power| _ = self.digit(term, 1 << power));
        }
        self.capped = true;
        self.harden(upper);
    }
}
