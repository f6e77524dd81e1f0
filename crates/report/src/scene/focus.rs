//! Where and when the disturbance is, so that a diagram of a whole day can open there.

use railsat_model::{Instance, Schedule, Time};
use serde::Serialize;

use super::layout::{Layout, Version};
use crate::{
    Account, ConflictKind,
    analysis::{At, Unchanged, lateness},
};

const LEAD: Time = 1800;
const SHORTEST: Time = 5400;
const LONGEST: Time = 4 * 3600;

#[derive(Serialize)]
pub struct Focus {
    pub train: usize,
    pub period: [Time; 2],
    pub y: Option<f64>,
}

impl Focus {
    /// The first train that runs into a closure; else the one that is latest by itself; else the one that is held
    /// longest; else the first with a decision, or in a conflict.
    pub fn new(instance: &Instance, unchanged: &Unchanged, account: &Account, layout: &Layout) -> Option<Self> {
        let Unchanged { plan, clashes } = unchanged;
        let closure = clashes.iter().find(|clash| clash.kind == ConflictKind::Closure);
        let planned = |at: At, time: Time| (at, time, Version::Unchanged);
        let held = || account.waits.iter().filter(|wait| !wait.is_layover).rev().max_by_key(|wait| wait.hold.seconds);
        let (at, start, version) = (closure.map(|clash| planned(clash.steps[0], clash.from)))
            .or_else(|| latest(instance, plan).map(|(at, time)| planned(at, time)))
            .or_else(|| held().map(|wait| (wait.at, wait.hold.from, Version::Shown)))
            .or_else(|| {
                account.decisions.first().map(|it| (At { train: it.train, position: 0 }, it.time, Version::Timetabled))
            })
            .or_else(|| clashes.first().map(|clash| planned(clash.steps[0], clash.from)))?;
        // Trains that are turned or cancelled run into nothing, but belong to the story.
        let decided = account.decisions.iter().map(|decision| decision.time).filter(|&time| time > start - LONGEST / 2);
        let start = decided.fold(start, Time::min);
        // What is long past is of less interest than what is to come.
        let start = instance.now.map_or(start, |now| start.max(now - LEAD));
        let holds = account.holds().filter(|hold| !hold.from_timetable).map(|hold| hold.from + hold.seconds);
        let conflicts = clashes.iter().filter(|_| account.delays.is_empty()).map(|clash| clash.from);
        let closures = clashes.iter().filter(|clash| clash.kind == ConflictKind::Closure).map(|clash| clash.from);
        let end = holds.chain(conflicts).chain(closures).fold(start + SHORTEST, Time::max).min(start + LONGEST);
        let y = layout.height(at, version);
        Some(Self { train: at.train, period: [start - LEAD, end + LEAD], y })
    }
}

/// The step at which the latest train becomes half as late as it gets, and when that step was due.
fn latest(instance: &Instance, plan: &Schedule) -> Option<(At, Time)> {
    let all = instance.trains.iter().zip(&plan.trains).map(|(train, path)| lateness(train, path));
    let worst = all.enumerate().filter_map(|(train, late)| Some((*late.iter().max()?, train, late)));
    let (most, train, late) = worst.filter(|&(most, ..)| most > 0).min_by_key(|&(most, ..)| -most)?;
    let at = At { train, position: late.iter().position(|&seconds| 2 * seconds >= most)? };
    let time = at.step(plan).enter;
    Some((at, time - late[at.position].min(LONGEST / 2)))
}
