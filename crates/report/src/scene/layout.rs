//! Where the steps and the tracks of a scene lie: on a network with stations, or on a line that is guessed.

use railsat_model::{Instance, Schedule};

use crate::{
    analysis::At,
    line::{Guess, Line, Path},
    network::{Network, stations_passed},
};

/// Which of a train's paths.
#[derive(Clone, Copy)]
pub enum Version {
    /// The schedule, or without one the unchanged plan.
    Shown,
    Unchanged,
    /// The unchanged plan, with what facts have taken out of the timetable.
    Timetabled,
}

#[derive(Default)]
pub struct Layout {
    pub line: Option<Line>,
    pub network: Option<Network>,
    /// By resource: the heights of its ends.
    pub spans: Vec<Option<[f64; 2]>>,
    /// By version, train and step.
    heights: Vec<Vec<Option<f64>>>,
}

impl Layout {
    /// A line is guessed only for a file that has no sections, and only if no corridor is asked for.
    /// `schedules` has one for each [`Version`].
    pub fn new(instance: &Instance, schedules: [&Schedule; 3], wants_corridor: bool) -> Self {
        let paths: Vec<Path> = schedules.into_iter().flat_map(|schedule| Path::all(instance, schedule)).collect();
        let network = Network::new(instance, &paths);
        let may_guess = instance.sections.is_empty() && !wants_corridor && !network.has_branches();
        if let Some(Guess { line, spans, heights }) = may_guess.then(|| Guess::derive(instance, &paths)).flatten() {
            let heights = heights.into_iter().map(|path| path.into_iter().map(Some).collect()).collect();
            return Self { line: Some(line), network: None, spans, heights };
        }
        if network.sections.is_empty() {
            return Self::default();
        }
        let sections = instance.sections_by_resource();
        let as_height = |station: Option<usize>| station.map(|number| number as f64);
        let heights =
            paths.iter().map(|path| stations_passed(instance, &sections, path).into_iter().map(as_height).collect());
        Self { line: None, spans: network.spans.clone(), network: Some(network), heights: heights.collect() }
    }

    /// The height at which each step starts. Empty for a train that is nowhere.
    pub fn heights(&self, train: usize, version: Version) -> &[Option<f64>] {
        self.heights.get(train + version as usize * self.heights.len() / 3).map_or(&[], Vec::as_slice)
    }

    /// Where a step starts, or else the last place before it that has a height.
    pub fn height(&self, at: At, version: Version) -> Option<f64> {
        self.heights(at.train, version).iter().take(at.position + 1).rev().find_map(|&y| y)
    }

    pub fn span(&self, resource: usize) -> Option<[f64; 2]> {
        *self.spans.get(resource)?
    }
}
