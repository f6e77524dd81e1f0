//! Ends the creeping of bounds round a cycle of differences that cannot hold.
//!
//! With `x > y` and `y > x` each revision removes one value, so the papers' algorithms take as many rounds as the
//! domains have values. Here each bound remembers the arc that last moved it. If those arcs form a cycle whose least
//! differences add up to more than zero (or its greatest to less), no domains on it can be consistent: the rounds
//! would have ended with an empty one, and the result is the same.

use super::arcs::Arc;
use crate::Domain;

pub(super) struct Creep {
    /// For lower and for upper bounds, the arc that last moved each variable's.
    moved_by: [Vec<Option<usize>>; 2],
    /// Changes since the last search. One search for as many changes as there are variables costs little.
    changes: usize,
}

impl Creep {
    pub fn new(variables: usize) -> Self {
        Self { moved_by: [vec![None; variables], vec![None; variables]], changes: 0 }
    }

    pub fn record(&mut self, arc: usize, variable: usize, before: (i64, i64), after: (i64, i64)) {
        self.changes += 1;
        for (moved_by, moved) in self.moved_by.iter_mut().zip([before.0 != after.0, before.1 != after.1]) {
            if moved {
                moved_by[variable] = Some(arc);
            }
        }
    }

    /// A variable on a cycle that would creep until a domain is empty.
    pub fn endless(&mut self, arcs: &[Arc], domains: &[Domain]) -> Option<usize> {
        if self.changes < domains.len() {
            return None;
        }
        self.changes = 0;
        self.moved_by.iter().find_map(|moved_by| {
            let mover = |variable: usize| moved_by[variable].map(|arc| &arcs[arc]);
            let mut first_walk = vec![None; domains.len()];
            (0..domains.len()).find_map(|walk| {
                let mut at = walk;
                while first_walk[at].is_none() {
                    first_walk[at] = Some(walk);
                    at = mover(at)?.source;
                }
                (first_walk[at] == Some(walk) && cannot_close(at, mover, domains)?).then_some(at)
            })
        })
    }
}

/// Whether the differences round the cycle through `start` cannot add up to zero.
fn cannot_close<'a>(start: usize, mover: impl Fn(usize) -> Option<&'a Arc>, domains: &[Domain]) -> Option<bool> {
    let (mut least, mut greatest, mut at) = (0_i128, 0_i128, start);
    loop {
        let arc = mover(at)?;
        let (target, source) = (domains[arc.target].bounds()?, domains[arc.source].bounds()?);
        // Within the present bounds a disjunction may have only one side left.
        let (min, max) = arc.differences.within(target.0 - source.1, target.1 - source.0).bounds()?;
        least += i128::from(min);
        greatest += i128::from(max);
        at = arc.source;
        if at == start {
            return Some(least > 0 || greatest < 0);
        }
    }
}
