//! Cost curves in the big-M model.
//!
//! A curve is the sum of its pieces' jumps and ramps. A jump is paid by a binary that must be 1 once its piece is
//! reached. A ramp is paid by a count of its rises, which is full once the next piece is reached.

use railsat_model::{Cost, Curve, Time};

use crate::program::{Lit, Program, Sum};

/// The start of a visit.
pub(super) struct Start {
    pub time: Sum,
    pub window: (Time, Time),
    pub made: Lit,
}

impl Start {
    pub fn charge(&self, program: &mut Program, curve: &Curve, weight: Cost) {
        let pieces = &curve.pieces[..curve.pieces.partition_point(|piece| piece.from <= self.window.1)];
        let (mut reached, mut paid) = (None, 0);
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1).map(|next| next.from);
            let last = next.map_or(self.window.1, |next| next - 1);
            // A jump as high as a rise counts as the ramp's first rise, so plain stairs need just one integer.
            let first_rise = piece.slope > 0 && piece.value - paid >= piece.slope;
            let jump = piece.value - paid - if first_rise { piece.slope } else { 0 };
            if jump > 0 {
                let reached = reached.unwrap_or_else(|| self.reaches(program, piece.from));
                program.charge(jump.saturating_mul(weight), reached);
            }
            let free_until = if first_rise { piece.from - 1 } else { piece.from + piece.per - 1 };
            let rises = (last - free_until + piece.per - 1) / piece.per;
            reached = None;
            if piece.slope > 0 && rises > 0 {
                reached = next.map(|next| self.reaches(program, next));
                let passed = reached.unwrap_or(Lit::Always(false));
                let count = program.column("d", rises, piece.per > 1);
                program.columns[count].cost = piece.slope.saturating_mul(weight);
                let row = Sum::of(free_until).plus(piece.per, count).plus_all(-1, &self.time);
                program.at_least_zero(row.unless(self.window.1 - free_until, &[self.made, !passed]));
                program.at_least_zero(Sum::default().plus(1, count).plus_if(-rises, passed));
            }
            paid = piece.at(last);
        }
    }

    /// A literal that must be true if the visit is made at `time` or later.
    fn reaches(&self, program: &mut Program, time: Time) -> Lit {
        if time <= self.window.0 {
            return self.made;
        }
        let late = program.binary("z");
        let row = Sum::of(time - 1).plus_all(-1, &self.time);
        program.at_least_zero(row.unless(self.window.1 - (time - 1), &[self.made, !late]));
        late
    }
}
