//! Keeps the played past free of deadlocks, as the signallers would have: the train that would close one has waited.

use railsat_model::{Instance, Schedule, Time};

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
        match last_to_close_a_deadlock(&playback).filter(|_| playbacks < MOST_PLAYBACKS) {
            Some((train, way)) => give_way[train].push(way),
            None => return playback.moves,
        }
    }
}

/// Of the trains that hold each other up for good, the one that moved last, and the wait that it should have made.
fn last_to_close_a_deadlock(playback: &Playback) -> Option<(usize, GiveWay)> {
    let blockers = &playback.blockers;
    // Trains that merely queue behind a deadlock are passed over by following the waits until they go round.
    let mut train = (0..blockers.len()).find(|&train| !blockers[train].is_empty())?;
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
    let last_step = |train: usize| playback.moves.trains[train].last();
    let (train, other) = waits.into_iter().max_by_key(|&(train, _)| last_step(train).map(|it| (it.enter, it.rank)))?;
    Some((train, GiveWay { visit: playback.current(train)?, other, other_at: playback.current(other)? }))
}
