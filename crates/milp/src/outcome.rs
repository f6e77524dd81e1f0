//! What a baseline returns.

use std::time::Instant;

use railsat_model::{Cost, Instance, MAX_COST, Schedule, check};

use crate::{error::Error, models::cost};

/// How a baseline ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A schedule whose cost equals the lower bound.
    Optimal,
    /// A schedule, and a lower bound below its cost.
    Feasible,
    /// No schedule exists.
    Infeasible,
    /// No schedule was found, though one may exist.
    Unknown,
}

/// The answer of a baseline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The best schedule, accepted by the checker.
    pub schedule: Option<Schedule>,
    /// Its cost.
    pub objective: Option<Cost>,
    /// No schedule costs less.
    pub lower_bound: Cost,
    /// Wall time from the instance to the checked result.
    pub seconds: f64,
}

impl Outcome {
    /// The one way out for a schedule: through the checker.
    pub(crate) fn checked(
        instance: &Instance,
        schedule: Option<Schedule>,
        lower_bound: Cost,
        began: Instant,
    ) -> Result<Self, Error> {
        if let Some(Err(violations)) = schedule.as_ref().map(|schedule| check(instance, schedule)) {
            return Err(Error::Internal(format!("the checker rejects the schedule: {}", violations[0])));
        }
        let objective = schedule.as_ref().map(|schedule| cost(instance, schedule));
        let status = match objective {
            None => Status::Unknown,
            Some(cost) if cost > MAX_COST => return Err(Error::Refused(format!("the cost is beyond {MAX_COST}"))),
            Some(cost) if cost < lower_bound => {
                return Err(Error::Internal(format!("a schedule costs {cost}, below the bound {lower_bound}")));
            }
            Some(cost) if cost == lower_bound => Status::Optimal,
            Some(_) => Status::Feasible,
        };
        Ok(Self { status, schedule, objective, lower_bound, seconds: began.elapsed().as_secs_f64() })
    }
}
