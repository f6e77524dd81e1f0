//! Closing and reopening.

use railsat_model::{MAX_TIME, Period, Time};

use super::{Edit, period};
use crate::{Error, Result};

impl Edit<'_> {
    /// A period that is not over. It begins now, unless `from` says otherwise.
    pub(super) fn coming_period(&self, from: Option<Time>, until: Time) -> Result<Period> {
        let (base, now) = (&self.state.base, self.state.now);
        let first_start = || base.trains.iter().filter_map(|train| train.visits[0].earliest).min();
        let asked = period(from.or(now).or_else(first_start).unwrap_or(-MAX_TIME), until)?;
        match now {
            Some(now) if until <= now => {
                Err(Error::Refused(format!("that period is over: it is now {}", base.moment(now))))
            }
            _ => Ok(asked),
        }
    }

    pub(super) fn close(&mut self, name: &str, from: Option<Time>, until: Time) -> Result<()> {
        let (resource, closure) = (self.state.base.find_resource(name)?, self.coming_period(from, until)?);
        self.state.base_mut().resources[resource].closures.push(closure);
        self.let_train_out_if_begun(resource, closure);
        Ok(())
    }

    /// A closure that has begun is a fact, which a train on the resource cannot undo.
    pub(super) fn let_train_out_if_begun(&mut self, resource: usize, closure: Period) {
        if let Some(now) = self.state.now.filter(|&now| closure.from <= now) {
            self.state.let_train_out_of(resource, now, &mut self.notes);
        }
    }

    pub(super) fn reopen(&mut self, name: &str, open: Period) -> Result<()> {
        let resource = self.state.base.find_resource(name)?;
        let closures = &mut self.state.base_mut().resources[resource].closures;
        let around = |&Period { from, until }: &Period| {
            [Period { from, until: until.min(open.from) }, Period { from: from.max(open.until), until }]
        };
        *closures = closures.iter().flat_map(around).filter(|period| period.from < period.until).collect();
        Ok(())
    }
}
