//! Shares the cost terms out among the tracks.
//!
//! Some tracks are chosen as bottlenecks, and each term is charged to the last of them that its train enters before
//! it. Tracks are tried from the longest queue down, and one is chosen if that raises the sum.

use std::cmp::Reverse;

use index_vec::define_index_type;

use super::{
    assignment::cheapest_assignment,
    jobs::{JobId, Jobs},
    slots::{Cohort, Slots},
};
use crate::{
    ids::{IdRange, IndexVec, filled},
    problem::Problem,
    units::{Cost, Time},
};

/// An assignment takes cubic time, so a track with more trains than this is no bottleneck.
const MOST_TRAINS: usize = 250;
/// No train counts for more than this in an assignment, so that sums cannot overflow.
const DEAREST: Cost = Cost(1 << 40);
/// The work of pricing one term at one slot.
const WORK_A_PRICE: u64 = 1;

define_index_type! {
    struct TrackId = u32;
}

struct Charges<'a> {
    problem: &'a Problem,
    jobs: &'a Jobs,
    tracks: IndexVec<TrackId, &'a Cohort>,
    /// For each job on a chosen track, that track.
    chosen: IndexVec<JobId, Option<TrackId>>,
    /// What each chosen track adds to the bound.
    gains: IndexVec<TrackId, Cost>,
    work: u64,
}

/// What the jobs' trains cost above their earliest times, and the work that this took.
pub fn gain(problem: &Problem, jobs: &Jobs, slots: &Slots, is_spent: impl Fn(u64) -> bool) -> (Cost, u64) {
    let waiting = |track: &Cohort| -> Time {
        track.jobs.iter().zip(&track.slots).map(|(&job, &slot)| slot - jobs[job].release).sum()
    };
    let mut tracks: IndexVec<TrackId, &Cohort> =
        slots.tracks().filter(|track| track.jobs.len() <= MOST_TRAINS && waiting(track) > Time::ZERO).collect();
    tracks.raw.sort_by_cached_key(|track| Reverse(waiting(track)));
    let (chosen, gains) = (filled(None, jobs.len()), filled(Cost::ZERO, tracks.len()));
    let mut charges = Charges { problem, jobs, tracks, chosen, gains, work: 0 };
    // A track that was chosen early may be in the way of better ones, and one passed over may pay later.
    for track in charges.tracks.indices().chain(charges.tracks.indices()) {
        if is_spent(charges.work) {
            break;
        }
        charges.toggle_if_better(track);
    }
    (charges.gains.iter().copied().sum(), charges.work)
}

impl Charges<'_> {
    fn toggle(&mut self, track: TrackId) {
        for &job in &self.tracks[track].jobs {
            self.chosen[job] = self.chosen[job].xor(Some(track));
        }
    }

    fn toggle_if_better(&mut self, track: TrackId) {
        let members = &self.tracks[track].jobs;
        let mut affected: Vec<TrackId> = members.iter().filter_map(|&job| self.chosen_before(job)).collect();
        affected.push(track);
        affected.sort_unstable();
        affected.dedup();
        self.toggle(track);
        let gains: Vec<Cost> = affected.iter().map(|&track| self.gain_of(track)).collect();
        if gains.iter().copied().sum::<Cost>() > affected.iter().map(|&track| self.gains[track]).sum() {
            affected.into_iter().zip(gains).for_each(|(track, gain)| self.gains[track] = gain);
        } else {
            self.toggle(track);
        }
    }

    /// The last chosen track that the job's train enters before it.
    fn chosen_before(&self, job: JobId) -> Option<TrackId> {
        let mut own =
            (JobId::new(0)..job).ids().rev().take_while(|&other| self.jobs[other].train == self.jobs[job].train);
        own.find_map(|other| self.chosen[other])
    }

    fn gain_of(&mut self, track: TrackId) -> Cost {
        let Cohort { jobs, slots, .. } = self.tracks[track];
        if self.chosen[jobs[0]].is_none() {
            return Cost::ZERO;
        }
        let mut rows: Vec<Vec<Cost>> = jobs.iter().map(|&job| self.extra_costs(job, slots)).collect();
        // Costs never fall with time, so the trains that pay nothing here can have the last slots.
        rows.retain(|row| row.last() > Some(&Cost::ZERO));
        cheapest_assignment(&rows, &mut self.work)
    }

    /// For each slot, how much more the terms up to the train's next chosen track cost if the job starts then.
    fn extra_costs(&mut self, job: JobId, slots: &[Time]) -> Vec<Cost> {
        let (problem, train, start) = (self.problem, self.jobs[job].train, self.jobs[job].event);
        let mut later = (job + 1..self.jobs.next_idx()).ids().take_while(|&other| self.jobs[other].train == train);
        let next = later.find(|&other| self.chosen[other].is_some());
        let end = next.map_or(problem.trains[train].last_event(), |next| self.jobs[next].event);
        let mut costs = vec![Cost::ZERO; slots.len()];
        for event in problem.events[start..end].iter().filter(|event| event.mandatory) {
            let lead = event.head - problem.events[start].head;
            for term in problem.terms[event.terms.clone()].iter().filter(|term| term.leg.is_none()) {
                let (least, first) =
                    (term.at(event.earliest), slots.partition_point(|&it| it + lead <= event.earliest));
                for (cost, &slot) in costs[first..].iter_mut().zip(&slots[first..]) {
                    *cost = cost.saturating_add(term.at(slot + lead) - least).min(DEAREST);
                }
                self.work += WORK_A_PRICE * (slots.len() - first) as u64;
            }
        }
        costs
    }
}
