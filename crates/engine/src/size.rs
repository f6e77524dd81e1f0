//! The limits of size, past which an instance is refused before any work is done.

use railsat_model::{Instance, Time};

use crate::{
    Error,
    problem::{FOREVER, LegId, NONE, Problem},
    timing::TICKS,
};

/// Reception and expedition times tie every two trains at a station, and are spelled out pair by pair.
pub fn check_separations(instance: &Instance) -> Result<(), Error> {
    const MOST_PAIRS: usize = 500_000;
    let ruled = instance.stations.iter().enumerate().filter(|(_, station)| station.reception + station.expedition > 0);
    let calling = |station: usize| {
        instance.trains.iter().filter(|train| train.visits.iter().any(|visit| visit.station == Some(station))).count()
    };
    let pairs: usize = ruled.map(|(station, _)| calling(station).pow(2) / 2).sum();
    if pairs > MOST_PAIRS {
        let cause = format!("{pairs} pairs of trains meet reception or expedition times; the most is {MOST_PAIRS}");
        return Err(Error::Invalid(format!("the instance is too large: {cause}")));
    }
    Ok(())
}

/// Refuses an instance if a schedule without needless waits could overflow a time or a cost.
pub fn check_range(problem: &Problem) -> Result<(), Error> {
    let refuse = |what: &str| Err(Error::Invalid(format!("the instance is too large: {what}")));
    if problem.events.len() as Time >= TICKS {
        return refuse("it has more than a million visits");
    }
    let release = |leg: LegId| problem.claims_of(leg).iter().map(|claim| claim.length % FOREVER).max().unwrap_or(0);
    let rules = problem.gaps.iter().chain(problem.separations.iter().flatten()).map(|gap| gap.length.max(0));
    // A closure cannot move, so only its end counts.
    let (mut start, mut length) = (0, rules.fold(0, Time::saturating_add));
    for (id, leg) in problem.legs.iter().enumerate() {
        let (fixed, added) = if leg.visit == NONE { (release(id), 0) } else { (0, leg.duration + release(id) + 2) };
        (start, length) = (start.max(leg.earliest + fixed), length.saturating_add(added));
    }
    let horizon = length.saturating_add(start);
    if horizon >= FOREVER / 2 {
        return refuse("its durations add up to more than 2^40 seconds");
    }
    let worst = problem.terms.iter().fold(problem.constant, |sum, term| sum.saturating_add(term.at(horizon)));
    if worst >= 1 << 61 {
        return refuse("its costs could add up to more than 2^61; use smaller weights");
    }
    Ok(())
}
