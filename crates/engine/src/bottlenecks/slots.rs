//! For each track, the earliest time at which its first, second, third … train can enter, whichever trains they are.
//!
//! These times spread through the network like the cumulative counts of Newell, *A simplified theory of kinematic
//! waves in highway traffic* (1993): forwards by the running time, and backwards where a queue has no room to stand.

use index_vec::define_index_type;
use rustc_hash::FxHashMap;

use super::jobs::{JobId, Jobs};
use crate::{
    ids::{IdRange, IndexVec, LegId, ResourceId, filled},
    problem::Problem,
    units::{FOREVER, HORIZON, Time},
};

/// How often the times are carried forwards and then backwards. Any number is sound.
const MOST_SWEEPS: usize = 4;
/// How many slots back the spacing of unlike trains is added up.
const SPACING_REACH: usize = 16;
/// The work of raising one slot.
const WORK_A_SLOT: u64 = 8;

define_index_type! {
    pub struct CohortId = u32;
}

/// Jobs of different trains on one track.
#[derive(Default)]
pub struct Cohort {
    /// In the order of their release.
    pub jobs: Vec<JobId>,
    /// The k-th of them to start does so at `slots[k]` or later.
    pub slots: Vec<Time>,
    /// Any `k + 1` of them keep the track for `spans[k]` or longer.
    spans: Vec<Time>,
}

/// The three cohorts that a job may be in.
#[derive(Clone, Copy)]
enum Kind {
    /// All on its track.
    Track,
    /// Those that come from the same track as it does.
    Arriving,
    /// Those that go on to the same track.
    Departing,
}

/// The trains that go from one track to another.
struct Flow {
    from: CohortId,
    to: CohortId,
    /// The least time from entering the one to entering the other.
    travel: Time,
    /// How many can be on the way at once, if there is a limit.
    room: Option<usize>,
}

pub struct Slots {
    cohorts: IndexVec<CohortId, Cohort>,
    /// For each job, by [`Kind`].
    cohorts_of: IndexVec<JobId, [Option<CohortId>; 3]>,
    /// Zero between uses.
    counts: IndexVec<CohortId, usize>,
    pub work: u64,
}

impl Slots {
    pub fn new(problem: &Problem, jobs: &Jobs) -> Self {
        let cohorts_of = filled([None; 3], jobs.len());
        let mut slots = Self { cohorts: IndexVec::new(), cohorts_of, counts: IndexVec::new(), work: 0 };
        let flows = slots.form_cohorts(problem, jobs);
        slots.counts = filled(0, slots.cohorts.len());
        slots.cohorts.indices().for_each(|cohort| _ = slots.raise(cohort, 0, &[]));
        for _ in 0..MOST_SWEEPS {
            let forwards = flows.iter().filter(|flow| slots.carry_forwards(jobs, flow)).count();
            let backwards = flows.iter().rev().filter(|flow| slots.carry_backwards(jobs, flow)).count();
            if forwards + backwards == 0 {
                break;
            }
        }
        slots
    }

    /// The cohort of all the jobs on each track.
    pub fn tracks(&self) -> impl Iterator<Item = &Cohort> {
        let is_track = |(id, cohort): &(CohortId, &Cohort)| self.cohort(cohort.jobs[0], Kind::Track) == Some(*id);
        self.cohorts.iter_enumerated().filter(is_track).map(|(_, cohort)| cohort)
    }

    fn cohort(&self, job: JobId, kind: Kind) -> Option<CohortId> {
        self.cohorts_of[job][kind as usize]
    }

    /// Returns the flows in the order in which they begin.
    fn form_cohorts(&mut self, problem: &Problem, jobs: &Jobs) -> Vec<Flow> {
        let mut by_release: Vec<JobId> = jobs.indices().collect();
        by_release.sort_by_key(|&job| jobs[job].release);
        let mut ids: FxHashMap<(Option<ResourceId>, ResourceId, Option<ResourceId>), CohortId> = FxHashMap::default();
        for &job in &by_release {
            let track = jobs[job].track;
            let track_of = |other: JobId| jobs.get(other).filter(|it| it.train == jobs[job].train).map(|it| it.track);
            let (before, after) = (if job > 0 { track_of(job - 1) } else { None }, track_of(job + 1));
            let keys =
                [Some((None, track, None)), before.map(|_| (before, track, None)), after.map(|_| (None, track, after))];
            self.cohorts_of[job] = keys.map(|key| {
                let id = *ids.entry(key?).or_insert_with(|| self.cohorts.push(Cohort::default()));
                self.cohorts[id].jobs.push(job);
                Some(id)
            });
        }
        for cohort in &mut self.cohorts {
            cohort.slots = cohort.jobs.iter().map(|&job| jobs[job].release).collect();
            cohort.spans = cohort.jobs.iter().map(|&job| jobs[job].spacing).collect();
            cohort.spans.sort_unstable();
            cohort.spans.truncate(SPACING_REACH);
            (1..cohort.spans.len()).for_each(|k| cohort.spans[k] = cohort.spans[k] + cohort.spans[k - 1]);
        }
        self.cohorts.indices().filter_map(|cohort| self.flow_from(problem, jobs, cohort)).collect()
    }

