//! What each update does to the state. An edit that fails may leave it half done, so it works on a copy.

mod clock;
mod measures;
mod orders;
mod realtime;
mod tracks;
mod trains;

use std::sync::Arc;

use railsat_model::{MAX_TIME, Period, Step, Time};

use super::{Update, run::Run, settings::Terms, state::State};
use crate::{Error, Result};

/// One update at work on a state.
pub(super) struct Edit<'a> {
    state: &'a mut State,
    terms: &'a Terms,
    /// Whether the announced plan is one for the state that the update found.
    has_plan: bool,
    /// Whether a rule has been loosened or a cost changed, or may have been.
    loosens: bool,
    moved: Vec<usize>,
    notes: Vec<String>,
}

/// What an update came to.
pub(super) struct Edited {
    /// In a form that needs nothing from outside, for the journal.
    pub update: Update,
    /// Whether every schedule that is left was one before, at the same cost.
    pub only_narrows: bool,
    /// The trains that were reported, or that have not kept to the plan.
    pub moved: Vec<usize>,
    pub notes: Vec<String>,
}

fn in_range(time: Time) -> Result<Time> {
    if (-MAX_TIME..=MAX_TIME).contains(&time) {
        Ok(time)
    } else {
        Err(Error::Invalid(format!("{time} is beyond ±{MAX_TIME} seconds")))
    }
}

fn period(from: Time, until: Time) -> Result<Period> {
    if in_range(from)? < in_range(until)? {
        Ok(Period { from, until })
    } else {
        Err(Error::Invalid(format!("the period from {from} until {until} is empty")))
    }
}

/// Whether `path` begins with the visits and times of `start`.
fn begins(path: &[Step], start: &[Step]) -> bool {
    path.len() >= start.len() && path.iter().zip(start).all(|(a, b)| (a.visit, a.enter) == (b.visit, b.enter))
}

impl<'a> Edit<'a> {
    pub fn run(state: &'a mut State, terms: &'a Terms, has_plan: bool, update: &Update) -> Result<Edited> {
        let before = state.runs.clone();
        let mut edit = Self { state, terms, has_plan, loosens: false, moved: Vec::new(), notes: Vec::new() };
        let update = edit.apply(update)?;
        let is_about_the_railway =
            !matches!(update, Update::Advance { .. } | Update::Position { .. } | Update::NotStarted { .. });
        if is_about_the_railway || !edit.moved.is_empty() && edit.state.base.measures.allows_any() {
            edit.loosens |= edit.state.offer_measures(terms.measure, &mut edit.notes);
        }
        let Self { state, loosens, mut moved, notes, .. } = edit;
        let keeps_to_plan = |(old, new): (&Arc<Run>, &Arc<Run>)| {
            Arc::ptr_eq(old, new)
                || old.disputed == new.disputed && begins(&new.past, &old.past) && begins(&new.announced, &new.past)
        };
        let only_narrows = !loosens && before.iter().zip(&state.runs).all(keeps_to_plan);
        if let Some(keep) = state.forget_old_trains(&terms.engine) {
            moved.retain(|&train| keep[train]);
            moved.iter_mut().for_each(|train| *train = keep[..*train].iter().filter(|&&kept| kept).count());
        }
        Ok(Edited { update, only_narrows, moved, notes })
    }

    fn apply(&mut self, update: &Update) -> Result<Update> {
        self.loosens |= !matches!(
            update,
            Update::Hold { .. }
                | Update::Position { .. }
                | Update::NotStarted { .. }
                | Update::Close { .. }
                | Update::Order { .. }
                | Update::Advance { .. }
                | Update::Batch { .. }
        );
        match update {
            Update::Hold { train, resource, station, until } => {
                self.hold(train, resource.as_deref(), station.as_deref(), in_range(*until)?)
            }
            Update::RunningTime { train, place, seconds } => self.running_time(train, place, in_range(*seconds)?),
            Update::Position { train, place, since, at } => self.position(train, Some(place), *since, *at),
            Update::NotStarted { train, at } => self.position(train, None, None, *at),
            Update::Close { resource, from, until } => self.close(resource, *from, *until),
            Update::Reopen { resource, from, until } => {
                self.reopen(resource, period(from.unwrap_or(-MAX_TIME), until.unwrap_or(MAX_TIME))?)
            }
            Update::AddTrain { train } => return self.add_train(&train.0).map(Update::add_train),
            Update::CancelTrain { train } => self.cancel_train(train),
            Update::CancelTrip { train } => self.cancel_trip(train),
            Update::Terminate { train, station } => self.terminate(train, station),
            Update::SingleLine { between, from, until } => self.single_line(between, *from, *until),
            Update::SpeedRestriction { resource, between, seconds, from, until } => {
                let period = self.coming_period(*from, *until)?;
                self.restrict_speed(resource.as_deref(), between.as_ref(), in_range(*seconds)?, period)
            }
            Update::Priority { train, weight } => self.priority(train, *weight),
            Update::Order { first, second, resource } => self.impose(self.order(first, second, resource.as_deref())?),
            Update::LiftOrder { first, second, resource } => {
                self.lift(self.order(first, second, resource.as_deref())?)
            }
            Update::Advance { to } => self.advance(in_range(*to)?),
            Update::Realtime { snapshot } => return self.realtime(snapshot).map(Update::realtime),
            Update::Batch { updates } => return self.batch(updates).map(Update::batch),
            Update::WhatIf { .. } | Update::Undo {} | Update::Save { .. } => {
                Err(Error::Invalid("what_if and batch take updates that change the problem".into()))
            }
        }?;
        Ok(update.clone())
    }

    /// The clock goes first, since trains can be assumed to follow the plan only while that is still the plan.
    fn batch(&mut self, updates: &[Update]) -> Result<Vec<Update>> {
        let time_of = |update: &Update| match update {
            Update::Advance { to } => Some(*to),
            Update::Position { since, at, .. } => *since.max(at),
            Update::NotStarted { at, .. } => *at,
            _ => None,
        };
        if let Some(time) = updates.iter().filter_map(time_of).max() {
            self.catch_up(in_range(time)?);
        }
        let apply = |(update, number): (&Update, usize)| match update {
            Update::Advance { .. } => Ok(update.clone()),
            Update::Batch { .. } | Update::Realtime { .. } => {
                Err(Error::Invalid("a batch holds no batch and no realtime update".into()))
            }
            _ => self.apply(update).map_err(|error| Error::Refused(format!("update {number} of the batch: {error}"))),
        };
        updates.iter().zip(1..).map(apply).collect()
    }

    /// A train that has not finished.
    fn running(&self, name: &str) -> Result<usize> {
        let train = self.state.base.find_train(name)?;
        match self.state.finish(train) {
            Some(time) => {
                let time = self.state.base.moment(time);
                Err(Error::Refused(format!("train `{name}` finished at {time}; if not, report its position")))
            }
            None => Ok(train),
        }
    }

    /// The visits of `train` at `place`. Never empty.
    fn visits_at(&self, train: usize, place: &str) -> Result<Vec<usize>> {
        let base = &self.state.base;
        let mut visits = base.find_visits(train, place);
        // Those that only mark a measure are no place to be.
        visits.retain(|&at| !base.trains[train].visits[at].is_marker());
        if visits.is_empty() {
            return Err(Error::Invalid(format!("train `{}` does not pass `{place}`", base.trains[train].name)));
        }
        Ok(visits)
    }
}
