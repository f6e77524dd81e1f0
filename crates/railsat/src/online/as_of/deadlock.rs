//! Keeps the played past free of deadlocks, as the signallers would have: the train that would close one has waited.

use railsat_model::{Instance, Schedule, Step, Time, Train};

use super::playback::{GiveWay, Playback, Railway};

/// After so many playbacks a deadlock is left in, and the solver reports that there is no schedule.
const MOST_PLAYBACKS: usize = 500;

/// Each train's steps before `now`, and a way for those that have started to end their runs.
pub(super) fn moves_without_deadlock(instance: &Instance, now: Time) -> Schedule {
    let railway = Railway::new(instance, now);
    let mut give_way = vec![Vec::new(); instance.trains.len()];
    let mut playbacks = 0;
    loop {
        let playback = Playback::run(&railway, &give_way);
        playbacks += 1;
        match last_to_close_a_deadlock(instance, &playback, &give_way).filter(|_| playbacks < MOST_PLAYBACKS) {
            Some((train, way)) => give_way[train].push(way),
            None => return playback.moves,
        }
    }
}

/// Of the trains that hold each other up for good, the one that committed itself last, and the wait that it should
/// have made instead.
fn last_to_close_a_deadlock(
    instance: &Instance,
    playback: &Playback,
    give_way: &[Vec<GiveWay>],
) -> Option<(usize, GiveWay)> {
    let commitment = |train: usize| commitment(&instance.trains[train], &playback.moves.trains[train]);
    let (train, other) = waits_in_a_deadlock(playback).into_iter().max_by_key(|&(train, other)| {
        // Two trains that gave way to each other would both wait for good.
        let is_free_to_yield = give_way[other].iter().all(|way| way.other != train);
        (is_free_to_yield, commitment(train).map(|step| (step.enter, step.rank)))
    })?;
    let (visit, stuck_at) = (commitment(train)?.visit, playback.current(other)?);
    let (contested, onward) = (&instance.trains[train].visits[visit].uses, &instance.trains[other].visits);
    let passing = (stuck_at..onward.len()).find(|&at| contested.iter().any(|hold| onward[at].holds(hold.resource)));
    Some((train, GiveWay { visit, other, other_at: passing.unwrap_or(stuck_at) }))
}

/// The step by which a train left the last place where others could pass it.
fn commitment(train: &Train, steps: &[Step]) -> Option<Step> {
    let can_be_passed = |at: usize| {
        let has_twin = at > 0 && train.visits[steps[at - 1].visit].next.len() > 1;
        has_twin || train.visits[steps[at].visit].uses.is_empty()
    };
    let refuge = (0..steps.len().saturating_sub(1)).rfind(|&at| can_be_passed(at));
    steps.get(refuge.map_or(0, |at| at + 1)).copied()
}

/// The trains of one deadlock that stand in another's way, each with that other.
fn waits_in_a_deadlock(playback: &Playback) -> Vec<(usize, usize)> {
    let blockers = &playback.blockers;
    // Trains that merely queue behind a deadlock are passed over by following the waits until they go round.
    let Some(mut train) = (0..blockers.len()).find(|&train| !blockers[train].is_empty()) else { return Vec::new() };
    for _ in 0..blockers.len() {
        let mut stuck = blockers[train].iter().filter(|blocker| !blockers[blocker.train].is_empty());
        train = stuck.next().map_or(train, |blocker| blocker.train);
    }
    let (mut involved, mut waits) = (vec![train], Vec::new());
    let mut seen = 0;
    while let Some(&waiting) = involved.get(seen) {
        seen += 1;
        for blocker in &blockers[waiting] {
            waits.extend(blocker.holds_track.then_some((blocker.train, waiting)));
            if !involved.contains(&blocker.train) {
                involved.push(blocker.train);
            }
        }
    }
    waits
}
