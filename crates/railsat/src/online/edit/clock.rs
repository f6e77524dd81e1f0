//! The clock, and reports of where trains are.

use std::sync::Arc;

use railsat_model::Time;

use super::{Edit, in_range};
use crate::{Error, Result, online::reports::Sighting};

impl Edit<'_> {
    pub(super) fn advance(&mut self, to: Time) -> Result<()> {
        match self.state.now {
            Some(now) if to < now => {
                Err(Error::Refused(format!("the clock is at {} and cannot go back", self.state.base.moment(now))))
            }
            now if now != Some(to) && !self.has_plan && !self.terms.settings.strict => {
                let cause = "the clock cannot advance while there is no plan for the trains to follow";
                Err(Error::Refused(format!("{cause}; undo or loosen an update first")))
            }
            _ => {
                self.catch_up(to);
                Ok(())
            }
        }
    }

    /// Sets the clock to `time` if that is later. Without a plan, no train is assumed to have moved.
    pub(super) fn catch_up(&mut self, time: Time) {
        if self.state.now >= Some(time) {
            return;
        }
        if self.has_plan && !self.terms.settings.strict {
            return self.state.follow_plan(time);
        }
        let overdue = self.state.wait_for_reports(time, self.has_plan);
        self.moved.extend((0..overdue.len()).filter(|&train| overdue[train]));
        self.waive_lost_rules(&overdue);
    }

    /// Without a `place`, the train has not started.
    pub(super) fn position(
        &mut self,
        name: &str,
        place: Option<&str>,
        since: Option<Time>,
        at: Option<Time>,
    ) -> Result<()> {
        let train = self.state.base.find_train(name)?;
        let visits = place.map_or(Ok(Vec::new()), |place| self.visits_at(train, place))?;
        let (since, at) = (since.map(in_range).transpose()?, at.map(in_range).transpose()?);
        if at.is_some() && at < since {
            return Err(Error::Invalid("a train cannot be seen `at` a time before `since`".into()));
        }
        let Some(now) = since.max(at).max(self.state.now) else {
            return Err(Error::Refused("the clock is not set: advance it, or say since when".into()));
        };
        self.catch_up(now);
        let moved =
            self.state.report(train, &Sighting { visits, since, at }, self.terms.settings.strict, &mut self.notes);
        self.moved.push(train);
        self.waive_lost_rules(&moved);
        Ok(())
    }

    pub(super) fn waive_lost_rules(&mut self, moved: &[bool]) {
        if let Some(now) = self.state.now.filter(|_| moved.contains(&true)) {
            let before = Arc::clone(&self.state.base);
            self.state.waive_lost_rules(moved, now, &mut self.notes);
            self.loosens |= !Arc::ptr_eq(&before, &self.state.base);
        }
    }
}
