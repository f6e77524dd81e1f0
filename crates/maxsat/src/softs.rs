//! The soft literals, with the weight that no core has claimed yet.

use std::cmp::Reverse;

use rustsat::{encodings::card::Totalizer, types::Lit};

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
    /// The position of a soft literal that is false whenever this one is.
    next: Option<u32>,
}

/// Counts the violations in a core. Each one after the first costs `weight`.
pub(crate) struct Sum {
    pub totalizer: Totalizer,
    pub weight: Weight,
    pub place: i64,
}

#[derive(Default)]
pub(crate) struct Softs {
    all: Vec<Soft>,
    /// By literal: its position in `all`, plus one.
    position: Vec<u32>,
    has_chains: bool,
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
            self.all.push(Soft {
                literal,
                given: 0,
                residual: 0,
                sum: None,
                exposed: 0,
                place: 0,
                hardened: false,
                next: None,
            });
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

    /// Notes that `next` is false whenever `literal` is.
    pub fn link(&mut self, literal: Lit, next: Lit) {
        self.entry(next);
        self.entry(literal).next = Some(self.position[slot(next)] - 1);
        self.has_chains = true;
    }

    pub fn has_chains(&self) -> bool {
        self.has_chains
    }

    /// The soft literals that fall with one, in order. It has no end if the links form a circle.
    pub fn chain_after(&self, literal: Lit) -> impl Iterator<Item = &Soft> {
        let next = |soft: &Soft| soft.next.map(|at| &self.all[at as usize]);
        let first = self.position.get(slot(literal)).filter(|&&at| at > 0).map(|&at| &self.all[at as usize - 1]);
        std::iter::successors(first.and_then(next), move |&soft| next(soft))
    }

    /// Each open literal with its stake: its residual weight and those of its chain.
    pub fn stakes(&self) -> Vec<(Lit, Weight)> {
        if !self.has_chains {
            return self.open().map(|soft| (soft.literal, soft.residual)).collect();
        }
        let (mut stakes, mut trail) = (vec![None; self.all.len()], Vec::new());
        for start in 0..self.all.len() {
            let mut next = Some(start);
            while let Some(at) = next.filter(|&at| stakes[at].is_none()) {
                stakes[at] = Some(0);
                trail.push(at);
                next = self.all[at].next.map(|at| at as usize);
            }
            let mut stake = next.and_then(|at| stakes[at]).unwrap_or(0);
            for at in trail.drain(..).rev() {
                stake += if self.all[at].hardened { 0 } else { self.all[at].residual };
                stakes[at] = Some(stake);
            }
        }
        let open = self.all.iter().zip(stakes).filter(|(soft, _)| soft.residual > 0 && !soft.hardened);
        open.map(|(soft, stake)| (soft.literal, stake.unwrap_or(0))).collect()
    }

    /// The open literals with at least this much at stake, the most first. So a core names the heads of chains.
    pub fn stratum(&self, level: Weight) -> Vec<Lit> {
        let mut chosen = self.stakes();
        chosen.retain(|&(_, stake)| stake >= level);
        chosen.sort_by_key(|&(_, stake)| Reverse(stake));
        chosen.into_iter().map(|(literal, _)| literal).collect()
    }
}
