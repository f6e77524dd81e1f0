//! Seeded choices.

use std::ops::RangeInclusive;

use railsat_model::{Curve, Piece, Time};

pub(crate) struct Dice {
    pub rng: fastrand::Rng,
    unit: Time,
    /// Times on the grid make ties and swaps; times just off it probe the edges of thresholds.
    jitter: bool,
}

impl Dice {
    pub fn new(seed: u64, unit: Time) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let jitter = rng.bool() && unit > 1;
        Self { rng, unit, jitter }
    }

    pub fn percent(&mut self, chance: u32) -> bool {
        self.rng.u32(..100) < chance
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.rng.usize(..count)
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// At least `least`, and more often near `most`.
    pub fn many(&mut self, least: usize, most: usize) -> usize {
        let range = least..=most.max(least);
        self.rng.usize(range.clone()).max(self.rng.usize(range))
    }

    /// Two different numbers below `count`.
    pub fn pair(&mut self, count: usize) -> (usize, usize) {
        let first = self.below(count);
        (first, (first + 1 + self.below(count - 1)) % count)
    }

    /// About so many units, and never fewer than the least.
    pub fn time(&mut self, units: RangeInclusive<Time>) -> Time {
        let least = units.start() * self.unit;
        let off = if self.jitter { self.rng.i64(-1..=1) } else { 0 };
        (self.rng.i64(units) * self.unit + off).max(least)
    }

    /// A cost that starts to rise near `around`: any mix of jumps, slopes and staircases.
    pub fn curve(&mut self, around: Time) -> Curve {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut from = around + self.time(-2..=2);
        for _ in 0..self.rng.usize(1..=3) {
            let reached = pieces.last().map_or(0, |piece| piece.at(from - self.rng.i64(0..=1)));
            let value = reached + if self.rng.bool() { self.rng.i64(1..=self.unit + 2) } else { 0 };
            let per = if self.percent(30) { self.time(1..=3) } else { 1 };
            pieces.push(Piece { from, value, slope: self.rng.i64(0..=3), per });
            from += self.time(1..=4);
        }
        Curve { pieces }
    }
}
