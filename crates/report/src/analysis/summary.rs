//! Holds, delays and conflicts as tables for a terminal.

use std::cmp::Reverse;

use railsat_model::{Instance, Schedule, Time};

use super::{Conflict, Hold, delays, holds};
use crate::words::{count, moment, span, table};

const MOST_HOLDS: usize = 20;
const MOST_TRAINS: usize = 10;

/// For a dispatcher: who is held where, for how long and for whom, then the delay by train.
///
/// It lists the 20 longest holds and the 10 latest trains, and counts the rest. Every line ends in a newline.
pub fn summary(instance: &Instance, schedule: &Schedule) -> String {
    format!("{}\n{}", hold_table(instance, holds(instance, schedule)), delay_table(instance, schedule))
}

fn hold_table(instance: &Instance, mut holds: Vec<Hold>) -> String {
    if holds.is_empty() {
        return "No train is held.\n".into();
    }
    let total: Time = holds.iter().map(|hold| hold.seconds).sum();
    let mut head = format!("{}, {} in all", count(holds.len(), "hold"), span(total));
    if holds.len() > MOST_HOLDS {
        head += &format!("; the {MOST_HOLDS} longest");
        holds.sort_by_key(|hold| Reverse(hold.seconds));
        holds.truncate(MOST_HOLDS);
        holds.sort_by_key(|hold| hold.from);
    }
    let mut rows = vec![["from", "train", "held", "for", "waiting for"].map(String::from)];
    rows.extend(holds.into_iter().map(|hold| {
        [moment(instance, hold.from), hold.train, hold.place, span(hold.seconds), hold.cause.words(instance)]
    }));
    format!("{head}:\n{}", table(&rows))
}

fn delay_table(instance: &Instance, schedule: &Schedule) -> String {
    let mut late = delays(instance, schedule);
    late.retain(|train| train.delay > 0);
    if late.is_empty() {
        return "No train is late.\n".into();
    }
    late.sort_by_key(|train| Reverse(train.delay));
    let total: Time = late.iter().map(|train| train.delay).sum();
    let mut head = format!("{} of {} late, {} in all", late.len(), count(instance.trains.len(), "train"), span(total));
    if late.len() > MOST_TRAINS {
        head += &format!("; the {MOST_TRAINS} latest");
    }
    let mut rows = vec![["train", "delay", "if it ran alone"].map(String::from)];
    rows.extend(late.into_iter().take(MOST_TRAINS).map(|late| [late.train, span(late.delay), span(late.alone)]));
    format!("{head}:\n{}", table(&rows))
}

/// All of `conflicts` as a table under a line that counts them. Every line ends in a newline.
pub fn conflicts_summary(instance: &Instance, conflicts: &[Conflict]) -> String {
    if conflicts.is_empty() {
        return "No conflicts: every train can run at its earliest times.\n".into();
    }
    let mut rows = vec![["from", "for", "where", "what"].map(String::from)];
    rows.extend(conflicts.iter().map(|conflict| {
        [moment(instance, conflict.from), conflict.length(), conflict.place.clone(), conflict.words()]
    }));
    format!("{} if nobody acts:\n{}", count(conflicts.len(), "conflict"), table(&rows))
}