    fn flow_from(&self, problem: &Problem, jobs: &Jobs, from: CohortId) -> Option<Flow> {
        let members = &self.cohorts[from].jobs;
        self.cohort(members[0], Kind::Departing).filter(|&cohort| cohort == from)?;
        let ways = || members.iter().map(|&job| jobs[job].event..jobs[job + 1].event);
        let travel = ways().map(|way| problem.events[way.end].head - problem.events[way.start].head).min()?;
        // Each train on the way holds some resource all to itself.
        let place = |leg: LegId| {
            let claim = problem.claims_of(leg).iter().find(|claim| claim.convoy.is_none());
            claim.filter(|_| problem.legs[leg].blocking).map(|claim| claim.resource)
        };
        let legs = ways().flat_map(|way| way.ids()).flat_map(|event| problem.exits(event));
        let room = legs.map(place).collect::<Option<Vec<ResourceId>>>().map(|mut places| {
            places.sort_unstable();
            places.dedup();
            places.len()
        });
        Some(Flow { from, to: self.cohort(members[0] + 1, Kind::Arriving)?, travel, room })
    }

    /// The k-th train to arrive has been preceded by k departures. Returns whether a slot rose.
    fn carry_forwards(&mut self, jobs: &Jobs, flow: &Flow) -> bool {
        let rose = self.inherit_on_track(jobs, flow.from, Kind::Arriving);
        let arrivals: Vec<Time> = self.cohorts[flow.from].slots.iter().map(|&slot| slot + flow.travel).collect();
        self.raise(flow.to, 0, &arrivals) | self.share_with_track(jobs, flow.to, Kind::Arriving) | rose
    }

    /// The k-th train can depart only once all but `room` of the first k have arrived.
    fn carry_backwards(&mut self, jobs: &Jobs, flow: &Flow) -> bool {
        let Some(room) = flow.room else { return false };
        let rose = self.inherit_on_track(jobs, flow.to, Kind::Departing);
        let arrivals = self.cohorts[flow.to].slots.clone();
        self.raise(flow.from, room, &arrivals) | self.share_with_track(jobs, flow.from, Kind::Departing) | rose
    }

    /// Raises a cohort by its track's cohort and by those of another kind there.
    fn inherit_on_track(&mut self, jobs: &Jobs, cohort: CohortId, kind: Kind) -> bool {
        self.inherit(jobs, cohort, kind) | self.inherit(jobs, cohort, Kind::Track)
    }

    /// Raises the cohort of the whole track by this one and the others of its kind.
    fn share_with_track(&mut self, jobs: &Jobs, cohort: CohortId, kind: Kind) -> bool {
        let track = self.cohort(self.cohorts[cohort].jobs[0], Kind::Track);
        track.is_some_and(|track| self.inherit(jobs, track, kind))
    }

    /// Splits a cohort by the cohorts of `kind` that its jobs are in. The k-th of a part is no sooner than the k-th of
    /// all in that other cohort, nor than the part's own k-th release.
    fn inherit(&mut self, jobs: &Jobs, cohort: CohortId, kind: Kind) -> bool {
        let members = &self.cohorts[cohort].jobs;
        let mut times: Vec<Time> = Vec::with_capacity(members.len());
        for &job in members {
            let slot = self.cohorts_of[job][kind as usize].map_or(-FOREVER, |other| {
                self.counts[other] += 1;
                self.cohorts[other].slots[self.counts[other] - 1]
            });
            times.push(slot.max(jobs[job].release));
        }
        members.iter().filter_map(|&job| self.cohorts_of[job][kind as usize]).for_each(|other| self.counts[other] = 0);
        times.sort_unstable();
        self.raise(cohort, 0, &times)
    }

    /// Raises the slots from `first` on to `times`, and keeps them all apart. Returns whether any rose.
    fn raise(&mut self, cohort: CohortId, first: usize, times: &[Time]) -> bool {
        let Cohort { slots, spans, .. } = &mut self.cohorts[cohort];
        self.work += WORK_A_SLOT * slots.len() as u64;
        if !times.is_empty() && slots.iter().skip(first).zip(times).all(|(slot, time)| slot >= time) {
            return false;
        }
        for k in first..slots.len() {
            let behind_others = slots[..k].iter().rev().zip(&*spans).map(|(&slot, &span)| slot + span);
            slots[k] = behind_others.chain(times.get(k - first).copied()).fold(slots[k], Time::max).min(HORIZON);
        }
        true
    }
}
