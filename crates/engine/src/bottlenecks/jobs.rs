//! The tracks that each train must take, and the sets of trains that queue for them.

use index_vec::define_index_type;
use railsat_model::DisjointSets;

use crate::{
    ids::{EventId, IdRange, IndexVec, LegId, ResourceId, TrainId, filled},
    problem::{Claim, Problem},
    units::{FOREVER, Time},
};

/// The work of finding the jobs and queues.
pub const WORK_A_LEG: u64 = 10;

define_index_type! {
    /// The jobs of a train are consecutive and in running order.
    pub struct JobId = u32;
}

/// A train's first use of a track that all its routes take at one event.
#[derive(Clone, Copy)]
pub struct Job {
    pub train: TrainId,
    pub event: EventId,
    pub track: ResourceId,
    /// It starts no sooner.
    pub release: Time,
    /// No other train enters the track sooner than this after it.
    pub spacing: Time,
}

pub type Jobs = IndexVec<JobId, Job>;

/// The least time from the start of a claim until any other train can start one on its resource.
fn spacing(problem: &Problem, claim: &Claim) -> Time {
    let leg = &problem.legs[claim.leg];
    let until_clear = claim.length + if leg.blocking { leg.duration } else { Time::ZERO };
    claim.convoy.map_or(until_clear, |convoy| convoy.following.min(until_clear))
}

/// Of the tracks that all legs from the event claim, the one that they keep longest.
fn job_at(problem: &Problem, event: EventId) -> Option<Job> {
    let spacing_on = |leg: LegId, track: ResourceId| {
        let claims = problem.claims_of(leg).iter().filter(|claim| claim.resource == track);
        claims.map(|claim| spacing(problem, claim)).max()
    };
    let first = problem.exits(event).next().filter(|&leg| problem.legs[leg].visit.is_some())?;
    let on_all = problem.claims_of(first).iter().filter_map(|claim| {
        // `None`, for a leg without the track, is less than any time.
        let least = problem.exits(event).map(|leg| spacing_on(leg, claim.resource)).min()??;
        (least < FOREVER).then_some((least, std::cmp::Reverse(claim.resource)))
    });
    let (spacing, std::cmp::Reverse(track)) = on_all.max()?;
    Some(Job { train: problem.events[event].train, event, track, release: problem.events[event].earliest, spacing })
}

fn all_jobs(problem: &Problem) -> Vec<Job> {
    let mut last_user: IndexVec<ResourceId, Option<TrainId>> = filled(None, problem.resources);
    let mandatory =
        problem.trains.iter().flat_map(|train| train.events.ids()).filter(|&it| problem.events[it].mandatory);
    let jobs = mandatory.filter_map(|event| job_at(problem, event));
    jobs.filter(|job| last_user[job.track].replace(job.train) != Some(job.train)).collect()
}

/// The jobs of each set of trains that would hold each other up if every track served them as they come.
/// The largest set is first.
pub fn by_queue(problem: &Problem) -> Vec<Jobs> {
    let jobs = all_jobs(problem);
    let mut on_track: IndexVec<ResourceId, Vec<&Job>> = filled(Vec::new(), problem.resources);
    jobs.iter().for_each(|job| on_track[job.track].push(job));
    let mut sets = DisjointSets::new(problem.trains.len());
    for waiting in &mut on_track {
        waiting.sort_unstable_by_key(|job| (job.release, job.train));
        let mut free_at = -FOREVER;
        for pair in waiting.windows(2) {
            free_at = free_at.max(pair[0].release) + pair[0].spacing;
            if pair[1].release < free_at {
                sets.join(pair[0].train.index(), pair[1].train.index());
            }
        }
    }
    let mut queues = vec![Jobs::new(); problem.trains.len()];
    jobs.iter().for_each(|&job| _ = queues[sets.root(job.train.index())].push(job));
    queues.retain(|jobs| jobs.first().map(|job| job.train) != jobs.last().map(|job| job.train));
    queues.sort_by_key(|jobs| std::cmp::Reverse(jobs.len()));
    queues
}
