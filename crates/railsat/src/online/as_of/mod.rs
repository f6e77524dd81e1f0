//! An instance as it stands at some moment: what the plan and the stated delays put before then has happened.

mod deadlock;
mod hindsight;
mod playback;

use std::sync::Arc;

use railsat_model::{self as model, MAX_TIME, Measure};

use super::state::State;
use crate::{Error, Instance, Result, Time, instance::Origin};
pub(crate) use hindsight::held_earlier;

impl Instance {
    /// A copy in which it is `now`. [`Instance::notes`] says what had to give way for that.
    ///
    /// Until then each train has run as soon as its times and stated delays let it, and waited only for a closed or
    /// occupied track, or for another train that a rule ties it to. That past is fixed, so a train that has left is not
    /// called back. State the disturbances first.
    ///
    /// # Errors
    /// If the instance's clock is already later, or `now` is out of range.
    pub fn as_of(&self, now: Time) -> Result<Self> {
        // A cancelled train has no past, so the facts are built in first.
        let Self(instance, origin) = self.with_facts();
        let mut instance = model::Instance { measures: self.0.measures.clone(), ..Arc::unwrap_or_clone(instance) };
        let mut origin = Origin::clone(&origin);
        set_clock(&mut instance, now)?;
        Self::checked(with_fixed_past(&instance, now, &mut origin.notes), origin)
    }
}

pub(crate) fn set_clock(instance: &mut model::Instance, now: Time) -> Result<()> {
    if !(-MAX_TIME..=MAX_TIME).contains(&now) {
        return Err(Error::Invalid(format!("{now} is beyond ±{MAX_TIME} seconds")));
    }
    if let Some(clock) = instance.now.filter(|&clock| clock > now) {
        return Err(Error::Refused(format!(
            "the instance's clock is at {} and cannot go back",
            instance.moment(clock)
        )));
    }
    instance.now = Some(now);
    Ok(())
}

/// `instance` must be valid.
fn with_fixed_past(instance: &model::Instance, now: Time, notes: &mut Vec<String>) -> model::Instance {
    let mut state = State::at_rest(instance, Measure::Final);
    let everyone = vec![true; instance.trains.len()];
    state.announce(&Vec::from_iter(0..everyone.len()), &deadlock::moves_without_deadlock(instance, now));
    state.follow_plan(now);
    state.waive_lost_rules(&everyone, now, notes);
    state.frozen(&everyone, now)
}
