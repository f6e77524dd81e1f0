//! The `steps` objective charges nothing past its last step, so a train that is late anyway can be held for hours.

use std::cmp::Reverse;

use railsat_model::Time;

use super::{cause::Cause, delays::TrainDelay, holds::Wait};
use crate::words::{first_few, harmless, span};

/// The delay past which `steps` charges no more.
const LAST_STEP: Time = 360;
/// A train that gives way for less than this has only lost its slot.
const LEAST_SACRIFICE: Time = 900;
const MOST_NAMED: usize = 3;

/// A warning if trains end far past the last step because they gave way to trains that are much less late.
pub fn sacrifice(waits: &[Wait], delays: &[TrainDelay]) -> Option<String> {
    let mut given_way = vec![0; delays.len()];
    for wait in waits.iter().filter(|wait| matches!(wait.hold.cause, Cause::Train { .. } | Cause::Following { .. })) {
        if wait.after.is_some_and(|after| 2 * delays[after.train].delay < delays[wait.at.train].delay) {
            given_way[wait.at.train] += wait.hold.seconds;
        }
    }
    let mut victims: Vec<(&TrainDelay, Time)> = delays.iter().zip(given_way).collect();
    victims.retain(|&(late, held)| held.min(late.delay - late.alone.max(LAST_STEP)) >= LEAST_SACRIFICE);
    victims.sort_by_key(|&(_, held)| Reverse(held));
    let (worst, held) = *victims.first()?;
    let others = match first_few(victims[1..].iter().map(|(late, _)| late.train.clone()).collect(), MOST_NAMED) {
        names if names.is_empty() => names,
        names => format!(" The same goes for {names}."),
    };
    Some(harmless(&format!(
        "Train {} is held for {} to let others go first, since the objective `steps` charges nothing for delay \
         beyond {}.{others} With `--objective linear`, every second counts.",
        worst.train,
        span(held),
        span(LAST_STEP),
    )))
}
