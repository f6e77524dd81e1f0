//! The plan if nobody acts, with its conflicts.

use railsat_model::{Instance, Schedule};

use super::{
    clashes::{Clash, clashes},
    conflicts::Conflict,
    plan::{first_choices, free_choices},
};

/// The conflicts if nobody acts, in time order.
///
/// Each train runs at its earliest times on a route that loses no time, and takes a free track where it has the
/// choice. Overlapping clashes of the same two trains are one conflict.
pub fn conflicts(instance: &Instance) -> Vec<Conflict> {
    let Unchanged { plan, clashes } = Unchanged::new(instance);
    clashes.iter().map(|clash| clash.describe(instance, &plan)).collect()
}

pub struct Unchanged {
    pub plan: Schedule,
    pub clashes: Vec<Clash>,
}

impl Unchanged {
    pub fn new(instance: &Instance) -> Self {
        Self::among(instance, &vec![true; instance.trains.len()])
    }

    /// The `wanted` trains keep their planned tracks, unless free ones make for fewer conflicts.
    pub fn among(instance: &Instance, wanted: &[bool]) -> Self {
        let planned = Self::of(instance, first_choices(instance, wanted));
        let has_choice = || instance.trains.iter().flat_map(|train| &train.visits).any(|visit| visit.next.len() > 1);
        if planned.clashes.is_empty() || !has_choice() {
            return planned;
        }
        let free = Self::of(instance, free_choices(instance, wanted));
        if free.clashes.len() <= planned.clashes.len() { free } else { planned }
    }

    fn of(instance: &Instance, plan: Schedule) -> Self {
        Self { clashes: clashes(instance, &plan), plan }
    }
}
