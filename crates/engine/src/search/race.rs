//! Lets the threads of one long cooling go on from whichever of them is ahead.
//!
//! Apart, they end several per cent from each other, and the work of all but one is lost.

use std::sync::{Arc, Mutex, PoisonError};

use crate::plan::Plan;

/// A state of the annealing at the end of a lap.
#[derive(Clone)]
struct Entry {
    lap: u32,
    /// Of the total during the lap. At one moment, the total says more about the heat than about the plan.
    mean: f64,
    plan: Arc<Plan>,
}

/// The best entry of the latest lap.
#[derive(Default)]
pub struct Race(Mutex<Option<Entry>>);

/// One thread's part in the race.
#[derive(Default)]
pub struct Runner {
    lap: u32,
    /// The sum and the number of the totals in this lap.
    totals: (f64, f64),
    /// The lap and the mean that its present state stems from.
    entered: Option<(u32, f64)>,
}

impl Runner {
    /// Notes a state in `lap`, and returns another thread's if that did better in the last.
    pub fn note(&mut self, race: &Race, lap: u32, total: f64, plan: &Plan) -> Option<Arc<Plan>> {
        let mut leader = race.0.lock().unwrap_or_else(PoisonError::into_inner);
        if lap != self.lap && self.totals.1 > 0.0 {
            let mean = self.totals.0 / self.totals.1;
            if leader.as_ref().is_none_or(|it| it.lap < lap || (it.lap == lap && mean < it.mean)) {
                *leader = Some(Entry { lap, mean, plan: Arc::new(plan.clone()) });
            }
            (self.totals, self.entered) = ((0.0, 0.0), Some((lap, mean)));
        }
        self.lap = lap;
        let is_ahead = |it: &&Entry| self.entered.is_some_and(|(lap, mean)| it.lap == lap && it.mean < mean);
        let Some(ahead) = leader.as_ref().filter(is_ahead) else {
            self.totals = (self.totals.0 + total, self.totals.1 + 1.0);
            return None;
        };
        (self.totals, self.entered) = ((0.0, 0.0), Some((ahead.lap, ahead.mean)));
        Some(ahead.plan.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ids::filled, units::Key};

    #[test]
    fn the_thread_that_did_worse_over_a_lap_takes_the_other_plan_once() {
        let plan = |events| Plan { taken: filled(None, events), keys: filled(Key::MIN, events) };
        for leader_comes_first in [true, false] {
            let (race, mut ahead, mut behind) = (&Race::default(), Runner::default(), Runner::default());
            for (good, bad) in [(10.0, 30.0), (20.0, 15.0)] {
                assert_eq!(ahead.note(race, 0, good, &plan(1)), None);
                assert_eq!(behind.note(race, 0, bad, &plan(2)), None);
            }
            if !leader_comes_first {
                assert_eq!(behind.note(race, 1, 5.0, &plan(2)), None);
            }
            assert_eq!(ahead.note(race, 1, 20.0, &plan(1)), None);
            assert_eq!(behind.note(race, 1, 5.0, &plan(2)).as_deref(), Some(&plan(1)));
            assert_eq!(behind.note(race, 1, 20.0, &plan(1)), None);
            assert_eq!(ahead.note(race, 1, 20.0, &plan(1)), None);
        }
    }
}
