//! The search down from a known cost: one constraint over all residual weights, in place of further cores.

use rustsat::types::Lit;

use crate::{
    Solver, Weight,
    adder::{Cap, Number},
};

impl Solver {
    /// Gives up all models that cost `upper` or more, and all further cores: from now on any model will do.
    ///
    /// Near the optimum each core is about as hard as the whole question, so this pays once the gap is small.
    /// The encoding counts multiples of `unit`, a power of two, in unary: the gap should be a few dozen of them.
    pub fn cap(&mut self, upper: Weight, unit: Weight) {
        if self.cap.as_ref().is_some_and(|cap| cap.upper <= upper) {
            return;
        }
        self.relax_pending();
        let gap = upper.saturating_sub(self.lower_bound).max(0);
        let (digits, excess) = match self.cap.take() {
            Some(cap) => (cap.digits, cap.excess),
            None => {
                let (digits, inputs) = (unit.max(1).ilog2(), self.residual_weights(gap));
                (digits, Number::sum(&mut self.formula, &inputs, digits, gap))
            }
        };
        let too_much = excess.at_least(&mut self.formula, gap);
        self.formula.add_derived(&[!too_much]);
        self.cap = Some(Cap { upper, digits, excess });
    }

    /// Encodes the cap anew if soft clauses that came after it put the model at or above it.
    pub(crate) fn renew_cap(&mut self) -> bool {
        let cost = self.cost();
        let Some(cap) = self.cap.take_if(|cap| cost >= cap.upper) else { return false };
        self.cap(cap.upper, 1 << cap.digits);
        true
    }

    /// The literals that cost above the lower bound when true, neighbours together. Those beyond `gap` become false.
    fn residual_weights(&mut self, gap: Weight) -> Vec<(Lit, Weight)> {
        let mut inputs: Vec<(Lit, Weight)> = Vec::new();
        // A totalizer's outputs get their weight only as cores reach them. The sum needs it all.
        for sum in 0..self.sums.len() {
            let mut total = 0;
            for bound in 1.. {
                let Some(literal) = self.formula.at_most(&mut self.sums[sum].totalizer, bound) else { break };
                let soft = self.softs.entry(literal);
                let missing = self.sums[sum].weight - soft.exposed;
                (soft.sum, soft.place) = (Some((sum, bound)), self.sums[sum].place);
                total += soft.residual + missing;
                if total >= gap || soft.hardened {
                    self.harden_literal(literal);
                    break;
                }
                inputs.push((literal, missing));
            }
        }
        self.harden(self.lower_bound + gap);
        inputs.extend(self.softs.open().map(|soft| (soft.literal, soft.residual)));
        inputs.retain(|&(_, weight)| weight > 0);
        inputs.sort_by_cached_key(|&(literal, _)| {
            let soft = self.softs.entry(literal);
            (soft.place, soft.sum, literal)
        });
        inputs.into_iter().map(|(literal, weight)| (!literal, weight)).collect()
    }
}
