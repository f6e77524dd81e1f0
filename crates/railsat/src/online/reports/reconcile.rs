//! Bends the assumed past to the reports: first that of the train itself, then those of the others.

use railsat_model::Step;

use super::{
    corrector::Corrector,
    route::{self, NOT_YET},
};
use crate::online::state::State;

impl State {
    /// Brings the past into line with the reports of `train`, and returns for each train whether its past changed.
    ///
    /// A train that must share one of the visits `news` with it is named in `notes`. `is_edited` says that its past
    /// has been changed already, and so may clash with others even if it fits the reports.
    pub(in crate::online) fn reconcile(
        &mut self,
        train: usize,
        news: &[usize],
        is_edited: bool,
        strict: bool,
        notes: &mut Vec<String>,
    ) -> Vec<bool> {
        let (course, run) = (&self.base.trains[train], &self.runs[train]);
        let mut slots = route::slots(course, run, strict);
        route::fit(&mut slots, course, run, self.now.unwrap_or_default());
        let fitted = slots.iter().map(|slot| slot.step).take_while(|step| step.enter < NOT_YET);
        if !is_edited && fitted.eq(run.past.iter().copied()) {
            return vec![false; self.runs.len()];
        }
        let mut corrector = Corrector::new(self, strict, Some((train, slots)));
        corrector.settle();
        notes.extend(corrector.clashes_with(train, news));
        let pasts = corrector.pasts();
        self.take_pasts(pasts)
    }

    /// Takes back the assumed steps of `train` but for the first `kept`, and all that rests on them.
    pub(in crate::online) fn take_back_steps(&mut self, train: usize, kept: usize, strict: bool) -> Vec<bool> {
        let mut corrector = Corrector::new(self, strict, None);
        corrector.timeline.put_off((train, kept), NOT_YET, 0);
        corrector.settle();
        let pasts = corrector.pasts();
        self.take_pasts(pasts)
    }

    fn take_pasts(&mut self, pasts: Vec<Vec<Step>>) -> Vec<bool> {
        let times = |step: &Step| (step.visit, step.enter);
        let take = |(train, past): (usize, Vec<Step>)| {
            let has_moved = !past.iter().map(times).eq(self.runs[train].past.iter().map(times));
            if past != self.runs[train].past {
                self.run_mut(train).past = past;
            }
            has_moved
        };
        pasts.into_iter().enumerate().map(take).collect()
    }
}
