//! Turns a train's stops and runs into its graph of visits, with a choice of track in each station.

use std::ops::Range;

use railsat_model::{Train, Use, Visit};

/// The most tracks of one station.
pub(crate) const MAX_STATION_TRACKS: usize = 100;
/// Station tracks multiply visits and their costs, so a small file could otherwise fill the memory.
const MAX_VISITS: usize = 1_000_000;

/// One stop or run.
pub(crate) struct Stage {
    /// Everything but its resources and successors.
    pub visit: Visit,
    /// The train holds one of these; nothing if there are none.
    pub tracks: Vec<Use>,
}

/// What is left of the limit on an instance's size.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(MAX_VISITS)
    }

    /// Counts a stage. A piece of a cost counts as an eighth of a visit.
    pub fn spend(&mut self, stage: &Stage) -> Result<(), String> {
        let pieces: usize = stage.visit.costs.iter().map(|curve| curve.pieces.len()).sum();
        let size = stage.tracks.len().max(1) * (1 + pieces / 8);
        let left = self.0.checked_sub(size);
        self.0 = left.ok_or_else(|| format!("the trains make more than the limit of {MAX_VISITS} visits"))?;
        Ok(())
    }
}

/// A train that makes `stages` one after another.
///
/// A graph has one first visit, and its last never ends. So a visit without a track comes before a choice of
/// tracks at the start, and after any track at the end.
pub(crate) fn train(name: &str, mut stages: Vec<Stage>) -> Train {
    let outside = |Stage { visit, .. }: &Stage| Stage {
        visit: Visit { station: visit.station, earliest: visit.earliest, ..Visit::default() },
        tracks: Vec::new(),
    };
    if let Some(entry) = stages.first().filter(|first| first.tracks.len() > 1).map(outside) {
        stages.insert(0, entry);
    }
    stages.extend(stages.last().filter(|last| !last.tracks.is_empty()).map(outside));

    let mut visits: Vec<Visit> = Vec::with_capacity(stages.len());
    let mut before: Range<usize> = 0..0;
    for Stage { visit, tracks } in stages {
        let start = visits.len();
        match tracks.as_slice() {
            [] | [_] => visits.push(Visit { uses: tracks, ..visit }),
            _ => visits.extend(tracks.iter().map(|&track| Visit { uses: vec![track], ..visit.clone() })),
        }
        let added = start..visits.len();
        visits[before].iter_mut().for_each(|visit| visit.next = added.clone().collect());
        before = added;
    }
    Train { name: name.to_owned(), weight: 1, visits }
}
