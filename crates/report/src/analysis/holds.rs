//! The decisions in a schedule: each wait beyond the train's own times, and what it waits for.

use railsat_model::{Instance, Schedule, Time};
use serde::{Deserialize, Serialize};

use super::{
    blame::{Blame, Blamer},
    cause::Cause,
    usage::At,
};
use crate::words;

/// A train waits longer than its timetable and running times require.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hold {
    /// Who waits.
    pub train: String,
    /// Where, with its preposition: "at Moss", "on T3" or "before T4".
    pub place: String,
    /// When it could have gone on.
    pub from: Time,
    /// For how long.
    pub seconds: Time,
    /// What causes most of the wait.
    pub cause: Cause,
    /// What ends the wait, if that is something else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub then: Option<Cause>,
    /// Whether it comes mainly from a conflict that the timetable has with no disturbance.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub from_timetable: bool,
    /// All of this in a sentence.
    pub text: String,
}

impl Hold {
    /// What follows "waits for".
    pub(crate) fn awaited(&self, instance: &Instance) -> String {
        let then = self.then.as_ref().map_or(String::new(), |then| format!(", then {}", then.words(instance)));
        self.cause.words(instance) + &then
    }
}

/// A hold with its place in the schedule.
pub struct Wait {
    /// The step that is put off.
    pub at: At,
    /// The step of another train that it mainly waits for.
    pub after: Option<At>,
    /// Whether the train has ended, and its unit only stands until it leaves again. That holds up nobody on board.
    pub is_layover: bool,
    pub hold: Hold,
}

/// The waits of a schedule in time order. Waiting for the timetable is none.
pub fn waits(instance: &Instance, schedule: &Schedule) -> Vec<Wait> {
    let blamer = Blamer::new(instance, schedule);
    let mut found = Vec::new();
    for (train, path) in schedule.trains.iter().enumerate() {
        for (position, step) in path.iter().enumerate() {
            let at = At { train, position };
            let mut from = blamer.ready(at);
            if step.enter <= from {
                continue;
            }
            let idle = Blame { until: step.enter, after: None, cause: Cause::Nothing, then: None };
            for blame in blamer.blame(at).into_iter().chain([idle]) {
                let (after, until) = (blame.after, blame.until);
                if from < until {
                    let hold = hold(instance, schedule, at, from, blame);
                    found.push(Wait { at, after, is_layover: blamer.ends_layover(at), hold });
                    from = until;
                }
            }
        }
    }
    found.sort_by_key(|wait| (wait.hold.from, wait.at));
    found
}

fn hold(instance: &Instance, schedule: &Schedule, at: At, from: Time, blame: Blame) -> Hold {
    let mut hold = Hold {
        train: instance.trains[at.train].name.clone(),
        place: words::awaiting(instance, at.train, &schedule.trains[at.train], at.position),
        from,
        seconds: blame.until - from,
        cause: blame.cause,
        then: blame.then,
        from_timetable: false,
        text: String::new(),
    };
    let (length, start, awaited) = (words::span(hold.seconds), instance.moment(from), hold.awaited(instance));
    hold.text =
        words::harmless(&format!("train {} waits {length} {} from {start} for {awaited}", hold.train, hold.place));
    hold
}
