//! Non-decreasing cost curves over whole seconds.

use crate::{Cost, Time};

/// A non-decreasing piecewise linear function of time, with jumps allowed. It is 0 before its first piece.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Curve {
    /// In increasing order of `from`; each lasts until the next begins.
    pub pieces: Vec<Piece>,
}

/// From `from` on, the cost is `value + slope × ⌊(time − from) / per⌋`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    /// The first second of the piece.
    pub from: Time,
    /// The cost at `from`.
    pub value: Cost,
    /// The rise after each `per` seconds.
    pub slope: Cost,
    /// 1 for a straight line; more for an endless staircase.
    pub per: Time,
}

impl Piece {
    /// A straight piece.
    pub fn line(from: Time, value: Cost, slope: Cost) -> Self {
        Self { from, value, slope, per: 1 }
    }

    /// Its value at a time not before `from`; saturates instead of overflowing.
    pub fn at(&self, time: Time) -> Cost {
        let late = time.saturating_sub(self.from);
        let rises = if self.per == 1 { late } else { late / self.per };
        self.value.saturating_add(self.slope.saturating_mul(rises))
    }
}

impl Curve {
    /// One unit for each second after `aimed`.
    pub fn linear(aimed: Time) -> Self {
        Self { pieces: vec![Piece::line(aimed, 0, 1)] }
    }

    /// One unit for each started `width` seconds after `aimed`.
    pub fn stairs(aimed: Time, width: Time) -> Self {
        Self { pieces: vec![Piece { from: aimed + 1, value: 1, slope: 1, per: width }] }
    }

    /// The three `values` for a delay of more than 0, 180 and 360 seconds.
    pub fn steps(aimed: Time, values: [Cost; 3]) -> Self {
        let step = |(delay, value): (Time, Cost)| Piece::line(aimed + delay + 1, value, 0);
        Self { pieces: [0, 180, 360].into_iter().zip(values).map(step).collect() }
    }

    /// The same cost for each of `count` passengers.
    #[must_use]
    pub fn times(mut self, count: Cost) -> Self {
        for piece in &mut self.pieces {
            (piece.value, piece.slope) = (piece.value.saturating_mul(count), piece.slope.saturating_mul(count));
        }
        self
    }

    /// The cost at `time`.
    pub fn at(&self, time: Time) -> Cost {
        self.pieces.iter().rfind(|piece| piece.from <= time).map_or(0, |piece| piece.at(time))
    }
}
