//! The limits of size, past which an instance is refused before any work is done.

use railsat_model::Instance;

use crate::{
    api::Error,
    ids::LegId,
    problem::{Claim, Problem},
    units::{Cost, FOREVER, HORIZON, Key, Time},
};

/// A sum of two such costs still fits.
const DEAREST: Cost = Cost(1 << 61);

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
    if problem.events.len() >= Key::TICKS as usize {
        return refuse("it has more than a million visits");
    }
    // Whoever comes next waits for the release time, or follows at both ends.
    let spacing = |claim: &Claim| claim.length.max(claim.convoy.map_or(Time::ZERO, |convoy| convoy.following * 2));
    let release = |leg: LegId| {
        problem.claims_of(leg).iter().map(spacing).filter(|&length| length < FOREVER).max().unwrap_or_default()
    };
    let of_choices = problem.choices.iter().flat_map(|choice| &choice.one_of).flat_map(|it| &it.differences);
    let rules = problem.links.iter().chain(of_choices).map(|difference| difference.length.max(Time::ZERO));
    // A closure cannot move, so only its end counts.
    let (mut start, mut length) = (Time::ZERO, rules.fold(Time::ZERO, Time::saturating_add));
    for (id, leg) in problem.legs.iter_enumerated() {
        let (fixed, added) = match leg.visit {
            None => (release(id), Time::ZERO),
            Some(_) => (Time::ZERO, leg.duration + release(id) + Time(2)),
        };
        (start, length) = (start.max(leg.earliest + fixed), length.saturating_add(added));
    }
    let horizon = length.saturating_add(start);
    if horizon >= HORIZON {
        return refuse("its durations add up to more than 2^40 seconds");
    }
    let costs = problem.terms.iter().map(|term| term.at(horizon));
    let worst =
        costs.chain(problem.priced_choices().map(|(_, price)| price)).fold(problem.constant, Cost::saturating_add);
    if worst >= DEAREST {
        return refuse("its costs could add up to more than 2^61; use smaller weights");
    }
    Ok(())
}
