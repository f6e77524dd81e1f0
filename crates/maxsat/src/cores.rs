//! What happens to a core: it is trimmed, minimised, paid for, relaxed by a totalizer and exhausted.

use std::cmp::Reverse;

use rustsat::types::Lit;

use crate::{Solver, Weight, softs::Sum};

impl Solver {
    /// Solves under the core alone for as long as that shrinks it.
    pub(crate) fn trim(&mut self, core: &mut Vec<Lit>) {
        for _ in 0..self.settings.trim_rounds {
            core.reverse();
            if core.len() <= 2
                || self.formula.solve(core, Some(self.settings.minimise_conflicts.max(100))) != Some(false)
            {
                return;
            }
            let trimmed = self.formula.sat.core();
            if trimmed.len() == core.len() {
                return;
            }
            *core = trimmed;
        }
    }

    /// Drops each literal that a short search shows to be needless, the lightest first: that raises the core's weight.
    pub(crate) fn minimise(&mut self, core: &mut Vec<Lit>) {
        let budget = self.settings.minimise_conflicts;
        if budget == 0 {
            return;
        }
        core.sort_by_key(|&literal| (Reverse(self.softs.residual(literal)), literal));
        let mut untried = core.len();
        while untried > 0 && core.len() > 1 {
            untried -= 1;
            let candidate = core.remove(untried);
            if self.formula.solve(core, Some(budget)) == Some(false) {
                let smaller = self.formula.sat.core();
                untried = core[..untried].iter().filter(|literal| smaller.contains(literal)).count();
                core.retain(|literal| smaller.contains(literal));
            } else {
                core.insert(untried, candidate);
            }
        }
    }

    /// Moves the core's least weight from each of its literals into the lower bound, and returns that weight.
    pub(crate) fn pay(&mut self, core: &[Lit]) -> Weight {
        let weight = core.iter().map(|&literal| self.softs.residual(literal)).min().unwrap_or(0);
        core.iter().for_each(|&literal| self.softs.entry(literal).residual -= weight);
        self.lower_bound += weight;
        let violations: Vec<Lit> = core.iter().map(|&literal| !literal).collect();
        self.formula.add_derived(&violations);
        weight
    }

    /// One violation in the core is paid for; each further one costs `weight` again.
    pub(crate) fn relax(&mut self, core: &[Lit], weight: Weight) {
        for &literal in core {
            if let Some((sum, bound)) = self.softs.entry(literal).sum {
                self.bound_sum(sum, bound + 1, weight);
            }
        }
        if core.len() > 1 {
            let mut inputs: Vec<(i64, Lit)> =
                core.iter().map(|&literal| (self.softs.entry(literal).place, !literal)).collect();
            inputs.sort_unstable();
            let place = inputs.iter().map(|input| input.0).sum::<i64>() / inputs.len() as i64;
            self.sums.push(Sum { totalizer: inputs.into_iter().map(|input| input.1).collect(), weight, place });
            self.exhaust(self.sums.len() - 1, weight);
        }
    }

    /// Raises a new sum's bound for as long as a short search refutes it.
    fn exhaust(&mut self, sum: usize, weight: Weight) {
        let budget = self.settings.exhaust_conflicts;
        let mut bound = 1;
        while let Some(literal) = self.bound_sum(sum, bound, weight) {
            if budget == 0 || self.formula.solve(&[literal], Some(budget)) != Some(false) {
                return;
            }
            self.pay(&[literal]);
            bound += 1;
        }
    }

    fn bound_sum(&mut self, sum: usize, bound: usize, weight: Weight) -> Option<Lit> {
        let literal = self.formula.at_most(&mut self.sums[sum].totalizer, bound)?;
        let soft = self.softs.entry(literal);
        soft.residual += weight;
        soft.exposed += weight;
        soft.place = self.sums[sum].place;
        soft.sum = Some((sum, bound));
        Some(literal)
    }
}
