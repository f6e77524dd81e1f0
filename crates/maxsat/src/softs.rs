//! The soft literals, with the weight that no core has claimed yet.

use std::cmp::Reverse;

use rustsat::types::Lit;

use crate::Weight;

#[derive(Clone, Copy)]
pub(crate) struct Soft {
    /// Wanted true.
    pub literal: Lit,
    /// What the caller's objective charges if it is false.
    pub given: Weight,
    /// What it would add to the lower bound if it were false.
    pub residual: Weight,
    /// The totalizer and bound that it stands for, if it came from a core.
    pub sum: Option<(usize, usize)>,
    /// The part of that totalizer's weight that it has been given so far.
    pub exposed: Weight,
    /// Where it lies in the caller's problem.
    pub place: i64,
    /// It is a hard clause now, so its weight is never paid.
    pub hardened: bool,
}

#[derive(Default)]
pub(crate) struct Softs {
    all: Vec<Soft>,
    /// By literal: its position in `all`, plus one.
    position: Vec<u32>,
}

fn slot(literal: Lit) -> usize {
    2 * literal.vidx() + usize::from(literal.is_neg())
}

impl Softs {
    /// The entry of a literal, made weightless if it is new.
    pub fn entry(&mut self, literal: Lit) -> &mut Soft {
        let slot = slot(literal);
        if slot >= self.position.len() {
            self.position.resize(2 * slot + 2, 0);
        }
        if self.position[slot] == 0 {
            self.all.push(Soft { literal, given: 0, residual: 0, sum: None, exposed: 0, place: 0, hardened: false });
            self.position[slot] = self.all.len() as u32;
        }
        &mut self.all[self.position[slot] as usize - 1]
    }

    pub fn residual(&self, literal: Lit) -> Weight {
        self.position.get(slot(literal)).filter(|&&at| at > 0).map_or(0, |&at| self.all[at as usize - 1].residual)
    }

    pub fn all(&self) -> &[Soft] {
        &self.all
    }

    /// Those that can still be paid.
    pub fn open(&self) -> impl Iterator<Item = &Soft> {
        self.all.iter().filter(|soft| soft.residual > 0 && !soft.hardened)
    }

    /// The open literals of at least this weight, heaviest first.
    pub fn stratum(&self, level: Weight) -> Vec<Lit> {
        let mut chosen: Vec<&Soft> = self.open().filter(|soft| soft.residual >= level).collect();
        chosen.sort_by_key(|soft| Reverse(soft.residual));
        chosen.into_iter().map(|soft| soft.literal).collect()
    }
}
