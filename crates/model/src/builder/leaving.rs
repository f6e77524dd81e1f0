//! Costs of leaving a stage. The model prices starts only, and a stage is left when the next one starts.

use std::ops::Range;

use super::{Itinerary, MAX_TRACKS, Stage};
use crate::Curve;

impl Itinerary {
    /// Moves the `costs` of leaving each stage to the stages after it, and returns those that each stage became.
    ///
    /// A stage that is reached at different costs is copied for each, so that no route pays for another.
    ///
    /// # Errors
    /// With the stage at fault: one that is never left, or would need too many copies.
    pub fn charge_leaving(&mut self, costs: &[Vec<Curve>]) -> Result<Vec<Range<usize>>, (usize, String)> {
        let stated = self.stages.len();
        let charged = || (0..stated).filter(|&at| !costs[at].is_empty());
        if charged().next().is_none() {
            return Ok((0..stated).map(|at| at..at + 1).collect());
        }
        if let Some(stage) = charged().find(|&at| self.stages[at].stays) {
            return Err((stage, "a train that stays never leaves, so that has no cost".into()));
        }
        if charged().any(|at| self.stages[at].visit.next.is_empty()) {
            let leaving = self.stages.iter_mut().filter(|stage| stage.visit.next.is_empty() && !stage.stays);
            leaving.for_each(|stage| stage.visit.next.push(stated));
            self.stages.push(Stage::default());
        }
        let tolls = self.tolls(costs)?;
        let mut count = 0;
        let span = |tolls: &Vec<&[Curve]>| {
            count += tolls.len();
            count - tolls.len()..count
        };
        let mut copies: Vec<Range<usize>> = tolls.iter().map(span).collect();
        for (at, mut stage) in std::mem::take(&mut self.stages).into_iter().enumerate() {
            for next in &mut stage.visit.next {
                *next = copies[*next].start + tolls[*next].iter().take_while(|&&toll| toll != costs[at]).count();
            }
            for (number, toll) in tolls[at].iter().enumerate() {
                let mut copy = stage.clone();
                copy.visit.costs.extend_from_slice(toll);
                copy.visit.name.iter_mut().filter(|_| number > 0).for_each(|name| *name += &format!("@{}", number + 1));
                self.stages.push(copy);
            }
        }
        copies.truncate(stated);
        Ok(copies)
    }

    /// For each stage, the different costs at which it is reached; at least one.
    fn tolls<'a>(&self, costs: &'a [Vec<Curve>]) -> Result<Vec<Vec<&'a [Curve]>>, (usize, String)> {
        let mut tolls: Vec<Vec<&[Curve]>> = vec![Vec::new(); self.stages.len()];
        for (at, (stage, toll)) in self.stages.iter().zip(costs).enumerate() {
            for &next in &stage.visit.next {
                if !tolls[next].contains(&toll.as_slice()) {
                    tolls[next].push(toll);
                }
                if tolls[next].len() > 1 && tolls[next].len() * self.stages[next].width() > MAX_TRACKS {
                    let cause =
                        format!("tracks times costs of leaving make more than {MAX_TRACKS} ways into one visit");
                    return Err((at, cause));
                }
            }
        }
        tolls.iter_mut().filter(|tolls| tolls.is_empty()).for_each(|tolls| tolls.push(&[]));
        Ok(tolls)
    }
}
