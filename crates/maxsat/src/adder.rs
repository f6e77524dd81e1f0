//! A weighted sum as a tree of adders: binary digits for the low part, and a unary count for the whole units.
//!
//! RustSAT's encodings add their inputs in hash order. Here neighbours are added first, so that partial sums mean
//! something; that is a little faster on hard problems. Clauses only push the sum up.

use rustsat::types::Lit;

use crate::{TRUE, Weight, formula::Formula};

/// Literal `i` is implied when the count is more than `i`.
type Count = Vec<Lit>;

/// A sum that keeps every model below a cost.
pub(crate) struct Cap {
    pub upper: Weight,
    /// Its unit is 2 to this power.
    pub digits: u32,
    /// What a model costs above the lower bound.
    pub excess: Number,
}

pub(crate) struct Number {
    /// The counts of weight 1, 2, 4 and so on. All but the last have one literal at most.
    counts: Vec<Count>,
}

impl Number {
    /// At least the weight of the true `inputs`, or at least `limit`. Whole units weigh 2 to the power `digits`.
    pub fn sum(formula: &mut Formula, inputs: &[(Lit, Weight)], digits: u32, limit: Weight) -> Self {
        match *inputs {
            [] => Self::weight(TRUE, 0, digits),
            [(literal, weight)] => Self::weight(literal, weight.min(limit), digits),
            _ => {
                let (left, right) = inputs.split_at(inputs.len() / 2);
                let [left, right] = [left, right].map(|half| Self::sum(formula, half, digits, limit));
                left.plus(&right, formula, (limit >> digits) as usize + 1)
            }
        }
    }

    /// A literal that is implied when the number is `bound` or more. The bound must not be above the sum's limit.
    pub fn at_least(&self, formula: &mut Formula, bound: Weight) -> Lit {
        if bound == 0 {
            return TRUE;
        }
        // A constant is added that makes the bound a whole number of units.
        let digits = self.counts.len() as u32 - 1;
        let tare = -bound & ((1 << digits) - 1);
        let units = ((bound + tare) >> digits) as usize;
        let total = self.plus(&Self::weight(TRUE, tare, digits), formula, units);
        total.counts[digits as usize].get(units - 1).copied().unwrap_or(!TRUE)
    }

    fn weight(literal: Lit, weight: Weight, digits: u32) -> Self {
        let count = |power: u32| if power < digits { weight >> power & 1 } else { weight >> power };
        Self { counts: (0..=digits).map(|power| vec![literal; count(power) as usize]).collect() }
    }

    /// The sum, up to `most` whole units.
    fn plus(&self, other: &Self, formula: &mut Formula, most: usize) -> Self {
        let (mut counts, mut carry) = (Vec::new(), Count::new());
        for (power, (a, b)) in self.counts.iter().zip(&other.counts).enumerate() {
            let is_digit = power + 1 < self.counts.len();
            let most = if is_digit { 3 } else { most };
            let both = add(formula, a, b, most);
            let mut count = add(formula, &both, &std::mem::take(&mut carry), most);
            if is_digit && count.len() > 1 {
                let digit = formula.new_literal();
                formula.add_derived(&[!count[0], count[1], digit]);
                count.get(2).inspect(|&&three| formula.add_derived(&[!three, digit]));
                (carry, count) = (vec![count[1]], vec![digit]);
            }
            counts.push(count);
        }
        Self { counts }
    }
}

/// The sum of two counts, up to `most`.
fn add(formula: &mut Formula, a: &[Lit], b: &[Lit], most: usize) -> Count {
    if a.is_empty() || b.is_empty() {
        return a.iter().chain(b).copied().take(most).collect();
    }
    let sum: Count = (0..most.min(a.len() + b.len())).map(|_| formula.new_literal()).collect();
    let steps = |count: &[Lit]| std::iter::once(TRUE).chain(count.to_vec()).enumerate();
    for (i, x) in steps(a) {
        for (j, y) in steps(b).filter(|&(j, _)| (1..=sum.len()).contains(&(i + j))) {
            formula.add_derived(&[!x, !y, sum[i + j - 1]]);
        }
    }
    sum
}
