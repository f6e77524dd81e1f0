//! The formula of the exact loop, for another MaxSAT solver to confirm a bound.
//!
//! A solve has no one formula: it may prove parts apart, start again, or give up schedules that cannot be the best.
//! So the loop runs once more here, alone, and the bound that is stated is that of the very clauses that are written.

use railsat_model::{Instance, Schedule};

use crate::{
    api::{Error, Options},
    compile::compile,
    exact::{Exact, Pace, Round},
    limit::Limit,
    plan::Plan,
    units::Cost,
};

/// In multiples of [`Options::quick_work`]: when the thorough pace takes over, and when cores count as slow.
const THOROUGH_AFTER: u64 = 2;
const SLOW_AFTER: u64 = 60;

/// Clauses that hold in every schedule, with weights that make no schedule dearer than it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// In the WCNF format of the MaxSAT Evaluations since 2022.
    pub text: String,
    /// What is known of its optimum.
    pub optimum: Optimum,
}

/// The optimum of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// It is this, and so is that of the instance.
    Exactly(railsat_model::Cost),
    /// Time ran out. It is this or more.
    AtLeast(railsat_model::Cost),
    /// The hard clauses have no model.
    Infeasible,
}

/// Grows a formula until it proves the optimum, or until the time limit or `cancel`. `known` is a valid schedule to
/// aim for. The result is `None` if some train has no route even alone, which takes no formula to see.
///
/// # Errors
/// If the instance is too large, or on an internal fault.
pub fn formula(
    instance: &Instance,
    options: &Options,
    known: Option<&Schedule>,
    cancel: Option<std::sync::Arc<std::sync::atomic::AtomicBool>>,
) -> Result<Option<Formula>, Error> {
    let limit = Limit::after(options.time_limit).or_when(cancel);
    let problem = compile(instance, &[(options.objective, 1)], options.measure)?;
    if problem.is_blocked() {
        return Ok(None);
    }
    let guide = known.map(|schedule| Plan::from_schedule(&problem, schedule));
    let mut best = known.map_or(Cost::MAX, |it| Cost(it.cost(instance, options.objective, options.measure)));
    let start = |pace: Pace| {
        // Rungs that are placed on a guide can make the constant negative, which the format cannot say.
        let mut exact = Exact::new(problem.clone(), options.backend, pace, None);
        guide.iter().for_each(|guide| exact.follow(guide));
        exact.set_limit(&limit);
        exact
    };
    let mut exact = start(Pace::Quick);
    // What a known cost rules out only speeds the solver up, and is not written.
    let bound = loop {
        if exact.lower_bound() >= best || limit.is_reached() {
            break exact.lower_bound().min(best);
        }
        if exact.gains_from_restart() && exact.work() >= THOROUGH_AFTER * options.quick_work {
            exact = start(Pace::Thorough);
        } else if best < Cost::MAX && exact.is_ready_to_close(best, exact.work() >= SLOW_AFTER * options.quick_work) {
            exact.cap(best);
        } else if best < Cost::MAX {
            exact.harden(best);
        }
        match exact.round() {
            Round::Continued | Round::Draft(_) => {}
            Round::Found(plan) => best = best.min(plan.cost(&problem)),
            Round::Exhausted => break best,
            Round::Stalled => return Err(Error::Internal("the refinement loop made no progress".into())),
        }
    };
    let optimum = match bound {
        Cost::MAX => Optimum::Infeasible,
        _ if bound == best => Optimum::Exactly(bound.get()),
        _ => Optimum::AtLeast(bound.get()),
    };
    Ok(Some(Formula { text: exact.wcnf(), optimum }))
}
