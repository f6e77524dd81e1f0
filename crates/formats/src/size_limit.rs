//! The limit on the size of an instance whose stops and runs multiply into visits.

use railsat_model::Stage;

/// Station tracks multiply visits and their costs, so a small file could otherwise fill the memory.
pub(crate) const MAX_VISITS: usize = 1_000_000;

/// What is left of the limit on an instance's size.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(MAX_VISITS)
    }

    /// Counts a stage. A piece of a cost counts as an eighth of a visit.
    pub fn spend(&mut self, stage: &Stage) -> Result<(), String> {
        let pieces: usize = stage.visit.costs.iter().map(|curve| curve.pieces.len()).sum();
        let size = stage.width() * (1 + pieces / 8);
        let left = self.0.checked_sub(size);
        self.0 = left.ok_or_else(|| format!("the trains make more than the limit of {MAX_VISITS} visits"))?;
        Ok(())
    }
}
