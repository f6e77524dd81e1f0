//! Keeps the times that delay is measured against from moving.
//!
//! Without a timetable, and under [`Measure::Everywhere`], delay counts from a visit's earliest time. Holds and the
//! clock raise that time, which would forgive the delay. So the dispatcher writes it down as the aimed time first.

use railsat_engine::Options;
use railsat_model::{Curve, Instance, Measure, Objective, Piece, Train};

/// Makes the times that `measure` counts from the train's timetable.
pub(super) fn fix(train: &mut Train, measure: Measure) {
    for (visit, aimed) in measure.targets(train) {
        train.visits[visit].aimed = Some(aimed);
    }
}

/// The measure that means the same as `measure` did before [`fix`].
pub(super) fn after_fixing(measure: Measure) -> Measure {
    if measure == Measure::Everywhere { Measure::Stops } else { measure }
}

/// A state as an instance that has the same optimum under the dispatcher's options and under the default ones.
///
/// `options` are those that the state is solved with, and `measure` is the one that the caller chose.
pub(super) fn export(state: &Instance, options: &Options, measure: Measure) -> Instance {
    let is_default = options.objective == Objective::default_for(state) && measure == Measure::Final;
    let needs_own_costs = options.then == Some(Objective::File);
    let mut saved =
        if is_default || needs_own_costs { state.clone() } else { state.priced(options.objective, options.measure) };
    if options.objective == Objective::File && !saved.has_costs() {
        // The trains with costs have left. A cost of nothing keeps the default from turning to another objective.
        let nothing = Curve { pieces: vec![Piece::line(0, 0, 0)] };
        saved.trains.iter_mut().take(1).for_each(|train| train.visits[0].costs.push(nothing.clone()));
    }
    if measure == Measure::Everywhere {
        // A clock before all trains freezes nothing, and marks the instance for `measure_of`.
        saved.now = saved.now.or_else(|| saved.trains.iter().filter_map(|train| train.visits[0].earliest).min());
    }
    saved
}

/// The measure to solve with: a state [exported](export) under `Everywhere` has its references as aimed times.
pub(crate) fn measure_of(instance: &Instance, objective: Objective, measure: Measure) -> Measure {
    let is_exported = |train: &Train| {
        train.visits.iter().all(|visit| visit.aimed.is_some() && visit.costs.len() == 1)
            && objective.curves(train, Measure::Stops) == Objective::File.curves(train, measure)
    };
    let was_fixed = measure == Measure::Everywhere && instance.now.is_some() && instance.trains.iter().all(is_exported);
    if was_fixed { after_fixing(measure) } else { measure }
}
