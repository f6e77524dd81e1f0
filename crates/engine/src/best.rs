//! The best plan so far, shared between threads.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, AtomicI64, Ordering},
};

use crate::{api::Error, plan::Plan, search::Race, units::Cost};

pub struct Best {
    /// [`Cost::MAX`] while there is no plan.
    cost: AtomicI64,
    bound: AtomicI64,
    plan: Mutex<Option<(Cost, Arc<Plan>)>>,
    /// The latest idea from a proof: no better schedule yet, but often right about who should wait.
    draft: Mutex<Option<Plan>>,
    pub race: Race,
    /// Set once the bounds meet, or the solve ends for another reason.
    pub over: Arc<AtomicBool>,
}

impl Best {
    pub fn new() -> Self {
        Self {
            cost: Cost::MAX.get().into(),
            bound: 0.into(),
            plan: Mutex::new(None),
            draft: Mutex::new(None),
            race: Race::default(),
            over: Arc::default(),
        }
    }

    pub fn cost(&self) -> Cost {
        Cost(self.cost.load(Ordering::SeqCst))
    }

    /// No plan costs less. It is [`Cost::MAX`] if there is none at all.
    pub fn bound(&self) -> Cost {
        Cost(self.bound.load(Ordering::SeqCst)).min(self.cost())
    }

    /// The last guard against a false proof: no plan may cost less than the bound.
    pub fn confirm(&self, cost: Cost) -> Result<(), Error> {
        if cost < Cost(self.bound.load(Ordering::SeqCst)) {
            return Err(Error::Internal(format!("a schedule costs {cost}, which is below the lower bound")));
        }
        Ok(())
    }

    pub fn get(&self) -> Option<(Cost, Arc<Plan>)> {
        self.plan.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Keeps a feasible plan if it is strictly better, so the first of equal plans stays.
    pub fn offer(&self, cost: Cost, plan: &Plan) {
        if cost < self.cost() {
            let copy = Arc::new(plan.clone());
            let mut kept = self.plan.lock().unwrap_or_else(PoisonError::into_inner);
            if cost.get() < self.cost.fetch_min(cost.get(), Ordering::SeqCst) {
                *kept = Some((cost, copy));
            }
            self.end_if_met();
        }
    }

    pub fn put_draft(&self, draft: Plan) {
        *self.draft.lock().unwrap_or_else(PoisonError::into_inner) = Some(draft);
    }

    pub fn take_draft(&self) -> Option<Plan> {
        self.draft.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn raise_bound(&self, bound: Cost) {
        self.bound.fetch_max(bound.get(), Ordering::SeqCst);
        self.end_if_met();
    }

    fn end_if_met(&self) {
        if self.bound() == self.cost() {
            self.over.store(true, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_a_known_cost_is_a_fault_and_no_proof() {
        let best = Best::new();
        best.offer(Cost(5), &Plan::default());
        best.raise_bound(Cost(5));
        assert_eq!(best.confirm(Cost(5)), Ok(()));
        best.raise_bound(Cost::MAX);
        assert!(matches!(best.confirm(Cost(5)), Err(Error::Internal(_))));
    }
}
