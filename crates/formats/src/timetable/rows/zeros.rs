//! Tells midnight from the `00:00` that databases write where a train has no time.

use railsat_model::Time;

use super::Call;
use crate::{
    calendar::DAY,
    timetable::{days::LONGEST_GAP, times::Stamp},
};

/// A train stands no longer than this before it starts or after it ends.
const LONGEST_STAND: Time = 30 * 60;
/// In a sheet that writes zeros for no time, a train's first or last run is no longer than this if it meets midnight.
const LONGEST_RUN: Time = 3 * 3600;

/// Removes the zeros that stand for no time, and says whether there were any.
pub(super) fn remove(trains: &mut [&mut Vec<Call>]) -> bool {
    let mut remove_all = |is_habit| trains.iter_mut().fold(false, |any, calls| remove_from(calls, is_habit) | any);
    let found = remove_all(false);
    if found {
        remove_all(true);
    }
    found
}

/// A zero is midnight if the times around it lead up to midnight and away from it.
fn remove_from(calls: &mut [Call], is_habit: bool) -> bool {
    let mut stamps: Vec<&mut Option<Stamp>> =
        calls.iter_mut().flat_map(|call| [&mut call.arrival, &mut call.departure]).collect();
    let is_zero = |stamp: Stamp| stamp.seconds == 0 && stamp.date.is_none();
    let of_day = |stamp: &Option<Stamp>| stamp.filter(|&stamp| !is_zero(stamp)).map(|stamp| stamp.seconds % DAY);
    let mut following = vec![None; stamps.len()];
    for at in (1..stamps.len()).rev() {
        following[at - 1] = of_day(stamps[at]).or(following[at]);
    }
    let (mut preceding, mut found, last) = (None, false, stamps.len().saturating_sub(1));
    for (at, stamp) in stamps.iter_mut().enumerate() {
        preceding = of_day(stamp).or(preceding);
        let longest = match (at == 0 || at == last, is_habit) {
            (true, true) => -1,
            (true, false) => LONGEST_STAND,
            (false, true) => LONGEST_RUN,
            (false, false) => DAY,
        };
        let is_midnight = match (preceding.map(|time| (DAY - time) % DAY), following[at]) {
            (Some(before), Some(after)) => before + after <= LONGEST_GAP,
            (Some(apart), None) | (None, Some(apart)) => apart <= longest,
            (None, None) => true,
        };
        if !is_midnight && stamp.is_some_and(is_zero) {
            (**stamp, found) = (None, true);
        }
    }
    found
}
