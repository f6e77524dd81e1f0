//! Facts that change which trains run and where, and the measures that are on offer as the day goes on.

use std::sync::Arc;

use railsat_model::{Instance, Measure, Period, Renumbering, Step, Time};

use super::Edit;
use crate::{
    Error, Result,
    online::{
        reference,
        run::{Run, is_whole_path},
        state::State,
    },
};

impl Edit<'_> {
    pub(super) fn cancel_trip(&mut self, name: &str) -> Result<()> {
        let train = self.state.base.find_train(name)?;
        let certain = self.state.runs[train].certain_past().to_vec();
        self.state.base_mut().cancel(train, Some(&certain)).map_err(Error::Refused)?;
        self.take_back_until(train, certain.len());
        Ok(())
    }

    pub(super) fn terminate(&mut self, name: &str, station: &str) -> Result<()> {
        let (train, station) = (self.state.base.find_train(name)?, self.state.base.find_station(station)?);
        let certain = self.state.runs[train].certain_past().to_vec();
        self.state.base_mut().terminate(train, station, Some(&certain)).map_err(Error::Refused)?;
        self.take_back_beyond(train, station);
        Ok(())
    }

    /// A train that ends at `station` has not left it, whatever was assumed.
    pub(super) fn take_back_beyond(&mut self, train: usize, station: usize) {
        let (run, visits) = (&self.state.runs[train], &self.state.base.trains[train].visits);
        let from = run.certain_past().len().saturating_sub(1);
        if let Some(at) = run.past[from..].iter().position(|step| visits[step.visit].station == Some(station)) {
            self.take_back_until(train, from + at + 1);
        }
    }

    /// Takes back the assumed steps of a train but for the first `kept`.
    pub(super) fn take_back_until(&mut self, train: usize, kept: usize) {
        if kept == 0 {
            // Those that were assumed to have followed it need not have waited for a train that never came.
            self.state.run_mut(train).past.clear();
        } else if self.state.runs[train].past.len() > kept {
            let moved = self.state.take_back_steps(train, kept, self.terms.settings.strict);
            self.waive_lost_rules(&moved);
        }
        self.moved.push(train);
    }

    fn section(&self, between: &[String; 2]) -> Result<usize> {
        let base = &self.state.base;
        let (a, b) = (base.find_station(&between[0])?, base.find_station(&between[1])?);
        let section = base.sections.iter().position(|section| section.ends == [a, b] || section.ends == [b, a]);
        let [a, b] = between;
        section
            .ok_or_else(|| Error::Invalid(format!("there is no section between `{a}` and `{b}`; name two neighbours")))
    }

    pub(super) fn single_line(&mut self, between: &[String; 2], from: Option<Time>, until: Time) -> Result<()> {
        let (section, period) = (self.section(between)?, self.coming_period(from, until)?);
        let closed = self.state.base_mut().work_single_line(section, period).map_err(Error::Refused)?;
        closed.into_iter().for_each(|track| self.let_train_out_if_begun(track, period));
        Ok(())
    }

    pub(super) fn restrict_speed(
        &mut self,
        resource: Option<&str>,
        between: Option<&[String; 2]>,
        extra: Time,
        period: Period,
    ) -> Result<()> {
        let tracks = match (resource, between) {
            (Some(name), None) => vec![self.state.base.find_resource(name)?],
            (None, Some(between)) => self.state.base.sections[self.section(between)?].tracks.clone(),
            _ => {
                return Err(Error::Invalid("a speed restriction names a `resource`, or two stations `between`".into()));
            }
        };
        if extra <= 0 {
            return Err(Error::Invalid("a speed restriction takes at least one second longer".into()));
        }
        let pasts = self.state.past().trains;
        let renumbering = self.state.base_mut().restrict_speed(&tracks, None, extra, period, Some(&pasts));
        self.state.base.validate()?;
        self.state.renumber(&renumbering);
        Ok(())
    }
}

impl State {
    /// Builds the stated facts and the allowed measures into the trains, and returns whether that changed any.
    pub fn offer_measures(&mut self, measure: Measure, notes: &mut Vec<String>) -> bool {
        if self.base.measures.is_idle() {
            return false;
        }
        let mut offered = Instance { now: self.now, ..Instance::clone(&self.base) };
        let offer = offered.offer_measures(Some(&self.past().trains));
        offered.now = None;
        if offered == *self.base {
            return false;
        }
        offered.trains[self.runs.len()..].iter_mut().for_each(|train| reference::fix(train, measure));
        self.runs.resize(offered.trains.len(), Arc::default());
        self.base = Arc::new(offered);
        self.renumber(&offer.renumbering);
        notes.extend(offer.notes);
        true
    }

    /// Carries the runs over to trains that have got further visits.
    fn renumber(&mut self, renumbering: &Renumbering) {
        for train in 0..self.runs.len() {
            let (mut run, course) = (Run::clone(&self.runs[train]), &self.base.trains[train]);
            let renumber = |visit: &mut usize| *visit = renumbering.visit(train, *visit);
            let current = run.current().map(|visit| renumbering.visit(train, visit));
            let has_happened = |step: &Step| Some(step.visit) <= current || Some(step.enter) < self.now;
            let was_finished = run.past.len() == run.announced.len();
            run.past = renumbering.steps(&self.base, train, &run.past);
            run.past.retain(|step| Some(step.visit) <= current || was_finished && has_happened(step));
            run.announced = renumbering.steps(&self.base, train, &run.announced);
            if !is_whole_path(&run.announced, course) {
                run.announced.clear();
            }
            run.reports.iter_mut().flat_map(|report| &mut report.visits).chain(&mut run.disputed).for_each(renumber);
            run.forecasts.iter_mut().for_each(|forecast| renumber(&mut forecast.0));
            if run != *self.runs[train] {
                self.runs[train] = Arc::new(run);
            }
        }
    }
}
