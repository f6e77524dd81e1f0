//! An estimate of what a train's time at one event costs further on.

use crate::{
    ids::EventId,
    problem::Problem,
    units::{Cost, Time},
};

/// How many costs ahead an estimate looks.
const LOOKAHEAD: usize = 8;

/// The costs from `event` on if it happens at `time` and no event is sooner than `floor` says.
pub fn outlook(problem: &Problem, event: EventId, time: Time, floor: impl Fn(EventId) -> Time) -> f64 {
    let here = &problem.events[event];
    let (mut costed, mut sum) = (if here.terms.is_empty() { here.next_costed } else { Some(event) }, Cost::ZERO);
    for _ in 0..LOOKAHEAD {
        let Some(next) = costed else { break };
        let there = &problem.events[next];
        let arrival = floor(next).max(time + here.tail - there.tail);
        sum += problem.terms[there.terms.clone()]
            .iter()
            .filter(|term| term.leg.is_none())
            .map(|term| term.at(arrival))
            .sum::<Cost>();
        costed = there.next_costed;
    }
    sum.as_f64()
}
